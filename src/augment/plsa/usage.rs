//! Learns from a corpus which words can replace others, and how its verbs conjugate.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Role, Term};
use crate::japanese::{CasePair, Morpheme, Worker};

/// How often a word stood on its own rather than as a suffix or an auxiliary.
#[derive(Default)]
struct Votes {
    free: u64,
    bound: u64,
    subclasses: BTreeMap<String, u64>,
}

/// How the words of case pairs were tagged.
#[derive(Default)]
pub struct Usage {
    votes: [FxHashMap<String, Votes>; 2],
}

impl Usage {
    pub fn observe(&mut self, words: &[&Morpheme], pair: &CasePair) {
        let (noun, inflected) = (words[pair.noun], words[pair.verb.end - 1]);
        self.vote(Role::Noun, noun.surface().to_owned(), noun.class().is_free_noun(), noun.fields().pos_detail);
        let free = pair.verb.len() > 1 || inflected.class().is_free_verb();
        self.vote(Role::Verb, pair.verb_lemma(words), free, inflected.fields().conjugation_type);
    }

    fn vote(&mut self, role: Role, word: String, free: bool, subclass: &str) {
        let votes = self.votes[role as usize].entry(word).or_default();
        *(if free { &mut votes.free } else { &mut votes.bound }) += 1;
        match votes.subclasses.get_mut(subclass) {
            Some(count) => *count += 1,
            None => drop(votes.subclasses.insert(subclass.to_owned(), 1)),
        }
    }

    /// Fills in what the corpus says of a term.
    pub fn describe(&self, role: Role, term: &mut Term, worker: &mut Worker) {
        let Some(votes) = self.votes[role as usize].get(&term.word) else { return };
        let commonest = votes.subclasses.iter().max_by_key(|(_, count)| **count);
        term.subclass = commonest.map(|(name, _)| name.clone()).unwrap_or_default();
        term.offered = votes.free > votes.bound && (role == Role::Verb || stands_alone(&term.word, worker));
    }
}

/// A second opinion, out of context: a rare word's only tag may have been the analyser's slip.
fn stands_alone(noun: &str, worker: &mut Worker) -> bool {
    let lone_letter = noun.chars().count() == 1 && noun.chars().all(|c| c < '\u{3400}');
    let tokens = worker.cut(&format!("{noun}を"));
    let bound = match &tokens[..tokens.len().saturating_sub(1)] {
        [only] => !only.class().is_free_noun(),
        several => several.iter().all(|token| token.class().is_number() || token.class().is_suffix()),
    };
    !lone_letter && !bound
}
