//! The past can be queried, compared, computed again, and forgotten.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::safety::long_text;
use crate::support::{Sandbox, all_views, assert_same_views, demo_text, succeeded};

fn assert_every_run_replays(sandbox: &Sandbox) {
    for run in sandbox.rows("SELECT id FROM runs WHERE outputs <> '[]'") {
        assert_eq!(sandbox.json(&format!("replay {run} --original-inputs"))["verdict"], "agrees", "run {run}");
    }
}

#[test]
fn runs_that_read_files_or_pipes_replay_without_them() {
    let sandbox = Sandbox::with(&["written", "fillers-train", "units-train"]);
    let mut piped = sandbox.command(&["corpus", "add", "piped", "-"]);
    let mut piped = piped.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    piped.stdin.take().unwrap().write_all("はい。はい。猫がいる。".as_bytes()).unwrap();
    succeeded(piped.wait_with_output().unwrap());
    sandbox.write("words.txt", "猫\n");
    sandbox.write("words.csv", "言換器,いいかえき\n");
    sandbox.write("own.txt", "言換器を作る。");
    sandbox.all(&[
        "corpus add own own.txt --user-dict words.csv",
        "corpus export piped --as cabocha -o parsed.cabocha",
        "corpus add parsed parsed.cabocha",
        "vocab build v --from written --size 9 --words words.txt",
        "counts export written -o counts",
        "counts import table counts",
        "lm build m --from piped",
        "lm export m -o m.arpa",
        "lm import imported m.arpa",
        "plsa train p --from written --topics 3",
    ]);
    sandbox.add("written", &(demo_text("written") + &demo_text("closed")));
    let retrained = sandbox.json("update --retrain")["run"].clone();
    sandbox.fails(&format!("replay {retrained}"), 1, &["--original-inputs"]);
    sandbox.fails("replay 4", 1, &["not a file", "replay 4 --original-inputs"]);
    sandbox.fails("replay 1", 1, &["has changed", "replay 1 --original-inputs"]);

    sandbox.all(&["counts remove table", "lm remove imported", "vocab remove v", "corpus remove written --cascade"]);
    for file in std::fs::read_dir(sandbox.path("")).unwrap().map(|file| file.unwrap().path()) {
        if !file.ends_with("iikae.db") {
            std::fs::remove_file(&file).or_else(|_| std::fs::remove_dir_all(&file)).unwrap();
        }
    }
    assert_every_run_replays(&sandbox);
}

#[test]
fn replay_with_original_inputs_really_computes() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.all(&["plsa train p --from written --topics 5", "counts export written -o c", "counts import c c"]);
    let tamper = "UPDATE _run SET arguments = json_set(arguments, '$.seed', 2) WHERE id = 2;
                  UPDATE _sentence SET digest = digest + 1 WHERE id = 7;
                  UPDATE _unigram SET count = count + 1 WHERE corpus_id = 3";
    sandbox.connect().execute_batch(tamper).unwrap();
    sandbox.fails("replay 1 --original-inputs", 1, &["written.txt differs"]);
    sandbox.fails("replay 2 --original-inputs", 1, &["plsa p differs"]);
    sandbox.fails("replay 3 --original-inputs", 1, &["corpus c differs"]);
}

#[test]
fn a_restored_database_goes_on_working_and_has_no_later_text() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.all(&["counts export set-c -o c", "counts import table c"]);
    let then = all_views(&sandbox.path("iikae.db"));
    sandbox.add("set-c", "薔薇が咲く。");
    sandbox.all(&["counts export set-c -o c", "counts import table c --replace", "restore 2 -o then.db"]);
    assert_same_views(&all_views(&sandbox.path("then.db")), &then);
    assert!(!holds(&sandbox, "then.db", "薔薇"));
    assert_eq!(sandbox.json("lm build m --from table --db then.db")["run"], 3);
    sandbox.all(&["check --db then.db", "replay 1 --original-inputs --db then.db"]);
    sandbox.fails("restore 1 -o then.db", 1, &["exists"]);
    sandbox.fails("restore 9 -o other.db", 1, &["no run 9"]);
}

#[test]
fn the_views_and_diff_show_what_changed() {
    let sandbox = Sandbox::with(&["written", "test"]);
    sandbox.add("c", "母が野菜を切る。父が本を読む。");
    let first = sandbox.json("experiment replacement e --frames written --sets c --test test --top 1 --topics 3");
    sandbox.add("c", "母が野菜を切る。猫がいる。はい。");
    sandbox.text("update");
    assert_eq!(
        sandbox.rows(
            "SELECT run, sentences_added, sentences_removed, words_added, words_removed, sentences, words
             FROM corpus_history WHERE corpus = 'c'"
        ),
        ["3|2|0|12|0|2|12", "5|2|1|6|6|3|12"]
    );
    let old = &first["rows"][0]["perplexity"];
    let new = &sandbox.sql("SELECT * FROM perplexity_report")[0]["perplexity"];
    assert_ne!(old, new);
    assert_eq!(
        sandbox.rows("SELECT run, perplexity FROM perplexity_history WHERE condition = 'baseline'"),
        [format!("4|{old}"), format!("6|{new}")]
    );

    let since = sandbox.json("diff 4 6");
    let figure = &since["figures"][0];
    assert_eq!(
        (&figure["name"], &figure["first"], &figure["second"]),
        (&json!("e, c, baseline: perplexity"), old, new)
    );
    assert!(since["inputs"].to_string().contains("(3 sentences, 12 words)"));
    sandbox.all(&["vocab build v --from written --size 10", "vocab build v --from written --size 15"]);
    let sizes = sandbox.json("diff 7 8");
    assert_eq!(sizes["arguments"], json!([{ "name": "size", "first": 10, "second": 15, "change_percent": 50.0 }]));
    assert_eq!((&sizes["inputs"], &sizes["figures"][0]["name"]), (&json!([]), &json!("size")));
    assert_eq!(sandbox.text("diff 4 4"), "Arguments: the same\nInputs: the same\nFigures: the same\n");
}

#[test]
fn a_line_at_the_top_of_a_long_file_adds_little_history() {
    let sandbox = Sandbox::new();
    let text = long_text(5000, 1);
    sandbox.add("c", &text);
    let history = || sandbox.number("SELECT sum(length(steps)) FROM _undo");
    let before = history();
    sandbox.add("c", &format!("猫がいる。\n{text}"));
    assert!(history() - before < 1000.0, "{}", history() - before);
}

fn holds(sandbox: &Sandbox, file: &str, text: &str) -> bool {
    let bytes = std::fs::read(sandbox.path(file)).unwrap_or_default();
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

#[test]
fn forgetting_leaves_no_trace_of_removed_text() {
    let sandbox = Sandbox::with(&["written", "fillers-train", "test"]);
    sandbox.write("secret.txt", "(F ぬぬっ)鬼龍院が蒟蒻を盗んだ。\n".repeat(5));
    sandbox.write("broken.csv", "鬼龍院,蒟蒻\n1,2\n");
    sandbox.all(&[
        "corpus add fillers-train secret.txt",
        "vocab build v --from fillers-train",
        "vocab build frozen --from written",
        "plsa train p --from fillers-train written --topics 3",
        "fillers train f --from fillers-train",
        "generate replace g --from written --plsa p",
        "generate neighbours n --from fillers-train --learn-from fillers-train",
        "generate fillers r --from test --model f --samples 9",
        "generate strip-fillers s --from fillers-train",
        "lm build m --from s --vocab v",
        "lm eval m --on test",
    ]);
    sandbox.fails("corpus add other broken.csv", 1, &["鬼龍院"]);
    sandbox.add("written", &(demo_text("written") + "猫がいる。"));
    sandbox.all(&["corpus remove fillers-train --document secret.txt", "compact"]);
    let traces = ["鬼龍院", "蒟蒻", "コンニャク", "盗む", "ぬぬっ"];
    assert!(traces.iter().all(|trace| holds(&sandbox, "iikae.db", trace)));

    // A reader keeps the log from being removed when the command ends.
    let reader = sandbox.connect();
    reader.query_row("SELECT count(*) FROM corpora", [], |_| Ok(())).unwrap();
    let compacted = sandbox.json("compact --forget");
    sandbox.all(&["backup later.db", "check"]);
    for file in ["iikae.db", "iikae.db-wal", "later.db"] {
        for trace in traces.iter() {
            assert!(!holds(&sandbox, file, trace), "{trace} in {file}");
        }
    }
    assert_eq!(sandbox.number("SELECT count(*) FROM _undo"), 1.0, "only the end of the run itself");
    assert!(compacted["warnings"].to_string().contains("vocab v had learned"));
    assert_eq!(sandbox.json("status")["trained_on_earlier_data"][0]["name"], "frozen");
    sandbox.fails("replay 5 --original-inputs", 1, &["forgotten"]);
    sandbox.fails("restore 5 -o then.db", 1, &["forgotten"]);

    let again = sandbox.json("corpus add fillers-train secret.txt")["run"].clone();
    sandbox.all(&["update", "check", &format!("replay {again} --original-inputs")]);
    sandbox.text(&format!("restore {} -o then.db", compacted["run"]));
    assert!(!holds(&sandbox, "then.db", "蒟蒻"));
}

#[test]
fn compact_returns_free_space_and_keeps_the_past() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.add("big", &long_text(3000, 1));
    sandbox.text("corpus remove big");
    let size = || sandbox.path("iikae.db").metadata().unwrap().len();
    let before = size();
    assert_eq!(sandbox.json("compact")["bytes"], size());
    assert!(size() < before * 2 / 3);
    assert_every_run_replays(&sandbox);
}

#[test]
fn forgetting_refuses_while_a_model_cannot_lose_its_words() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.all(&["vocab build v --from set-c", "corpus remove set-c --document set-c.txt"]);
    sandbox.fails("compact --forget", 1, &["vocab v may hold removed text", "remove it"]);
    sandbox.all(&["replay 2 --original-inputs", "vocab remove v", "compact --forget", "check"]);
}
