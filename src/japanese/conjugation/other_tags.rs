//! Finds the form of a verb under the tags of UniDic and JUMAN.
//!
//! Their names for forms differ, and CoNLL-U often has none. So a form is proposed from the neighbours, and accepted
//! only if it spells the verb as it stands.

use super::endings::Form;
use super::verb::{Class, Verb};
use crate::japanese::morpheme::Morpheme;
use crate::japanese::word_class::{Noun, Particle, Symbol, WordClass};

/// What these analysers leave within the verb, where IPADIC cuts it off: UniDic the う of 書こう, and JUMAN all of them.
const TAILS: [(Form, &[&str]); 3] = [
    (Form::Volitional, &["う"]),
    (Form::Conditional, &["ば"]),
    (Form::Te, &["て", "で", "た", "だ", "たら", "だら", "たり", "だり", "ちゃ", "じゃ", "たって", "だって"]),
];

/// The verbs that follow any other as the second half of a compound.
const ASPECTS: [&str; 6] = ["始める", "はじめる", "続ける", "つづける", "過ぎる", "すぎる"];

/// The form of a verb, and what of its surface comes after that form's ending.
pub(super) fn form_of(verb: &Morpheme, next: Option<&Morpheme>) -> Option<(Form, &'static str)> {
    let lemma = if matches!(verb.class(), WordClass::Suru(_)) { "する" } else { verb.lemma() };
    let Verb { stem, class } = Verb::new(lemma, verb.fields().conjugation_type)?;
    let rest = verb.surface().strip_prefix(&*stem)?;
    let tail_after = |form| rest.strip_prefix(class.ending(form)?);
    if tail_after(Form::Plain) == Some("") {
        let is_beki = next.is_some_and(|next| next.lemma() == "べし") && class != Class::Suru;
        return Some((if is_beki { Form::Beki } else { Form::Plain }, ""));
    }
    for (form, tails) in TAILS {
        if let Some(tail) = tails.iter().find(|&&tail| tail_after(form) == Some(tail)) {
            return Some((form, tail));
        }
    }
    let form = demanded_by(next?, class)?;
    (tail_after(form) == Some("")).then_some((form, ""))
}

fn demanded_by(next: &Morpheme, class: Class) -> Option<Form> {
    let leans = matches!(
        next.class(),
        WordClass::Auxiliary(_) | WordClass::DependentVerb(_) | WordClass::DependentAdjective(_) | WordClass::Copula(_)
    );
    match (next.class(), next.lemma()) {
        (_, "ない" | "無い") if leans => Some(Form::Negative),
        (_, "ず" | "ぬ") if leans => Some(Form::OldNegative),
        (_, "れる") if leans && class.takes_heavy_suffix(Form::Passive) => Some(Form::ShortPotential),
        (_, "れる" | "られる") if leans => Some(Form::Passive),
        (_, "せる" | "させる") if leans => Some(Form::Causative),
        (_, "ます") if leans => Some(Form::Polite),
        (_, "たい") if leans => Some(Form::Continuative),
        // UniDic calls the だ of 読んだ a form of た, but its written base form is the copula's.
        (WordClass::Auxiliary(_) | WordClass::Copula(_), _) if is_te_auxiliary(next) => Some(Form::Te),
        (WordClass::Particle(Particle::Te), _) => Some(Form::Te),
        (WordClass::Particle(_), _) => match next.surface() {
            "たり" | "だり" | "たって" | "だって" => Some(Form::Te),
            "ば" => Some(Form::Conditional),
            "ながら" | "つつ" => Some(Form::Continuative),
            _ => None,
        },
        (WordClass::DependentAdjective(_), _) => Some(Form::Continuative),
        (WordClass::AuxiliaryStem, "そう") => Some(Form::Continuative),
        (WordClass::Noun(Noun::Suffix), "方") => Some(Form::Nominal),
        (WordClass::Symbol(Symbol::Comma), _) => Some(Form::Suspended),
        (next, lemma) if next.is_verb() && ASPECTS.contains(&lemma) => Some(Form::Continuative),
        _ => None,
    }
}

fn is_te_auxiliary(word: &Morpheme) -> bool {
    const LEMMAS: [&str; 10] = ["た", "てる", "でる", "ちゃう", "じゃう", "ちまう", "てく", "でく", "とく", "どく"];
    LEMMAS.contains(&word.lemma()) || word.fields().conjugation_type == "助動詞-タ"
}
