//! Text that Sudachi, UniDic or JUMAN has analysed. The analyses are model-written in those tools' layouts.

use crate::support::Sandbox;

/// Sudachi's output with `-a`. Words are parted by `/`, and each has its surface, tags, base form and reading.
fn sudachi(sentences: &[String]) -> String {
    let line = |word: &str| {
        let [surface, tags, base, reading] = word.split(' ').collect::<Vec<_>>()[..] else { panic!("{word}") };
        let (pos, conjugation) = tags.split_once(';').unwrap_or((tags, "*,*"));
        let padding = ",*".repeat(3 - pos.matches(',').count());
        format!("{surface}\t{pos}{padding},{conjugation}\t{base}\t{base}\t{reading}\n")
    };
    sentences.iter().map(|sentence| sentence.split('/').map(line).collect::<String>() + "EOS\n").collect()
}

const YEAR: &str = "年 名詞,普通名詞,助数詞可能 年 ネン";
const OBJECT: &str = "本 名詞,普通名詞,一般 本 ホン/を 助詞,格助詞 を ヲ";

#[test]
fn readings_become_pronunciations() {
    let sandbox = Sandbox::new();
    let sentence = "こんにちは 感動詞,一般 こんにちは コンニチハ/「 補助記号,括弧開 「 キゴウ/東京 名詞,固有名詞,地名,一般 東京 トウキョウ/\
                    へ 助詞,格助詞 へ ヘ/は 助詞,係助詞 は ハ/25 名詞,数詞 25 ニゴ/歯 名詞,普通名詞,一般 歯 ハ";
    sandbox.add("c", &sudachi(&[sentence.to_owned()]));
    sandbox.all(&["lm build m --from c", "lm bundle m --for kaldi -o out"]);
    let likeliest = |word: &str| {
        sandbox
            .rows(&format!("SELECT phones FROM pronunciations WHERE word = '{word}' ORDER BY probability DESC LIMIT 1"))
    };
    for (word, phones) in [
        ("へ", "e"),
        ("は", "w a"),
        ("歯", "h a"),
        ("こんにちは", "k o N n i ch i w a"),
        ("東京", "t o: ky o:"),
        ("25", "n i j u: g o"),
    ] {
        assert_eq!(likeliest(word), [phones], "{word}");
    }
    assert_eq!(likeliest("「"), [""; 0]);
}

#[test]
fn a_number_is_cut_alike_however_it_was_written() {
    let sandbox = Sandbox::new();
    let number = |words: &str| words.split(' ').map(|word| format!("{word} 名詞,数詞 {word} ア/")).collect::<String>();
    let years = ["二 〇 一 二", "二〇一二", "2012"].map(|words| number(words) + YEAR);
    let amounts = ["三 万 五千 二十 四", "三万五千二十四", "35024"].map(|words| number(words) + OBJECT);
    sandbox.add("c", &sudachi(&[years, amounts].concat()));
    sandbox.text("generate spoken said --from c --numbers minutes");
    let expected = "二 〇 一 二 年\n".repeat(3) + &"三 万 五千 二十 四 本 を\n".repeat(3);
    assert_eq!(sandbox.text("corpus export said"), expected);
}

/// What the verb of each sentence becomes when it is replaced, given case frames in which three verbs are alike.
fn replaced(frames: &str, text: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.add("frames", frames);
    sandbox.add("text", text);
    sandbox.all(&["plsa train p --from frames --topics 1", "generate replace g --from text --plsa p --target both"]);
    sandbox.rows(
        "SELECT group_concat(text, ' ') FROM (SELECT * FROM generated_sentences WHERE role = 'verb' ORDER BY text)
         GROUP BY source_sentence_id ORDER BY source_sentence_id",
    )
}

#[test]
fn verbs_are_replaced_under_unidics_tags() {
    let verb = |surface: &str, form: &str| format!("{OBJECT}/{surface} 動詞,一般;五段-カ行,{form} 書く ア");
    let frames = [
        verb("書く", "終止形-一般"),
        format!("{OBJECT}/読む 動詞,一般;五段-マ行,終止形-一般 読む ア"),
        format!("{OBJECT}/調べる 動詞,一般;下一段-バ行,終止形-一般 調べる ア"),
        format!("{OBJECT}/注文 名詞,普通名詞,サ変可能 注文 ア/する 動詞,非自立可能;サ行変格,終止形-一般 する ア"),
    ];
    let text = [
        verb("書い", "連用形-イ音便") + "/た 助動詞;助動詞-タ,終止形-一般 た タ",
        verb("書こう", "意志推量形"),
        verb("書か", "未然形-一般") + "/れる 助動詞;助動詞-レル,終止形-一般 れる レル",
        verb("書き", "連用形-一般") + "/ます 助動詞;助動詞-マス,終止形-一般 ます マス",
        format!("{OBJECT}/読ん 動詞,一般;五段-マ行,連用形-撥音便 読む ア/だ 助動詞;助動詞-タ,終止形-一般 だ ダ"),
    ];
    assert_eq!(
        replaced(&sudachi(&frames).repeat(5), &sudachi(&text)),
        [
            "本を注文した 本を読んだ 本を調べた",
            "本を注文しよう 本を読もう 本を調べよう",
            "本を注文される 本を読まれる 本を調べられる",
            "本を注文します 本を読みます 本を調べます",
            "本を書いた 本を注文した 本を調べた",
        ]
    );
}

#[test]
fn a_loanword_is_put_in_without_the_gloss_of_its_lemma() {
    let written = format!("{OBJECT}/書く 動詞,一般;五段-カ行,終止形-一般 書く ア");
    let copied = format!(
        "{OBJECT}/コピー 名詞,普通名詞,サ変可能 コピー-copy ア/する 動詞,非自立可能;サ行変格,終止形-一般 為る ア"
    );
    assert_eq!(replaced(&sudachi(&[written.clone(), copied]).repeat(5), &sudachi(&[written])), ["本をコピーする"]);
}

#[test]
fn verbs_are_replaced_under_jumans_tags() {
    let sentence = |surface: &str, base: &str, class: &str, form: &str| {
        format!(
            "* 1D\n本 ほん 本 名詞 6 普通名詞 1 * 0 * 0 NIL\nを を を 助詞 9 格助詞 1 * 0 * 0 NIL\n\
             * -1D\n{surface} あ {base} 動詞 2 * 0 {class} 1 {form} 1 NIL\nEOS\n"
        )
    };
    let frames = [("書く", "子音動詞カ行"), ("読む", "子音動詞マ行"), ("建てる", "母音動詞")];
    let frames = frames.map(|(verb, class)| sentence(verb, verb, class, "基本形")).concat();
    let text = sentence("読んで", "読む", "子音動詞マ行", "タ系連用テ形")
        + &sentence("書けば", "書く", "子音動詞カ行", "基本条件形")
        + &sentence("建てた", "建てる", "母音動詞", "タ形");
    assert_eq!(
        replaced(&frames.repeat(5), &text),
        ["本を建てて 本を書いて", "本を建てれば 本を読めば", "本を書いた 本を読んだ"]
    );
}
