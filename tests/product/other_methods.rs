//! Fillers, word units, count files and topic adaptation.

use serde_json::json;

use crate::support::{Arpa, Sandbox, assert_close, assert_same_text, demo_text};

const TRANSCRIPTS: [&str; 3] = ["fillers-train", "fillers-restore", "fillers-test"];

#[test]
fn restoring_changes_nothing_but_fillers_and_samples_share_one_count() {
    let sandbox = Sandbox::with(&TRANSCRIPTS);
    sandbox.all(&["fillers train f --from fillers-train", "generate strip-fillers bare --from fillers-restore"]);
    sandbox.all(&[
        "generate fillers back --from bare --model f --samples 4",
        "generate strip-fillers again --from back",
        "check",
    ]);
    let bare = sandbox.text("corpus export bare");
    let back = sandbox.text("corpus export back");
    assert!(!bare.contains("フィラー") && back.contains("えー+フィラー"));
    assert_eq!(
        sandbox.text("corpus export again"),
        bare.lines().map(|line| format!("{line}\n").repeat(4)).collect::<String>()
    );
    assert_eq!(sandbox.rows("SELECT DISTINCT sum(pseudo_count) FROM generated_sentences WHERE corpus = 'back' GROUP BY source_sentence_id"), ["1.0"]);
    assert_eq!(
        sandbox.number("SELECT count FROM ngram_counts WHERE corpus = 'back' AND ngram = '</s>'"),
        bare.lines().count() as f64
    );

    sandbox.all(&["lm build m --from back", "lm export m -o m.arpa --dictionary m.dict", "replay 4", "replay 6"]);
    assert!(sandbox.read("m.dict").contains("えー+フィラー [えー] e:\n"));
    let scored = sandbox.json("lm eval m --on fillers-test");
    let [all, on_fillers, on_others, tokens] =
        ["perplexity", "perplexity_on_fillers", "perplexity_on_other_words", "tokens"]
            .map(|key| scored[key].as_f64().unwrap());
    let share = sandbox.number("SELECT sum(is_filler) FROM morphemes WHERE corpus = 'fillers-test'") / tokens;
    assert_close(on_fillers.powf(share) * on_others.powf(1.0 - share), all, 1e-9);
}

#[test]
fn every_model_learns_a_filler_that_always_stands_in_one_place() {
    let sandbox = Sandbox::new();
    sandbox.add("train", &"それで(F あのー)行きました\n本を読みました\n".repeat(200));
    sandbox.add("bare", "それで行きました\n本を読みました");
    for options in [
        "--insertion crf --selection mora --variance 100",
        "--insertion word --selection pos",
        "--omit-text content --selection unigram --variance 100",
    ] {
        sandbox.all(&[&format!("fillers train f --from train {options}"), "generate fillers g --from bare --model f"]);
        assert_eq!(sandbox.text("corpus export g --as text"), "それであのー行きました\n本を読みました\n", "{options}");
    }
    assert_eq!(
        sandbox.rows("SELECT feature FROM filler_weights WHERE feature LIKE '%=本' OR feature LIKE '%=行き'"),
        [""; 0]
    );
    assert_eq!(
        sandbox.rows("SELECT context, outcome, count FROM filler_counts WHERE part = 'variant'"),
        ["あの|あのー|200.0"]
    );
    sandbox.add("train", &"それで(F あのー)行きました\n(F うん)(F あー)\n".repeat(9));
    sandbox.all(&["fillers train f --from train", "generate fillers g --from bare --model f --standalone"]);
    assert_eq!(sandbox.rows("SELECT count(*), sum(text = 'うんあー') FROM sentences WHERE corpus = 'g'"), ["4|2"]);
    sandbox.fails("fillers train f --from bare", 1, &["no fillers"]);
}

#[test]
fn a_trial_of_the_filler_experiment_is_what_the_single_commands_give() {
    let sandbox = Sandbox::with(&TRANSCRIPTS);
    sandbox.all(&[
        "fillers train f --from fillers-train",
        "generate strip-fillers bare --from fillers-restore",
        "generate fillers back --from bare --model f --samples 10",
    ]);
    sandbox.write(
        "fillers.txt",
        sandbox
            .rows("SELECT DISTINCT surface || '+フィラー' FROM morphemes WHERE corpus = 'fillers-train' AND is_filler")
            .join("\n"),
    );
    sandbox.all(&[
        "vocab build v --from fillers-restore --words fillers.txt",
        "experiment fillers e --train fillers-train --restore fillers-restore --test fillers-test --trials 1 --no-grouping",
    ]);
    // The experiment makes draws of its own, so the restored line agrees only as two trials do.
    for (corpus, line, tolerance) in [
        ("back", "samples = 10", 0.05),
        ("bare", "insertion = 'none'", 1e-9),
        ("fillers-restore", "insertion = 'true transcript'", 1e-9),
    ] {
        sandbox.text(&format!("lm build m --from {corpus} --vocab v --smoothing witten-bell"));
        assert_close(
            sandbox.number(&format!("SELECT perplexity FROM filler_report WHERE fillers_told_apart AND {line}")),
            sandbox.perplexity("m", "fillers-test"),
            tolerance,
        );
    }
    assert_eq!(sandbox.rows("SELECT (SELECT count(*) FROM filler_report), (SELECT count(*) FROM filler_accuracy), count(*) FROM filler_curve"), ["22|17|5"]);
}

#[test]
fn draws_that_all_agree_are_one_sentence_also_in_a_copy() {
    let sandbox = Sandbox::with(&["fillers-train", "set-c"]);
    sandbox.all(&[
        "fillers train f --from fillers-train",
        "generate fillers drawn --from set-c --model f --samples 10",
        "generate strip-fillers again --from drawn",
        "generate strip-fillers plain --from set-c",
    ]);
    for smoothing in ["kneser-ney", "witten-bell"] {
        let [of_draws, of_text] = ["again", "plain"].map(|corpus| {
            sandbox.text(&format!("lm build m --from {corpus} --smoothing {smoothing}"));
            sandbox.text("lm export m -o -")
        });
        assert_eq!(of_draws, of_text);
    }
}

#[test]
fn units_can_be_scored_as_people_cut_them_and_with_number_words() {
    let sandbox = Sandbox::new();
    sandbox.write("train.txt", "猫 が 三 匹 いる\n犬 が いる\n");
    sandbox.write("test.txt", "猫が いる\n");
    sandbox.all(&["corpus add train train.txt --format tokens", "corpus add test test.txt --format tokens"]);
    let measured = |options: &str| {
        sandbox.text(&format!("experiment units e --train train --test test --coverage 100{options}"));
        sandbox.rows("SELECT vocabulary_size, round(oov_rate, 2) FROM unit_report WHERE segmentation = 'most-likely'")
    };
    assert_eq!(measured(""), ["5|0.0"]);
    // 猫が is one of three tokens, and the model has never seen it.
    assert_eq!(measured(" --as-cut --number-words"), ["6|0.33"]);
}

#[test]
fn recognition_is_scored_by_hand() {
    let sandbox = Sandbox::new();
    sandbox.write("said.txt", "a b c (F えー) d e f g\nh i\n");
    sandbox.write("heard.txt", "x b c あー+フィラー d f g y\n\n");
    let row = |line: &serde_json::Value| {
        ["words", "correct", "substitutions", "deletions", "insertions"].map(|key| line[key].as_u64().unwrap())
    };
    let lines = sandbox.json("score --reference said.txt --hypothesis heard.txt");
    assert_eq!(
        lines.as_array().unwrap().iter().map(row).collect::<Vec<_>>(),
        [[10, 5, 2, 3, 1], [5, 3, 1, 1, 0], [10, 6, 1, 3, 1], [5, 4, 0, 1, 0]]
    );
    assert_eq!([&lines[0]["correctness"], &lines[0]["accuracy"], &lines[0]["error_rate"]], [0.5, 0.4, 0.6]);

    sandbox.write("said.txt", "u2 本 を (F えー) 読む\nu1 はい\n");
    sandbox.write("heard.txt", "u1 はい\nu2 本 を えー 読む\n");
    assert_eq!(sandbox.json("score --reference said.txt --hypothesis heard.txt --ids")[0]["error_rate"], 0.0);
    sandbox.write("heard.txt", "本 を\n");
    sandbox.fails("score --reference said.txt --hypothesis heard.txt", 1, &["2 lines and the hypothesis 1"]);
}

#[test]
fn units_keep_the_text_and_come_nearer_to_peoples_cuts_than_morphemes() {
    let sandbox = Sandbox::with(&["units-train", "units-test"]);
    sandbox.add("raw", &demo_text("units-test").replace(' ', ""));
    sandbox.all(&[
        "experiment units e --train units-train --test units-test --min-count 3",
        "generate units cut --from raw --model e.units --most-likely",
    ]);
    sandbox.all(&[
        "generate units recut --from units-test --model e.units --most-likely",
        "check",
        "replay 4",
        "replay 5",
    ]);
    let cut = sandbox.text("corpus export cut");
    let truth = sandbox.text("corpus export units-test");
    assert_eq!((cut.replace(' ', ""), &cut), (truth.replace(' ', ""), &sandbox.text("corpus export recut")));
    assert_eq!(sandbox.number("SELECT count(*) FROM morphemes WHERE corpus = 'cut' AND reading IS NULL AND pos <> '記号' AND surface REGEXP '^\\p{Han}+$'"), 0.0);

    let cuts = |text: &str| {
        text.match_indices(' ')
            .enumerate()
            .map(|(spaces, (at, _))| at - spaces)
            .collect::<std::collections::HashSet<_>>()
    };
    let f1 =
        2.0 * cuts(&cut).intersection(&cuts(&truth)).count() as f64 / (cuts(&cut).len() + cuts(&truth).len()) as f64;
    let reported = |segmentation: &str| {
        sandbox.number(&format!("SELECT boundary_f1 FROM unit_report WHERE segmentation = '{segmentation}'"))
    };
    assert_close(reported("most-likely"), f1, 1e-9);
    assert!(f1 > reported("morphemes"));
    assert_close(sandbox.number("SELECT sum(share) FROM unit_levels"), 2.0, 1e-9);
}

#[test]
fn exported_counts_come_back_and_give_the_same_model() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.all(&[
        "counts export written --output out",
        "counts import all out",
        "counts import top out/3gms",
        "check",
        "replay 2",
    ]);
    for smoothing in ["kneser-ney", "witten-bell"] {
        let export = |corpus: &str| {
            sandbox.text(&format!("lm build m --from {corpus} --smoothing {smoothing}"));
            sandbox.text("lm export m -o -")
        };
        assert_same_text(&export("all"), &export("written"));
        assert_same_text(&export("top"), &export("written"));
    }
    assert_eq!(sandbox.json("counts list").as_array().unwrap().len(), 2);
    sandbox.fails("counts remove written", 1, &["no imported counts"]);
    sandbox.connect().execute_batch("UPDATE _bigram SET count = count + 1 WHERE corpus_id = 2 AND w1 = 0").unwrap();
    sandbox.fails("check", 1, &["1 problem"]);
}

#[test]
fn spark_parts_are_summed_filtered_and_totalled() {
    let sandbox = Sandbox::new();
    sandbox.write("parts/part-00000", "b a </S>\t5000000000\nａ\t2\n<S> a x\t7\n");
    sandbox.write("parts/part-00001", "a\t1.5\nb a </s>\t1\na a a a\t9\n");
    sandbox.write("parts/_SUCCESS", "done");
    sandbox.write("words.txt", "a\nb\n");
    sandbox.text("vocab build v --words words.txt");
    assert_eq!(sandbox.json("counts import c parts --vocab v")["totals"], json!([3.5, 0.0, 5000000008.0]));
    assert_eq!(sandbox.rows("SELECT ngram, count FROM ngram_counts WHERE n <> 2"), ["a|3.5", "b a </s>|5000000001.0"]);
    sandbox.text("lm build m --from c --vocab v");
    Arpa::parse(&sandbox.text("lm export m -o -")).assert_normalised();
    sandbox.write("bad.txt", "a\t1\na b\n");
    sandbox.fails("counts import d bad.txt", 1, &["bad.txt:2", "count"]);
}

#[test]
fn topic_trigrams_follow_the_rule_and_a_words_effect_is_that_of_a_rebuild() {
    let sandbox = Sandbox::new();
    sandbox.write("base.txt", "a b c\na b c\nb c a\nc a b\n");
    sandbox.write("topic.txt", "a b x\na b x\nc y a\n");
    // 12 trigrams in the base and 120 outside, so counts are divided by 10.
    sandbox.write("web.txt", "a b x\t25\na b y\t30\na b c\t20\nb a c\t10\nc c c\t9\na b z\t26\n");
    sandbox.all(&[
        "corpus add base base.txt",
        "corpus add topic topic.txt",
        "counts import web web.txt",
        "generate topic t --from base --topic topic --counts web",
    ]);
    assert_eq!(
        sandbox.rows("SELECT ngram, count FROM ngram_counts WHERE corpus = 't' ORDER BY 1"),
        ["a b x|2.5", "b a c|1.0"]
    );
    assert_eq!(
        sandbox.rows("SELECT word, round(tf_idf, 3), kept FROM topic_words WHERE NOT in_base"),
        ["x|3.219|1", "y|1.609|0"]
    );

    sandbox.all(&[
        "vocab build v --from base topic",
        "lm build before --from base --vocab v --smoothing witten-bell",
        "lm build after --from base t --vocab v --smoothing witten-bell",
    ]);
    let change = sandbox.perplexity("after", "topic") - sandbox.perplexity("before", "topic");
    assert_close(sandbox.number("SELECT perplexity_change FROM topic_words WHERE word = 'x'"), change, 1e-9);

    sandbox.text("generate topic more --from base --topic topic --counts web --least-count 0.9 --lower-orders");
    assert_eq!(
        sandbox.rows("SELECT ngram, count FROM ngram_counts WHERE corpus = 'more' ORDER BY 1"),
        ["a b x|2.5", "a c|1.0", "b a c|1.0", "b x|2.5", "c|1.9", "c c|0.9", "c c c|0.9", "x|2.5"]
    );

    sandbox.write("list.txt", "z\n");
    sandbox.all(&[
        "generate topic listed --from base --words list.txt --counts web",
        "experiment topic e --from base --topic topic --counts web --test topic",
        "check",
        "replay 4",
    ]);
    assert_eq!(sandbox.rows("SELECT ngram FROM ngram_counts WHERE corpus = 'listed' ORDER BY 1"), ["a b z", "b a c"]);
    assert_close(
        sandbox.number("SELECT perplexity FROM topic_report WHERE condition = 'selected'"),
        sandbox.perplexity("after", "topic"),
        1e-9,
    );
}
