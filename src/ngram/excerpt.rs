//! The part of a merged mixture that one text reaches, which is far quicker to make than the whole.

use rayon::prelude::*;

use super::counting::Sentences;
use super::gram::Gram;
use super::mix::Mixture;
use super::model::{Model, Reading};
use super::trie::union_of_levels;

/// For each level and node of one model, whether it is wanted.
type Marks = Vec<Vec<bool>>;

impl Mixture {
    /// A model that gives `text` the very probabilities of [`Mixture::merge`], and is good for nothing else.
    pub fn merge_for(&self, models: &[&Model], text: &Sentences) -> Model {
        let order = models.iter().map(|model| model.order()).max().unwrap_or(1);
        let readings: Vec<Reading> = models.iter().map(|model| model.read(text)).collect();
        let longest_match = |token: usize| readings.iter().map(|reading| reading[token].1.matched).max().unwrap_or(1);
        let longest: Vec<usize> = (0..readings[0].len()).map(longest_match).collect();
        let lists: Vec<_> =
            models.par_iter().zip(&readings).map(|(model, reading)| model.needed(reading, &longest, order)).collect();
        self.listing(models, union_of_levels(lists, order))
    }
}

impl Model {
    /// The n-grams that are used, and all those that the weight of a backed-off context is a sum over.
    /// `longest` has the length of the n-gram that the merged model uses for each token.
    fn needed(&self, reading: &Reading, longest: &[usize], order: usize) -> Vec<Vec<Gram>> {
        let mut used: Marks = self.sizes().into_iter().map(|size| vec![false; size]).collect();
        let mut backed_off = used.clone();
        for (&(mut state, found), &longest) in reading.iter().zip(longest) {
            used[found.matched - 1][found.node] = true;
            while state.length >= longest {
                backed_off[state.length - 1][state.node] = true;
                state = self.shortened(state);
            }
        }
        used[0].fill(true);
        for (index, level) in self.trie.levels.iter().enumerate().skip(1) {
            for context in (0..level.context_count()).filter(|&context| backed_off[index - 1][context]) {
                used[index][level.after(context)].fill(true);
            }
        }
        self.trie.raise_to_dependants(&mut used);
        self.trie.keeping(&used).grams(order)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::tests::{random_counts, text};
    use super::super::{Mixture, Model, Smoothing, Vocabulary, WordModel, estimate};
    use crate::digest::{Digest, Random};

    #[test]
    fn an_excerpt_scores_its_text_as_the_whole_does() {
        let mut random = Random::new(5, Digest::EMPTY);
        let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
        let text = text(&vocabulary, &["a b c a", "c c x", "b"]);
        let scores =
            |model: &Model| model.predict_text(&text).iter().map(|token| token.probability).collect::<Vec<_>>();
        let mut smaller = 0;
        for round in 0..100 {
            let models = [Smoothing::WittenBell, Smoothing::Katz, Smoothing::KneserNey].map(|smoothing| {
                let order = 1 + random.below(4);
                estimate(random_counts(&mut random, &vocabulary, order), &vocabulary, &smoothing.into()).0
            });
            let models = models.each_ref();
            let mixture = Mixture::tuned(&models, &text, round % 2 == 0);
            let whole = mixture.merge(&models);
            let excerpt = mixture.merge_for(&models, &text);
            assert_eq!(scores(&excerpt), scores(&whole));
            smaller += usize::from(excerpt.sizes() != whole.sizes());
        }
        assert!(smaller > 20, "{smaller}");
    }
}
