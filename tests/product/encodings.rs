//! The same text, however it was saved, and what happens when it cannot be read.

use std::io::Write;

use encoding_rs::{EUC_JP, ISO_2022_JP, SHIFT_JIS};
use unicode_normalization::UnicodeNormalization;

use crate::support::{Arpa, Sandbox};

const CLEAN: &str = "学校でパンとコーヒーを3つ買った。\nNHK のガイドは10～20ページです。\n\n「そうですか」と聞く。\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn compressed<W: Write>(mut encoder: W, finish: impl FnOnce(W) -> std::io::Result<Vec<u8>>) -> Vec<u8> {
    encoder.write_all(&SHIFT_JIS.encode(CLEAN).0).unwrap();
    finish(encoder).unwrap()
}

#[test]
fn every_way_of_saving_gives_the_same_counts_with_no_flag() {
    let narrow = "学校でﾊﾟﾝとｺｰﾋｰを3つ買った｡\nNHK のｶﾞｲﾄﾞは10～20ﾍﾟｰｼﾞです｡\n｢そうですか｣と聞く｡";
    let marked = format!("\u{FEFF}{CLEAN}");
    let variants: Vec<Vec<u8>> = vec![
        CLEAN.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        SHIFT_JIS.encode(CLEAN).0.into(),
        EUC_JP.encode(CLEAN).0.into(),
        ISO_2022_JP.encode(CLEAN).0.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().replace("\n\n", "\n \t　\n").into(),
        CLEAN.nfd().collect::<String>().into(),
        CLEAN.replace("NHK ", "ＮＨＫ　").replace("10～", "１０〜").into(),
        narrow.into(),
        SHIFT_JIS.encode(narrow).0.into(),
        EUC_JP.encode(narrow).0.into(),
        compressed(flate2::write::GzEncoder::new(Vec::new(), Default::default()), |encoder| encoder.finish()),
        compressed(liblzma::write::XzEncoder::new(Vec::new(), 1), |encoder| encoder.finish()),
        compressed(zstd::Encoder::new(Vec::new(), 1).unwrap(), |encoder| encoder.finish()),
    ];
    let sandbox = Sandbox::new();
    let counts = |index: usize| {
        sandbox.rows(&format!("SELECT ngram, count FROM ngram_counts WHERE corpus = 'c{index}' ORDER BY 1"))
    };
    for (index, bytes) in variants.iter().enumerate() {
        sandbox.write(&format!("{index}.txt"), bytes);
        assert_eq!(sandbox.json(&format!("corpus add c{index} {index}.txt"))["sentences"], 3);
        assert_eq!(counts(index), counts(0), "variant {index}");
    }
    assert!(counts(0).contains(&"パン と コーヒー|1".to_owned()));
    assert_eq!(
        sandbox.rows("SELECT text FROM sentences WHERE corpus = 'c14' AND position = 3"),
        ["｢そうですか｣と聞く｡"]
    );
}

#[test]
fn word_lists_dictionaries_and_models_share_the_decoder() {
    let sandbox = Sandbox::new();
    // The first sign of the encoding comes long after the first block of the file.
    sandbox.write("list.txt", [&b"a\r\n".repeat(40_000), &*EUC_JP.encode("言語模型\r\nです").0].concat());
    sandbox.write("words.csv", SHIFT_JIS.encode("言語模型,げんごもけい\r\n").0);
    sandbox.write("m.arpa", utf16("\u{FEFF}\\data\\\n\\1-grams:\n-1 言語模型\n-1 </s>\n\\end\\", u16::to_le_bytes));
    sandbox.write("c.txt", "言語模型");
    sandbox.all(&["vocab build v --words list.txt", "corpus add c c.txt --user-dict words.csv", "lm import m m.arpa"]);
    assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words"), ["a", "です", "言語模型"]);
    assert_eq!(sandbox.json("lm eval m --on c")["oov_rate"], 0.0);
}

#[test]
fn one_bad_file_stops_the_batch_and_is_named_with_its_line() {
    let line = "これは正しい文です。\n";
    let utf8 = line.as_bytes();
    let sjis = &*SHIFT_JIS.encode(line).0;
    let euc = &*EUC_JP.encode(line).0;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&utf8.repeat(50)).unwrap();
    let cases = [
        ([utf8, utf8, b"\xE3\x81\n", utf8].concat(), "bad.txt:3: this line has bytes that are not valid UTF-8"),
        ([utf8, utf8, sjis].concat(), "bad.txt:3: this line is in Shift_JIS"),
        ([sjis, sjis, utf8, sjis].concat(), "bad.txt:3: this line is in UTF-8"),
        ([sjis, sjis, euc, sjis].concat(), "bad.txt:3: this line is in EUC-JP"),
        ([utf8, utf8, &ISO_2022_JP.encode(line).0].concat(), "bad.txt:3: this line is in ISO-2022-JP"),
        (
            [&utf16("\u{FEFF}あ\nい\n", u16::to_le_bytes), &b"\x00\xD8\n\0"[..]].concat(),
            "bad.txt:3: this line has bytes that are not valid UTF-16LE",
        ),
        (b"caf\xE9 cr\xE8me\n".to_vec(), "bad.txt:1: these bytes are not Japanese"),
        (b"PK\x03\x04zip".to_vec(), "zip"),
        (vec![0; 5000], "binary"),
        (gzip.finish().unwrap()[..30].to_vec(), "cut short"),
    ];
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.write("a.txt", line);
    for (bytes, phrase) in &cases {
        sandbox.write("bad.txt", bytes);
        sandbox.fails("corpus add new a.txt bad.txt", 1, &[phrase]);
        assert_eq!(sandbox.rows("SELECT name FROM corpora"), ["set-c"]);
    }
    sandbox.write("bad.txt", &cases[0].0);
    let added = sandbox.json("corpus add new bad.txt --skip-bad-lines");
    assert_eq!((&added["sentences"], &added["files"][0]["skipped_lines"]), (&3.into(), &1.into()));
}

#[test]
fn markers_spaces_and_invisible_characters_never_reach_a_model() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "<s> a\u{B}b\u{A0}c　d\0e\u{200B}f <UNK> </s>\n<s> </s>\nx </s> <s> y\n");
    sandbox.write("r.txt", "これは<s>と</s>と<unk>\tです。");
    let added = sandbox.json("corpus add t t.txt --format tokens");
    assert!(added["warnings"][0].as_str().unwrap().contains("t.txt:3"));
    assert_eq!(sandbox.text("corpus export t"), "a b c d ef <unk>\nx y\n");
    sandbox.all(&["corpus add r r.txt", "lm build m --from t r", "check"]);
    assert_eq!(sandbox.rows("SELECT corpus, count FROM ngram_counts WHERE ngram = '<s>' ORDER BY 1"), ["r|1", "t|2"]);
    Arpa::parse(&sandbox.text("lm export m -o -")).assert_normalised();
}

#[test]
fn limits_are_refused_clearly_and_a_long_line_within_them_is_cut() {
    let sandbox = Sandbox::new();
    for (content, options, phrase) in [
        ("x".repeat(17 << 20), "text", "limit of 16 MiB"),
        ("x".repeat(256), "tokens", "limit of 255 bytes"),
        ("(L ".repeat(100_000), "csj", "limit of 100"),
        (format!("(F {})", "あ".repeat(100)), "csj", "limit of 255 bytes"),
    ] {
        sandbox.write("big.txt", content);
        sandbox.fails(&format!("corpus add c big.txt --format {options}"), 1, &["big.txt:1", phrase]);
    }
    sandbox.add("c", &("x".repeat(200_000) + &"ア".repeat(50_000)));
    assert!(sandbox.number("SELECT max(length(ngram)) FROM ngram_counts WHERE n = 1") <= 25.0);
    assert_eq!(sandbox.number("SELECT sum(length(surface)) FROM morphemes"), 250_000.0);
}
