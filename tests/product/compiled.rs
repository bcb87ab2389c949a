//! Compiled files, `lm score`, and the library's `Model`.

use std::collections::HashSet;

use iikae::{Corrector, ErrorKind, Model, State, WordId, Workspace};

use crate::support::{Sandbox, assert_close, demo_text};
use crate::tokens::sentencepiece_model;

/// Its logarithms are exact in binary, so that sums of them can be compared exactly.
const ARPA: &str = "\\data\\\nngram 1=5\nngram 2=2\n\n\\1-grams:\n-99\t<s>\t-0.125\n-1\t</s>\n-2\t<unk>\n-0.5\t猫\t-0.5\n\
                    -0.75\t走る\n\n\\2-grams:\n-0.25\t<s> 猫\n-0.125\t猫 走る\n\n\\end\\\n";

fn figure(sandbox: &Sandbox, command: &str, name: &str) -> f64 {
    sandbox.json(command)[name].as_f64().unwrap()
}

#[test]
fn lines_get_the_scores_that_were_worked_by_hand_with_no_database() {
    let sandbox = Sandbox::new();
    sandbox.write("m.arpa", ARPA);
    sandbox.write("lines.txt", "\u{FEFF}猫走る\r\n\r\n猫猫\r\n犬\r\n");
    let expected = "line\tlog10_probability\tperplexity\ttokens\toov_tokens\ttext\n\
                    1\t-1.3750\t2.87\t3\t0\t猫走る\n3\t-2.7500\t8.25\t3\t0\t猫猫\n4\t-3.1250\t36.52\t2\t1\t犬\n";
    assert_eq!(sandbox.text("lm score m.arpa lines.txt"), expected);
    assert!(sandbox.text("lm score m.arpa lines.txt --per-word").contains("\n4\t-2.1250\t1\ttrue\t犬\n"));
    let totals = sandbox.json("lm score m.arpa lines.txt --summary");
    assert_close(totals["perplexity"].as_f64().unwrap(), 10f64.powf(7.25 / 8.0), 1e-9);
    assert_close(totals["perplexity_without_oov"].as_f64().unwrap(), 10f64.powf(5.125 / 7.0), 1e-9);
    assert!(!sandbox.path("iikae.db").exists());

    let model = Model::open(sandbox.path("m.arpa")).unwrap();
    assert_eq!(model.vocabulary().collect::<Vec<_>>(), ["猫", "走る"]);
    let bigrams: Vec<_> = model.ngrams(2).map(|ngram| (ngram.words.join(" "), ngram.log10_probability)).collect();
    assert_eq!(bigrams, [("<s> 猫".to_owned(), -0.25), ("猫 走る".to_owned(), -0.125)]);
    assert_eq!(model.ngrams(0).len() + model.ngrams(3).len(), 0);
    let cat = model.next(&model.start(), model.word_id("猫"));
    let words = [model.word_id("走る"), model.word_id("犬"), WordId::END];
    let after_cat = model.next_many(&cat.state, &words);
    assert_eq!(after_cat.iter().map(|next| next.log10_probability).collect::<Vec<_>>(), [-0.125, -2.5, -1.5]);
    // Nothing follows these words and they have no back-off weight, so all that came before is forgotten.
    assert_eq!(after_cat.iter().map(|next| next.state).collect::<HashSet<_>>(), HashSet::from([State::default()]));
}

#[test]
fn every_way_to_score_agrees_with_lm_eval_however_the_model_cuts_its_text() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev", "test", "units-train"]);
    sandbox.write("user.csv", "鍋料理,なべりょうり,名詞-一般\n");
    sandbox.write("terms.txt", "じゃがいも\n電子レンジ\n");
    sandbox.write("pieces.model", sentencepiece_model(&["▁", "野菜", "を", "ます"]));
    sandbox.all(&[
        "lm auto spoken --from set-a --background written --tune-on dev --spoken",
        "corpus add own set-a.txt --user-dict user.csv",
        "corpus add own-test test.txt --user-dict user.csv",
        "lm build user --from own --order 5",
        "terms add names terms.txt",
        "lm build terms --from set-a --terms names",
        "units train units --from units-train",
        "generate units long --from set-a --model units",
        "generate units long-test --from test --model units --most-likely",
        "lm build units --from long",
        "generate tokens pieces --from set-a --sentencepiece pieces.model",
        "generate tokens pieces-test --from test --like pieces",
        "lm build pieces --from pieces --smoothing witten-bell",
    ]);
    for (model, test) in
        [("spoken", "test"), ("user", "own-test"), ("terms", "test"), ("units", "long-test"), ("pieces", "pieces-test")]
    {
        let expected = sandbox.perplexity(model, test);
        assert_close(figure(&sandbox, &format!("lm score {model} test.txt"), "perplexity"), expected, 1e-9);
        sandbox.text(&format!("lm compile {model} --output {model}.iikae"));
        let elsewhere = format!("lm score {model}.iikae test.txt --db none.db");
        assert_close(figure(&sandbox, &elsewhere, "perplexity"), expected, 1e-6);
        let model = Model::open(sandbox.path(&format!("{model}.iikae"))).unwrap();
        assert_close(model.score(&demo_text("test")).perplexity, expected, 1e-6);
    }
}

#[test]
fn a_damaged_or_newer_file_is_refused_with_the_reason() {
    let sandbox = Sandbox::with(&["set-a"]);
    sandbox.all(&["lm build m --from set-a", "lm compile m --output m.iikae"]);
    let whole = std::fs::read(sandbox.path("m.iikae")).unwrap();
    let changed = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    for (bytes, reason) in [
        (changed(whole.len() / 2, !whole[whole.len() / 2]), "its checksum does not match"),
        (whole[..whole.len() - 1].to_vec(), "bytes instead of"),
        (whole[..20].to_vec(), "it ends within its header"),
        ([&whole[..6], &whole[7..]].concat(), "its line ends were changed"),
        (changed(8, 2), "it has format 2, and this iikae reads up to format 1; upgrade iikae"),
        (changed(0, 0), "neither a compiled model nor an ARPA file"),
        (Vec::new(), "neither a compiled model nor an ARPA file"),
    ] {
        sandbox.write("bad.iikae", bytes);
        sandbox.fails("lm score bad.iikae set-a.txt", 1, &["bad.iikae", reason]);
    }
    let mut random = fastrand::Rng::with_seed(1);
    for at in (0..32).chain((0..100).map(|_| random.usize(..whole.len()))) {
        sandbox.write("bad.iikae", changed(at, whole[at] ^ 1 << (at % 8)));
        assert_eq!(Model::open(sandbox.path("bad.iikae")).err().map(|error| error.kind()), Some(ErrorKind::Input));
    }
    sandbox.fails("lm score models/none.iikae set-a.txt", 1, &["models/none.iikae: no such file"]);
    sandbox.fails("lm score none set-a.txt", 1, &["no lm is named \"none\"; the names are: m"]);
    sandbox.fails("lm compile m --output m.gz", 2, &["cannot be compressed"]);
}

#[test]
fn a_file_of_the_first_format_keeps_its_scores() {
    // It was compiled from `ARPA`.
    let model = Model::open(crate::support::fixture("compiled/format-1.iikae")).unwrap();
    assert_eq!(model.score("猫走る").log10_probability, -1.375);
    assert_eq!(model.score("犬").log10_probability, -3.125);
}

#[test]
fn a_compiled_corrector_makes_the_same_edits_without_the_database() {
    let sandbox = Sandbox::with(&["set-a", "set-b"]);
    sandbox.write("heard.txt", "まず野菜を荒います。\n肉を痛めて、潮を降ります。\n");
    sandbox.all(&[
        "lm build m --from set-a",
        "lm build other --from set-b",
        "corrector train c --lm m",
        "lm compile m --output plain.iikae",
        "lm compile m --corrector c --output m.iikae",
    ]);
    let expected = sandbox.text("correct c heard.txt");
    assert!(expected.starts_with("まず野菜を洗います。"), "{expected}");
    sandbox.fails("lm compile other --corrector c --output o.iikae", 1, &["corrector c belongs to lm m"]);
    sandbox.fails("correct m.iikae heard.txt --keep log --output out.txt", 2, &["--keep needs a corrector of the"]);
    std::fs::remove_file(sandbox.path("iikae.db")).unwrap();

    assert_eq!(sandbox.text("correct m.iikae heard.txt"), expected);
    assert_eq!(
        Corrector::open(sandbox.path("m.iikae")).unwrap().correct(&sandbox.read("heard.txt")).unwrap().text,
        expected
    );
    sandbox.fails("correct plain.iikae heard.txt", 1, &["no corrector; compile it with `--corrector NAME`"]);

    let list = r#"{"id": "u1", "hypotheses": [{"text": "野菜を着ります。", "score": 0}, {"text": "野菜を切ります。", "score": -1}]}"#;
    sandbox.write("lists.jsonl", list);
    assert_eq!(sandbox.json("lm rescore m.iikae lists.jsonl --lm-weight 1 --output new.jsonl")["changed"], 1);
    assert!(!sandbox.path("iikae.db").exists());
}

#[test]
fn doubts_about_a_model_reach_the_command_and_the_library() {
    let sandbox = Sandbox::with(&["set-a"]);
    sandbox.write("m.arpa", ARPA);
    sandbox.write("cut.txt", "猫 走る\n");
    sandbox.all(&[
        "lm import exact m.arpa --exact",
        "generate spoken said --from set-a",
        "lm build stale --from said",
        "corpus add set-a cut.txt",
    ]);
    assert!(sandbox.warnings("lm score exact cut.txt").contains("give text as tokens"));
    assert_eq!(sandbox.warnings("lm score exact cut.txt --tokens"), "");
    assert!(sandbox.warnings("lm score exact set-a.txt --tokens").contains("leave --tokens out"));

    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
    for (name, phrase) in [("exact", "give text as tokens"), ("stale", "corpus said is stale")] {
        assert!(workspace.scorer(name).unwrap().warnings().concat().contains(phrase));
        assert!(workspace.model(name).unwrap().warnings().concat().contains(phrase));
        assert!(sandbox.warnings(&format!("lm compile {name} --output m.iikae")).contains(phrase));
    }
}
