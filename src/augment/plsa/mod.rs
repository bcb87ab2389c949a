//! Probabilistic latent semantic analysis of case frames (Hofmann 1999), one model for each case:
//! P(n, v) = Σz P(z) P(n|z) P(v|z).

mod train;
mod usage;

use std::collections::BTreeMap;

pub use train::{Frame, Training, train};
pub use usage::Usage;

use crate::digest::Digest;
use crate::japanese::Case;

/// A latent class, numbered from 0.
pub type Topic = u16;

/// The side of a case frame that a word stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Noun,
    Verb,
}

impl Role {
    pub const BOTH: [Role; 2] = [Role::Noun, Role::Verb];

    pub fn name(self) -> &'static str {
        ["noun", "verb"][self as usize]
    }
}

/// A noun or verb of one case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Term {
    pub word: String,
    /// P(word | topic) in topic order, where it is not negligible.
    pub topics: Vec<(Topic, f64)>,
    /// Whether the word may replace others: suffixes, numbers and pronouns may not.
    pub offered: bool,
    /// A verb's conjugation type, or the second level of a noun's part of speech.
    pub subclass: String,
}

impl Term {
    fn probability(&self, topic: Topic) -> f64 {
        self.topics.binary_search_by_key(&topic, |&(topic, _)| topic).map_or(0.0, |at| self.topics[at].1)
    }
}

/// The parameters of one case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CaseModel {
    /// P(z).
    pub topics: Vec<f64>,
    /// For each role, sorted by word.
    pub terms: [Vec<Term>; 2],
}

/// The topic that best explains a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub topic: Topic,
    /// P(topic | noun, verb).
    pub posterior: f64,
    /// P(word | topic) for each role.
    pub probabilities: [f64; 2],
}

impl CaseModel {
    pub fn term(&self, role: Role, word: &str) -> Option<&Term> {
        let terms = &self.terms[role as usize];
        terms.binary_search_by(|term| term.word.as_str().cmp(word)).ok().map(|at| &terms[at])
    }

    /// ẑ = argmax P(z) P(n|z) P(v|z), if both words are known and share a topic.
    pub fn read(&self, noun: &str, verb: &str) -> Option<Reading> {
        let noun = self.term(Role::Noun, noun)?;
        let verb = self.term(Role::Verb, verb)?;
        let mut best = None;
        let mut most = 0.0;
        let mut total = 0.0;
        for &(topic, of_noun) in &noun.topics {
            let of_verb = verb.probability(topic);
            let joint = self.topics[usize::from(topic)] * of_noun * of_verb;
            total += joint;
            if joint > most {
                best = Some((topic, [of_noun, of_verb]));
                most = joint;
            }
        }
        best.map(|(topic, probabilities)| Reading { topic, posterior: most / total, probabilities })
    }
}

/// A model of every case that had frames.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plsa {
    pub cases: BTreeMap<Case, CaseModel>,
}

impl Plsa {
    pub fn digest(&self) -> Digest {
        let mut digest = Digest::EMPTY;
        for (&case, model) in &self.cases {
            digest = model.topics.iter().fold(digest.with(case as u64), |digest, prior| digest.with(prior.to_bits()));
            for term in model.terms.iter().flatten() {
                digest = digest.with_bytes(&term.word).with_bytes(&term.subclass).with(term.offered.into());
                digest =
                    term.topics.iter().fold(digest, |digest, &(topic, p)| digest.with(topic.into()).with(p.to_bits()));
            }
        }
        digest
    }
}
