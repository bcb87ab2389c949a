//! User dictionaries, pronunciations and lists of words, as people type and save them.

use crate::support::Sandbox;

/// Each gives 言換器 the reading いいかえき, and has no other word.
const SHAPES: [&str; 10] = [
    "言換器,いいかえき\n",
    "言換器;いいかえき;名詞-一般\n",
    "言換器,いいかえき,,,\r\n,,,,\r\n",
    "言換器\tいいかえき\t\n",
    "言換器 いいかえき\n",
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
fn a_plain_list_may_have_commas_quotes_and_the_names_of_columns_as_words() {
    let sandbox = Sandbox::new();
    sandbox.write("words.txt", "名前\t12\n\"\t7\n,\t5\n1,000\t2\n");
    sandbox.text("vocab build v --words words.txt");
    assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words ORDER BY word"), ["\"", ",", "1,000", "名前"]);
}
