//! Networks, their mixtures and their conversion, and the closest part of a background.

use serde_json::json;

use crate::recognition::LISTS;
use crate::service::{Server, request};
use crate::support::{Arpa, Sandbox, assert_close, first_lines};

/// A network `net` that was tuned on set-c, a trigram `own`, and their mixture `mixed`.
fn project() -> Sandbox {
    let sandbox = Sandbox::with(&["written", "set-c", "dev", "test"]);
    sandbox.all(&[
        "vocab build v --from written set-c",
        "network train base --from written --passes 2",
        "network train net --from set-c --base base --vocab v",
        "lm build own --from set-c --vocab v",
        "lm mix mixed --of own net --tune-on dev --by-context",
    ]);
    sandbox
}

fn reversed(tokens: &str) -> String {
    tokens.lines().map(|line| line.split(' ').rev().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn a_network_scores_wherever_a_back_off_model_does() {
    let sandbox = project();
    let by_word = |model: &str| -> Vec<f64> {
        let scored = sandbox.json(&format!("lm eval {model} --on one --per-word"));
        let words = scored["sentence_scores"][0]["words"].as_array().unwrap();
        words.iter().map(|word| 10f64.powf(word["log10_probability"].as_f64().unwrap())).collect()
    };
    sandbox.add("one", "庭で野菜を切ります。");
    sandbox.text("lm mix fixed --of own net --weights 1,3");
    let own = by_word("own");
    let net = by_word("net");
    let fixed = by_word("fixed");
    assert_eq!(fixed.len(), 8);
    for token in 0..8 {
        assert_close(fixed[token], 0.25 * own[token] + 0.75 * net[token], 1e-9);
    }

    let server = Server::start(&sandbox, &[]);
    let body = json!({ "model": "mixed", "sentences": ["花が咲く。", "庭で野菜を切ります。"] }).to_string();
    let answer = request("POST", &format!("{}api/score", server.url), &[], body.as_bytes()).json();
    assert_close(answer[1]["perplexity"].as_f64().unwrap(), sandbox.perplexity("mixed", "one"), 1e-6);
    sandbox.write("lists.jsonl", LISTS);
    assert_eq!(sandbox.json("lm rescore net lists.jsonl --lm-weight 1 -o out.jsonl")["changed"], 1);

    assert_eq!(sandbox.json("network list").as_array().unwrap().len(), 2);
    sandbox.fails("network remove own", 1, &["no network"]);
    sandbox.fails("network train other --from set-c --base own", 1, &["no network"]);
    sandbox.fails("lm export mixed -o m.arpa", 1, &["lm convert NEW --from mixed"]);
    sandbox.fails("lm bundle net --for julius -o out", 1, &["lm convert"]);
    sandbox.fails("lm mix small --of own net --weights 1,1 --prune-to 100", 2, &["lm convert"]);
    sandbox.fails("lm convert c --from own", 1, &["no network in it"]);
}

#[test]
fn a_converted_model_is_an_ordinary_arpa_file_in_both_directions() {
    let sandbox = project();
    sandbox.text("lm build long --from set-c --order 4");
    sandbox.text("lm mix nested --of mixed long base --weights 2,1,1");
    let tokens = sandbox.text("corpus export test");
    for (source, size) in [("mixed", 8000), ("net", 3000), ("nested", 6000)] {
        let converted = sandbox.json(&format!("lm convert c --from {source} --ngrams {size}"));
        let forward = Arpa::parse(&sandbox.text("lm export c -o - --taught taught.tsv"));
        assert!((size / 2..=size).contains(&forward.entries.len()), "{converted}");
        forward.assert_normalised();
        assert_close(sandbox.perplexity("c", "test"), forward.perplexity(&tokens), 1e-5);
        let backward = Arpa::parse(&sandbox.text("lm export c --reverse -o -"));
        backward.assert_normalised();
        assert_close(backward.perplexity(&reversed(&tokens)), forward.perplexity(&tokens), 1e-3);
    }

    sandbox.text("lm convert c --from mixed --ngrams 8000");
    let counted = Arpa::parse(&sandbox.text("lm export own -o -")).entries;
    let mut expected: Vec<String> =
        Arpa::parse(&sandbox.text("lm export c -o - --taught taught.tsv")).entries.into_keys().collect();
    expected.retain(|gram| !counted.contains_key(gram));
    expected.sort();
    let mut taught: Vec<String> =
        sandbox.read("taught.tsv").lines().map(|line| line.split('\t').next().unwrap().into()).collect();
    taught.sort();
    assert!(taught.len() > 1000, "{}", taught.len());
    assert_eq!(taught, expected);
}

#[test]
fn networks_take_part_in_upkeep() {
    let sandbox = project();
    sandbox.all(&["lm convert c --from mixed --ngrams 5000", "lm eval c --on test"]);
    for run in 6..=11 {
        assert_eq!(sandbox.json(&format!("replay {run} --threads {}", 1 + run % 3))["verdict"], "agrees");
    }
    sandbox.add("set-c", &(sandbox.read("set-c.txt") + "秘密の蒟蒻を植えます。\n"));
    let status = sandbox.json("status").to_string();
    assert!(status.contains("\"c\"") && status.contains("\"net\""), "{status}");
    assert!(sandbox.warnings("lm eval c --on test").contains("lm c is stale"));
    assert_eq!(sandbox.json("update")["updated"], json!(["lm c", "evaluation c on test"]));
    assert!(sandbox.json("update --retrain")["updated"].to_string().contains("lm net"));
    sandbox.all(&["check", "replay 7 --original-inputs", "replay 10 --original-inputs"]);

    sandbox.add("set-c", &crate::support::demo_text("set-c"));
    sandbox.all(&["compact --forget", "check"]);
    let file = std::fs::read(sandbox.path("iikae.db")).unwrap();
    assert!(!String::from_utf8_lossy(&file).contains("蒟蒻"));

    sandbox.connect().execute_batch("UPDATE _array SET numbers = zeroblob(length(numbers)) WHERE part = 0").unwrap();
    let report = String::from_utf8(sandbox.run("check").stdout).unwrap();
    assert!(["lm net", "lm c"].iter().all(|name| report.contains(&format!("{name}: "))), "{report}");
}

#[test]
fn a_replay_on_another_processor_says_so() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.text("network train net --from set-c");
    let change = |output: &str| {
        let path =
            format!("(SELECT fullkey FROM json_each(outputs) WHERE value ->> 'kind' = '{output}') || '.fingerprint'");
        sandbox
            .connect()
            .execute_batch(&format!("UPDATE _run SET outputs = json_set(outputs, {path}, '1') WHERE id = 2"))
            .unwrap();
        serde_json::from_slice::<serde_json::Value>(&sandbox.run("replay 2 --json").stdout).unwrap()
    };
    assert_eq!(change("arithmetic")["verdict"], "agrees");
    let replay = change("lm");
    assert_eq!((&replay["verdict"], &replay["differences"]), (&json!("other-processor"), &json!([])));
}

#[test]
fn the_search_keeps_a_network_that_helps() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev", "test"]);
    let plain = sandbox.json("lm auto plain --from set-a --background written --tune-on dev");
    let found = sandbox.json("lm auto best --from set-a --background written --tune-on dev --network --ngrams 30000");
    assert!(found["tuning_perplexity"].as_f64() <= plain["tuning_perplexity"].as_f64());
    assert_close(sandbox.perplexity("best", "dev"), found["tuning_perplexity"].as_f64().unwrap(), 1e-6);
    let steps = sandbox.rows("SELECT DISTINCT step FROM lm_trials WHERE model = 'best'");
    assert!(["closest part", "network"].iter().all(|step| steps.iter().any(|found| found == step)), "{steps:?}");
    assert_eq!(sandbox.rows("SELECT kept FROM lm_trials WHERE model = 'best' AND step = 'network'"), ["1"]);
    assert_eq!(sandbox.json("network list").as_array().unwrap().len(), 2);

    // No model of the counts alone is this small.
    sandbox.text("network train base --from written --passes 1");
    sandbox.text("lm auto small --from set-a --background written --tune-on dev --base-network base --ngrams 2500");
    assert!(Arpa::parse(&sandbox.text("lm export small -o -")).entries.len() <= 2500);
    let run = sandbox.number("SELECT max(id) FROM runs");
    sandbox.all(&[&format!("replay {run}"), "lm bundle small --for julius -o out"]);
    sandbox.add("set-a", &(sandbox.read("set-a.txt") + "魚を焼きます。\n"));
    assert!(sandbox.json("update")["updated"].to_string().contains("lm small.converted"));
    sandbox.all(&["check", "lm remove small"]);
    assert!(!sandbox.json("lm list").to_string().contains("small"));
}

/// The n-grams know a sentence of their own text by heart.
#[test]
fn the_search_drops_a_network_that_does_not_help() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.add("known", &first_lines("set-c", 1)[0]);
    sandbox.text("lm auto best --from set-c --tune-on known --network");
    assert_eq!(sandbox.rows("SELECT kept FROM lm_trials WHERE step IN ('network', 'conversion')"), ["0"]);
    assert_eq!(sandbox.json("network list"), serde_json::json!([]));
}

#[test]
fn the_closest_sentences_are_those_of_the_tasks_words() {
    let sandbox = Sandbox::new();
    sandbox.add("task", &"魚を焼きます。肉を焼きます。魚を切ります。肉を切ります。".repeat(3));
    let far: String = (1..=40).map(|number| format!("第{number}号線は北へ延びている。\n")).collect();
    sandbox.add("large", &format!("{far}肉を焼きます。\n魚を切ります。\n"));
    sandbox.text("generate closest near --from large --to task --percent 2");
    assert_eq!(sandbox.sentences("near"), "肉を焼きます。/魚を切ります。");
    sandbox.add("task", &far);
    sandbox.all(&["update", "check"]);
    assert!(sandbox.sentences("near").contains("号線") && !sandbox.sentences("near").contains('肉'));
}
