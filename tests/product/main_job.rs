//! From raw text to the perplexity report.

use crate::support::{Arpa, Sandbox, assert_close, succeeded};

#[test]
fn a_sentence_is_stored_with_its_morphemes_pairs_frames_and_counts() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "猫は魚を食べた。猫が庭で散歩する。");
    assert_eq!(sandbox.rows("SELECT name, documents, sentences, words, stale FROM corpora"), ["c|1|2|14|0"]);
    assert_eq!(sandbox.rows("SELECT position, text FROM sentences"), ["1|猫は魚を食べた。", "2|猫が庭で散歩する。"]);
    let verb = "SELECT position, lemma, pos, pos_detail, conjugation_type, conjugation_form, reading, is_filler FROM morphemes WHERE surface = '食べ'";
    assert_eq!(sandbox.rows(verb), ["5|食べる|動詞|自立|一段|連用形|タベ|0"]);
    let pairs = ["猫|が|食べる", "魚|を|食べる", "猫|が|散歩する", "庭|で|散歩する"];
    assert_eq!(sandbox.rows("SELECT noun, case_marker, verb FROM dependency_pairs"), pairs);
    assert_eq!(sandbox.rows("SELECT count(*), sum(count) FROM case_frames"), ["4|4"]);
    assert_eq!(sandbox.rows("SELECT n, sum(count) FROM ngram_counts GROUP BY n"), ["1|18", "2|16", "3|14"]);
    assert_eq!(sandbox.rows("SELECT count FROM ngram_counts WHERE ngram = '<s> 猫'"), ["2"]);
    assert_eq!(sandbox.text("corpus export c"), "猫 は 魚 を 食べ た 。\n猫 が 庭 で 散歩 する 。\n");
}

#[test]
fn analyze_prints_lattices_and_uses_a_user_dictionary_without_a_database() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "言語模型を作る\n");
    sandbox.write("words.csv", "言語模型,げんごもけい\n");
    let expected = "* 0 1D 0/1 0.000000\n言語模型\t名詞,固有名詞,一般,*,*,*,言語模型,ゲンゴモケイ,ゲンゴモケイ\n\
                    を\t助詞,格助詞,一般,*,*,*,を,ヲ,ヲ\n* 1 -1D 0/0 0.000000\n作る\t動詞,自立,*,*,五段・ラ行,基本形,作る,ツクル,ツクル\nEOS\n";
    assert_eq!(sandbox.text("analyze in.txt --user-dict words.csv"), expected);
    assert_eq!(sandbox.json("analyze in.txt")[0]["pairs"][0]["noun"], "模型");
    assert!(!sandbox.path("iikae.db").exists());

    sandbox.write("more.txt", "言語模型だ\n");
    sandbox.all(&["corpus add c in.txt --user-dict words.csv", "corpus add c more.txt"]);
    assert_eq!(sandbox.text("corpus export c"), "言語模型 を 作る\n言語模型 だ\n");
}

fn with_replacements() -> Sandbox {
    let sandbox = Sandbox::with(&["written", "set-a", "test"]);
    sandbox.all(&[
        "vocab build v --from written",
        "plsa train p --from written --topics 8",
        "generate replace g --from set-a --plsa p --vocab v",
    ]);
    sandbox
}

#[test]
fn distributions_and_pseudo_counts_sum_to_one_and_likelihood_never_falls() {
    let sandbox = with_replacements();
    for sums in [
        "SELECT sum(pseudo_count) AS total FROM generated_sentences GROUP BY source_sentence_id",
        "SELECT sum(probability) AS total FROM plsa_topics GROUP BY case_marker",
        "SELECT sum(probability) AS total FROM plsa_words GROUP BY case_marker, topic, role",
    ] {
        assert!(sandbox.number(&format!("SELECT max(abs(total - 1)) FROM ({sums})")) < 1e-9);
    }
    let gains = "SELECT log_likelihood - lag(log_likelihood) OVER (PARTITION BY case_marker ORDER BY iteration) AS gain FROM plsa_iterations";
    assert!(sandbox.number(&format!("SELECT min(gain) FROM ({gains})")) >= 0.0);
    assert_eq!(sandbox.number("SELECT max(rank) FROM generated_sentences"), 5.0);
    assert_eq!(sandbox.number("SELECT count(*) - count(DISTINCT source_sentence_id || text) + sum(text = source_text) FROM generated_sentences"), 0.0);
}

#[test]
fn a_confidence_can_be_worked_out_from_the_views() {
    let sandbox = with_replacements();
    let best = &sandbox.json("similar 野菜 --case を --verb 切る --plsa p")[0];
    let of = |role: &str, word: &str| {
        format!(
            "(SELECT topic, probability AS p FROM plsa_words WHERE case_marker = 'を' AND role = '{role}' AND word = '{word}')"
        )
    };
    let joints = format!(
        "SELECT topic, t.probability * n.p * v.p AS joint, n.p FROM plsa_topics t JOIN {} n USING (topic) JOIN {} v USING (topic) WHERE case_marker = 'を'",
        of("noun", "野菜"),
        of("verb", "切る")
    );
    let top = &sandbox
        .sql(&format!("SELECT topic, p, joint / sum(joint) OVER () AS posterior FROM ({joints}) ORDER BY joint DESC"))
        [0];
    let q = sandbox.number(&format!(
        "SELECT p FROM {} WHERE topic = {}",
        of("noun", best["word"].as_str().unwrap()),
        top["topic"]
    ));
    let distance = (1.0 - q / top["p"].as_f64().unwrap()).abs();
    assert_close(
        best["confidence"].as_f64().unwrap(),
        top["posterior"].as_f64().unwrap() * (1.0 - distance) / (1.0 + distance),
        1e-9,
    );
}

#[test]
fn exported_models_score_as_lm_eval_does() {
    let sandbox = with_replacements();
    for options in ["--smoothing witten-bell", "--smoothing witten-bell --generated whole", "--smoothing kneser-ney"] {
        sandbox.all(&[&format!("lm build m --from set-a g:0.5 --vocab v {options}"), "lm export m --output m.arpa"]);
        let arpa = Arpa::parse(&sandbox.read("m.arpa"));
        arpa.assert_normalised();
        assert_close(arpa.perplexity(&sandbox.text("corpus export test")), sandbox.perplexity("m", "test"), 1e-5);
    }
}

#[test]
fn the_experiment_gives_what_the_single_commands_give() {
    let sandbox = with_replacements();
    sandbox.all(&[
        "experiment replacement e --frames written --sets set-a --test test --top 2,5 --topics 8",
        "generate replace r --from set-a --plsa p --vocab v --measure random --top 2",
    ]);
    for (line, corpora) in [
        ("'baseline'", "set-a"),
        ("'both' AND top_n = 5", "set-a g"),
        ("'random' AND top_n = 2", "set-a r"),
        ("'frames-only'", "written"),
    ] {
        sandbox.text(&format!("lm build m --from {corpora} --vocab v --smoothing witten-bell"));
        let reported = sandbox.number(&format!("SELECT set_a FROM perplexity_by_set WHERE condition = {line}"));
        assert_close(reported, sandbox.perplexity("m", "test"), 1e-9);
    }
    assert_eq!(sandbox.number("SELECT count(*) FROM runs WHERE command LIKE 'experiment%'"), 1.0);
}

#[test]
fn the_demo_runs_twice_and_disclaims_its_data() {
    let sandbox = Sandbox::new();
    let text = sandbox.text("demo");
    assert!(["baseline", "random", "set-c", "model-written", "no evidence"].iter().all(|phrase| text.contains(phrase)));
    let again = sandbox.json("demo");
    assert!(again["examples"].as_array().unwrap().len() >= 5);
    for query in again["queries"].as_array().unwrap() {
        assert!(
            succeeded(
                sandbox.command(&["--db", "iikae-demo.db", "sql", "--csv", query.as_str().unwrap()]).output().unwrap()
            )
            .lines()
            .count()
                > 3
        );
    }
}

#[test]
fn filters_on_one_corpus_or_sentence_use_an_index() {
    let sandbox = with_replacements();
    let by_corpus =
        ["sentences", "morphemes", "dependency_pairs", "case_frames", "ngram_counts", "generated_sentences"]
            .map(|view| format!("{view} WHERE corpus = 'g'"));
    let by_sentence = [
        "sentences WHERE id",
        "morphemes WHERE sentence_id",
        "dependency_pairs WHERE sentence_id",
        "generated_sentences WHERE source_sentence_id",
    ];
    for query in by_corpus.into_iter().chain(by_sentence.map(|filter| format!("{filter} = 7"))) {
        for step in sandbox.sql(&format!("EXPLAIN QUERY PLAN SELECT * FROM {query}")) {
            // Only the JSON arrays within one row may be scanned.
            let step = step["detail"].as_str().unwrap();
            assert!(!step.starts_with("SCAN") || step.contains("VIRTUAL TABLE"), "{query}: {step}");
        }
    }
}
