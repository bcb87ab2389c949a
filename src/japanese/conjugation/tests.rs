use super::super::analyzer::Analyzer;
use super::super::fields::{Fields, Mark};
use super::super::morpheme::Morpheme;
use super::{Rewrite, TagSets, Verb, VerbSite};

type Entry = (&'static str, &'static str);

const KAKU: Entry = ("書く", "五段・カ行イ音便");
const YOMU: Entry = ("読む", "五段・マ行");
const TABERU: Entry = ("食べる", "一段");
const SHINPAI: Entry = ("心配する", "サ変・スル");
const KURU: Entry = ("くる", "カ変・クル");
const ARU: Entry = ("ある", "五段・ラ行");
const NASARU: Entry = ("なさる", "五段・ラ行特殊");
const AISURU: Entry = ("愛する", "サ変・−スル");
const SASSURU: Entry = ("察する", "サ変・−スル");
const SHINZURU: Entry = ("信ずる", "サ変・−ズル");

/// The words of `sentence`, and the edit that replaces its first verb.
fn rewrite(sentence: &str, (lemma, conjugation_type): Entry) -> Option<(Vec<String>, Rewrite)> {
    let tokens = Analyzer::new().worker().cut(sentence);
    let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
    let head = words.iter().position(|word| word.fields().pos == "動詞").unwrap();
    let has_noun = words[head].lemma() == "する" && words[head - 1].fields().pos_detail == "サ変接続";
    let site = VerbSite::at(&words, head - usize::from(has_noun)..head + 1, TagSets::Ipadic)?;
    let rewrite = site.fit(&Verb::new(lemma, conjugation_type).unwrap())?;
    Some((words.iter().map(|word| word.surface().to_owned()).collect(), rewrite))
}

/// Each case gives the words from the new verb on, or nothing where it must not fit.
#[track_caller]
fn check(sentence: &str, cases: &[(Entry, &str)]) {
    for &(verb, expected) in cases {
        let actual = rewrite(sentence, verb)
            .map(|(words, Rewrite { span, words: new })| [&new[..], &words[span.end..]].concat().join("|"));
        assert_eq!(actual.unwrap_or_default(), expected, "{verb:?} in {sentence}");
    }
}

#[test]
fn sounds_change_before_te() {
    check(
        "道具を用いて",
        &[
            (("持ち込む", "五段・マ行"), "持ち込ん|で"),
            (("泳ぐ", "五段・ガ行"), "泳い|で"),
            (("話す", "五段・サ行"), "話し|て"),
            (("待つ", "五段・タ行"), "待っ|て"),
            (("死ぬ", "五段・ナ行"), "死ん|で"),
            (("運ぶ", "五段・バ行"), "運ん|で"),
            (("買う", "五段・ワ行促音便"), "買っ|て"),
            (("問う", "五段・ワ行ウ音便"), "問う|て"),
            (("思う", "五段・ワ行ウ音便"), "思っ|て"),
            (("行く", "五段・カ行促音便"), "行っ|て"),
            (("立ち行く", "五段・カ行促音便ユク"), "立ち行っ|て"),
            (("ゆく", "五段・カ行促音便ユク"), ""),
            (("来る", "カ変・来ル"), "来|て"),
            (KURU, "き|て"),
            (SHINZURU, "信じ|て"),
            (SASSURU, "察し|て"),
        ],
    );
}

#[test]
fn voicing_goes_both_ways() {
    for (written, read) in [
        ("書い|た", "読ん|だ"),
        ("書い|たら", "読ん|だら"),
        ("書い|たり|する", "読ん|だり|する"),
        ("書い|て|も", "読ん|で|も"),
        ("書い|てる", "読ん|でる"),
        ("書い|ちゃっ|た", "読ん|じゃっ|た"),
        ("書い|とく", "読ん|どく"),
        ("書い|ちゃ|だめ", "読ん|じゃ|だめ"),
    ] {
        check(&format!("本を{}", written.replace('|', "")), &[(YOMU, read)]);
        check(&format!("本を{}", read.replace('|', "")), &[(KAKU, written)]);
    }
}

#[test]
fn the_span_grows_only_when_the_next_word_changes() {
    assert_eq!(rewrite("本を確認した", KAKU).unwrap().1.span, 2..4);
    assert_eq!(rewrite("本を確認した", YOMU).unwrap().1.span, 2..5);
}

#[test]
fn passives_and_causatives_keep_their_own_form() {
    check("本が読まれた", &[(TABERU, "食べ|られ|た"), (SHINPAI, "心配|さ|れ|た"), (KURU, "こ|られ|た"), (ARU, "")]);
    check("本が読まれる", &[(SASSURU, "察せ|られる"), (AISURU, "愛さ|れる"), (("できる", "一段"), "")]);
    check("皿が並べられれば", &[(KAKU, "書か|れれ|ば")]);
    check("皿を並べさせた", &[(KAKU, "書か|せ|た"), (SHINPAI, "心配|さ|せ|た")]);
    check("本を読ませる", &[(TABERU, "食べ|させる"), (SHINZURU, "信じ|させる")]);
}

#[test]
fn negatives() {
    check("本を読まない", &[(SHINPAI, "心配|し|ない"), (AISURU, "愛さ|ない"), (SASSURU, "察し|ない"), (ARU, "")]);
    check("皿を並べずに", &[(SHINPAI, "心配|せ|ず|に"), (KAKU, "書か|ず|に"), (KURU, "こ|ず|に")]);
    check("本を読むまい", &[(TABERU, "食べる|まい"), (ARU, "ある|まい")]);
}

#[test]
fn will_condition_and_command() {
    check("本を読もう", &[(KAKU, "書こ|う"), (TABERU, "食べよ|う"), (SHINPAI, "心配|しよ|う"), (KURU, "こよ|う")]);
    check("本を読めば", &[(TABERU, "食べれ|ば"), (SHINPAI, "心配|すれ|ば"), (SHINZURU, "信ずれ|ば")]);
    check("皿を並べろ。", &[(KAKU, "書け|。"), (KURU, "こい|。"), (NASARU, "なさい|。")]);
    check("皿を並べろ。", &[(("くれる", "一段・クレル"), "くれ|。"), (SHINPAI, "心配|しろ|。")]);
    check("本を読むべきだ", &[(SHINPAI, "心配|す|べき|だ"), (TABERU, "食べる|べき|だ")]);
    check("本を確認すべきだ", &[(KAKU, "書く|べき|だ")]);
}

#[test]
fn continuatives() {
    check("本を読みます", &[(NASARU, "なさい|ます"), (SHINPAI, "心配|し|ます")]);
    check("本を読みながら", &[(NASARU, "なさり|ながら"), (TABERU, "食べ|ながら")]);
    check("皿を並べたい", &[(YOMU, "読み|たい")]);
    check("皿が割れそうだ", &[(YOMU, "読み|そう|だ")]);
    check("皿を並べ、待つ", &[(KAKU, "書き|、|待つ"), (("いる", "一段"), "")]);
}

#[test]
fn contractions_are_kept_undone_or_dropped() {
    check("意味が分かんない", &[(("取る", "五段・ラ行"), "取ん|ない"), (KAKU, "書か|ない")]);
    check("本を読みゃいい", &[(TABERU, "食べりゃ|いい"), (("買う", "五段・ワ行促音便"), "")]);
}

#[test]
fn a_compound_noun_is_continued_only_by_a_noun() {
    check("案を再検討した", &[(SHINPAI, "心配|し|た"), (KAKU, "")]);
}

#[test]
fn an_honorific_prefix_needs_a_native_verb_of_some_length() {
    check("名前をお書きください", &[(TABERU, "食べ|ください"), (SHINPAI, ""), (("見る", "一段"), "")]);
}

#[test]
fn other_tag_sets_name_the_same_verbs() {
    for ((lemma, ipadic), unidic, juman) in [
        (KAKU, "五段-カ行", "子音動詞カ行"),
        (("行く", "五段・カ行促音便"), "五段-カ行", "子音動詞カ行促音便形"),
        (TABERU, "下一段-バ行", "母音動詞"),
        (NASARU, "五段-ラ行", "子音動詞ラ行イ形"),
        (SHINPAI, "サ行変格", "サ変動詞"),
        (SASSURU, "サ行変格", "サ変動詞"),
        (SHINZURU, "サ行変格", "ザ変動詞"),
        (KURU, "カ行変格", "カ変動詞"),
    ] {
        let verb = Verb::new(lemma, ipadic).unwrap();
        assert_eq!(Verb::new(lemma, unidic).as_ref(), Some(&verb));
        assert_eq!(Verb::new(lemma, juman), Some(verb));
    }
}

#[test]
fn classical_and_mismatched_types_are_refused() {
    for (lemma, name) in [("思ふ", "四段・ハ行"), ("書く", "文語四段-カ行"), ("書く", "一段"), ("る", "一段"), ("", "")]
    {
        assert_eq!(Verb::new(lemma, name), None);
    }
}

#[test]
fn a_site_needs_an_ipadic_verb_inside_the_sentence() {
    let fields = Fields { surface: "見る", pos: "動詞", conjugation_form: "基本形", ..Fields::default() };
    let [ipadic, juman] =
        ["一段", "母音動詞"].map(|conjugation_type| Morpheme::new(Fields { conjugation_type, ..fields }, Mark::None));
    assert!(VerbSite::at(&[&ipadic], 0..1, TagSets::Ipadic).is_some());
    assert!(VerbSite::at(&[&juman], 0..1, TagSets::Ipadic).is_none());
    assert!(VerbSite::at(&[&ipadic], 0..0, TagSets::Ipadic).is_none());
    assert!(VerbSite::at(&[&ipadic], 1..2, TagSets::Ipadic).is_none());
}
