//! The closed classes of words that IPADIC's tags do not tell apart.

use crate::japanese::morpheme::Morpheme;

/// Conjunctions that join noun phrases.
pub fn is_coordinator(surface: &str) -> bool {
    matches!(surface, "および" | "及び" | "ならびに" | "並びに" | "かつ")
        || matches!(
            surface,
            "または" | "又は" | "あるいは" | "或いは" | "もしくは" | "若しくは" | "ないし" | "ないしは"
        )
}

/// Verbs that stand in for する after a verbal noun.
pub fn is_light_verb(lemma: &str) -> bool {
    matches!(lemma, "できる" | "出来る" | "いたす" | "致す" | "なさる" | "申し上げる")
        || matches!(lemma, "くださる" | "下さる" | "いただく" | "頂く" | "いただける")
}

/// Verbs that make a compound with any other.
pub fn is_aspect_verb(lemma: &str) -> bool {
    matches!(lemma, "始める" | "続ける" | "終える" | "直す" | "合う" | "得る" | "切る")
}

/// Nouns of time and quantity that modify the verb rather than the noun after them.
pub fn is_adverb_like(surface: &str) -> bool {
    surface.starts_with(['今', '昨', '毎', '本', '先', '当', '来', '去'])
        || surface.ends_with(|c| ('ぁ'..='ん').contains(&c))
        || matches!(surface, "現在" | "近年" | "最近" | "明日" | "以後" | "以降" | "以来" | "以前" | "後" | "昔")
        || matches!(surface, "通常" | "従来" | "元来" | "普段" | "結果" | "場合" | "実際" | "全部" | "一番" | "多数")
}

/// Suffixes that make a time of the noun before them.
pub fn is_time_suffix(surface: &str) -> bool {
    matches!(surface, "後" | "以降" | "以来" | "頃" | "ごろ" | "末")
}

/// Adverbs that grade the next word, whatever it is.
pub fn is_degree_adverb(surface: &str) -> bool {
    matches!(surface, "最も" | "もっとも" | "より" | "ごく" | "やや" | "とても" | "極めて" | "きわめて" | "かなり")
        || matches!(surface, "ほぼ" | "およそ" | "おおよそ" | "わずか" | "もう" | "比較的" | "非常" | "すごく")
}

/// Words that relate two things, and so take と, に or より although they are no verbs: 彼と同じ, 駅に近い.
pub fn is_relational(lemma: &str) -> bool {
    matches!(lemma, "同じ" | "同様" | "同一" | "同等" | "同義" | "同時" | "一緒" | "共通" | "別" | "逆" | "反対")
        || matches!(lemma, "近い" | "遠い" | "等しい" | "親しい" | "詳しい" | "ふさわしい" | "密接" | "平行" | "垂直")
        || matches!(lemma, "必要" | "不可欠" | "可能" | "有利" | "不利" | "有効" | "有害" | "特有" | "固有")
}

/// Adjectives of amount and quality, whose subject is often marked by の: 背の高い.
pub fn measures_a_subject(lemma: &str) -> bool {
    matches!(lemma, "高い" | "低い" | "多い" | "少ない" | "大きい" | "小さい" | "長い" | "短い" | "強い" | "弱い")
        || matches!(
            lemma,
            "深い" | "浅い" | "速い" | "遅い" | "よい" | "良い" | "いい" | "悪い" | "ない" | "無い" | "好き"
        )
}

/// Verbs that describe a noun as adjectives do.
pub fn is_adjectival_verb(lemma: &str) -> bool {
    matches!(lemma, "優れる" | "すぐれる" | "限る" | "決まる" | "主だつ" | "さらなる")
}

/// Verbs that make a complex particle with に, in any form but the plain one.
pub fn is_postposition(verb: &Morpheme) -> bool {
    matches!(
        verb.surface(),
        "つき" | "つい" | "おき" | "おい" | "よっ" | "より" | "対し" | "関し" | "際し" | "とっ" | "とり"
    )
}

/// Nouns of the pattern AをBに, which leaves out して.
pub fn heads_absolute(surface: &str) -> bool {
    matches!(surface, "中心" | "はじめ" | "始め" | "もと" | "基" | "元" | "対象" | "目的" | "目標" | "目途" | "めど")
        || matches!(surface, "きっかけ" | "契機" | "機" | "境" | "皮切り" | "背景" | "前提" | "理由" | "舞台")
}

/// Verbs that close a definition as the copula does.
pub fn is_defining_verb(lemma: &str) -> bool {
    matches!(lemma, "いう" | "言う" | "指す" | "さす")
}

/// Verbs and verbal nouns with which speakers hedge what they say.
pub fn is_thinking_verb(lemma: &str) -> bool {
    matches!(lemma, "思う" | "考える" | "存じる" | "存ずる" | "承知" | "認識")
}

/// Nouns that name a part of, a word for, or a relation within what precedes them.
pub fn names_part_or_relation(surface: &str) -> bool {
    surface.ends_with(['称', '名'])
        || matches!(surface, "一つ" | "ひとつ" | "一種" | "一部" | "間" | "中" | "両方" | "関係" | "違い" | "意味")
}

/// Pronouns of the first person.
pub fn is_speaker(surface: &str) -> bool {
    matches!(surface, "私" | "わたし" | "わたくし" | "僕" | "ぼく" | "俺" | "自分" | "我々" | "われわれ")
}

/// Words for the people that one does things with.
pub fn is_person(word: &Morpheme) -> bool {
    let surface = word.surface();
    word.class().is_personal_name()
        || is_speaker(surface)
        || surface.ends_with(['父', '母', '兄', '姉', '弟', '妹', '夫', '妻'])
        || matches!(surface, "人" | "さん" | "君" | "ちゃん" | "たち" | "彼" | "彼女" | "みんな")
        || matches!(surface, "友達" | "友人" | "仲間" | "家族" | "親" | "子供" | "子ども" | "先生")
}
