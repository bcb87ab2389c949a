//! A verb as a stem and a conjugation class, from the type names of IPADIC, UniDic or JUMAN.

/// Verbs whose ます form and imperative end in い. UniDic gives them no type of their own.
const HONORIFIC: [&str; 9] =
    ["いらっしゃる", "らっしゃる", "おっしゃる", "仰る", "くださる", "下さる", "なさる", "ござる", "御座る"];

/// Verbs that keep う before て. IPADIC's ウ音便 also holds 言う and 思う, which do so only in dialect.
const KEEPS_U: [&str; 6] = ["問う", "とう", "乞う", "請う", "恋う", "こう"];

/// Stems of する verbs that have drifted to the five-grade class: 愛さない, not 愛しない.
const FIVE_GRADE_STEMS: &str = "愛訳略託托属適介解害課科化期帰辞付附服復博祝熟臆廃拝配排処伏浴利模記和魅";

/// Stems that end in a doubled consonant, whose passive is 発せられる rather than 発される.
const DOUBLING_STEMS: &str = "察達発接決脱失徹撤逸罰律滅没屈喫熱絶欲列圧鬱渇結卒必殺切節謁閲叱";

/// A verb that can be conjugated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verb {
    /// What no form changes: 書 of 書く, 食べ of 食べる, 心配 of 心配する.
    pub(super) stem: Box<str>,
    pub(super) class: Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// 五段.
    FiveGrade(Row),
    /// 行く, with 行って.
    Iku,
    /// ゆく, which has no form before て.
    Yuku,
    /// 問う, with 問うて.
    Tou,
    /// ある, which has no あらない.
    Aru,
    /// なさる, with なさいます.
    Honorific,
    /// 一段.
    OneGrade,
    /// くれる, whose imperative is くれ.
    Kureru,
    /// できる, a potential already, which takes neither voice nor will.
    Dekiru,
    /// する as a word of its own, alone or after a noun.
    Suru,
    /// 関する, one word.
    Kansuru,
    /// 察する, with 察せられる.
    Sassuru,
    /// 愛する, with 愛さない.
    Aisuru,
    /// 信ずる.
    Zuru,
    /// くる, in kana.
    Kuru,
    /// 来る, whose kanji hides the changing vowel.
    KuruInKanji,
}

/// The kana row in which a five-grade verb ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Row {
    Ka,
    Ga,
    Sa,
    Ta,
    Na,
    Ba,
    Ma,
    Ra,
    Wa,
}

impl Verb {
    /// `None` for a classical or unknown type, or a lemma that the type cannot have.
    ///
    /// A noun + する is given as one lemma, 心配する, with the type of する.
    pub fn new(lemma: &str, conjugation_type: &str) -> Option<Verb> {
        let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| conjugation_type.strip_prefix(prefix));
        let (stem, class) = if let Some(row) = after(&["五段・", "五段-", "子音動詞"]) {
            five_grade(lemma, row)?
        } else if after(&["一段", "上一段-", "下一段-", "母音動詞"]).is_some() {
            one_grade(lemma)?
        } else if conjugation_type == "サ変・スル" {
            (lemma.strip_suffix("する")?, Class::Suru)
        } else if after(&["サ変・"]).is_some() {
            bound_suru(lemma)?
        } else if after(&["サ行変格", "サ変動詞", "ザ変動詞"]).is_some() {
            // These tag sets do not say whether する is bound. After a single character it is.
            match lemma.strip_suffix("する").or_else(|| lemma.strip_suffix("為る")) {
                Some(noun) if noun.chars().count() != 1 => (without_gloss(noun), Class::Suru),
                _ => bound_suru(lemma)?,
            }
        } else if after(&["カ変", "カ行変格"]).is_some() {
            match lemma.strip_suffix("くる") {
                Some(stem) => (stem, Class::Kuru),
                None => (lemma.strip_suffix("来る")?, Class::KuruInKanji),
            }
        } else {
            return None;
        };
        let may_be_bare = matches!(class, Class::Suru | Class::Kuru | Class::KuruInKanji);
        (may_be_bare || !stem.is_empty()).then(|| Verb { stem: stem.into(), class })
    }

    /// Whether this is a noun + する, and so two words.
    pub(super) fn has_noun(&self) -> bool {
        self.class == Class::Suru && !self.stem.is_empty()
    }
}

/// UniDic's lemma of a loanword ends in its origin, as in スタート-start.
fn without_gloss(noun: &str) -> &str {
    noun.split_once('-').map_or(noun, |(word, _)| if word.is_ascii() { noun } else { word })
}

fn five_grade<'a>(lemma: &'a str, row_name: &str) -> Option<(&'a str, Class)> {
    let (row, last) = match row_name.chars().next()? {
        'カ' => (Row::Ka, 'く'),
        'ガ' => (Row::Ga, 'ぐ'),
        'サ' => (Row::Sa, 'す'),
        'タ' => (Row::Ta, 'つ'),
        'ナ' => (Row::Na, 'ぬ'),
        'バ' => (Row::Ba, 'ぶ'),
        'マ' => (Row::Ma, 'む'),
        'ラ' => (Row::Ra, 'る'),
        'ワ' => (Row::Wa, 'う'),
        _ => return None,
    };
    // The lemma outranks the type: IPADIC lists 行く and いく under several, and an analyser picks any.
    let goes = ["行く", "逝く", "往く", "ていく", "でいく"].iter().any(|end| lemma.ends_with(end)) || lemma == "いく";
    let class = match row {
        Row::Ka if lemma.ends_with("ゆく") => Class::Yuku,
        Row::Ka if goes || row_name.contains("促音便") => Class::Iku,
        Row::Wa if KEEPS_U.contains(&lemma) => Class::Tou,
        Row::Ra if matches!(lemma, "ある" | "有る" | "在る") => Class::Aru,
        Row::Ra if HONORIFIC.contains(&lemma) || matches!(row_name, "ラ行特殊" | "ラ行イ形") => {
            Class::Honorific
        }
        _ => Class::FiveGrade(row),
    };
    Some((lemma.strip_suffix(last)?, class))
}

fn one_grade(lemma: &str) -> Option<(&str, Class)> {
    let class = match lemma {
        "くれる" | "呉れる" => Class::Kureru,
        "できる" | "出来る" => Class::Dekiru,
        _ => Class::OneGrade,
    };
    // うる, and UniDic's lemma 信ずる for 信じる, are filed here but do not show the stem.
    lemma.strip_suffix('る').filter(|stem| !stem.ends_with(['う', 'ず'])).map(|stem| (stem, class))
}

fn bound_suru(lemma: &str) -> Option<(&str, Class)> {
    if let Some(stem) = lemma.strip_suffix("ずる") {
        return Some((stem, Class::Zuru));
    }
    let stem = lemma.strip_suffix("する")?;
    let class = match stem.chars().next_back()? {
        last if last == 'っ' || DOUBLING_STEMS.contains(last) => Class::Sassuru,
        last if last == 'く' || FIVE_GRADE_STEMS.contains(last) => Class::Aisuru,
        _ => Class::Kansuru,
    };
    Some((stem, class))
}
