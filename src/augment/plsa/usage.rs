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
        self.observe_noun(words[pair.noun], 1);
        self.observe_verb(pair.verb_lemma(words), words[pair.verb.end - 1], pair.verb.len() > 1, 1);
    }

    pub fn observe_noun(&mut self, noun: &Morpheme, times: u64) {
        self.vote(Role::Noun, noun.surface().to_owned(), noun.class().is_free_noun(), noun.fields().pos_detail, times);
    }

    /// `inflected` is the verb itself, or the する after a verbal noun.
    pub fn observe_verb(&mut self, base_form: String, inflected: &Morpheme, has_verbal_noun: bool, times: u64) {
        let is_free = has_verbal_noun || inflected.class().is_free_verb();
        self.vote(Role::Verb, base_form, is_free, inflected.fields().conjugation_type, times);
    }

    fn vote(&mut self, role: Role, word: String, is_free: bool, subclass: &str, times: u64) {
        let votes = self.votes[role as usize].entry(word).or_default();
        if is_free {
            votes.free += times;
        } else {
            votes.bound += times;
        }
        match votes.subclasses.get_mut(subclass) {
            Some(count) => *count += times,
            None => drop(votes.subclasses.insert(subclass.to_owned(), times)),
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
