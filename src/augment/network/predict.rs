//! Exact probabilities, from a softmax over the whole vocabulary.

use std::sync::Arc;

use rayon::prelude::*;

use super::arithmetic::{Matrix, exponentiate, product, row, row_mut, rows_of, values};
use super::layers::WIDTH;
use super::{Context, Network, ORDER};
use crate::ngram::{Predicted, Sentences, Vocabulary, WordId, WordModel};

/// Each block reads every word's embedding once, so it needs this many contexts to be worth that.
const CONTEXTS_PER_BLOCK: usize = 384;

/// The words whose scores for a block fit in a core's cache.
const WORDS_PER_BLOCK: usize = 512;

impl Network {
    /// A row of two embeddings for each context.
    pub(super) fn inputs(&self, contexts: impl Iterator<Item = Context>) -> Matrix {
        let embeddings = rows_of(&self.input, contexts.flat_map(|context| context.0).map(WordId::index));
        let contexts = embeddings.nrows() / 2;
        embeddings.into_shape_with_order((contexts, 2 * WIDTH)).expect("each context has two words")
    }

    pub(super) fn vectors(&self, contexts: &[Context]) -> Matrix {
        self.layers.forward(&self.inputs(contexts.iter().copied())).1
    }

    /// Indexed by word.
    pub(super) fn unigrams(&self) -> Vec<f64> {
        let vectors = self.vectors(&[Context::EMPTY]);
        let log_total = self.log_totals(&vectors)[0];
        let probability = |word| libm::exp(f64::from(self.score(row(&vectors, 0), WordId(word))) - log_total);
        // `<s>` comes first, and is never predicted.
        [0.0].into_iter().chain((WordId::END.0..self.vocabulary.len() as u32).map(probability)).collect()
    }

    /// For each vector, what to take from a score to get the logarithm of a probability.
    fn log_totals(&self, vectors: &Matrix) -> Vec<f64> {
        let mut totals = vec![0.0; vectors.nrows()];
        for start in (WordId::END.index()..self.vocabulary.len()).step_by(WORDS_PER_BLOCK) {
            let words = start..self.vocabulary.len().min(start + WORDS_PER_BLOCK);
            let mut scores = product(vectors.view(), self.output.slice(ndarray::s![words.clone(), ..]).t());
            for (index, total) in totals.iter_mut().enumerate() {
                let (shift, sum) = exponentiate(row_mut(&mut scores, index), &values(&self.bias)[words.clone()]);
                *total += libm::exp(shift.into()) * f64::from(sum);
            }
        }
        totals.into_iter().map(libm::log).collect()
    }
}

impl WordModel for Network {
    fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    fn order(&self) -> usize {
        ORDER
    }

    /// Each distinct context's softmax is worked out once.
    fn predict_text(&self, text: &Sentences) -> Vec<Predicted> {
        let mut tokens: Vec<(Context, WordId, usize)> = Vec::new();
        let mut context = Context::after(WordId::START);
        for (position, word) in text.predicted().enumerate() {
            tokens.push((context, word, position));
            context = if word == WordId::END { Context::after(WordId::START) } else { Context([context.0[1], word]) };
        }
        tokens.par_sort_unstable();
        let groups: Vec<_> = tokens.chunk_by(|a, b| a.0 == b.0).collect();
        let of_block = |block: &[&[(Context, WordId, usize)]]| {
            let vectors = self.vectors(&block.iter().map(|group| group[0].0).collect::<Vec<_>>());
            let mut found = Vec::new();
            for (index, (group, log_total)) in block.iter().zip(self.log_totals(&vectors)).enumerate() {
                for &(_, word, position) in *group {
                    found.push((position, libm::exp(f64::from(self.score(row(&vectors, index), word)) - log_total)));
                }
            }
            found
        };
        let mut found: Vec<(usize, f64)> = groups.par_chunks(CONTEXTS_PER_BLOCK).flat_map_iter(of_block).collect();
        found.par_sort_unstable_by_key(|&(position, _)| position);
        found.into_iter().map(|(_, probability)| Predicted { probability, matched: 0, taught: false }).collect()
    }
}
