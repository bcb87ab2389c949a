//! Reads the tags of IPADIC, UniDic and JUMAN. Their names rarely clash, so one table serves all three.

use super::{Form, Noun, Particle, Symbol, WordClass};
use crate::japanese::case::Case;
use crate::japanese::fields::Fields;

pub fn classify(fields: &Fields<'_>) -> WordClass {
    let form = form(fields.conjugation_form);
    match (fields.pos, fields.pos_detail) {
        ("フィラー", _) | ("感動詞", "フィラー") => WordClass::Filler,
        ("言いよどみ", _) => WordClass::Fragment,
        ("名詞" | "形状詞", "助動詞語幹") => WordClass::AuxiliaryStem,
        ("名詞", _) if fields.pos_subdetail == "助動詞語幹" => WordClass::AuxiliaryStem,
        ("名詞", "非自立") if fields.lemma == "みたい" => WordClass::AuxiliaryStem,
        ("名詞", _) => WordClass::Noun(noun(fields)),
        ("代名詞", _) | ("指示詞", "名詞形態指示詞") => WordClass::Noun(Noun::Pronoun),
        ("形状詞", _) => WordClass::Noun(Noun::Adjectival),
        ("未定義語", _) => WordClass::Noun(Noun::Common),
        ("接頭詞" | "接頭辞", _) => WordClass::Prefix,
        ("接尾辞", _) => suffix(fields, form),
        ("動詞", "非自立" | "接尾") => WordClass::DependentVerb(form),
        ("動詞", _) if matches!(fields.lemma, "する" | "為る") => WordClass::Suru(form),
        ("動詞", _) => WordClass::Verb(form),
        ("形容詞", "非自立" | "接尾") => WordClass::DependentAdjective(form),
        // JUMAN inflects 静かだ as an adjective; its bare stem is what the others call a noun.
        ("形容詞", _) if fields.conjugation_form == "語幹" && fields.lemma.ends_with('だ') => {
            WordClass::Noun(Noun::Adjectival)
        }
        ("形容詞", _) => WordClass::Adjective(form),
        ("判定詞", _) => WordClass::Copula(form),
        ("助動詞", _) if matches!(fields.lemma, "だ" | "です") && fields.conjugation_type != "特殊・タ" => {
            WordClass::Copula(form)
        }
        ("助動詞", _) => WordClass::Auxiliary(form),
        ("副詞", _) | ("指示詞", "副詞形態指示詞") => WordClass::Adverb,
        ("連体詞" | "指示詞", _) => WordClass::Adnominal,
        ("接続詞", _) => WordClass::Conjunction,
        ("感動詞", _) | ("その他", "間投") => WordClass::Interjection,
        ("助詞", "準体助詞") => WordClass::Noun(Noun::Nominalizer),
        ("助詞", _) => WordClass::Particle(particle(fields)),
        ("記号" | "補助記号" | "特殊" | "空白", _) => WordClass::Symbol(symbol(fields)),
        _ => WordClass::Other,
    }
}

fn noun(fields: &Fields<'_>) -> Noun {
    let third = fields.pos_subdetail.split(',').next().unwrap_or("");
    match (fields.pos_detail, third) {
        ("サ変接続" | "サ変名詞", _) | ("普通名詞", "サ変可能" | "サ変形状詞可能") => {
            Noun::Verbal
        }
        ("形容動詞語幹" | "ナイ形容詞語幹", _) | ("普通名詞", "形状詞可能") => Noun::Adjectival,
        ("副詞可能" | "時相名詞", _) | ("普通名詞", "副詞可能") => Noun::Adverbial,
        ("人名", _) | ("固有名詞", "人名") => Noun::Person,
        ("地名", _) | ("固有名詞", "地域" | "地名") => Noun::Place,
        ("固有名詞" | "組織名", _) => Noun::Proper,
        ("代名詞", _) => Noun::Pronoun,
        ("数" | "数詞", _) => Noun::Number,
        ("非自立" | "形式名詞", _) if matches!(fields.surface, "の" | "ん") => Noun::Nominalizer,
        ("非自立", "副詞可能") | ("副詞的名詞", _) => Noun::DependentAdverbial,
        ("非自立" | "形式名詞" | "動詞非自立的" | "特殊" | "引用文字列", _) => Noun::Dependent,
        ("接尾", "サ変接続") => Noun::VerbalSuffix,
        ("接尾", "形容動詞語幹") => Noun::AdjectivalSuffix,
        ("接尾", "副詞可能") => Noun::AdverbialSuffix,
        ("接尾", "助数詞") => Noun::Counter,
        ("接尾", _) => Noun::Suffix,
        _ => Noun::Common,
    }
}

/// UniDic and JUMAN make suffixes a part of speech of their own.
fn suffix(fields: &Fields<'_>, form: Form) -> WordClass {
    let third = fields.pos_subdetail.split(',').next().unwrap_or("");
    match (fields.pos_detail, third) {
        ("動詞的" | "動詞性接尾辞", _) => WordClass::DependentVerb(form),
        ("形容詞的" | "形容詞性述語接尾辞" | "形容詞性名詞接尾辞", _) => {
            WordClass::DependentAdjective(form)
        }
        ("形状詞的", _) => WordClass::Noun(Noun::AdjectivalSuffix),
        ("名詞性名詞助数辞", _) | (_, "助数詞") => WordClass::Noun(Noun::Counter),
        (_, "副詞可能") => WordClass::Noun(Noun::AdverbialSuffix),
        // JUMAN has no tag for a suffix that takes する.
        _ if third == "サ変可能" || fields.surface == "化" => WordClass::Noun(Noun::VerbalSuffix),
        _ => WordClass::Noun(Noun::Suffix),
    }
}

fn particle(fields: &Fields<'_>) -> Particle {
    let surface = fields.surface;
    match (fields.pos_detail, surface) {
        ("終助詞", _) => Particle::Final,
        (_, "は") => Particle::Topic,
        (_, "も") => Particle::Also,
        (_, "の") => Particle::Genitive,
        (_, "まで") => Particle::Case(Case::Made),
        ("接続助詞", "て" | "で" | "ちゃ" | "じゃ") => Particle::Te,
        (
            "接続助詞",
            "が" | "けど" | "けども" | "けれど" | "けれども" | "ので" | "んで" | "から" | "し" | "のに" | "ものの",
        ) => Particle::ClauseFinal,
        ("接続助詞", _) => Particle::Conjunctive,
        ("副詞化", _) => Particle::Adverbial,
        ("並立助詞", "と") => Particle::And,
        ("並立助詞" | "副助詞／並立助詞／終助詞", _) => Particle::Listing,
        ("格助詞", _) => match Case::marked_by(surface) {
            Some(case) => Particle::Case(case),
            // A compound that ends in a plain form modifies a noun, as a verb would.
            None if surface.ends_with(['る', 'う', 'た', 'す']) => Particle::AdnominalCompound,
            None => Particle::Compound,
        },
        _ => Particle::Focus,
    }
}

fn symbol(fields: &Fields<'_>) -> Symbol {
    match (fields.pos_detail, fields.surface) {
        ("読点", _) => Symbol::Comma,
        ("句点", _) | (_, "?" | "!") => Symbol::Period,
        ("括弧開" | "括弧始", _) => Symbol::Open,
        ("括弧閉" | "括弧終", _) => Symbol::Close,
        _ => Symbol::Other,
    }
}

fn form(name: &str) -> Form {
    let names = [
        ("連用", Form::Continuative),
        ("仮定", Form::Conditional),
        ("条件", Form::Conditional),
        ("命令", Form::Imperative),
        ("体言接続", Form::Attributive),
        ("連体", Form::Attributive),
        ("未然", Form::Stem),
        ("語幹", Form::Stem),
        ("ガル接続", Form::Stem),
    ];
    names.into_iter().find(|(part, _)| name.contains(part)).map_or(Form::Plain, |(_, form)| form)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::fields::Mark;

    /// Classifies a word by its levels of part of speech, joined by commas.
    fn class(tags: &str) -> WordClass {
        let mut levels = tags.splitn(3, ',');
        let [pos, pos_detail, pos_subdetail] = std::array::from_fn(|_| levels.next().unwrap_or(""));
        classify(&Fields { pos, pos_detail, pos_subdetail, ..Fields::default() })
    }

    #[test]
    fn the_three_tag_sets_agree() {
        let rows = [
            (Noun::Verbal, ["名詞,サ変接続", "名詞,普通名詞,サ変可能", "名詞,サ変名詞"]),
            (Noun::Person, ["名詞,固有名詞,人名,姓", "名詞,固有名詞,人名,名", "名詞,人名"]),
            (Noun::Pronoun, ["名詞,代名詞,一般", "代名詞", "指示詞,名詞形態指示詞"]),
            (Noun::Counter, ["名詞,接尾,助数詞", "接尾辞,名詞的,助数詞", "接尾辞,名詞性名詞助数辞"]),
        ];
        for (noun, tags) in rows {
            assert_eq!(tags.map(class), [WordClass::Noun(noun); 3]);
        }
    }

    #[test]
    fn words_that_lean_on_others_are_not_free() {
        for noun in ["名詞,接尾,人名", "名詞,数", "名詞,非自立,一般", "名詞,形式名詞"].map(class)
        {
            assert!(noun.is_noun() && !noun.is_free_noun() && !noun.is_personal_name());
        }
        for verb in ["動詞,非自立", "動詞,接尾", "接尾辞,動詞性接尾辞"].map(class) {
            assert!(verb.is_verb() && !verb.is_free_verb());
        }
    }

    #[test]
    fn a_mark_overrules_the_tags_unless_it_is_only_a_doubt() {
        let fields = Fields { pos: "名詞", pos_detail: "一般", ..Fields::default() };
        let noun = WordClass::Noun(Noun::Common);
        assert_eq!(
            Mark::ALL.map(|mark| WordClass::of(&fields, mark)),
            [noun, WordClass::Filler, WordClass::Fragment, noun]
        );
    }
}
