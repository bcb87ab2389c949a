//! Smoothing, pruning, mixing, importing and searching.

use serde_json::json;

use crate::support::{Arpa, Sandbox, assert_close};

fn export(sandbox: &Sandbox, arguments: &str) -> Arpa {
    Arpa::parse(&sandbox.text(&format!("lm export {arguments} --output -")))
}

#[test]
fn tiny_corpora_give_valid_models_with_a_warning() {
    let corpora = ["a", "a b\nb c\nc a\na c", &"a b\n".repeat(9), "a b\na b\nb a\nb a"];
    for (index, text) in corpora.iter().enumerate() {
        let sandbox = Sandbox::new();
        sandbox.write("c.txt", text);
        sandbox.all(&[
            "corpus add c c.txt --format tokens",
            "vocab build one --from c --size 1",
            "lm build other --from c --order 2",
        ]);
        for smoothing in ["witten-bell", "katz", "kneser-ney"] {
            for options in ["--order 1", "--order 5", "--cutoff 0,1,1", "--vocab one", "--prune-to 7"] {
                let built = sandbox.json(&format!("lm build m --from c --smoothing {smoothing} {options}"));
                assert!(
                    smoothing == "witten-bell" || built["warnings"].to_string().contains("fallback"),
                    "{index} {smoothing} {options}"
                );
                export(&sandbox, "m").assert_normalised();
            }
        }
        sandbox.text("lm mix both --of m other --tune-on c --by-context --prune-to 8");
        let mixed = export(&sandbox, "both");
        mixed.assert_normalised();
        assert!(mixed.entries.contains_key("<s>") && mixed.entries.len() <= 8);
    }
}

#[test]
fn cutoffs_drop_exactly_the_rare_ngrams() {
    let sandbox = Sandbox::with(&["written"]);
    let frequent = |n: u8, cutoff: u8| {
        sandbox.number(&format!("SELECT count(*) FROM ngram_counts WHERE n = {n} AND count > {cutoff}"))
    };
    let built = sandbox.json("lm build m --from written --smoothing katz --cutoff 0,1,2");
    assert_eq!(built["ngrams"], json!([frequent(1, 0) as u64 + 1, frequent(2, 1) as u64, frequent(3, 2) as u64]));
}

#[test]
fn vocabularies_are_unions_of_limited_corpora_and_lists() {
    let sandbox = Sandbox::new();
    sandbox.write("x.txt", "a a a b b c");
    sandbox.write("y.txt", "d d e");
    sandbox.write("list.txt", "ｚ\t10\n\n<s>\n");
    sandbox.all(&["corpus add x x.txt --format tokens", "corpus add y y.txt --format tokens"]);
    let words = |options: &str| {
        sandbox.text(&format!("vocab build v {options}"));
        sandbox.rows("SELECT word FROM vocabulary_words ORDER BY rank").concat()
    };
    assert_eq!(words("--from x y --size 3"), "abd");
    assert_eq!(words("--from x:min-count=3 y:all"), "ade");
    assert_eq!(words("--from x --coverage 80 --words list.txt"), "abz");
}

#[test]
fn an_imported_model_is_read_leniently_and_scored_by_hand() {
    let sandbox = Sandbox::new();
    let arpa = "made by another tool\r\n\\data\\\r\nngram 1 = 5\r\nngram 2=2\r\nngram 3=0\r\n\r\n\\1-grams:\r\n-1 ｂ \r\n-0.5 a -0.25\r\n\
                -99 <s> -0.1\r\n-2 <UNK>\r\n-0.7 </s>\r\n\r\n\\2-grams:\r\n-0.3 a ｂ\r\n-0.2 <s> a\r\n\r\n\\3-grams:\r\n\r\n\\end\\\r\n";
    sandbox.write("m.arpa", arpa);
    sandbox.write("t.txt", "a b a x");
    sandbox.all(&["lm import m m.arpa", "corpus add t t.txt --format tokens", "check", "replay 1"]);
    let scored = sandbox.json("lm eval m --on t --per-word");
    for (word, expected) in
        scored["sentence_scores"][0]["words"].as_array().unwrap().iter().zip([-0.2, -0.3, -0.5, -2.25, -0.7])
    {
        assert_close(word["log10_probability"].as_f64().unwrap(), expected, 1e-9);
    }
    assert_close(scored["perplexity"].as_f64().unwrap(), 10f64.powf(3.95 / 5.0), 1e-9);

    Arpa::parse(&sandbox.text("lm export m --reverse -o -"));
    for (wrong, phrase) in [
        (arpa.replace("\\end\\", ""), "cut short"),
        (arpa.replace("-0.3 a", "nan a"), "m.arpa:15"),
        (arpa.replace("<s> a", "a ｂ"), "twice"),
    ] {
        sandbox.write("m.arpa", wrong);
        sandbox.fails("lm import n m.arpa", 1, &[phrase]);
    }
}

#[test]
fn a_mixture_beats_its_parts_and_survives_export_and_import() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev"]);
    sandbox.all(&[
        "vocab build v --from written",
        "lm build a --from set-a --vocab v",
        "lm build w --from written --vocab v --order 4",
    ]);
    sandbox.all(&["lm export w -o w.arpa.gz", "lm import copy w.arpa.gz"]);
    assert_close(sandbox.perplexity("copy", "dev"), sandbox.perplexity("w", "dev"), 1e-5);
    sandbox.all(&["lm mix plain --of a copy --tune-on dev", "lm mix adaptive --of a copy --tune-on dev --by-context"]);
    let [adaptive, plain, alone] = ["adaptive", "plain", "a"].map(|model| sandbox.perplexity(model, "dev"));
    assert!(adaptive < plain && plain < alone);
    let arpa = export(&sandbox, "adaptive");
    arpa.assert_normalised();
    assert_close(arpa.perplexity(&sandbox.text("corpus export dev")), adaptive, 1e-5);
}

#[test]
fn julius_gets_a_backward_model_and_a_dictionary() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "私は東京へ行く。ＮＨＫとqzxを見る。");
    let reversed: String = sandbox
        .text("corpus export c")
        .lines()
        .map(|line| line.split(' ').rev().collect::<Vec<_>>().join(" ") + "\n")
        .collect();
    sandbox.write("r.txt", reversed);
    sandbox.all(&["corpus add r r.txt --format tokens", "lm build m --from c", "lm build r --from r"]);
    assert_eq!(sandbox.text("lm export m --reverse -o -"), sandbox.text("lm export r -o -"));

    assert_eq!(
        sandbox.json("lm export m -o m.arpa --dictionary m.dict")["words_without_pronunciation"],
        json!(["qzx"])
    );
    let dictionary = sandbox.read("m.dict");
    for line in [
        "<s> [] silB",
        "</s> [] silE",
        "。 [。] sp",
        "は [は] w a",
        "へ [へ] e",
        "東京 [東京] t o: ky o:",
        "NHK [NHK] e n u e i ch i k e i",
    ] {
        assert!(dictionary.lines().any(|found| found == line), "{line} is not in {dictionary}");
    }
}

#[test]
fn neighbours_are_conjugated_and_share_one_mass_at_each_place() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.add("c", "本を読んだ。");
    sandbox.all(&["generate neighbours g --from c --learn-from written --mass 0.5 --breadth 50", "check", "replay 3"]);
    assert_eq!(
        sandbox.rows("SELECT original, round(sum(pseudo_count), 2) FROM generated_sentences GROUP BY 1"),
        ["本|0.5", "読む|0.5"]
    );
    assert_eq!(sandbox.rows("SELECT text FROM generated_sentences WHERE replacement = '新聞'"), ["新聞を読んだ。"]);
    let of_u_verbs =
        "SELECT DISTINCT substr(text, -3) FROM generated_sentences WHERE original = '読む' AND replacement LIKE '%う'";
    assert_eq!(sandbox.rows(of_u_verbs), ["った。"]);
    sandbox.text("corpus remove g");
    assert_eq!(sandbox.json("neighbours list"), json!([]));
}

#[test]
fn auto_stores_the_model_that_it_measured_and_keeps_only_gains() {
    let sandbox = Sandbox::with(&["written", "set-b", "dev"]);
    for options in ["--background written", "--order 2"] {
        let found = sandbox.json(&format!("lm auto m --from set-b --tune-on dev {options}"));
        let best = found["tuning_perplexity"].as_f64().unwrap();
        assert_close(export(&sandbox, "m").perplexity(&sandbox.text("corpus export dev")), best, 1e-5);
        assert_close(sandbox.number("SELECT min(perplexity) FROM lm_trials"), best, 1e-3);
        assert!(sandbox.number("SELECT min(gain_percent) FROM lm_trials WHERE kept AND step <> 'baseline'") > 0.0);
        sandbox.all(&[&format!("replay {}", found["run"]), "check"]);
    }
    sandbox.text("lm remove m");
    assert_eq!(sandbox.rows("SELECT kind FROM _object"), ["corpus"; 3]);
}

#[test]
fn the_vocabulary_and_adaptation_studies_give_what_single_commands_give() {
    let sandbox = Sandbox::with(&["written", "set-b", "dev", "test"]);
    sandbox.all(&[
        "vocab build v --from written --size 200",
        "experiment vocabulary e --from written --test test --sizes 50,100 --vocab-sizes 100,200",
        "experiment adaptation a --general written --task set-b --tune-on dev --test test --weights 1,8 --sizes 100 --vocab v",
        "lm build cut --from written --vocab v --smoothing katz --cutoff 0,0,1",
        "lm build weighted --from written set-b:8 --vocab v --smoothing witten-bell",
        "lm build general --from written --vocab v",
        "lm build task --from set-b --vocab v",
        "lm mix mix --of task general --tune-on dev",
    ]);
    assert_eq!(sandbox.rows("SELECT count(*), sum(best) FROM vocabulary_report"), ["16|2"]);
    assert_eq!(sandbox.rows("SELECT count(*), sum(chosen) FROM adaptation_report"), ["5|1"]);
    for (model, line) in [
        (
            "cut",
            "vocabulary_report WHERE training_percent = 100 AND vocabulary_size = 200 AND cutoff = 'single trigrams'",
        ),
        ("weighted", "adaptation_report WHERE weight = 8"),
        ("mix", "adaptation_report WHERE condition = 'mix'"),
    ] {
        assert_close(
            sandbox.number(&format!("SELECT perplexity FROM {line}")),
            sandbox.perplexity(model, "test"),
            1e-9,
        );
    }
}
