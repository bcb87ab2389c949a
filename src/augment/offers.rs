//! Finds the words whose probability in a topic is nearest to a given word's.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::plsa::{CaseModel, Reading, Role};
use crate::digest::Digest;
use crate::japanese::Verb;
use crate::ngram::Vocabulary;

/// Equation 2 of *Replacement*: Sim = (1 − d) / (1 + d) with d = |p − q| / p, and 0 when q > 2p.
fn similarity(p: f64, q: f64) -> f64 {
    let distance = (p - q).abs() / p;
    ((1.0 - distance) / (1.0 + distance)).max(0.0)
}

#[derive(Clone)]
pub struct Candidate<'a> {
    pub word: &'a str,
    pub verb: Option<Verb>,
    subclass: Digest,
}

/// The words on offer for one case and role.
pub struct Offers<'a> {
    role: Role,
    pub candidates: Vec<Candidate<'a>>,
    /// For each topic, (P(word | topic), candidate) in rising order, and then in word order.
    by_topic: Vec<Vec<(f64, u32)>>,
    commonest_subclass: Digest,
    /// The subclass of each word on offer. Comparing hashes keeps the search off the strings.
    subclasses: FxHashMap<&'a str, Digest>,
}

impl<'a> Offers<'a> {
    pub fn new(model: &'a CaseModel, role: Role, vocabulary: Option<&Vocabulary>) -> Self {
        let mut candidates = Vec::new();
        let mut by_topic = vec![Vec::new(); model.topics.len()];
        let mut subclass_sizes: BTreeMap<&str, usize> = BTreeMap::new();
        for term in model.terms[role as usize].iter().filter(|term| term.offered) {
            let verb = (role == Role::Verb).then(|| Verb::new(&term.word, &term.subclass)).flatten();
            let usable = match role {
                Role::Noun => vocabulary.is_none_or(|vocabulary| vocabulary.contains(&term.word)),
                Role::Verb => verb.is_some(),
            };
            if usable {
                let index = candidates.len() as u32;
                for &(topic, p) in term.topics.iter() {
                    by_topic[usize::from(topic)].push((p, index));
                }
                candidates.push(Candidate { word: &term.word, verb, subclass: Digest::of(&term.subclass) });
                *subclass_sizes.entry(&term.subclass).or_default() += 1;
            }
        }
        for list in by_topic.iter_mut() {
            list.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let commonest_subclass = subclass_sizes
            .into_iter()
            .max_by_key(|&(_, size)| size)
            .map_or(Digest::EMPTY, |(name, _)| Digest::of(name));
        let offered = model.terms[role as usize].iter().filter(|term| term.offered);
        let subclasses = offered.map(|term| (&*term.word, Digest::of(&term.subclass))).collect();
        Offers { role, candidates, by_topic, commonest_subclass, subclasses }
    }

    /// Other words with their confidence, best first: Sim falls with distance from p, so the search
    /// walks outwards from the word's own place.
    ///
    /// A noun is replaced only within its subclass, so that a name does not stand for a common
    /// noun; a pronoun or a dependent noun is replaced by a common noun.
    pub fn nearest(&self, reading: Reading, word: &str) -> impl Iterator<Item = (&Candidate<'a>, f64)> {
        let list = &self.by_topic[usize::from(reading.topic)];
        let p = reading.probabilities[self.role as usize];
        let own_place =
            list.partition_point(|&(q, index)| q < p || (q == p && self.candidates[index as usize].word < word));
        let (mut below, mut above) = list.split_at(own_place);
        let walk = std::iter::from_fn(move || {
            let take_above = below.last().is_none_or(|low| above.first().is_some_and(|high| high.0 - p <= p - low.0));
            let &(q, index) = if take_above { above.split_off_first() } else { below.split_off_last() }?;
            // Equation 3 of *Replacement*: R = P(ẑ | n, v) · Sim.
            let confidence = reading.posterior * similarity(p, q);
            (confidence > 0.0).then_some((&self.candidates[index as usize], confidence))
        });
        let subclass = self.subclasses.get(word).copied().unwrap_or(self.commonest_subclass);
        walk.filter(move |(other, _)| (self.role == Role::Verb || other.subclass == subclass) && other.word != word)
    }
}
