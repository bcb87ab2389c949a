//! Changes touch only their own rows, and always end where a fresh build would.

use std::collections::BTreeMap;

use iikae::*;

use crate::support::{Sandbox, demo_lines, demo_text};

/// The public views, without ids and times.
const VIEWS: [&str; 11] = [
    "SELECT * FROM topic_words",
    "SELECT * FROM substitutions WHERE corpus = 'near'",
    "SELECT * FROM corpora",
    "SELECT corpus, document, position, text FROM sentences",
    "SELECT s.corpus, s.document, s.position, m.position, surface, lemma, pos, reading FROM morphemes m JOIN sentences s ON s.id = sentence_id",
    "SELECT s.corpus, s.document, s.position, noun, case_marker, verb FROM dependency_pairs JOIN sentences s ON s.id = sentence_id",
    "SELECT * FROM case_frames",
    "SELECT * FROM ngram_counts",
    "SELECT g.corpus, s.document, s.position, g.text, original, replacement, topic, confidence, pseudo_count
     FROM generated_sentences g LEFT JOIN sentences s ON s.id = source_sentence_id",
    "SELECT DISTINCT model, test_corpus, perplexity, oov_rate, hit_rate FROM evaluations WHERE NOT stale",
    "SELECT * FROM perplexity_report",
];

fn snapshot(workspace: &Workspace, query: &str) -> Vec<String> {
    let mut rows: Vec<String> = workspace.sql(query).unwrap().rows.iter().map(|row| format!("{row:?}")).collect();
    rows.sort();
    rows
}

fn add(workspace: &Workspace, sandbox: &Sandbox, file: &str) {
    let mut add = AddCorpus::new("talks", [sandbox.path(file)]);
    add.read.documents = Documents::Paragraph;
    workspace.run(&add).unwrap();
}

fn build(sandbox: &Sandbox, database: &str, files: Vec<&String>) -> Workspace {
    let workspace = Workspace::open(sandbox.path(database)).unwrap();
    files.iter().for_each(|file| add(&workspace, sandbox, file));
    ["written", "test", "units-train", "fillers-train"]
        .into_iter()
        .for_each(|name| drop(workspace.run(&AddText::new(name, name, demo_text(name))).unwrap()));
    let (mut plsa, mut random) = (TrainPlsa::new("p", ["written"]), GenerateReplace::new("random", "talks", "p"));
    let mut experiment = ReplacementExperiment::new("e", "written", ["talks"], "test");
    (plsa.topics, random.measure, experiment.top, experiment.plsa) = (6, Measure::Random, vec![2], Some("p".into()));
    workspace.run(&plsa).unwrap();
    workspace.run(&random).unwrap();
    workspace.run(&GenerateReplace::new("grown", "talks", "p")).unwrap();
    let mut near = GenerateNeighbours::new("near", "talks", ["written"]);
    near.breadth = 2;
    workspace.run(&near).unwrap();
    let (mut units, mut restored) =
        (TrainUnits::new("u", ["units-train"]), GenerateFillers::new("restored", "stripped", "f"));
    (units.min_count, restored.samples) = (3, 3);
    workspace.run(&units).unwrap();
    workspace.run(&TrainFillers::new("f", ["fillers-train"])).unwrap();
    workspace.run(&StripFillers::new("stripped", "talks")).unwrap();
    workspace.run(&restored).unwrap();
    workspace.run(&GenerateUnits::new("cut", "restored", "u")).unwrap();
    workspace.run(&GenerateTopic::new("topic", "written", "talks", "test")).unwrap();
    workspace.run(&SplitCorpus::new("talks")).unwrap();
    workspace.run(&BuildLm::new("m", ["talks", "grown", "random", "near", "restored", "topic"])).unwrap();
    workspace.run(&EvalLm::new("m", "test")).unwrap();
    workspace.run(&experiment).unwrap();
    workspace
}

#[test]
fn random_changes_and_updates_end_where_a_fresh_build_does() {
    // Few lines and many blanks, so that sentences repeat and documents split and join.
    let pool: Vec<String> =
        demo_lines("set-a").into_iter().take(25).chain(["", "", "", "", "", "えーと"].map(String::from)).collect();
    for seed in 0..3 {
        let (mut random, sandbox) = (fastrand::Rng::with_seed(seed), Sandbox::new());
        let mut files: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        files.insert("fixed.txt".into(), vec![&pool[0], "", &pool[1], "", &pool[2]]);
        sandbox.write("fixed.txt", files["fixed.txt"].join("\n"));
        let workspace = build(&sandbox, "changed.db", files.keys().collect());
        for step in 1..=24 {
            let name = format!("{}/talk.txt", random.usize(..4));
            if files.contains_key(&name) && random.usize(..4) == 0 {
                files.remove(&name);
                workspace.run(&RemoveDocuments::new("talks", [sandbox.path(&name).to_str().unwrap()])).unwrap();
            } else {
                let lines = files.entry(name.clone()).or_insert_with(|| vec![&pool[3]]);
                let start = random.usize(1..=lines.len());
                let end = random.usize(start..=lines.len().min(start + 3));
                lines.splice(start..end, (0..random.usize(..8)).map(|_| &*pool[random.usize(..pool.len())]));
                sandbox.write(&name, lines.join("\n"));
                add(&workspace, &sandbox, &name);
            }
            if step % 8 == 0 || random.usize(..3) == 0 {
                workspace.run(&Update::default()).unwrap();
            }
            assert_eq!(workspace.check().unwrap().problems, [""; 0]);
            if step % 8 == 0 {
                let fresh = build(&sandbox, &format!("fresh-{step}.db"), files.keys().rev().collect());
                for view in VIEWS {
                    let expected = snapshot(&fresh, view);
                    assert!(
                        !expected.is_empty() && snapshot(&workspace, view) == expected,
                        "seed {seed}, step {step}: {view}"
                    );
                }
            }
        }
    }
}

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
        commands.iter().for_each(|command| drop(sandbox.text(&format!("{command} --threads {threads}"))));
        sandbox.read("m.arpa")
    };
    assert!(export(1, &["written", "set-a"]) == export(3, &["test", "set-a", "written"]));
}
