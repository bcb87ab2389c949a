//! The probability that the next word is any of those that begin in some way.
//!
//! Ids are in byte order, so such words have consecutive ids, and their rows after any context are consecutive too.
//! A listed word has the probability that backing off would give it plus some excess, and running sums of the excesses
//! give the total for a range of rows in two look-ups.

use std::ops::Range;

use bytes::Bytes;

use super::convert::probability_of;
use super::table::Table;
use super::{BACKOFF, CompiledModel, History, PROBABILITY};
use crate::ngram::{Model, WordId};

/// The running sums are stored in these units of probability.
const UNITS_IN_CERTAINTY: f64 = (1u64 << 32) as f64;

/// The probabilities of up to this many words are added one by one, which is as fast and has no rounding.
const FEW_WORDS: usize = 2;

#[derive(Clone)]
pub struct PrefixModel {
    pub ngrams: CompiledModel,
    /// For each level and row, the sum of the excesses of its context's rows up to it and with it.
    sums: Vec<Table<1>>,
}

impl PrefixModel {
    pub fn new(model: &Model) -> PrefixModel {
        let sums = (0..model.order()).map(|index| running_sums(model, index));
        let sums = sums.map(|sums| Table::pack(sums.len(), |row| [sums[row]])).collect();
        PrefixModel { ngrams: CompiledModel::new(model), sums }
    }

    /// The stretches of bytes that [`PrefixModel::from_parts`] takes beside the n-grams.
    pub fn parts(&self) -> Vec<Bytes> {
        self.sums.iter().map(Table::bytes).collect()
    }

    pub fn from_parts(ngrams: CompiledModel, parts: &[Bytes]) -> Option<PrefixModel> {
        let sums: Vec<Table<1>> = parts.iter().cloned().map(Table::read).collect::<Option<_>>()?;
        sums.iter().map(Table::len).eq(ngrams.sizes()).then_some(PrefixModel { ngrams, sums })
    }

    /// The probability of a word after a history, and the history after it.
    pub fn next_word(&self, history: &History, word: WordId) -> (f64, History) {
        let (prediction, next) = self.ngrams.next_word(history, word);
        (libm::exp10(prediction.log10_probability), next)
    }

    /// The total probability of some words after a history.
    pub fn any_of(&self, history: &History, words: Range<u32>) -> f64 {
        if words.len() <= FEW_WORDS {
            return words.map(|word| self.next_word(history, WordId(word)).0).sum();
        }
        let levels = &self.ngrams.levels;
        let first_word = probability_of(levels[0].get(words.start as usize, PROBABILITY));
        // Rounding must not make rare words impossible.
        let mut total = self.excess(0, 0, words.start as usize..words.end as usize).max(first_word);
        for (level, context) in history.rows().take(levels.len() - 1).enumerate() {
            let rows = self.ngrams.children(level, context);
            let start = self.ngrams.seek(level + 1, rows.clone(), words.start);
            let end = self.ngrams.seek(level + 1, start..rows.end, words.end);
            total *= probability_of(levels[level].get(context, BACKOFF));
            total += self.excess(level + 1, rows.start, start..end);
        }
        total.max(0.0)
    }

    /// The excesses of some rows of a context whose own rows begin at `first`.
    fn excess(&self, level: usize, first: usize, rows: Range<usize>) -> f64 {
        let before = |row: usize| if row > first { self.sums[level].get(row - 1, 0) } else { 0 };
        (before(rows.end) - before(rows.start)) as f64 / UNITS_IN_CERTAINTY
    }
}

fn running_sums(model: &Model, index: usize) -> Vec<i64> {
    let level = &model.trie.levels[index];
    let mut sums = Vec::with_capacity(level.len());
    for context in 0..level.context_count() {
        let mut sum = 0.0;
        for node in level.after(context) {
            sum += model.probabilities[index][node];
            if let Some(below) = index.checked_sub(1) {
                sum -= model.backoffs[below][context] * model.probabilities[below][level.suffixes[node] as usize];
            }
            // The limits only bind for an imported model whose probabilities are improper.
            sums.push((sum.clamp(-1e3, 1e3) * UNITS_IN_CERTAINTY).round() as i64);
        }
    }
    sums
}
