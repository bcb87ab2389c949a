//! Comparing two models, and looking n-grams up.

use serde_json::json;

use crate::support::{Arpa, Sandbox, assert_close, assert_same_lines};

/// Under Witten-Bell, `first` gives 猫 3/9 + 1/12 = 5/12, 犬 1/9 + 1/12 = 7/36 and `</s>` 2/9 + 1/12;
/// `second` has the two animals the other way round.
fn unigrams() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [("cats", "猫 猫\n猫 犬\n"), ("dogs", "犬 犬\n犬 猫\n"), ("test", "犬 犬 猫\n犬\n")]
    {
        sandbox.write(&format!("{name}.txt"), text);
        sandbox.text(&format!("corpus add {name} {name}.txt --format tokens"));
    }
    sandbox.all(&[
        "lm build first --from cats --order 1 --smoothing witten-bell",
        "lm build second --from dogs --order 1 --smoothing witten-bell",
    ]);
    sandbox
}

#[test]
fn a_comparison_is_what_the_counts_give_by_hand() {
    let sandbox = unigrams();
    let compared = sandbox.json("lm compare first second --on test --keep c");
    let odds: f64 = 15.0 / 7.0;
    // Of six tokens, three gain those odds and one loses them. Each sentence alone gains them once.
    for (field, tokens) in [("change_percent", 3.0), ("change_percent_low", 2.0), ("change_percent_high", 4.0)] {
        assert_close(compared[field].as_f64().unwrap(), 100.0 * (odds.powf(-1.0 / tokens) - 1.0), 1e-9);
    }
    assert_eq!((&compared["within_noise"], &compared["warnings"]), (&json!(false), &json!([])));
    let listed = |field: &str| {
        let gains = compared[field].as_array().unwrap().iter();
        let times = |gain: &serde_json::Value| (gain.as_f64().unwrap() / odds.log10()).round();
        gains.map(|row| format!("{} {} {}", row["text"], row["count"], times(&row["gain"]))).collect::<Vec<_>>()
    };
    assert_eq!(listed("words"), [r#""犬" 3 3"#, r#""猫" 1 -1"#]);
    assert_eq!(listed("ngrams"), [r#""<s> 犬" 2 2"#, r#""<s> 犬 犬" 1 1"#, r#""犬 犬 猫" 1 -1"#]);
    assert_eq!(
        sandbox.rows("SELECT position, w1, w2, word, round(gain, 3) FROM token_scores LIMIT 4"),
        ["1|null|<s>|犬|0.331", "2|<s>|犬|犬|0.331", "3|犬|犬|猫|-0.331", "4|犬|猫|</s>|0.0"]
    );
    assert!(sandbox.text("lm compare second first --on test").contains("The change is +28.92%"));
    sandbox.fails("lm compare first first --on test", 2, &["named twice"]);
    sandbox.fails("lm compare first third --on test", 1, &["no lm is named \"third\""]);
}

#[test]
fn a_kept_comparison_follows_its_inputs_replays_and_is_forgotten() {
    let sandbox = unigrams();
    let runs = ["", " --keep c"].map(|keep| sandbox.json(&format!("lm compare first second --on test{keep}")));
    sandbox.all(&[&format!("replay {}", runs[0]["run"]), &format!("replay {}", runs[1]["run"]), "report -o r.html"]);
    assert!(sandbox.read("r.html").contains("iikae lm compare first second --on test --keep c"));

    let state = || {
        let joined = "SELECT count(*), min(stale) FROM token_scores JOIN sentences ON id = sentence_id";
        sandbox.rows(joined).remove(0)
    };
    // The same sentences, under new ids.
    sandbox.all(&["corpus remove test --document test.txt", "corpus add test test.txt --format tokens"]);
    assert_eq!(sandbox.rows("SELECT DISTINCT stale FROM token_scores"), ["1"]);
    sandbox.text("update");
    assert_eq!(state(), "6|0");

    sandbox.write("secret.txt", "秘密\n");
    sandbox.all(&["corpus add test secret.txt --format tokens", "lm compare first second --on test --keep c"]);
    assert_eq!(state(), "8|0");
    sandbox.all(&["corpus remove test --document secret.txt", "compact --forget", "check"]);
    assert_eq!(state(), "6|0");
    assert!(!String::from_utf8_lossy(&std::fs::read(sandbox.path("iikae.db")).unwrap()).contains("秘密"));

    sandbox.fails("lm remove first", 1, &["--cascade"]);
    sandbox.all(&["experiment remove c", "check"]);
    assert_eq!(sandbox.number("SELECT count(*) FROM _token_score"), 0.0);
}

#[test]
fn the_margins_over_random_words_are_those_of_the_exported_models() {
    let sandbox = Sandbox::with(&["written", "set-a", "test"]);
    let table = sandbox.text("experiment replacement e --frames written --sets set-a --test test --top 1,5 --topics 8");
    sandbox.all(&[
        "generate replace r --from set-a --plsa e.plsa --vocab e.vocab --measure random",
        "lm build r --from set-a r --vocab e.vocab --smoothing witten-bell",
        "lm build own --from set-a",
    ]);
    let [random, both] = ["r", "e.set-a.both"].map(|model| {
        Arpa::parse(&sandbox.text(&format!("lm export {model} --output -")))
            .perplexity(&sandbox.text("corpus export test"))
    });
    let margin = &sandbox.sql("SELECT * FROM random_margins WHERE condition = 'both' AND top_n = 5")[0];
    assert!((margin["change_percent"].as_f64().unwrap() - 100.0 * (both / random - 1.0)).abs() < 1e-3, "{margin}");
    let compared = sandbox.json("lm compare r e.set-a.both --on test");
    assert!(
        (compared["change_percent_low"].as_f64().unwrap() - margin["change_percent_low"].as_f64().unwrap()).abs()
            < 1e-3
    );

    let noisy =
        sandbox.number("SELECT count(*) FROM random_margins WHERE change_percent_low * change_percent_high <= 0");
    assert!(0.0 < noisy && noisy < 6.0, "{table}");
    assert_eq!(table.matches(") ≈ random").count() as f64, noisy);
    sandbox.fails("lm compare r own --on test --keep e", 1, &["experiment e is no comparison"]);
    assert!(sandbox.warnings("lm compare r own --on test").contains("different vocabularies"));
}

#[test]
fn ngrams_has_the_rows_of_ngram_counts_and_finds_them_by_index() {
    let sandbox = Sandbox::with(&["written", "set-a"]);
    sandbox.all(&["plsa train p --from written --topics 4", "generate replace g --from set-a --plsa p"]);
    let joined = sandbox.rows("SELECT corpus, n, concat_ws(' ', w1, w2, w3), count FROM ngrams ORDER BY 1, 2, 3");
    assert_same_lines(&joined, &sandbox.rows("SELECT * FROM ngram_counts ORDER BY 1, 2, 3"));
    for filter in ["w1 = '野菜'", "n = 3 AND w1 = '野菜' AND w2 = 'を'", "w1 = '野菜' AND w2 = 'を' AND w3 = '切る'"]
    {
        let query = format!("EXPLAIN QUERY PLAN SELECT * FROM ngrams WHERE corpus = 'written' AND {filter}");
        let plan = sandbox.rows(&query);
        // Only the entries of a block that was found by its key are read through.
        assert!(!plan.iter().any(|step| step.contains("SCAN") && !step.contains("VIRTUAL TABLE")), "{plan:?}");
        let finds_counts = |step: &&String| step.contains("(corpus_id=?");
        assert!(plan.iter().filter(finds_counts).count() >= 5, "{plan:?}");
        assert!(
            plan.iter().filter(finds_counts).all(|step| step.contains("w1=?") || step.contains("k1=?")),
            "{plan:?}"
        );
    }
}
