//! Makes a model from listed probabilities rather than from counts.

use std::sync::Arc;

use rayon::prelude::*;

use super::gram::{Gram, WordId};
use super::model::Model;
use super::trie::Trie;
use super::vocabulary::Vocabulary;

/// Below this, what a context's words leave of the lower order is rounding error.
const NOTHING_LEFT: f64 = 1e-12;

/// An n-gram with its probability and its back-off weight.
pub type Listed = (Gram, f64, f64);

impl Model {
    /// Takes sorted, distinct n-grams of each length. A missing word is impossible; a missing
    /// context or suffix is listed with the probability that backing off gives it.
    pub fn from_listed(vocabulary: Arc<Vocabulary>, listed: &[Vec<Listed>]) -> Model {
        let grams = listed.iter().map(|level| level.iter().map(|entry| entry.0).collect()).collect();
        let (trie, grams) = Trie::covering(grams, vocabulary.len());
        let mut probabilities: Vec<Vec<f64>> = Vec::new();
        let mut backoffs: Vec<Vec<f64>> = Vec::new();
        for ((level, grams), given) in trie.levels.iter().zip(&grams).zip(listed) {
            let mut given = given.iter().peekable();
            let values = |(node, gram): (usize, &Gram)| match (
                given.next_if(|entry| entry.0 == *gram),
                probabilities.last().zip(backoffs.last()),
            ) {
                (Some(&(_, probability, backoff)), _) => (probability, backoff),
                (None, Some((lower, weights))) => {
                    (weights[level.contexts[node] as usize] * lower[level.suffixes[node] as usize], 1.0)
                }
                (None, None) => (0.0, 1.0),
            };
            let (level_probabilities, level_backoffs) = grams.iter().enumerate().map(values).unzip();
            probabilities.push(level_probabilities);
            backoffs.push(level_backoffs);
        }
        backoffs.pop();
        probabilities[0][WordId::START.index()] = 0.0;
        Model { vocabulary, trie, probabilities, backoffs, taught: Vec::new() }
    }

    /// Takes the probability of each node, and sets the back-off weights so that every context sums to 1.
    pub(super) fn normalised(vocabulary: Arc<Vocabulary>, trie: Trie, probabilities: Vec<Vec<f64>>) -> Model {
        let mut model = Model { vocabulary, trie, probabilities, backoffs: Vec::new(), taught: Vec::new() };
        model.renormalise();
        model
    }

    /// Takes sorted n-grams of each length, among them every word, context and suffix, and their
    /// probabilities.
    pub fn from_whole_lists(vocabulary: Arc<Vocabulary>, grams: Vec<Vec<Gram>>, probabilities: Vec<Vec<f64>>) -> Model {
        let (trie, _) = Trie::covering(grams, vocabulary.len());
        assert!(trie.levels.iter().map(|level| level.len()).eq(probabilities.iter().map(Vec::len)));
        Model::normalised(vocabulary, trie, probabilities)
    }

    /// What the listed words leave after a context, here and one order down.
    pub(super) fn remainders(&self, index: usize, context: usize) -> (f64, f64) {
        let level = &self.trie.levels[index];
        level.after(context).fold((1.0, 1.0), |(own, lower), node| {
            (
                own - self.probabilities[index][node],
                lower - self.probabilities[index - 1][level.suffixes[node] as usize],
            )
        })
    }

    /// What the probabilities of all words sum to with no context, and then after each context that
    /// lists a word, given that the order below sums to 1.
    pub fn totals(&self) -> (f64, Vec<f64>) {
        let mut contexts = Vec::new();
        for (index, level) in self.trie.levels.iter().enumerate().skip(1) {
            for context in (0..level.context_count()).filter(|&context| !level.after(context).is_empty()) {
                let (own, lower) = self.remainders(index, context);
                contexts.push(1.0 - own + self.backoffs[index - 1][context] * lower);
            }
        }
        (self.probabilities[0].iter().sum(), contexts)
    }

    /// Sets the back-off weights so that every context sums to 1.
    pub(super) fn renormalise(&mut self) {
        let weights = |index: usize| {
            let weight = |context| match self.remainders(index, context) {
                (own, lower) if lower > NOTHING_LEFT => own.max(NOTHING_LEFT) / lower,
                _ => 1.0,
            };
            (0..self.trie.levels[index].context_count()).into_par_iter().map(weight).collect()
        };
        self.backoffs = (1..self.order()).map(weights).collect();
    }
}
