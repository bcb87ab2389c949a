//! Ordinary events in a project's life neither lose data nor give wrong figures in silence.

use serde_json::json;

use crate::support::{Arpa, Sandbox, demo_lines, demo_text};

const EXPERIMENT: &str = "experiment replacement main --frames written --sets set-c --test test --top 1 --topics 3";

fn objects(sandbox: &Sandbox) -> Vec<String> {
    sandbox.rows("SELECT kind, name, arguments, fingerprint, owner_id FROM _object")
}

#[test]
fn a_part_never_takes_a_name_that_is_another_s() {
    let sandbox = Sandbox::with(&["written", "set-c", "dev", "test"]);
    sandbox.write("c.txt", demo_lines("set-a").join("\n\n"));
    sandbox.all(&[
        EXPERIMENT,
        "vocab build own.vocab --from dev",
        "neighbours train mine.neighbours --from dev",
        "corpus add c c.txt --documents paragraph",
        "generate strip-fillers c-test --from test",
    ]);
    let before = objects(&sandbox);
    for (command, phrase) in [
        ("lm auto main --from set-c --tune-on dev", "vocab main.vocab, which is a part of experiment main"),
        ("lm auto own --from set-c --tune-on dev", "vocab own.vocab"),
        (&EXPERIMENT.replace("main", "own"), "vocab own.vocab"),
        ("vocab build main.vocab --from dev", "a part of experiment main"),
        ("generate neighbours mine --from set-c --learn-from written", "neighbours mine.neighbours"),
        ("corpus split c", "corpus c-test"),
    ] {
        sandbox.fails(command, 1, &[phrase]);
        assert_eq!(objects(&sandbox), before, "{command}");
    }
    // What is just right is used, but stays its maker's.
    sandbox.all(&["generate neighbours mine --from set-c --learn-from dev", "corpus remove mine"]);
    sandbox.text("neighbours show mine.neighbours");
}

#[test]
fn imported_data_are_replaced_only_on_request() {
    let sandbox = Sandbox::with(&["set-c", "dev"]);
    for name in ["set-c", "dev"] {
        sandbox.all(&[&format!("counts export {name} -o {name}"), &format!("lm build {name} --from {name}")]);
        sandbox.text(&format!("lm export {name} -o {name}.arpa"));
    }
    sandbox.all(&[
        "counts import t set-c",
        "lm import i set-c.arpa",
        "counts import t set-c",
        "lm import i set-c.arpa",
    ]);
    let before = objects(&sandbox);
    sandbox.fails("counts import t dev", 1, &["--replace"]);
    sandbox.fails("lm import i dev.arpa", 1, &["--replace"]);
    for command in
        ["lm build i --from dev", "lm mix i --of dev set-c --weights 1,1", "lm auto i --from set-c --tune-on dev"]
    {
        sandbox.fails(command, 1, &["lm i holds imported data"]);
    }
    assert_eq!(objects(&sandbox), before);
    sandbox.all(&["counts import t dev --replace", "lm import i dev.arpa --replace"]);
    assert_ne!(objects(&sandbox), before);
}

#[test]
fn a_mistaken_experiment_changes_nothing() {
    let sandbox = Sandbox::with(&["written", "set-c", "dev", "test"]);
    sandbox.all(&[EXPERIMENT, "lm build main.set-c.auto --from dev"]);
    let state = || (objects(&sandbox), sandbox.rows("SELECT * FROM perplexity_report"));
    let before = state();
    sandbox.fails(&format!("{EXPERIMENT} --tune-on set-c"), 2, &["--tune-on"]);
    sandbox.fails(&format!("{EXPERIMENT} --vocab-size 0"), 2, &["--vocab-size"]);
    // This one is found only after several steps.
    sandbox.fails(&format!("{EXPERIMENT} --tune-on dev --seed 2"), 1, &["main.set-c.auto"]);
    assert_eq!(state(), before);
    sandbox.text("update");
}

#[test]
fn what_cannot_be_updated_holds_up_nothing_else() {
    let sandbox = Sandbox::with(&["written", "set-c", "test"]);
    sandbox.all(&["plsa train p --from set-c --topics 2", "generate strip-fillers s --from set-c"]);
    let trained = sandbox.rows("SELECT * FROM plsa_words");
    sandbox.add("set-c", "猫。犬。");
    sandbox.fails("update --retrain", 1, &["plsa p could not be updated", "no noun"]);
    assert_eq!(sandbox.rows("SELECT sentences, stale FROM corpora WHERE name = 's'"), ["2|0"]);
    assert_eq!(sandbox.rows("SELECT * FROM plsa_words"), trained);
    sandbox.all(&["check", "replay 7", "replay 7 --original-inputs", "restore 6 -o then.db", "check --db then.db"]);
}

#[test]
fn replaying_an_update_keeps_what_it_kept() {
    let sandbox = Sandbox::with(&["written", "set-c", "test"]);
    sandbox.text(EXPERIMENT);
    sandbox.add("written", &(demo_text("written") + &demo_text("closed")));
    let run = sandbox.json("update")["run"].clone();
    assert_eq!(sandbox.json(&format!("replay {run}"))["verdict"], "agrees");
}

#[test]
fn a_split_survives_edits_and_follows_boundaries() {
    let sandbox = Sandbox::new();
    let mut documents: Vec<String> = demo_lines("written")[..60].chunks(3).map(|lines| lines.join("\n")).collect();
    let add = |documents: &[String]| {
        sandbox.write("all.txt", documents.join("\n\n"));
        sandbox.text("corpus add c all.txt --documents paragraph");
    };
    let members = |prefix: &str| {
        sandbox.rows(&format!(
            "SELECT substr(corpus, 2), document, sentences FROM documents WHERE corpus LIKE '{prefix}-%' ORDER BY 1, 2"
        ))
    };
    add(&documents);
    sandbox.text("corpus split c --test 20");
    let before = members("c");
    for document in documents.iter_mut() {
        document.insert(0, 'あ');
    }
    add(&documents);
    assert_eq!((sandbox.warnings("update"), members("c")), (String::new(), before));

    let joined = documents.remove(0) + "\n" + &documents[0];
    documents[0] = joined;
    add(&documents);
    sandbox.fails("replay 2", 1, &["has changed"]);
    assert!(sandbox.warnings("update").contains("c-test have gone to another part"));
    sandbox.text("corpus split c --test 20 --prefix d");
    assert_eq!(members("c"), members("d"));

    sandbox.text("vocab build v --from c-dev");
    sandbox.fails("corpus split c --test 20 --dev 0", 1, &["c-dev would overlap", "vocab v"]);
    sandbox.text("vocab remove v");
    assert!(sandbox.warnings("corpus split c --test 20 --dev 0").contains("c-dev is removed"));
    assert_eq!(sandbox.rows("SELECT count(*), sum(sentences) FROM corpora WHERE name LIKE 'c-%'"), ["2|60"]);
}

#[test]
fn every_experiment_and_evaluation_warns_of_leaks() {
    let sandbox = Sandbox::with(&["written", "set-c", "dev", "test", "fillers-train", "fillers-test", "units-train"]);
    sandbox.add("leaky", &(demo_text("set-a") + &demo_text("test")));
    sandbox.all(&["lm build a --from set-c", "lm build b --from written", "lm mix m --of a b --tune-on dev"]);
    sandbox.all(&["lm mix outer --of m a --weights 1,1", "lm auto auto --from set-c --tune-on dev"]);
    let replacement = "experiment replacement e --frames written --test test --top 1 --topics 2";
    let adaptation = "experiment adaptation e --general written --test test --weights 1 --sizes 100";
    for (command, phrase) in [
        (&*format!("{replacement} --sets leaky"), "training data (leaky)"),
        (&format!("{replacement} --sets set-c --tune-on leaky"), "tuning data (leaky)"),
        (&format!("{adaptation} --task leaky --tune-on dev"), "training data (leaky)"),
        (&format!("{adaptation} --task set-c --tune-on test"), "tuning data (test)"),
        ("experiment vocabulary e --from leaky --test test --sizes 100", "training data (leaky)"),
        ("experiment topic e --from written --topic leaky --counts set-c --test test", "tuning data (leaky)"),
        ("experiment units e --train units-train --test units-train", "training data (units-train)"),
        (
            "experiment fillers e --train fillers-train --restore fillers-test --test fillers-test --trials 1 --sizes 100",
            "fillers-test), so",
        ),
        ("lm eval outer --on dev", "tuning data (dev)"),
        ("lm eval auto --on dev", "tuning data (dev)"),
    ] {
        assert!(sandbox.warnings(command).contains(phrase), "{command}");
    }
    assert!(!sandbox.warnings("lm eval outer --on test").contains("also occur"));
}

/// With weight 4, `a b` counts 4 and `a c` counts 1.
#[test]
fn a_cutoff_is_a_weighted_count_under_every_smoothing() {
    let sandbox = Sandbox::new();
    sandbox.write("x.txt", "a b\n");
    sandbox.write("y.txt", "a c\n");
    sandbox.all(&["corpus add x x.txt --format tokens", "corpus add y y.txt --format tokens"]);
    for smoothing in ["kneser-ney", "witten-bell", "katz"] {
        for (cutoff, expected) in [("0.5", [true, true]), ("1", [true, false]), ("4", [false, false])] {
            sandbox.text(&format!("lm build m --from x:4 y --order 2 --cutoff 0,{cutoff} --smoothing {smoothing}"));
            let model = Arpa::parse(&sandbox.text("lm export m -o -"));
            assert_eq!(
                ["a b", "a c"].map(|bigram| model.entries.contains_key(bigram)),
                expected,
                "{smoothing} {cutoff}"
            );
        }
    }
}

#[test]
fn text_that_is_removed_and_added_again_is_linked_again() {
    let sandbox = Sandbox::with(&["written", "set-c"]);
    sandbox.all(&["plsa train p --from written --topics 3", "generate replace g --from set-c --plsa p"]);
    sandbox.all(&["generate strip-fillers s --from set-c", "corpus add set-c written.txt"]);
    sandbox.text("corpus remove set-c --document written.txt");
    assert_eq!(sandbox.json("status")["stale"], json!([]));

    sandbox.all(&["corpus remove set-c --document set-c.txt", "corpus add set-c set-c.txt"]);
    assert_eq!(sandbox.json("update")["updated"], json!(["corpus g", "corpus s"]));
    let orphans =
        "SELECT count(*) > 40, sum(source_sentence_id NOT IN (SELECT id FROM sentences)) FROM generated_sentences";
    assert_eq!(sandbox.rows(orphans), ["1|0"]);
}
