//! Changes touch only their own rows, and `update` does the rest.

use crate::support::{Sandbox, demo_lines, demo_text};

#[test]
fn rows_changed_follows_the_size_of_the_change() {
    let sandbox = Sandbox::new();
    let whole = sandbox.add("c", &demo_text("written"))["rows_changed"].as_u64().unwrap();
    let again = sandbox.add("c", &demo_text("written"));
    assert_eq!((&again["rows_changed"], &again["files"][0]["status"]), (&0.into(), &"unchanged".into()));
    let ids = sandbox.rows("SELECT id FROM sentences");
    let appended = sandbox.add("c", &(demo_text("written") + "母が野菜を切る。\n"));
    assert!(appended["rows_changed"].as_u64().unwrap() < whole / 100);
    assert_eq!((&appended["sentences_added"], &appended["sentences_removed"]), (&1.into(), &0.into()));
    assert_eq!(sandbox.rows("SELECT id FROM sentences")[..ids.len()], ids);
}

#[test]
fn status_explains_and_update_mends_while_trained_models_stay_fixed() {
    let sandbox = Sandbox::with(&["written", "set-a", "test"]);
    sandbox.all(&[
        "plsa train p --from written --topics 6",
        "generate replace g --from set-a --plsa p",
        "lm build m --from set-a g",
        "lm eval m --on test",
    ]);
    let names = |list: &str| {
        sandbox.json("status")[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["name"].to_string())
            .collect::<String>()
    };
    let parameters = || sandbox.rows("SELECT * FROM plsa_topics");
    let trained = parameters();
    sandbox.add("set-a", &(demo_text("set-a") + "野菜を切ります。\n"));
    sandbox.add("written", &(demo_text("written") + &demo_text("closed")));
    assert_eq!((names("stale"), names("trained_on_earlier_data")), (r#""g""m""m on test""#.into(), r#""p""#.into()));
    assert_eq!(sandbox.json("status")["stale"][0]["reason"], "corpus set-a has changed");

    sandbox.text("update");
    assert_eq!((names("stale"), parameters()), (String::new(), trained.clone()));
    assert_eq!(sandbox.rows("SELECT stale FROM evaluations ORDER BY run"), ["1", "0"]);
    assert_eq!(sandbox.json("update")["rows_changed"], 0);

    assert_eq!(
        sandbox.json("update --retrain")["updated"],
        serde_json::json!(["plsa p", "corpus g", "evaluation m on test"])
    );
    assert!(parameters() != trained && names("trained_on_earlier_data").is_empty());
    sandbox.fails("plsa remove p", 1, &["corpus g, lm m", "--cascade"]);
    sandbox.all(&["plsa remove p --cascade", "check"]);
    assert_eq!(sandbox.rows("SELECT DISTINCT corpus FROM ngram_counts ORDER BY 1"), ["set-a", "test", "written"]);
    assert_eq!(sandbox.rows("SELECT count(*), min(stale) FROM evaluations"), ["3|1"]);
}

#[test]
fn emptying_a_source_empties_what_came_from_it() {
    let sandbox = Sandbox::with(&["written", "set-c", "test"]);
    sandbox.all(&[
        "experiment replacement e --frames written --sets set-c --test test --top 1 --topics 4",
        "lm eval e.set-c.both --on test",
    ]);
    sandbox.all(&["corpus remove set-c --document set-c.txt", "update", "check"]);
    assert_eq!(sandbox.number("SELECT count(*) FROM generated_sentences"), 0.0);
    sandbox.text("experiment remove e");
    assert_eq!(sandbox.rows("SELECT kind FROM _object"), ["corpus"; 3]);
}

#[test]
fn a_split_deals_whole_documents_and_evaluating_on_training_text_warns() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "all.txt",
        demo_lines("written")[..100].chunks(5).map(|lines| lines.join("\n")).collect::<Vec<_>>().join("\n\n"),
    );
    sandbox.all(&[
        "corpus add c all.txt --format lines --documents paragraph",
        "corpus split c --test 20",
        "corpus split c --test 20 --prefix d --seed 2",
    ]);
    assert_eq!(
        sandbox.rows("SELECT name, documents, sentences FROM corpora WHERE name LIKE 'c-%' ORDER BY 1"),
        ["c-dev|2|10", "c-test|4|20", "c-train|14|70"]
    );
    assert_eq!(sandbox.number("SELECT count(DISTINCT text) FROM sentences WHERE corpus LIKE 'c-%'"), 100.0);
    assert_ne!(sandbox.text("corpus export c-test"), sandbox.text("corpus export d-test"));
    sandbox.text("lm build m --from c-train --smoothing witten-bell");
    assert_eq!(sandbox.json("lm eval m --on c-test")["warnings"], serde_json::json!([]));
    assert!(
        sandbox.json("lm eval m --on c")["warnings"][0].as_str().unwrap().contains("also occur in the training data")
    );
}

#[test]
fn neither_threads_nor_the_order_of_adding_change_an_export() {
    let export = |threads: u8, corpora: &[&str]| {
        let sandbox = Sandbox::with(corpora);
        let commands = [
            "plsa train p --from written --topics 20",
            "generate replace g --from set-a --plsa p",
            "lm build m --from set-a g written:0.3",
            "lm export m -o m.arpa",
        ];
        for command in commands.iter() {
            sandbox.text(&format!("{command} --threads {threads}"));
        }
        sandbox.read("m.arpa")
    };
    assert_eq!(export(1, &["written", "set-a"]), export(3, &["test", "set-a", "written"]));
}
