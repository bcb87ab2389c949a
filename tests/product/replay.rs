//! The run log, and repeating what it holds.

use crate::support::{Sandbox, demo_text};

#[test]
fn every_run_replays_until_its_input_changes() {
    let sandbox = Sandbox::with(&["written", "set-a", "test"]);
    sandbox.all(&[
        "vocab build v --from written --size 300",
        "plsa train p --from written --topics 5 --seed 9 --note first-try",
        "generate replace g --from set-a --plsa p --vocab v --measure random --seed 4",
        "lm build m --from set-a g --vocab v",
        "lm eval m --on test",
        "experiment replacement e --frames written --sets set-a --test test --top 1 --topics 4",
    ]);
    assert_eq!(
        sandbox.rows("SELECT seed, note, json_extract(arguments, '$.topics') FROM runs WHERE id = 5"),
        ["9|first-try|5"]
    );
    for run in 1..=9 {
        assert_eq!(sandbox.json(&format!("replay {run}"))["verdict"], "agrees");
    }
    assert_eq!(sandbox.json("log").as_array().unwrap().len(), 9);

    sandbox.add("set-a", &(demo_text("set-a") + "野菜を切ります。\n"));
    sandbox.fails("replay 2", 1, &["set-a.txt has changed"]);
    for run in [6, 8, 9].iter() {
        sandbox.fails(&format!("replay {run}"), 1, &["corpus set-a has changed"]);
    }
    let update = sandbox.json("update");
    assert_eq!(sandbox.json(&format!("replay {}", update["run"]))["verdict"], "agrees");

    // Fingerprints are of content, so undoing the change makes the old runs repeatable again.
    sandbox.add("set-a", &demo_text("set-a"));
    sandbox.all(&["update", "replay 6", "replay 8", "replay 9"]);
    sandbox.fails("replay 99", 1, &["no run 99"]);
}

#[test]
fn replay_really_computes() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.text("plsa train p --from written --topics 5");
    sandbox.connect().execute("UPDATE _run SET arguments = json_set(arguments, '$.seed', 2) WHERE id = 2", []).unwrap();
    sandbox.fails("replay 2", 1, &["plsa p differs"]);
}

#[test]
fn an_interrupted_experiment_resumes_from_its_finished_steps() {
    let sandbox = Sandbox::with(&["written", "set-a", "set-b", "test"]);
    let command = "experiment replacement e --frames written --sets set-a set-b --test test --top 1,2 --topics 4";
    let fail_at_step_five =
        "CREATE TRIGGER stop BEFORE INSERT ON _step WHEN new.position = 4 BEGIN SELECT raise(ABORT, 'stop'); END";
    sandbox.connect().execute_batch(fail_at_step_five).unwrap();
    sandbox.fails(command, 1, &["stop"]);
    assert_eq!(sandbox.json("status")["stale"][0]["reason"], "run 5 has not finished it");
    sandbox.connect().execute_batch("DROP TRIGGER stop").unwrap();
    let resumed = sandbox.json(command);
    assert_eq!(resumed["steps_reused"], 4);
    sandbox.text(&format!("replay {}", resumed["run"]));

    sandbox.add("set-b", &demo_text("set-c"));
    assert_eq!(sandbox.rows("SELECT DISTINCT training_set, stale FROM perplexity_report"), ["set-a|0", "set-b|1"]);
}
