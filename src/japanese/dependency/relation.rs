//! Reads from the ending of a bunsetsu what kind of head it seeks.

use super::lexicon;
use crate::japanese::case::Case;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::word_class::{Form, Noun, Particle, WordClass as Class};

/// What a bunsetsu seeks, read from its ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// 本の, 本に関する.
    Genitive,
    /// この, 大きな.
    Determiner,
    /// 読んだ, 静かな: a predicate before a noun.
    Relative,
    /// 本と, 本や, 本、
    Conjunct,
    /// 本など.
    Example,
    /// 本のうち.
    Partitive,
    /// 本を.
    Case(Case),
    /// 本について, 本も, 今日, 読むために: any other phrase that needs a predicate.
    Oblique,
    /// 本は, 本とは.
    Topic,
    /// 日本では, 今日は: a topic that sets the scene.
    Setting,
    /// とても, 速く, 静かに.
    Adverb,
    /// しかし, はい.
    Connective,
    /// 読むと(言う), 読むか.
    Quotation,
    /// 読み, 読んで, 読めば.
    Clause,
    /// 読むが, 読むので.
    MainClause,
    /// 読みます, 読むよ: a sentence that ends with no full stop, or with one inside a longer text.
    Sentence,
}

impl Relation {
    /// `words` holds no symbols or hesitations. `is_predicate` says whether they include a predicate.
    pub fn of(words: &[&Morpheme], is_predicate: bool, has_comma: bool) -> Relation {
        let Some((last, rest)) = without_appeal(words).split_last() else { return Relation::Adverb };
        let before = rest.last().map_or(Class::Other, |word| word.class());
        match last.class() {
            Class::Particle(particle) => particle_relation(particle, last.surface(), rest, is_predicate),
            Class::Conjunction if rest.is_empty() => Relation::Connective,
            // 読み、また and 本および: a conjunction that closes a chunk joins it to one of its own kind.
            Class::Conjunction if is_predicate && !before.is_noun() => Relation::Clause,
            Class::Conjunction => Relation::Conjunct,
            Class::Interjection => Relation::Connective,
            Class::Adnominal => Relation::Determiner,
            Class::Noun(_) if matches!(last.surface(), "うち" | "内") && rest.is_empty() => Relation::Partitive,
            Class::Noun(Noun::Adverbial | Noun::DependentAdverbial | Noun::AdverbialSuffix | Noun::Pronoun) => {
                Relation::Oblique
            }
            Class::Noun(_) => Relation::Conjunct,
            Class::Adjective(Form::Continuative) if !has_comma => Relation::Adverb,
            class => match class.form() {
                // Polite forms and だ seldom modify a noun, so they end a sentence even with no full stop.
                Some(Form::Plain) if class == Class::Copula(Form::Plain) => Relation::Sentence,
                Some(Form::Plain) if is_polite(rest) || is_polite(&[last]) => Relation::Sentence,
                Some(Form::Plain | Form::Attributive) => Relation::Relative,
                Some(Form::Imperative) => Relation::Sentence,
                Some(_) => Relation::Clause,
                None => Relation::Adverb,
            },
        }
    }
}

/// 本をね, 本をですね: a speaker may appeal to the hearer after any particle without ending the sentence.
fn without_appeal<'a, 'b>(words: &'a [&'b Morpheme]) -> &'a [&'b Morpheme] {
    let [rest @ .., last] = words else { return words };
    if last.class() != Class::Particle(Particle::Final) || !matches!(last.surface(), "ね" | "ねえ" | "さ") {
        return words;
    }
    let rest = rest.split_last().filter(|(copula, _)| copula.surface() == "です").map_or(rest, |(_, rest)| rest);
    match rest.last().map(|word| word.class()) {
        Some(Class::Particle(Particle::Final | Particle::Listing | Particle::Focus)) => words,
        Some(Class::Particle(_)) => rest,
        _ => words,
    }
}

fn is_polite(words: &[&Morpheme]) -> bool {
    words.last().is_some_and(|word| word.class().is_function_word() && matches!(word.lemma(), "ます" | "です"))
}

/// `rest` holds the words before the particle.
fn particle_relation(particle: Particle, surface: &str, rest: &[&Morpheme], is_predicate: bool) -> Relation {
    let before = rest.last().map_or(Class::Other, |word| word.class());
    match (particle, before) {
        (Particle::Genitive | Particle::AdnominalCompound, _) => Relation::Genitive,
        (Particle::Topic | Particle::Also, Class::Particle(Particle::Te)) => Relation::Clause,
        (Particle::Topic, Class::Particle(Particle::Case(Case::To) | Particle::Focus)) => Relation::Topic,
        (Particle::Topic, Class::Particle(_) | Class::Adverb) => Relation::Setting,
        (Particle::Topic, Class::Noun(Noun::Adverbial | Noun::DependentAdverbial | Noun::AdverbialSuffix)) => {
            Relation::Setting
        }
        (Particle::Topic, _) => Relation::Topic,
        (Particle::Also | Particle::Focus, Class::Particle(Particle::Case(case))) => Relation::Case(case),
        (Particle::Focus, _) if matches!(surface, "など" | "等") => Relation::Example,
        (Particle::Also | Particle::Focus | Particle::Compound, _) => Relation::Oblique,
        (Particle::Case(Case::To) | Particle::And, _) if before.form().is_some() => Relation::Quotation,
        (Particle::Case(Case::To), Class::Particle(Particle::Final | Particle::Listing)) if is_predicate => {
            Relation::Quotation
        }
        (Particle::Case(Case::Ni) | Particle::Adverbial, Class::AuxiliaryStem) => Relation::Oblique,
        (Particle::Case(Case::Ni), Class::Noun(Noun::Adjectival | Noun::AdjectivalSuffix)) => Relation::Adverb,
        (Particle::Adverbial, _) => Relation::Adverb,
        (Particle::Case(case), _) => Relation::Case(case),
        (Particle::Listing, _) if is_predicate && surface == "か" => Relation::Quotation,
        (Particle::Listing, _) if is_predicate => Relation::Clause,
        (Particle::Listing, _) => Relation::Conjunct,
        // The tags of と are not to be trusted; the attachment rules tell "and" from "with".
        (Particle::And, _) => Relation::Case(Case::To),
        // まして is as strong a break as ますが.
        (Particle::Te, _) if is_polite(rest) && !lexicon::is_postposition(rest[0]) => Relation::MainClause,
        (Particle::Te | Particle::Conjunctive, _) => Relation::Clause,
        (Particle::ClauseFinal, _) => Relation::MainClause,
        (Particle::Final, _) => Relation::Sentence,
    }
}
