//! Finds the n-grams of sentences, and of sentences with some words replaced.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::gram::{Gram, WordId};

/// Sentences laid end to end, each between its markers.
#[derive(Clone, Debug, Default)]
pub struct Sentences {
    tokens: Vec<WordId>,
}

impl Sentences {
    pub fn push(&mut self, words: impl IntoIterator<Item = WordId>) {
        self.tokens.push(WordId::START);
        self.tokens.extend(words);
        self.tokens.push(WordId::END);
    }

    pub fn append(&mut self, other: &Sentences) {
        self.tokens.extend(&other.tokens);
    }

    /// Each sentence, without its markers.
    pub fn iter(&self) -> impl Iterator<Item = &[WordId]> {
        self.tokens.split_inclusive(|&word| word == WordId::END).map(|marked| &marked[1..marked.len() - 1])
    }

    /// The tokens that a model predicts: every word, and each sentence's end.
    pub fn predicted(&self) -> impl Iterator<Item = WordId> {
        self.tokens.iter().copied().filter(|&word| word != WordId::START)
    }

    /// The same sentences under other ids; `new_ids` is indexed by the present ones.
    pub fn renumbered(&self, new_ids: &[WordId]) -> Sentences {
        Sentences { tokens: self.tokens.par_iter().map(|word| new_ids[word.index()]).collect() }
    }

    /// Calls `found(n, gram, count)` once for every distinct n-gram up to `order`. The grams of
    /// each length come in sorted order.
    pub fn count(&self, order: usize, found: impl FnMut(usize, Gram, u64)) {
        let largest = self.tokens.iter().max().map_or(1, |word| word.0);
        let bits = (u32::BITS - largest.leading_zeros()) as usize;
        if bits * order <= 64 {
            self.count_packed(order, bits, |key| key as u64, found);
        } else {
            self.count_packed(order, bits, |key| key, found);
        }
    }

    /// Sorts the window that starts at each token. Every shorter gram is a prefix of a window, so
    /// one sort serves all orders.
    fn count_packed<Key: Copy + Ord + Send + Into<u128>>(
        &self,
        order: usize,
        bits: usize,
        narrow: impl Fn(u128) -> Key + Sync,
        mut found: impl FnMut(usize, Gram, u64),
    ) {
        let window = |start: usize| {
            let (mut key, mut word) = (0u128, WordId::START);
            for at in start..start + order {
                // Past the end of the sentence, the window is padded with its end marker.
                if word != WordId::END {
                    word = self.tokens[at];
                }
                key = key << bits | u128::from(word.0);
            }
            narrow(key)
        };
        let mut windows: Vec<Key> = (0..self.tokens.len()).into_par_iter().with_min_len(4096).map(window).collect();
        windows.par_sort_unstable();

        let mut open = vec![(Gram::empty(order), 0u64); order];
        for run in windows.chunk_by(|a, b| a == b) {
            let key: u128 = run[0].into();
            let mut gram = Gram::empty(order);
            for (index, (current, count)) in open.iter_mut().enumerate() {
                let word = WordId((key >> (bits * (order - 1 - index))) as u32 & ((1 << bits) - 1));
                gram = gram.then(word);
                if gram != *current && *count > 0 {
                    found(index + 1, *current, std::mem::take(count));
                }
                *current = gram;
                *count += run.len() as u64;
                if word == WordId::END {
                    break;
                }
            }
        }
        for (index, (gram, count)) in open.into_iter().enumerate().filter(|(_, (_, count))| *count > 0) {
            found(index + 1, gram, count);
        }
    }
}

impl<'a> FromIterator<&'a [WordId]> for Sentences {
    fn from_iter<I: IntoIterator<Item = &'a [WordId]>>(sentences: I) -> Sentences {
        let mut all = Sentences::default();
        for sentence in sentences {
            all.push(sentence.iter().copied());
        }
        all
    }
}

/// Which n-grams of a generated sentence are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GeneratedCounting {
    /// Only those that overlap the replaced words
    #[default]
    Changed,
    /// All of them, which doubles every n-gram that the replacement left alone
    Whole,
}

/// Replaces the words in `span` of some sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Range<usize>,
    pub words: Vec<WordId>,
    /// The pseudo-count of the edited sentence.
    pub weight: f64,
}

/// Calls `found` with each n-gram of length `n` that the edited sentence contributes to a model
/// of some order.
pub fn edited_grams(
    sentence: &[WordId],
    edit: &Edit,
    n: usize,
    model_order: usize,
    counting: GeneratedCounting,
    mut found: impl FnMut(Gram),
) {
    let (before, after) = (&sentence[..edit.span.start], &sentence[edit.span.end..]);
    let reach = match counting {
        GeneratedCounting::Changed => n - 1,
        GeneratedCounting::Whole => usize::MAX,
    };
    let start = (before.len() < reach).then_some(&WordId::START);
    let end = (after.len() < reach).then_some(&WordId::END);
    let stretch = start
        .into_iter()
        .chain(&before[before.len().saturating_sub(reach)..])
        .chain(&edit.words)
        .chain(&after[..after.len().min(reach)])
        .chain(end);
    let mut gram = Gram::empty(model_order);
    for (index, &word) in stretch.enumerate() {
        gram = gram.suffix(n).then(word);
        if index + 1 >= n {
            found(gram);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::digest::{Digest, Random};

    fn ids(numbers: &[u32]) -> Vec<WordId> {
        numbers.iter().copied().map(WordId).collect()
    }

    #[test]
    fn sorted_counting_equals_counting_each_window() {
        let mut random = Random::new(1, Digest::default());
        // The larger ids need 128-bit keys.
        for first_id in [3, 1 << 24] {
            let mut sentences = Sentences::default();
            let mut expected = BTreeMap::new();
            for _ in 0..200 {
                let words: Vec<u32> = (0..random.below(7)).map(|_| first_id + random.below(4) as u32).collect();
                sentences.push(ids(&words));
                let marked = ids(&[&[0], &words[..], &[1]].concat());
                for n in 1..=5 {
                    marked.windows(n).for_each(|window| *expected.entry((n, Gram::of(window))).or_insert(0) += 1);
                }
            }
            let mut found = Vec::new();
            sentences.count(5, |n, gram, count| found.push(((n, gram), count)));
            found.sort_by_key(|((n, _), _)| *n);
            assert_eq!(found, expected.into_iter().collect::<Vec<_>>());
        }
    }

    #[test]
    fn changed_counting_takes_only_grams_that_overlap_the_edit() {
        let edit = Edit { span: 0..1, words: ids(&[9]), weight: 1.0 };
        let grams = |n, counting| {
            let mut all: Vec<Vec<u32>> = Vec::new();
            edited_grams(&ids(&[3, 4, 5]), &edit, n, 3, counting, |gram| {
                all.push(gram.words(n).map(|w| w.0).collect())
            });
            all
        };
        assert_eq!(grams(1, GeneratedCounting::Changed), [[9]]);
        assert_eq!(grams(2, GeneratedCounting::Changed), [[0, 9], [9, 4]]);
        assert_eq!(grams(3, GeneratedCounting::Changed), [[0, 9, 4], [9, 4, 5]]);
        assert_eq!(grams(3, GeneratedCounting::Whole), [[0, 9, 4], [9, 4, 5], [4, 5, 1]]);
    }
}
