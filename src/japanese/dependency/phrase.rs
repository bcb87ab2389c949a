//! Describes each bunsetsu by what it offers as a head and what it seeks as a dependent.

use std::ops::Range;

use super::relation::Relation;
use crate::japanese::case::Case;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::word_class::{Noun, Particle, Symbol, WordClass as Class};

/// The kinds of predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    Verb,
    Adjective,
    /// A noun with a copula, or one that ends its sentence.
    Nominal,
}

/// A bunsetsu as the attachment rules see it.
pub struct Phrase<'a> {
    /// The first word that is no symbol.
    pub opening: &'a Morpheme,
    /// The last noun, or else the opening.
    pub word: &'a Morpheme,
    /// The last word that is no symbol.
    pub ending: &'a Morpheme,
    /// The kind of noun, if a modifier of nouns can depend on this phrase.
    pub noun: Option<Noun>,
    pub predicate: Option<Predicate>,
    pub relation: Relation,
    pub has_comma: bool,
    pub has_number: bool,
    /// Whether it holds まで or にかけて.
    pub is_range_end: bool,
    /// Whether it holds など.
    pub is_list_end: bool,
    /// How many brackets are open at its end.
    pub depth: usize,
    pub head: Option<usize>,
    /// Whether a topic depends on it.
    pub has_topic: bool,
    /// One bit for each case that a dependent has filled.
    filled_cases: u16,
}

/// One phrase for each chunk, none of which may be empty.
pub fn describe<'a>(words: &[&'a Morpheme], chunks: &[Range<usize>]) -> Vec<Phrase<'a>> {
    let mut phrases: Vec<Phrase<'a>> = Vec::with_capacity(chunks.len());
    let mut depth = 0;
    let mut core = Vec::with_capacity(16);
    for (index, chunk) in chunks.iter().enumerate() {
        core.clear();
        let mut has_comma = false;
        let mut has_period = false;
        for &word in &words[chunk.clone()] {
            match word.class() {
                Class::Symbol(Symbol::Open) => depth += 1,
                Class::Symbol(Symbol::Close) => depth = usize::saturating_sub(depth, 1),
                Class::Symbol(Symbol::Comma) => has_comma = true,
                Class::Symbol(Symbol::Period) => has_period |= word.surface() != ".",
                Class::Symbol(Symbol::Other) | Class::Filler | Class::Fragment => {}
                class => {
                    // Marks inside a chunk end nothing (「行く。」と), but 読み、また still has its pause.
                    has_comma &= class == Class::Conjunction;
                    has_period = false;
                    core.push(word);
                }
            }
        }
        if core.is_empty() {
            core.push(words[chunk.start]);
        }
        let mut phrase = Phrase::new(&core, has_comma, depth);
        if let Some(before) = phrases.last_mut() {
            reconsider(before, &mut phrase);
        }
        phrase.settle(has_period || index + 1 == chunks.len());
        phrases.push(phrase);
    }
    phrases
}

/// Corrects the readings that only a neighbour can decide.
fn reconsider(first: &mut Phrase<'_>, second: &mut Phrase<'_>) {
    match (first.relation, second.opening.class()) {
        // 伺いましたときに: a polite form can modify a noun after all.
        (Relation::Sentence, Class::Noun(Noun::Dependent | Noun::DependentAdverbial))
            if !first.has_comma && first.ending.class().form().is_some() =>
        {
            first.relation = Relation::Relative;
        }
        // 行った しかし…: with no noun to modify, a plain form ended its sentence.
        (Relation::Relative, Class::Conjunction | Class::Interjection)
            if second.relation == Relation::Connective && !first.has_comma =>
        {
            first.relation = Relation::Sentence
        }
        // 東京に次いで: IPADIC takes this verb for a conjunction.
        (Relation::Case(Case::Ni), Class::Conjunction) if matches!(second.opening.surface(), "次いで" | "ついで") =>
        {
            second.predicate = Some(Predicate::Verb);
            second.relation = Relation::Clause;
        }
        // うち is "among" only after a modifier, and otherwise "home".
        _ if second.relation == Relation::Partitive && !first.modifies_noun() => second.relation = Relation::Oblique,
        _ => {}
    }
}

impl<'a> Phrase<'a> {
    /// `core` holds the words without symbols and hesitations, and is never empty.
    fn new(core: &[&'a Morpheme], has_comma: bool, depth: usize) -> Self {
        let mut phrase = Phrase {
            opening: core[0],
            word: core[0],
            ending: core[core.len() - 1],
            noun: None,
            predicate: None,
            relation: Relation::Sentence,
            has_comma,
            has_number: false,
            is_range_end: false,
            is_list_end: false,
            depth,
            head: None,
            has_topic: false,
            filled_cases: 0,
        };
        for word in core.iter() {
            phrase.read(word);
        }
        phrase.relation = Relation::of(core, phrase.predicate.is_some(), has_comma);
        phrase
    }

    fn read(&mut self, word: &'a Morpheme) {
        let is_predicate = self.predicate.is_some();
        match word.class() {
            // 読むのが and 読むことができる still take the verb's dependents.
            Class::Noun(Noun::Nominalizer | Noun::Dependent) if is_predicate => {}
            Class::Noun(kind) => {
                self.word = word;
                self.noun = Some(kind);
                self.predicate = None;
                self.has_number |= kind == Noun::Number;
            }
            // 学生でもある stays a noun.
            class if class.is_verb() && self.predicate == Some(Predicate::Nominal) => {}
            class if class.is_verb() => (self.noun, self.predicate) = (None, Some(Predicate::Verb)),
            Class::Adjective(_) if !is_predicate => (self.noun, self.predicate) = (None, Some(Predicate::Adjective)),
            Class::Copula(_) | Class::Auxiliary(_) if !is_predicate => {
                let is_adjective = matches!(self.noun, Some(Noun::Adjectival | Noun::AdjectivalSuffix));
                self.predicate = Some(if is_adjective { Predicate::Adjective } else { Predicate::Nominal });
            }
            Class::Particle(Particle::Case(Case::Made)) => self.is_range_end = true,
            Class::Particle(Particle::Compound) => self.is_range_end |= word.surface().starts_with("にかけ"),
            Class::Particle(Particle::Focus) => self.is_list_end |= word.surface() == "など",
            _ => {}
        }
    }

    /// Lets the phrase's place in the sentence overrule its tags.
    fn settle(&mut self, ends_sentence: bool) {
        if ends_sentence {
            self.relation = Relation::Sentence;
        }
        // 学生で、: IPADIC often takes the copula for the case particle.
        let is_circumstance = matches!(
            self.noun,
            Some(Noun::Place | Noun::Adverbial | Noun::AdverbialSuffix | Noun::Dependent | Noun::DependentAdverbial)
        );
        if self.relation == Relation::Case(Case::De)
            && self.has_comma
            && self.ending.surface() == "で"
            && !is_circumstance
        {
            self.relation = Relation::Clause;
            self.predicate = self.predicate.or(Some(Predicate::Nominal));
        }
        match self.relation {
            Relation::Sentence => self.predicate = self.predicate.or(Some(Predicate::Nominal)),
            // 静かな and 静かに are no nouns to a modifier.
            Relation::Relative if self.predicate == Some(Predicate::Adjective) => self.noun = None,
            Relation::Adverb => self.noun = None,
            _ => {}
        }
    }

    /// Records a new dependent.
    pub fn accept(&mut self, relation: Relation) {
        match relation {
            Relation::Case(case) => self.filled_cases |= 1 << case as u16,
            Relation::Topic | Relation::Setting => self.has_topic = true,
            _ => {}
        }
    }

    pub fn has_case(&self, case: Case) -> bool {
        self.filled_cases & (1 << case as u16) != 0
    }

    pub fn ends_in(&self, particle: Particle) -> bool {
        self.ending.class() == Class::Particle(particle)
    }

    /// Whether a comma or a strong ending marks a break after it.
    pub fn is_pause(&self) -> bool {
        self.has_comma || matches!(self.relation, Relation::MainClause | Relation::Sentence)
    }

    /// Whether it is a predicate with a break after it.
    pub fn ends_clause(&self) -> bool {
        self.predicate.is_some() && self.is_pause()
    }

    pub fn modifies_noun(&self) -> bool {
        matches!(self.relation, Relation::Genitive | Relation::Determiner | Relation::Relative)
    }

    /// Whether its noun is a place, time, amount or quality, which describes rather than is described.
    pub fn is_attribute(&self) -> bool {
        use Noun::*;
        matches!(self.noun, Some(Place | Adverbial | Counter | Number | Adjectival | Pronoun))
    }
}
