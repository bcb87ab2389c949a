//! Models of a recogniser's own tokens. `benches/decoders.py` compares cuts with SentencePiece's.

use crate::support::{Arpa, Sandbox, assert_close};

/// A SentencePiece file, written field by field: `<unk>`, and then pieces of equal score.
pub fn sentencepiece_model(pieces: &[&str]) -> Vec<u8> {
    const UNKNOWN: u8 = 2;
    const NORMAL: u8 = 1;
    let mut file = Vec::new();
    for (text, kind) in [("<unk>", UNKNOWN)].into_iter().chain(pieces.iter().map(|piece| (*piece, NORMAL))) {
        let fields =
            [&[0x0A, text.len() as u8], text.as_bytes(), &[0x15], &(-1f32).to_le_bytes(), &[0x18, kind]].concat();
        file.extend([0x0A, fields.len() as u8]);
        file.extend(fields);
    }
    file
}

#[test]
fn characters_keep_their_spelling_or_take_the_recognisers() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "ＡＩとAIだ！");
    sandbox.write("tokens.txt", "<blk> 0\nＡ 1\nＩ 2\nと 3\nだ 4\n! 5\n");
    sandbox.all(&["generate tokens plain --from c", "generate tokens listed --from c --token-list tokens.txt"]);
    assert_eq!(sandbox.text("corpus export plain"), "Ａ Ｉ と A I だ ！\n");
    assert_eq!(sandbox.text("corpus export listed"), "Ａ Ｉ と Ａ Ｉ だ !\n");

    // The list is kept in the database.
    std::fs::remove_file(sandbox.path("tokens.txt")).unwrap();
    sandbox.add("c", "ＡＩとAIだ！\nAだ！");
    sandbox.all(&["update", "check", "lm build m --from plain"]);
    assert_eq!(sandbox.text("corpus export listed"), "Ａ Ｉ と Ａ Ｉ だ !\nＡ だ !\n");
    assert!(Arpa::parse(&sandbox.text("lm export m -o -")).entries.contains_key("だ ！ </s>"));
    sandbox.fails("lm bundle m --for julius -o out", 1, &["a bundle needs one of words", "lm export"]);
    sandbox.fails("generate tokens again --from plain", 1, &["already cut"]);
    sandbox.fails("generate tokens bad --from c --sentencepiece c.txt", 1, &["c.txt", "SentencePiece"]);
}

#[test]
fn nemo_gets_each_piece_as_the_character_of_its_id_plus_100() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "猫がいる");
    sandbox.write("sp.model", sentencepiece_model(&["▁", "猫", "が", "い", "る", "いる"]));
    sandbox.all(&["generate tokens t --from c --sentencepiece sp.model", "lm build m --from t", "lm build w --from c"]);
    assert_eq!(sandbox.text("corpus export t"), "▁ 猫 が いる\n");
    // Ids 2, 3 and 6.
    assert!(Arpa::parse(&sandbox.text("lm export m --nemo -o -")).entries.contains_key("f g j"));
    sandbox.fails("lm export w --nemo -o -", 1, &["generate tokens"]);
}

#[test]
fn generated_corpora_keep_their_sentences_and_pseudo_counts() {
    let sandbox = Sandbox::with(&["written", "set-c", "fillers-train", "dev"]);
    sandbox.all(&[
        "plsa train p --from written --topics 4",
        "fillers train f --from fillers-train",
        "generate replace replaced --from set-c --plsa p",
        "generate neighbours near --from set-c --learn-from written --breadth 2",
        "generate fillers restored --from set-c --model f --samples 2 --standalone",
    ]);
    let corpora = ["replaced", "near", "restored"];
    let assert_same = |corpus: &str| {
        let sentences = |name: &str| {
            sandbox.rows(&format!(
                "SELECT text, round(pseudo_count, 6) FROM generated_sentences WHERE corpus = '{name}' ORDER BY 1, 2"
            ))
        };
        assert!(sentences(corpus).len() > 20);
        assert_eq!(sentences(&format!("{corpus}-cut")), sentences(corpus));
    };
    for corpus in corpora {
        sandbox.text(&format!("generate tokens {corpus}-cut --from {corpus}"));
        assert_same(corpus);
    }
    sandbox.add("set-c", &(sandbox.read("set-c.txt").replacen("。", "ね。", 1) + "母が野菜を切る。\n"));
    sandbox.all(&[
        "update",
        "check",
        "generate tokens cut --from set-c",
        "lm build m --from cut replaced-cut near-cut --order 6",
    ]);
    corpora.into_iter().for_each(assert_same);
    Arpa::parse(&sandbox.text("lm export m -o -")).assert_normalised();
}

#[test]
fn a_small_vocabulary_allows_long_ngrams() {
    let sandbox = Sandbox::with(&["set-a", "written", "dev", "test"]);
    for corpus in ["set-a", "written", "dev", "test"] {
        sandbox.text(&format!("generate tokens {corpus}-cut --from {corpus}"));
    }
    sandbox.all(&[
        "lm build long --from set-a-cut --order 8",
        "lm auto best --from set-a-cut --background written-cut --tune-on dev-cut --order 6",
    ]);
    for model in ["long", "best"] {
        let arpa = Arpa::parse(&sandbox.text(&format!("lm export {model} -o -")));
        arpa.assert_normalised();
        assert_close(
            sandbox.perplexity(model, "test-cut"),
            arpa.perplexity(&sandbox.text("corpus export test-cut")),
            1e-5,
        );
    }
    assert!(sandbox.warnings("lm export long -o long.arpa").contains("KENLM_MAX_ORDER=8"));

    sandbox.write("many.txt", (0..5000).map(|number| format!("w{number} x\n")).collect::<String>());
    sandbox.text("corpus add many many.txt --format tokens --conventions none");
    sandbox.fails("lm build m --from many --order 10", 1, &["order 10", "words"]);
}
