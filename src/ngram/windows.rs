//! Counts the n-grams of sentences by sorting the window that starts at each token. Every shorter
//! gram is a prefix of a window, so one sort serves all orders.

use rayon::prelude::*;

use super::counting::Sentences;
use super::gram::{Gram, WordId};
use crate::sorting::{runs, sort};

/// A window's words, the first in the highest bits. Past its sentence it is padded with the end marker.
trait Key: Copy + Ord + Send + Sync + Into<u128> {
    fn narrowed(key: u128) -> Self;
}

impl Key for u64 {
    fn narrowed(key: u128) -> u64 {
        key as u64
    }
}

impl Key for u128 {
    fn narrowed(key: u128) -> u128 {
        key
    }
}

struct Windows<K> {
    sorted: Vec<K>,
    order: usize,
    word_bits: usize,
}

impl<K: Key> Windows<K> {
    fn new(tokens: &[WordId], order: usize, word_bits: usize) -> Self {
        let window = |start: usize| {
            let mut key = 0u128;
            let mut word = WordId::START;
            for offset in 0..order {
                if word != WordId::END {
                    word = tokens[start + offset];
                }
                key = key << word_bits | u128::from(word.0);
            }
            K::narrowed(key)
        };
        let mut sorted: Vec<K> = (0..tokens.len()).into_par_iter().with_min_len(4096).map(window).collect();
        sort(&mut sorted);
        Windows { sorted, order, word_bits }
    }

    /// The first `n` words, as one number.
    fn prefix(&self, key: K, n: usize) -> u128 {
        key.into() >> (self.word_bits * (self.order - n))
    }

    /// Counts from 1.
    fn word(&self, key: K, place: usize) -> WordId {
        WordId(self.prefix(key, place) as u32 & ((1 << self.word_bits) - 1))
    }

    fn visit(&self, mut found: impl FnMut(usize, Gram, u64)) {
        let mut open = vec![(Gram::empty(self.order), 0u64); self.order];
        for run in self.sorted.chunk_by(|a, b| a == b) {
            let mut gram = Gram::empty(self.order);
            for (n, (current, count)) in (1..).zip(&mut open) {
                let word = self.word(run[0], n);
                gram = gram.then(word);
                if gram != *current && *count > 0 {
                    found(n, *current, std::mem::take(count));
                }
                *current = gram;
                *count += run.len() as u64;
                if word == WordId::END {
                    break;
                }
            }
        }
        for (n, (gram, count)) in (1..).zip(open) {
            if count > 0 {
                found(n, gram, count);
            }
        }
    }

    fn lists<T: Send>(mut self, value: impl Fn(u64) -> T + Sync) -> Vec<(Vec<Gram>, Vec<T>)> {
        let mut lists = Vec::new();
        for n in 1..=self.order {
            let entry = |run: &[K]| {
                let gram = Gram::empty(self.order).followed_by((1..=n).map(|place| self.word(run[0], place)));
                (gram, value(run.len() as u64))
            };
            let mut list = (Vec::new(), Vec::new());
            let same_grams = runs(&self.sorted, |&a, &b| self.prefix(a, n) == self.prefix(b, n));
            same_grams.map(entry).unzip_into_vecs(&mut list.0, &mut list.1);
            lists.push(list);
            if n < self.order {
                let mut longer = std::mem::take(&mut self.sorted);
                longer.retain(|&key| self.word(key, n) != WordId::END);
                self.sorted = longer;
            }
        }
        lists
    }
}

impl Sentences {
    fn word_bits(&self) -> usize {
        let largest = self.tokens().iter().max().map_or(1, |word| word.0);
        (u32::BITS - largest.leading_zeros()) as usize
    }

    /// Calls `found(n, gram, count)` once for every distinct n-gram up to `order`. The grams of
    /// each length come in sorted order.
    pub fn count(&self, order: usize, found: impl FnMut(usize, Gram, u64)) {
        match self.word_bits() {
            bits if bits * order <= 64 => Windows::<u64>::new(self.tokens(), order, bits).visit(found),
            bits => Windows::<u128>::new(self.tokens(), order, bits).visit(found),
        }
    }

    /// For each length up to `order`, the sorted n-grams and a value made of each one's count.
    pub(super) fn count_into_lists<T: Send>(
        &self,
        order: usize,
        value: impl Fn(u64) -> T + Sync,
    ) -> Vec<(Vec<Gram>, Vec<T>)> {
        match self.word_bits() {
            bits if bits * order <= 64 => Windows::<u64>::new(self.tokens(), order, bits).lists(value),
            bits => Windows::<u128>::new(self.tokens(), order, bits).lists(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::digest::{Digest, Random};

    #[test]
    fn sorted_counting_equals_counting_each_window() {
        let mut random = Random::new(1, Digest::EMPTY);
        // The larger ids need 128-bit keys.
        for first_id in [3, 1 << 24] {
            let mut sentences = Sentences::default();
            let mut expected = BTreeMap::new();
            for _ in 0..200 {
                let words: Vec<_> = (0..random.below(7)).map(|_| WordId(first_id + random.below(4) as u32)).collect();
                sentences.push(words.iter().copied());
                let marked = [&[WordId::START], &words[..], &[WordId::END]].concat();
                for n in 1..=5 {
                    for window in marked.windows(n) {
                        *expected.entry((n, Gram::of(window))).or_insert(0) += 1;
                    }
                }
            }
            let expected: Vec<_> = expected.into_iter().collect();
            let mut found = Vec::new();
            sentences.count(5, |n, gram, count| found.push(((n, gram), count)));
            found.sort_by_key(|((n, _), _)| *n);
            assert_eq!(found, expected);

            let mut listed = Vec::new();
            for (n, (grams, counts)) in (1..).zip(sentences.count_into_lists(5, |count| count)) {
                listed.extend(grams.into_iter().map(|gram| (n, gram)).zip(counts));
            }
            assert_eq!(listed, expected);
        }
    }
}
