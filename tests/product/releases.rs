//! What released versions wrote stays whole, and means what it did.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::support::{Sandbox, all_views, assert_same_views, demo_lines, fixture};

pub const EVERY_COMMAND: &str = "format-2-every-command.db.gz";

pub fn unpacked(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut database = flate2::read::GzDecoder::new(std::fs::File::open(fixture("databases").join(name)).unwrap());
    std::io::copy(&mut database, &mut std::fs::File::create(sandbox.path("iikae.db")).unwrap()).unwrap();
    sandbox
}

fn kept_databases() -> Vec<String> {
    let files = std::fs::read_dir(fixture("databases")).unwrap();
    let names: Vec<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert!(names.iter().any(|name| name == EVERY_COMMAND));
    names.into_iter().filter(|name| name.ends_with(".db.gz")).collect()
}

#[test]
fn databases_of_every_format_open_whole_and_can_be_updated() {
    for name in kept_databases() {
        let sandbox = unpacked(&name);
        let before = all_views(&sandbox.path("iikae.db"));
        sandbox.text("check");
        let after = all_views(&sandbox.path("iikae.db"));
        for (view, rows) in &before {
            // The one correction: a model whose cut-offs were wrong has a stale evaluation.
            let changed: Vec<&String> = after[view].iter().filter(|row| rows.binary_search(row).is_err()).collect();
            let is_corrected = |row: &&String| view == "evaluations" && row.contains("weighted");
            assert!(after[view].len() == rows.len() && changed.iter().all(is_corrected), "{name}: {view}: {changed:?}");
        }
        sandbox.add("set-c", "母が野菜を切る。");
        sandbox.all(&["update", "check"]);
    }
}

#[test]
fn every_old_run_that_needs_no_file_replays() {
    let needs_no_file = "SELECT id, command, arguments ->> 'name' AS name FROM runs
                         WHERE status = 'ok' AND NOT EXISTS (SELECT 1 FROM json_each(inputs) WHERE value ->> 'kind' = 'file')";
    let mut replayed = BTreeSet::new();
    for name in kept_databases() {
        let sandbox = unpacked(&name);
        for run in sandbox.sql(needs_no_file) {
            let output = sandbox.run(&format!("replay {} --json", run["id"]));
            let replay: Value = serde_json::from_slice(&output.stdout).unwrap();
            let command = run["command"].as_str().unwrap();
            let expected = match (command, run["name"].as_str()) {
                ("remove" | "corpus remove" | "corpus index" | "compact" | "tag", _) => "nothing-to-compute",
                (_, Some("growing")) => "inputs-changed",
                ("lm eval", Some("weighted")) if name.starts_with("format-2") => {
                    assert!(replay["corrections"][0].as_str().unwrap().contains("cut-offs of lm weighted"));
                    "differs"
                }
                ("network train" | "lm convert", _) if replay["verdict"] == "other-processor" => "other-processor",
                _ => "agrees",
            };
            assert_eq!(replay["verdict"], expected, "{name}: {replay}");
            replayed.insert(command.to_owned());
        }
    }
    // All 29 writing commands of format 2 but the four that always read a file.
    assert!(replayed.len() >= 25, "{replayed:?}");
}

/// Today's requests have options that the stored recipes lack.
#[test]
fn old_recipes_equal_the_same_requests_of_today() {
    let sandbox = unpacked(EVERY_COMMAND);
    let parts = || sandbox.rows("SELECT corpus, document FROM documents WHERE corpus LIKE 'talks-%'");
    let before = parts();
    let mut reused = BTreeMap::new();
    for command in [
        "corpus split talks --dev 20 --test 20",
        "generate replace replaced --from talks --plsa p --vocab v --top 2",
        "generate fillers restored --from stripped --model f --samples 2 --standalone",
        "lm build small --from talks replaced --vocab v --smoothing witten-bell",
        "experiment replacement main --frames written --sets talks --test test --closed set-c --tune-on dev --top 1,2 --topics 2",
        "experiment units cuts --train units-train --test units-test --min-count 3",
    ] {
        let output = sandbox.run(&format!("{command} --json"));
        assert!(
            output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("replacing"),
            "{output:?}"
        );
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        reused.extend(result["steps_reused"].as_u64().map(|steps| (result["name"].to_string(), steps)));
    }
    assert_eq!(reused.into_values().collect::<Vec<_>>(), [3, 10]);
    assert_eq!(parts(), before);
}

#[test]
fn the_migration_begins_history_from_what_the_log_knows() {
    let sandbox = unpacked(EVERY_COMMAND);
    assert_eq!(sandbox.rows("SELECT model FROM evaluations WHERE stale"), ["weighted"]);
    assert_eq!(
        sandbox.rows("SELECT sentences_added, sentences FROM corpus_history WHERE corpus = 'diary'"),
        ["8|8", "1|9"]
    );
    let baselines = "SELECT run FROM perplexity_history WHERE experiment = 'growing' AND condition = 'baseline'";
    assert_eq!(sandbox.rows(baselines), ["51", "53"]);
    sandbox.fails("replay 19 --original-inputs", 1, &["before the migration"]);
    sandbox.fails("restore 19 --output old.db", 1, &["before the migration"]);

    let migrated = all_views(&sandbox.path("iikae.db"));
    sandbox.all(&["corpus remove written --cascade", "restore 53 --output old.db", "check --db old.db"]);
    assert_same_views(&all_views(&sandbox.path("old.db")), &migrated);
}

/// The project was in another folder, and its log alone tells how its files were read.
#[test]
fn an_old_project_that_has_moved_knows_its_files() {
    let sandbox = unpacked(EVERY_COMMAND);
    let lines = demo_lines("set-a");
    for (index, talk) in lines[..20].chunks(4).enumerate() {
        let added = if index == 0 { "猫がいる。犬もいる。\n" } else { "" };
        sandbox.write(&format!("talks/{}.txt", index + 1), talk.join("\n") + "\n" + added);
    }
    let added = sandbox.json("corpus add talks talks");
    assert_eq!((&added["sentences"], &added["sentences_added"]), (&25.into(), &1.into()));
    assert!(added["warnings"][0].as_str().unwrap().contains("6.txt"));
    assert_eq!(sandbox.json("corpus add talks talks --sync")["sentences"], 21);
    sandbox.all(&["update", "check"]);
}

#[test]
fn the_migration_marks_what_format_2_left_pointing_nowhere() {
    let sandbox = unpacked(EVERY_COMMAND);
    // As removing a file and adding it again did.
    let renumber =
        "UPDATE _sentence SET id = id + 100000 WHERE id = (SELECT min(id) FROM sentences WHERE corpus = 'talks')";
    sandbox.connect().execute_batch(renumber).unwrap();
    assert!(sandbox.rows("SELECT name FROM corpora WHERE stale").contains(&"replaced".to_owned()));
    sandbox.all(&["update", "check"]);
}
