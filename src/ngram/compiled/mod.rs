//! A back-off model in a compact form that is queried where it lies, in memory or in a mapped file.
//!
//! It is a trie of sorted, bit-packed rows, as in Heafield (2011), with logarithms in fixed point.

mod batch;
mod convert;
mod prefixes;
mod table;
#[cfg(test)]
mod tests;
mod words;

use std::ops::Range;

use bytes::Bytes;

pub use prefixes::PrefixModel;
pub use words::CompiledWords;

use super::gram::{MAX_ORDER, WordId};
use super::perplexity::LOG10_ZERO;
use table::Table;
use words::partition_point;

/// The columns of a level.
const WORD: usize = 0;
const PROBABILITY: usize = 1;
const BACKOFF: usize = 2;
/// The first row of the next level that continues this n-gram.
const CHILDREN: usize = 3;
const TAUGHT: usize = 4;

/// The n-grams of one length in sorted order, and one more row that ends the last one's children.
type Level = Table<5>;

/// The word of every so many rows is repeated in a small table that stays in the processor's cache. A search narrows its
/// range there first, and then touches only one place of the level itself.
const ROWS_PER_SAMPLE: usize = 16;

/// A logarithm to base 10 is stored in these units, which is about as fine as an ARPA file's digits.
const UNITS_PER_DECADE: f64 = (1 << 22) as f64;

fn log10_of(units: i64) -> f64 {
    (units as f64 / UNITS_PER_DECADE).max(LOG10_ZERO)
}

/// The samples that are taken from some rows.
fn samples_within(rows: &Range<usize>) -> Range<usize> {
    rows.start.div_ceil(ROWS_PER_SAMPLE)..rows.end.div_ceil(ROWS_PER_SAMPLE)
}

/// Those of some rows that lie before a sample, back to the sample before it.
fn rows_before_sample(sample: usize, rows: Range<usize>) -> Range<usize> {
    let end = sample.saturating_mul(ROWS_PER_SAMPLE);
    end.saturating_sub(ROWS_PER_SAMPLE).max(rows.start)..end.min(rows.end)
}

#[derive(Clone)]
pub struct CompiledModel {
    words: CompiledWords,
    /// Unigrams first; a word's row there is its id.
    levels: Vec<Level>,
    /// For each level, the words of the rows 0, [`ROWS_PER_SAMPLE`] and so on.
    samples: Vec<Table<1>>,
}

/// The rows of the last word, the last two, and so on, as far as they can affect what follows. The default is an
/// unknown history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct History {
    rows: [u32; MAX_ORDER - 1],
    length: u8,
}

impl History {
    fn rows(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().take(self.length.into()).map(|&row| row as usize)
    }
}

/// What a model says of one token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogPrediction {
    pub log10_probability: f64,
    /// The length of the listed n-gram that was used; 0 if the model lists none.
    pub matched: usize,
    /// Whether a network supplied that n-gram.
    pub taught: bool,
}

/// One listed n-gram.
pub struct ListedGram {
    pub words: Vec<WordId>,
    pub log10_probability: f64,
    pub log10_backoff: f64,
}

impl CompiledModel {
    /// The stretches of bytes that [`CompiledModel::from_parts`] takes.
    pub fn parts(&self) -> Vec<Bytes> {
        let levels =
            self.levels.iter().zip(&self.samples).flat_map(|(level, samples)| [level.bytes(), samples.bytes()]);
        self.words.parts().into_iter().chain(levels).collect()
    }

    /// Copies nothing. Returns `None` if the parts are no model.
    pub fn from_parts(parts: &[Bytes]) -> Option<CompiledModel> {
        let (words, tables) = parts.split_first_chunk()?;
        let words = CompiledWords::from_parts(words.clone())?;
        let mut levels: Vec<Level> = Vec::new();
        let mut samples = Vec::new();
        for [level, sampled] in tables.as_chunks().0 {
            levels.push(Table::read(level.clone())?);
            samples.push(Table::read(sampled.clone())?);
        }
        let has_every_word = levels.first()?.len() == words.len() + 1;
        let is_model = has_every_word && levels.len() <= MAX_ORDER && levels.iter().all(|level| level.len() > 0);
        is_model.then_some(CompiledModel { words, levels, samples })
    }

    pub fn words(&self) -> &CompiledWords {
        &self.words
    }

    pub fn order(&self) -> usize {
        self.levels.len()
    }

    /// How many n-grams of each length are listed.
    pub fn sizes(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.len() - 1).collect()
    }

    pub fn sentence_start(&self) -> History {
        self.next_word(&History::default(), WordId::START).1
    }

    /// The rows of the level above that continue a row of level `level`.
    #[inline]
    fn children(&self, level: usize, row: usize) -> Range<usize> {
        self.levels[level].get(row, CHILDREN) as usize..self.levels[level].get(row + 1, CHILDREN) as usize
    }

    /// The first of some rows of a level whose word is not below `word`.
    fn seek(&self, level: usize, rows: Range<usize>, word: u32) -> usize {
        let samples = samples_within(&rows);
        let later = partition_point(samples, |sample| self.samples[level].get(sample, 0) < i64::from(word));
        partition_point(rows_before_sample(later, rows), |row| self.levels[level].get(row, WORD) < i64::from(word))
    }

    /// The row of the level above that continues a row with a word.
    fn child(&self, level: usize, row: usize, word: WordId) -> Option<usize> {
        let rows = self.children(level, row);
        let found = self.seek(level + 1, rows.clone(), word.0);
        (found < rows.end && self.levels[level + 1].get(found, WORD) == i64::from(word.0)).then_some(found)
    }

    /// What the model says of a word after a history, and the history after it.
    pub fn next_word(&self, history: &History, word: WordId) -> (LogPrediction, History) {
        let mut rows = [0; MAX_ORDER];
        rows[0] = word.index();
        let mut matched = 1;
        let mut backoffs = 0;
        for (level, context) in history.rows().take(self.order() - 1).enumerate() {
            // The end of a listed n-gram is listed too, so no longer one follows a miss.
            let found = if matched == level + 1 { self.child(level, context, word) } else { None };
            match found {
                Some(row) => {
                    rows[matched] = row;
                    matched += 1;
                }
                None => backoffs += self.levels[level].get(context, BACKOFF),
            }
        }
        let (level, row) = (&self.levels[matched - 1], rows[matched - 1]);
        let prediction = LogPrediction {
            log10_probability: log10_of(backoffs + level.get(row, PROBABILITY)),
            matched,
            taught: level.get(row, TAUGHT) != 0,
        };
        (prediction, self.history_of(&rows[..matched.min(self.order() - 1)]))
    }

    /// Leaves out the oldest words as far as they cannot matter, so that more histories are equal.
    fn history_of(&self, mut rows: &[usize]) -> History {
        while let [shorter @ .., row] = rows
            && self.children(shorter.len(), *row).is_empty()
            && self.levels[shorter.len()].get(*row, BACKOFF) == 0
        {
            rows = shorter;
        }
        let mut history = History { length: rows.len() as u8, ..History::default() };
        for (kept, &row) in history.rows.iter_mut().zip(rows) {
            *kept = row as u32;
        }
        history
    }

    /// The `index`th n-gram of length `order`, in sorted order.
    pub fn gram(&self, order: usize, index: usize) -> ListedGram {
        let mut words = vec![WordId::START; order];
        let mut row = index;
        for level in (1..order).rev() {
            words[level] = WordId(self.levels[level].get(row, WORD) as u32);
            let contexts = &self.levels[level - 1];
            row = partition_point(0..contexts.len() - 1, |context| contexts.get(context + 1, CHILDREN) <= row as i64);
        }
        words[0] = WordId(row as u32);
        let level = &self.levels[order - 1];
        ListedGram {
            words,
            log10_probability: log10_of(level.get(index, PROBABILITY)),
            log10_backoff: log10_of(level.get(index, BACKOFF)),
        }
    }
}
