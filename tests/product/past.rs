//! Models and corpora as they were after a run, tags, and what the log shows.

use serde_json::json;

use crate::support::{Sandbox, assert_close, assert_same_text, demo_text, first_lines};

const MODELS: [&str; 5] = ["plain", "grown", "mixed", "counted", "termed"];

/// Models of every kind of corpus, with open vocabularies, whose words come from the stored counts.
fn with_models() -> Sandbox {
    let sandbox = Sandbox::with(&["written", "set-a", "dev", "test"]);
    sandbox.write("terms.csv", "野菜炒め,やさいいため\n");
    sandbox.all(&[
        "plsa train p --from written --topics 8",
        "generate replace replaced --from set-a --plsa p",
        "generate neighbours near --from set-a --learn-from written --breadth 3",
        "counts export dev --output counts",
        "counts import table counts",
        "terms add list terms.csv",
        "lm build plain --from set-a",
        "lm build grown --from set-a replaced near",
        "lm build counted --from set-a table",
        "lm build termed --from set-a --terms list",
        "lm mix mixed --of plain grown --tune-on dev",
    ]);
    sandbox
}

fn change_everything(sandbox: &Sandbox) {
    sandbox.add("set-a", &(first_lines("set-a", 20).join("\n") + "\n鯨が海藻を食べる。\n"));
    sandbox.add("test", &(demo_text("test") + "鯨が泳ぐ。\n"));
    sandbox.write("more.tsv", "鯨\t3\n");
    sandbox.write("terms.csv", "海藻サラダ,かいそうさらだ\n");
    sandbox.all(&["counts add table more.tsv", "terms add list terms.csv", "update --retrain"]);
}

#[test]
fn the_past_is_what_was_exported_and_measured_then() {
    let sandbox = with_models();
    let arpa = MODELS.map(|model| sandbox.text(&format!("lm export {model} -o -")));
    let perplexities = MODELS.map(|model| sandbox.perplexity(model, "test"));
    let corpora = ["set-a", "replaced", "near"];
    let texts = corpora.map(|corpus| sandbox.text(&format!("corpus export {corpus}")));
    let run = sandbox.json("tag 2026-11")["tagged_run"].clone();
    change_everything(&sandbox);

    for ((model, arpa), perplexity) in MODELS.iter().zip(arpa).zip(perplexities) {
        assert_ne!(sandbox.text(&format!("lm export {model} -o -")), arpa, "{model} has changed");
        assert_same_text(&sandbox.text(&format!("lm export {model}@{run} -o -")), &arpa);
        assert_eq!(sandbox.perplexity(&format!("{model}@2026-11"), "test@2026-11"), perplexity, "{model}");
    }
    sandbox.text("corpus remove set-a --cascade");
    for (corpus, text) in corpora.iter().zip(texts) {
        assert_same_text(&sandbox.text(&format!("corpus export {corpus}@2026-11")), &text);
    }
    sandbox.text("check");
}

#[test]
fn an_old_model_meets_the_present_text_as_its_imported_copy_does() {
    let sandbox = with_models();
    sandbox.all(&["lm export grown -o then.arpa", "tag then"]);
    change_everything(&sandbox);
    sandbox.text("lm import copy then.arpa");
    let by_name = sandbox.json("lm compare grown@then grown --on test");
    let by_copy = sandbox.json("lm compare copy grown --on test");
    for figure in ["first_perplexity", "second_perplexity"] {
        assert_close(by_name[figure].as_f64().unwrap(), by_copy[figure].as_f64().unwrap(), 1e-5);
    }
    assert_eq!(by_name["words"][0]["text"], by_copy["words"][0]["text"]);

    // The log has the run's number, so that it outlives the tag.
    let evaluated = sandbox.json("lm eval grown@then --on test");
    sandbox.text("tag then --remove");
    for run in [&by_name["run"], &evaluated["run"]] {
        sandbox.all(&[&format!("replay {run}"), &format!("replay {run} --original-inputs")]);
    }
    assert_eq!(sandbox.rows("SELECT model, stale FROM evaluations"), ["grown@14|0"]);
    sandbox.text("compact --forget");
    sandbox.fails("lm eval grown@14 --on test", 1, &["run 14 was forgotten"]);
    sandbox.fails(&format!("replay {}", evaluated["run"]), 1, &["grown@14 is gone"]);
}

#[test]
fn mistakes_in_naming_the_past_are_explained() {
    let sandbox = Sandbox::with(&["set-c", "test"]);
    sandbox.all(&["lm build m --from set-c", "tag first --run 1", "lm build m@3 --from test"]);
    sandbox.fails("lm eval m@first --on test", 1, &["after run 1: no lm is named \"m\""]);
    sandbox.fails("lm eval m@99 --on test", 1, &["there is no run 99"]);
    sandbox.fails("lm eval m@nov --on test", 1, &["no run has the tag \"nov\""]);
    sandbox.fails("lm compare m@4 m --on test --keep k", 2, &["--keep needs present models"]);
    sandbox.fails("lm export m@4 -o iikae.db", 1, &["database"]);
    sandbox.fails("tag first", 1, &["run 1 has the tag first", "--remove"]);
    sandbox.fails("tag 7", 2, &["cannot be a number"]);
    assert!(sandbox.perplexity("m@3", "test") < sandbox.perplexity("m@4", "test"), "an object's own name comes first");
    sandbox.all(&["replay first", "diff first 2", "restore first -o then.db"]);
}

#[test]
fn the_log_shows_command_lines_results_and_tags() {
    let sandbox = Sandbox::with(&["set-c", "test"]);
    sandbox.all(&["lm build m --from set-c --order 2", "lm eval m --on test", "tag v1", "lm remove m"]);
    let perplexity = sandbox.number("SELECT perplexity FROM evaluations");
    let log = sandbox.json("log");
    let lines: Vec<&str> = log.as_array().unwrap().iter().map(|run| run["command_line"].as_str().unwrap()).collect();
    let expected = [
        "iikae corpus add set-c set-c.txt",
        "iikae corpus add test test.txt",
        "iikae lm build m --from set-c --order 2",
        "iikae lm eval m --on test",
        "iikae tag v1 --run 4",
        "iikae lm remove m",
    ];
    assert_eq!(lines, expected);
    assert_eq!(log[3]["tags"], json!(["v1"]));
    assert_eq!(sandbox.rows("SELECT * FROM tags"), ["v1|4"]);
    let shown = sandbox.text("log");
    for phrase in [expected[2], &format!("perplexity {perplexity:.2}"), "40 sentences (+40, -0)", "tag: v1"] {
        assert!(shown.contains(phrase), "{shown}");
    }
}

#[test]
fn a_view_has_the_sentences_that_each_run_added_and_removed() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "猫がいる。\n犬がいる。\n");
    sandbox.add("c", "鳥がいる。\n猫がいる。\n");
    sandbox.text("corpus remove c --document c.txt");
    let changes = "SELECT run, change, text FROM sentence_changes ORDER BY run, change, sentence_id";
    let expected = [
        "1|added|猫がいる。",
        "1|added|犬がいる。",
        "2|added|鳥がいる。",
        "2|removed|犬がいる。",
        "3|removed|猫がいる。",
        "3|removed|鳥がいる。",
    ];
    assert_eq!(sandbox.rows(changes), expected);
    sandbox.text("compact --forget --verify 犬");
    assert!(sandbox.rows(changes).is_empty());
}
