//! Merges models that share a vocabulary into one back-off model.
//!
//! Every n-gram that any of them lists gets the weighted sum of their probabilities, and the
//! back-off weights are then set so that each context sums to 1.

use std::ops::Range;

use rayon::prelude::*;

use super::context_fit::write_context_weights;
use super::gram::{Gram, MAX_ORDER};
use super::mix::{Mixture, write_features};
use super::model::{Model, State};
use super::trie::{Level, Trie, union_of_levels};

const CONTEXTS_PER_BLOCK: usize = 256;

impl Mixture {
    pub fn merge(&self, models: &[&Model]) -> Model {
        self.listing(models, all_grams(models))
    }

    /// How many n-grams of each length [`Mixture::merge`] would list.
    pub fn merged_sizes(models: &[&Model]) -> Vec<usize> {
        all_grams(models).iter().map(Vec::len).collect()
    }

    /// As [`Mixture::merge`], for when one model is known to list all the others' n-grams.
    pub fn merge_in_shape_of(&self, models: &[&Model], shape: &Model) -> Model {
        self.filling(models, shape.trie.clone())
    }

    /// The back-off model that lists some sorted n-grams of each length, with all that they need.
    pub(super) fn listing(&self, models: &[&Model], lists: Vec<Vec<Gram>>) -> Model {
        let trie = Trie::covering(lists, models[0].vocabulary.len()).0;
        self.filling(models, trie)
    }

    fn filling(&self, models: &[&Model], trie: Trie) -> Model {
        let mut parts: Vec<Part<'_>> =
            models.iter().map(|&model| Part { model, length: 0, ends: Vec::new() }).collect();
        let mut probabilities = Vec::new();
        for (length, level) in trie.levels.iter().enumerate() {
            let mut sums = vec![0.0; level.len()];
            blocks(level, &mut sums).for_each(|(contexts, sums)| {
                self.fill(models, &parts, level, contexts, sums);
            });
            probabilities.push(sums);
            if length + 1 < trie.levels.len() {
                for part in parts.iter_mut() {
                    part.ascend(level);
                }
            }
        }
        Model::normalised(models[0].vocabulary.clone(), trie, probabilities)
    }

    /// Adds up the probability of each n-gram that continues some contexts.
    fn fill(&self, models: &[&Model], parts: &[Part<'_>], level: &Level, contexts: Range<usize>, mut sums: &mut [f64]) {
        let length = parts[0].length;
        let mut weights = self.weights.clone();
        let mut features = Vec::new();
        for context in contexts.filter(|&context| !level.after(context).is_empty()) {
            if let Some(coefficients) = self.context_coefficients.get(length) {
                write_features(models, parts.iter().map(|part| part.state_after(context)), length, &mut features);
                write_context_weights(&self.weights, coefficients, &features, &mut weights);
            }
            let (own, later) = sums.split_at_mut(level.after(context).len());
            for (part, weight) in parts.iter().zip(&weights) {
                let scales = part.scales_after(context);
                for (sum, end) in own.iter_mut().zip(part.ends_after(level, context)) {
                    let index = end.length as usize - 1;
                    *sum += weight * (scales[index] * part.model.probabilities[index][end.node as usize]);
                }
            }
            sums = later;
        }
    }
}

fn all_grams(models: &[&Model]) -> Vec<Vec<Gram>> {
    let order = models.iter().map(|model| model.order()).max().unwrap_or(1);
    union_of_levels(models.iter().map(|model| model.trie.grams(order)), order)
}

/// Cuts a value for each node into blocks of whole contexts.
fn blocks<'a, T: Send>(
    level: &Level,
    mut values: &'a mut [T],
) -> impl ParallelIterator<Item = (Range<usize>, &'a mut [T])> + use<'a, T> {
    let mut blocks = Vec::new();
    for first in (0..level.context_count()).step_by(CONTEXTS_PER_BLOCK) {
        let contexts = first..level.context_count().min(first + CONTEXTS_PER_BLOCK);
        let (own, later) = values.split_at_mut(level.after(contexts.end - 1).end - level.after(first).start);
        blocks.push((contexts, own));
        values = later;
    }
    blocks.into_par_iter()
}

/// The longest end of an n-gram that a model lists.
#[derive(Clone, Copy, Default)]
struct End {
    length: u32,
    node: u32,
}

/// One model, on its way up the levels of the merged one. It never searches the lower orders, since
/// an n-gram that it lacks has the same end as its suffix one level down.
struct Part<'a> {
    model: &'a Model,
    /// The length of the contexts at the present level.
    length: usize,
    /// For each of those contexts; empty for the unigrams.
    ends: Vec<End>,
}

impl Part<'_> {
    fn state_after(&self, context: usize) -> State {
        let end = self.ends.get(context).copied().unwrap_or_default();
        let state = State { length: end.length as usize, node: end.node as usize };
        if state.length == self.model.order() { self.model.shortened(state) } else { state }
    }

    /// For each level, the product of the back-off weights on the way down to it.
    fn scales_after(&self, context: usize) -> [f64; MAX_ORDER] {
        let mut scales = [1.0; MAX_ORDER];
        let mut state = self.state_after(context);
        while state.length > 0 {
            scales[state.length - 1] = scales[state.length] * self.model.backoffs[state.length - 1][state.node];
            state = self.model.shortened(state);
        }
        scales
    }

    /// For each merged n-gram that continues a context.
    fn ends_after(&self, level: &Level, context: usize) -> impl Iterator<Item = End> {
        let state = self.state_after(context);
        let own_level = &self.model.trie.levels[state.length];
        let mut unread = if state.length == self.length { own_level.after(state.node) } else { 0..0 };
        level.after(context).map(move |node| {
            let word = level.words[node];
            let words = &own_level.words[unread.clone()];
            // Only an excerpt leaves out words that the model lists.
            if words.first().is_some_and(|&first| first < word) {
                unread.start += words.partition_point(|&other| other < word);
            }
            if own_level.words[unread.clone()].first() != Some(&word) {
                return self.ends[level.suffixes[node] as usize];
            }
            unread.start += 1;
            End { length: self.length as u32 + 1, node: unread.start as u32 - 1 }
        })
    }

    /// Makes the n-grams of a level its contexts.
    fn ascend(&mut self, level: &Level) {
        let mut ends = vec![End::default(); level.len()];
        blocks(level, &mut ends).for_each(|(contexts, ends)| {
            let contexts = contexts.filter(|&context| !level.after(context).is_empty());
            for (slot, end) in ends.iter_mut().zip(contexts.flat_map(|context| self.ends_after(level, context))) {
                *slot = end;
            }
        });
        self.ends = ends;
        self.length += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::tests::{assert_normalised, assert_probability, random_counts, text, train};
    use super::super::{Smoothing, Vocabulary, estimate};
    use super::*;
    use crate::digest::{Digest, Random};

    #[test]
    fn listed_grams_get_the_weighted_sum_even_across_vocabularies() {
        let first = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
        let second = train("a d", &["a d"], 1, Smoothing::WittenBell);
        let all = Arc::new(Vocabulary::new(["a", "b", "c", "d"]));
        let mixed = Mixture::fixed(&[3.0, 1.0]).merge(&[&first.widened(&all), &second.widened(&all)]);
        // The second model gives a, d and </s> each 1/6 + 1/8.
        assert_probability(&mixed, "<s> a", 0.75 * 2.0 / 3.0 + 0.25 * 7.0 / 24.0);
        assert_probability(&mixed, "a b", 0.75 * 0.25);
        assert_probability(&mixed, "d", 0.25 * 7.0 / 24.0);
        assert_normalised(&mixed);
    }

    /// By backing off from the whole context, as a decoder does.
    fn last_probability(model: &Model, words: &[crate::ngram::WordId]) -> f64 {
        let mut state = State::default();
        let mut probability = 0.0;
        for &word in words {
            let found = model.predict(state, word);
            state = found.next;
            probability = found.probability;
        }
        probability
    }

    #[test]
    fn mixtures_of_tiny_models_are_weighted_sums_and_distributions() {
        let mut random = Random::new(3, Digest::EMPTY);
        let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
        for round in 0..30 {
            let models = [Smoothing::WittenBell, Smoothing::Katz, Smoothing::KneserNey].map(|smoothing| {
                let order = 1 + random.below(4);
                estimate(random_counts(&mut random, &vocabulary, order), &vocabulary, &smoothing.into()).0
            });
            let models = models.each_ref();
            assert_normalised(
                &Mixture::tuned(&models, &text(&vocabulary, &["a b c", "c c x"]), round % 2 == 0).merge(&models),
            );

            let weights = [0.5, 0.125, 0.375];
            let merged = Mixture::fixed(&weights).merge(&models);
            for (order, size) in (1..).zip(merged.sizes()) {
                for entry in (0..size).map(|index| merged.entry(order, index)) {
                    let parts = models.iter().map(|model| last_probability(model, entry.words()));
                    let expected: f64 = parts.zip(weights).map(|(probability, weight)| weight * probability).sum();
                    assert_eq!(entry.probability, expected);
                }
            }
        }
    }
}
