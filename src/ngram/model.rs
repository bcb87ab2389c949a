//! A back-off model: what an ARPA file holds.

use std::sync::Arc;

use rayon::prelude::*;

use super::counting::Sentences;
use super::gram::{MAX_ORDER, WordId};
use super::trie::{Trie, only};
use super::vocabulary::Vocabulary;

/// A back-off n-gram model. Values are plain probabilities, not logarithms.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) vocabulary: Arc<Vocabulary>,
    pub(super) trie: Trie,
    /// For each level and node.
    pub(super) probabilities: Vec<Vec<f64>>,
    /// For each node of each level but the top one.
    pub(super) backoffs: Vec<Vec<f64>>,
    /// For each level and node, whether a network supplied it. Empty unless the model was converted.
    pub(super) taught: Vec<Vec<bool>>,
}

/// Which way a model reads sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// One listed n-gram.
pub struct Entry {
    words: [WordId; MAX_ORDER],
    order: usize,
    pub probability: f64,
}

impl Entry {
    pub fn words(&self) -> &[WordId] {
        &self.words[..self.order]
    }
}

/// The longest end of a history that the model lists, as its length and its node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    pub length: usize,
    pub node: usize,
}

/// What the model says of one word after a history.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prediction {
    pub probability: f64,
    /// The length of the listed n-gram that was used.
    pub matched: usize,
    /// Its node.
    pub node: usize,
    pub next: State,
}

/// For each token of a text, the state before it and what the model says of it.
pub(super) type Reading = Vec<(State, Prediction)>;

impl Model {
    pub fn order(&self) -> usize {
        self.trie.levels.len()
    }

    pub fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    /// How many n-grams of each length are listed.
    pub fn sizes(&self) -> Vec<usize> {
        self.trie.levels.iter().map(|level| level.len()).collect()
    }

    /// The `index`th n-gram of length `order`, in sorted order.
    pub fn entry(&self, order: usize, index: usize) -> Entry {
        let mut words = [WordId::START; MAX_ORDER];
        for (slot, word) in words[..order].iter_mut().rev().zip(self.trie.words_backwards(order - 1, index)) {
            *slot = word;
        }
        Entry { words, order, probability: self.probabilities[order - 1][index] }
    }

    /// Whether a network supplied the `index`th n-gram of length `order`.
    pub fn is_taught(&self, order: usize, index: usize) -> bool {
        self.taught.get(order - 1).is_some_and(|level| level[index])
    }

    /// Marks the n-grams that another model of the same vocabulary lacks as taught.
    pub fn mark_taught(&mut self, untaught: &Model) {
        // The other model's node for each node of the level below.
        let mut theirs: Vec<Option<usize>> = vec![Some(0)];
        self.taught.clear();
        for (index, level) in self.trie.levels.iter().enumerate() {
            let find = |(&context, &word): (&u32, &WordId)| {
                untaught.trie.levels.get(index)?.find(theirs[context as usize]?, word)
            };
            theirs = level.contexts.par_iter().zip(&level.words).map(find).collect();
            self.taught.push(theirs.iter().map(Option::is_none).collect());
        }
    }

    /// The probability of a word with no context.
    pub fn unigram(&self, word: WordId) -> f64 {
        self.probabilities[0][word.index()]
    }

    pub(super) fn start(&self) -> State {
        if self.order() > 1 { State { length: 1, node: WordId::START.index() } } else { State::default() }
    }

    /// The state without the oldest word of its history.
    pub(super) fn shortened(&self, state: State) -> State {
        State { length: state.length - 1, node: self.trie.levels[state.length - 1].suffixes[state.node] as usize }
    }

    pub(super) fn predict(&self, mut state: State, word: WordId) -> Prediction {
        let mut scale = 1.0;
        let node = loop {
            if state.length == 0 {
                break word.index();
            }
            if let Some(node) = self.trie.levels[state.length].find(state.node, word) {
                break node;
            }
            scale *= self.backoffs[state.length - 1][state.node];
            state = self.shortened(state);
        };
        let found = State { length: state.length + 1, node };
        Prediction {
            probability: scale * self.probabilities[state.length][node],
            matched: found.length,
            node,
            next: if found.length == self.order() { self.shortened(found) } else { found },
        }
    }

    /// Calls `visit` with the state before each token, and the token.
    pub(super) fn walk<T: Send>(&self, text: &Sentences, visit: impl Fn(State, WordId) -> (T, State) + Sync) -> Vec<T> {
        let visit = &visit;
        let sentences: Vec<&[WordId]> = text.iter().collect();
        let of_sentence = |sentence: &&[WordId]| {
            let mut state = self.start();
            let step = |&word: &WordId| {
                let (found, next) = visit(state, word);
                state = next;
                found
            };
            sentence.iter().chain([&WordId::END]).map(step).collect::<Vec<T>>()
        };
        sentences.par_iter().flat_map_iter(of_sentence).collect()
    }

    pub(super) fn read(&self, text: &Sentences) -> Reading {
        self.walk(text, |state, word| {
            let found = self.predict(state, word);
            ((state, found), found.next)
        })
    }

    /// The probability of each token of one sentence, its end included.
    pub fn probabilities(&self, sentence: &[WordId]) -> impl Iterator<Item = f64> {
        let mut state = self.start();
        sentence.iter().chain([&WordId::END]).map(move |&word| {
            let found = self.predict(state, word);
            state = found.next;
            found.probability
        })
    }

    /// The model of the kept nodes, with their values as they are.
    pub(super) fn keeping(&self, kept: &[Vec<bool>]) -> Model {
        let filter = |levels: &[Vec<f64>]| levels.iter().zip(kept).map(|(values, kept)| only(values, kept)).collect();
        Model {
            vocabulary: self.vocabulary.clone(),
            trie: self.trie.keeping(kept),
            probabilities: filter(&self.probabilities),
            backoffs: filter(&self.backoffs),
            taught: Vec::new(),
        }
    }
}
