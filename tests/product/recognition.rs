//! Scoring a recogniser's files, and rescoring its N-best lists.

use serde_json::{Value, json};

use crate::service::{Server, request};
use crate::support::{Sandbox, assert_close};

const SAID: &str = "u1 猫 が いる 。\nu2 犬 が 走る 。\n";

pub const JULIUS_LOG: &str = "STAT: include config: julius.jconf\n\
    Stat: adin_file: input speechfile: sounds/u2.wav\n<search failed>\n\
    Stat: adin_file: input speechfile: sounds/u1.wav\npass1_best:  猫 を\nsentence1:  猫 は いる 。 \nscore1: -5.0\n";

pub const LISTS: &str = r#"{"id": "u1", "reference": "魚を焼く。", "hypotheses": [{"text": "魚を役。", "score": -1}, {"text": "魚を焼く。", "score": -2}]}
{"id": "u2", "reference": "肉を切る。", "hypotheses": [{"text": "肉を切る。", "score": -1}, {"text": "肉を着る。", "score": -3}]}
"#;

fn counts(line: &Value) -> [u64; 4] {
    ["words", "substitutions", "deletions", "insertions"].map(|key| line[key].as_u64().unwrap())
}

#[test]
fn every_kind_of_file_gives_the_same_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("said", SAID);
    for heard in [
        JULIUS_LOG,
        "(u2)\n猫 は いる 。 (u1)\n",
        "u1 1 0.0 0.1 猫\nu1 1 0.1 0.1 は\nu1 1 0.2 0.1 いる\nu1 1 0.3 0.1 。\n",
        "u2\nu1 猫 は いる 。\n",
        "{\"id\": \"u1\", \"text\": \"猫はいる。\"}\n{\"id\": \"u2\", \"text\": \"\"}\n",
    ] {
        sandbox.write("heard", heard);
        let score =
            |options: &str| counts(&sandbox.json(&format!("score --reference said --hypothesis heard{options}"))[0]);
        assert_eq!(score(""), [8, 1, 4, 0], "{heard}");
        assert_eq!(score(" --unit character"), [10, 1, 5, 0], "{heard}");
        assert_eq!(score(" --unit character --ignore-punctuation"), [8, 1, 4, 0], "{heard}");
    }
    sandbox.write("heard", "u1 猫\nu3 犬\n");
    sandbox.fails("score --reference said --hypothesis heard", 1, &["heard:2", "u3"]);
    assert!(!sandbox.path("iikae.db").exists());
}

#[test]
fn two_hypotheses_are_compared_and_logged_beside_the_perplexity() {
    let sandbox = Sandbox::with(&["dev"]);
    sandbox.all(&["lm build a --from dev", "lm build b --from dev --order 2"]);
    let perplexity = sandbox.perplexity("a", "dev");
    sandbox.write("said", SAID);
    sandbox.write("first", "u1 猫 は いる 。\nu2 犬 は 歩く 。\n");
    sandbox.write("second", "u1 猫 が いる 。\nu2 犬 が 歩く 。\n");

    // Each utterance has one error fewer in four words, so every draw of them gives −1/4.
    let line = &sandbox.json("score --reference said --hypothesis first second")[0];
    let fields = ["error_rate", "error_rate_low", "error_rate_high", "difference", "difference_low", "difference_high"];
    assert_eq!(fields.map(|field| line[field].as_f64().unwrap()), [0.375, 0.25, 0.5, -0.25, -0.25, -0.25]);

    sandbox.fails("score --reference said --hypothesis first second --model a", 2, &["one name for each"]);
    sandbox.text("score --reference said --hypothesis first second --model a b --on dev");
    let logged = sandbox.sql("SELECT model, error_rate, perplexity, stale FROM recognition_errors ORDER BY model");
    assert_eq!(logged[0], json!({ "model": "a", "error_rate": 0.375, "perplexity": perplexity, "stale": 0 }));
    assert_eq!(logged[1], json!({ "model": "b", "error_rate": 0.125, "perplexity": null, "stale": 0 }));
    let run = sandbox.number("SELECT max(id) FROM runs");
    assert_eq!(sandbox.json(&format!("replay {run}"))["verdict"], "agrees");
}

#[test]
fn rescoring_mends_a_homophone_and_its_output_can_be_scored() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "魚を焼く。肉を切る。魚を切る。肉を焼く。");
    sandbox.text("lm build m --from c");
    sandbox.write("lists.jsonl", LISTS);
    sandbox.write("said", "u1 魚を焼く。\nu2 肉を切る。\n");
    let rescored = sandbox.json("lm rescore m lists.jsonl --tune-on lists.jsonl -o out.jsonl --unit character");
    assert_eq!(rescored["errors"][1], json!({ "lists": "rescored", "before": 0.2, "after": 0.0, "oracle": 0.0 }));
    assert!(rescored["changed"] == 1 && rescored["warnings"].to_string().contains("also rescored"));
    assert_eq!(sandbox.json("score --reference said --hypothesis out.jsonl")[0]["error_rate"], 0.0);

    assert_eq!(sandbox.json("lm rescore m lists.jsonl --lm-weight 0 -o out.jsonl")["changed"], 0);
    let first: Value = serde_json::from_str(sandbox.read("out.jsonl").lines().next().unwrap()).unwrap();
    sandbox.add("one", "魚を焼く。");
    assert_close(
        first["hypotheses"][1]["lm_score"].as_f64().unwrap(),
        -5.0 * sandbox.perplexity("m", "one").ln(),
        1e-6,
    );

    sandbox.write("lists.jsonl", "{\"id\": \"u1\", \"hypotheses\": [\"魚\"]}\n");
    sandbox.fails("lm rescore m lists.jsonl --tune-on lists.jsonl -o out.jsonl", 1, &["lists.jsonl:1", "--reference"]);
}

#[test]
fn the_library_and_the_service_cut_sentences_as_the_corpora_were_cut() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "言換器を作る。\n");
    sandbox.write("words.csv", "言換器,いいかえき\n");
    sandbox.all(&["corpus add c c.txt --user-dict words.csv", "generate tokens t --from c"]);
    sandbox.all(&["lm build words --from c", "lm build characters --from t"]);
    std::fs::remove_file(sandbox.path("words.csv")).unwrap();

    let workspace = iikae::Workspace::open(sandbox.path("iikae.db")).unwrap();
    let server = Server::start(&sandbox, &[]);
    for (model, corpus) in [("words", "c"), ("characters", "t")] {
        let expected = sandbox.perplexity(model, corpus);
        assert_close(workspace.scorer(model).unwrap().score("言換器を作る。").perplexity, expected, 1e-9);
        let body = json!({ "model": model, "sentences": ["言換器を作る。"] }).to_string();
        let url = format!("{}api/score", server.url);
        let answer = request("POST", &url, &[], body.as_bytes()).json();
        assert_close(answer[0]["perplexity"].as_f64().unwrap(), expected, 1e-9);
    }
}
