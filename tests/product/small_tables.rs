//! User dictionaries, pronunciations and lists of words, as people type and save them.

use crate::support::Sandbox;

/// Each gives 言換器 the reading いいかえき, and has no other word.
const SHAPES: [&str; 12] = [
    "言換器,いいかえき\n",
    "言換器;いいかえき;名詞-一般\n",
    "言換器,いいかえき,,,\r\n,,,,\r\n",
    "言換器\tいいかえき\t\n",
    "言換器 いいかえき\n",
    "\"言換器\"\t\"いいかえき\"\n",
    "言換器,いいかえき,名詞 一般,社内の略称\n",
    "\u{FEFF}\"言換器\"，\"いいかえき\"\n",
    "氏名,よみ\n言換器,いいかえき\n",
    "番号;フリガナ;単語\n1;イイカエキ;言換器\n",
    "word\treading\n言換器\tいいかえき\n",
    "sep=;\n# 備考\n言換器;いいかえき\n",
];

#[test]
fn every_shape_of_table_serves_as_a_dictionary_pronunciations_and_a_list_of_words() {
    let sandbox = Sandbox::new();
    sandbox.write("text.txt", "言換器を作る。\n");
    sandbox.write("cut.txt", "言換器 を 作る\n");
    sandbox.all(&["corpus add cut cut.txt --format tokens", "lm build m --from cut"]);
    for (number, shape) in SHAPES.into_iter().enumerate() {
        let file = if shape.starts_with("sep=") { format!("{number}.csv") } else { format!("{number}.txt") };
        sandbox.write(&file, shape);
        let analysed = sandbox.text(&format!("analyze text.txt --user-dict {file}"));
        assert!(analysed.contains("言換器\t名詞,") && analysed.contains(",イイカエキ"), "{shape}: {analysed}");
        sandbox.text(&format!("vocab build v --words {file}"));
        assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words"), ["言換器"], "{shape}");
        sandbox.text(&format!("lm bundle m --for kaldi --pronunciations {file} --output bundle"));
        assert_eq!(
            sandbox.rows("SELECT DISTINCT word FROM pronunciations WHERE source = 'user'"),
            ["言換器"],
            "{shape}"
        );
    }
}

#[test]
fn a_line_of_a_julius_dictionary_gives_its_word_without_the_tag() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.write("kit.dic", "を+助詞\t[を]\tw o\n");
    sandbox.all(&["lm build m --from set-c", "lm bundle m --for julius --pronunciations kit.dic --output bundle"]);
    assert_eq!(sandbox.rows("SELECT word, phones FROM pronunciations WHERE source = 'user'"), ["を|w o"]);
}

#[test]
fn a_plain_list_may_have_commas_quotes_and_the_names_of_columns_as_words() {
    let sandbox = Sandbox::new();
    sandbox.write("words.txt", "名前\t12\n\"\t7\n,\t5\n1,000\t2\n");
    sandbox.text("vocab build v --words words.txt");
    assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words ORDER BY word"), ["\"", ",", "1,000", "名前"]);
}

#[test]
fn an_edited_user_dictionary_is_noticed_also_after_the_project_has_moved() {
    let first = Sandbox::new();
    first.write("a.txt", "言換器を作る。\n");
    first.write("b.txt", "訳換器を使う。\n");
    first.write("words.csv", "言換器,いいかえき\n");
    first.text("corpus add c a.txt b.txt --user-dict words.csv");
    assert_eq!(first.text("status").trim(), "Everything is up to date.");

    let sandbox = Sandbox::new();
    for name in ["a.txt", "b.txt", "iikae.db"] {
        std::fs::rename(first.path(name), sandbox.path(name)).unwrap();
    }
    sandbox.write("words.csv", "言換器,いいかえき\n訳換器,やくかえき\n");
    let status = sandbox.text("status");
    assert!(status.contains("words.csv has been edited") && !status.contains("up to date"), "{status}");
    assert!(sandbox.warnings("corpus add c a.txt").contains("b.txt; add them again"));
    assert!(sandbox.text("status").contains("1 file(s) are cut without"));
    sandbox.text("corpus add c b.txt");
    assert!(sandbox.text("corpus export c").contains("訳換器 を 使う"));
    assert_eq!(sandbox.text("status").trim(), "Everything is up to date.");
    sandbox.all(&["replay 2", "replay 3", "replay 1 --original-inputs", "check"]);

    std::fs::remove_file(sandbox.path("words.csv")).unwrap();
    assert_eq!(sandbox.json("corpus add c a.txt b.txt")["sentences_added"], 0, "the stored words stay in use");
}

#[test]
fn an_edited_list_is_named_until_it_is_read_again() {
    let sandbox = Sandbox::new();
    sandbox.write("words.txt", "猫\n");
    let commands = ["vocab build v --words words.txt", "terms add names words.txt"];
    sandbox.all(&commands);
    sandbox.write("words.txt", "猫\n犬\n");
    let edited = sandbox.json("status")["edited"].to_string();
    assert!(edited.contains("`iikae vocab build v`") && edited.contains("`iikae terms add names`"), "{edited}");
    sandbox.all(&commands);
    assert!(sandbox.json("status")["edited"].is_null());
}
