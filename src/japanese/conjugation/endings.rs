//! The ending that each class of verb takes in each form.

use super::verb::{Class, Row};

/// A form, named for what follows it. School grammar's six are too few: する alone has three 未然形.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// 書く.
    Plain,
    /// Before べき, where する is す.
    Beki,
    /// Before まい, where 食べる is 食べ.
    Mai,
    /// Before の, with る worn down: すんの.
    ContractedPlain,
    /// Before ない.
    Negative,
    /// Before ない, with ら worn down: 分かんない.
    ContractedNegative,
    /// Before ず, ぬ and ん.
    OldNegative,
    /// Before れる or られる.
    Passive,
    /// Before the れる of 見れる, which only vowel stems take.
    ShortPotential,
    /// Before せる or させる.
    Causative,
    /// Before the す of 待たされる, which only consonant stems take.
    ShortCausative,
    /// Before う.
    Volitional,
    /// 連用形 before たい, ながら, そう or another verb.
    Continuative,
    /// 連用形 that ends a clause.
    Suspended,
    /// 連用形 used as a noun: 書き方, お書きする.
    Nominal,
    /// Before ます.
    Polite,
    /// Before て, た and their kin.
    Te,
    /// Before ば.
    Conditional,
    /// 書きゃ.
    ContractedConditional,
    /// 食べろ.
    Imperative,
    /// 食べよ.
    WrittenImperative,
}

impl Class {
    /// What follows the stem, or `None` if such verbs lack the form.
    pub(super) fn ending(self, form: Form) -> Option<&'static str> {
        use Form::*;
        match (self, form) {
            (Class::Iku, Te) => Some("っ"),
            (Class::Yuku, Te) => None,
            (Class::Tou, Te) => Some("う"),
            (Class::Aru, Negative | ContractedNegative | Nominal) => None,
            (Class::Aru | Class::Honorific | Class::Dekiru, Passive | ShortPotential | Causative | ShortCausative) => {
                None
            }
            (Class::Honorific, Polite | Imperative | WrittenImperative) => Some("い"),
            (Class::Honorific, Nominal) => None,
            (Class::Kureru, Imperative | WrittenImperative) => Some(""),
            (Class::Dekiru, Volitional | Imperative | WrittenImperative) => None,
            (Class::Sassuru, Passive) => Some("せ"),
            (Class::Aisuru, Negative | ContractedNegative | OldNegative | Volitional | Imperative) => {
                five_grade(Row::Sa, form)
            }
            (Class::Suru, ContractedPlain) => Some("すん"),

            (Class::FiveGrade(row), _) => five_grade(row, form),
            (Class::Iku | Class::Yuku, _) => five_grade(Row::Ka, form),
            (Class::Tou, _) => five_grade(Row::Wa, form),
            (Class::Aru | Class::Honorific, _) => five_grade(Row::Ra, form),
            (Class::OneGrade | Class::Kureru | Class::Dekiru, _) => one_grade(form),
            (Class::Suru | Class::Kansuru | Class::Sassuru | Class::Aisuru, _) => suru(form),
            (Class::Zuru, _) => zuru(form),
            (Class::Kuru, _) => kuru(form).map(|(kana, _)| kana),
            (Class::KuruInKanji, _) => kuru(form).map(|(_, kanji)| kanji),
        }
    }

    /// Whether the next word takes its heavier shape: で for て, られる for れる, させる for せる.
    pub(super) fn takes_heavy_suffix(self, form: Form) -> bool {
        match (self, form) {
            (Class::FiveGrade(Row::Ga | Row::Na | Row::Ba | Row::Ma), Form::Te) => true,
            (Class::Sassuru, Form::Passive) => true,
            (_, Form::Passive | Form::Causative) => self.has_vowel_stem(),
            _ => false,
        }
    }

    fn has_vowel_stem(self) -> bool {
        use Class::*;
        matches!(self, OneGrade | Kureru | Dekiru | Zuru | Kuru | KuruInKanji)
    }
}

fn five_grade(row: Row, form: Form) -> Option<&'static str> {
    use Form::*;
    let [a, i, u, e, o, te, ya] = match row {
        Row::Ka => ["か", "き", "く", "け", "こ", "い", "きゃ"],
        Row::Ga => ["が", "ぎ", "ぐ", "げ", "ご", "い", "ぎゃ"],
        Row::Sa => ["さ", "し", "す", "せ", "そ", "し", "しゃ"],
        Row::Ta => ["た", "ち", "つ", "て", "と", "っ", "ちゃ"],
        Row::Na => ["な", "に", "ぬ", "ね", "の", "ん", "にゃ"],
        Row::Ba => ["ば", "び", "ぶ", "べ", "ぼ", "ん", "びゃ"],
        Row::Ma => ["ま", "み", "む", "め", "も", "ん", "みゃ"],
        Row::Ra => ["ら", "り", "る", "れ", "ろ", "っ", "りゃ"],
        Row::Wa => ["わ", "い", "う", "え", "お", "っ", ""],
    };
    Some(match (form, row) {
        (ShortPotential, _) | (ShortCausative, Row::Sa) | (ContractedConditional, Row::Wa) => return None,
        (ContractedPlain | ContractedNegative, Row::Ra) => "ん",
        (Plain | Beki | Mai | ContractedPlain, _) => u,
        (Negative | ContractedNegative | OldNegative | Passive | Causative | ShortCausative, _) => a,
        (Volitional, _) => o,
        (Continuative | Suspended | Nominal | Polite, _) => i,
        (Te, _) => te,
        (Conditional | Imperative | WrittenImperative, _) => e,
        (ContractedConditional, _) => ya,
    })
}

fn one_grade(form: Form) -> Option<&'static str> {
    use Form::*;
    Some(match form {
        Plain | Beki => "る",
        ContractedPlain => "ん",
        Mai | Negative | ContractedNegative | OldNegative | Passive | ShortPotential | Causative => "",
        Continuative | Suspended | Nominal | Polite | Te => "",
        Volitional | WrittenImperative => "よ",
        Conditional => "れ",
        ContractedConditional => "りゃ",
        Imperative => "ろ",
        ShortCausative => return None,
    })
}

fn suru(form: Form) -> Option<&'static str> {
    use Form::*;
    Some(match form {
        Plain | Mai | ContractedPlain => "する",
        Beki => "す",
        Negative | ContractedNegative | Continuative | Suspended | Polite | Te => "し",
        OldNegative => "せ",
        Passive | Causative => "さ",
        Volitional => "しよ",
        Conditional => "すれ",
        ContractedConditional => "すりゃ",
        Imperative => "しろ",
        WrittenImperative => "せよ",
        Nominal | ShortPotential | ShortCausative => return None,
    })
}

/// Present-day speech borrows most forms of 信ずる from 信じる.
fn zuru(form: Form) -> Option<&'static str> {
    use Form::*;
    Some(match form {
        Plain | Mai | ContractedPlain => "ずる",
        Beki => "ず",
        Negative | ContractedNegative | Passive | Causative | Continuative | Suspended | Nominal | Polite | Te => "じ",
        OldNegative => "ぜ",
        Volitional => "じよ",
        Conditional => "ずれ",
        ContractedConditional => "ずりゃ",
        Imperative => "じろ",
        WrittenImperative => "ぜよ",
        ShortPotential | ShortCausative => return None,
    })
}

/// The form in kana and in kanji.
fn kuru(form: Form) -> Option<(&'static str, &'static str)> {
    use Form::*;
    Some(match form {
        Plain | Beki | Mai => ("くる", "来る"),
        ContractedPlain => ("くん", "来ん"),
        Negative | ContractedNegative | OldNegative | Passive | ShortPotential | Causative => ("こ", "来"),
        Continuative | Suspended | Polite | Te => ("き", "来"),
        Volitional => ("こよ", "来よ"),
        Conditional => ("くれ", "来れ"),
        ContractedConditional => ("くりゃ", "来りゃ"),
        Imperative | WrittenImperative => ("こい", "来い"),
        Nominal | ShortCausative => return None,
    })
}
