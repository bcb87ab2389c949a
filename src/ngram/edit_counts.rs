//! Counts the n-grams of edited sentences. There may be tens of millions, so each is packed with the
//! rank of its weight into as small a key as will hold them.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::counting::{Edit, GeneratedCounting, edited_grams};
use super::counts::{Counts, Table};
use super::gram::{Gram, WordId};
use super::tally::Tally;
use crate::sorting::{runs, sort};

/// Passes every source sentence with each of its edits to its argument. It is called several times.
pub type ForEachEdit<'a> = &'a (dyn Fn(&mut dyn FnMut(&[WordId], &Edit)) + Sync);

/// The place of an edit's weight among all those that occur, from the least.
type Rank = u32;

impl Counts {
    pub fn of_edits(for_each_edit: ForEachEdit<'_>, counting: GeneratedCounting, order: usize, weight: f64) -> Self {
        Counts::of_edits_under(for_each_edit, counting, order, &[weight]).remove(0)
    }

    /// The counts under each of several weights, for the price of one sort.
    pub fn of_edits_under(
        for_each_edit: ForEachEdit<'_>,
        counting: GeneratedCounting,
        order: usize,
        weights: &[f64],
    ) -> Vec<Self> {
        let edits = RankedEdits::new(for_each_edit, counting, order);
        // Finding the grams of one length takes one thread, so the longest are found beside the others.
        let (mut by_length, longest) = rayon::join(
            || (1..order).map(|n| edits.tables(n, weights)).collect::<Vec<_>>(),
            || edits.tables(order, weights),
        );
        by_length.push(longest);
        let under_next_weight = |_| Counts { tables: by_length.iter_mut().map(|tables| tables.remove(0)).collect() };
        weights.iter().map(under_next_weight).collect()
    }
}

struct RankedEdits<'a> {
    for_each_edit: ForEachEdit<'a>,
    counting: GeneratedCounting,
    order: usize,
    /// By rank.
    weights: Vec<f64>,
    /// By the weight's bits.
    ranks: FxHashMap<u64, Rank>,
    word_bits: u32,
    edits: usize,
}

fn bits_for(largest: u32) -> u32 {
    u32::BITS - largest.leading_zeros()
}

impl<'a> RankedEdits<'a> {
    fn new(for_each_edit: ForEachEdit<'a>, counting: GeneratedCounting, order: usize) -> Self {
        let mut ranks = FxHashMap::default();
        let mut id_bits = WordId::END.0;
        let mut edits = 0;
        for_each_edit(&mut |sentence, edit| {
            ranks.insert(edit.weight.to_bits(), 0);
            id_bits = sentence.iter().chain(&edit.words).fold(id_bits, |bits, word| bits | word.0);
            edits += 1;
        });
        let mut weights: Vec<f64> = ranks.keys().copied().map(f64::from_bits).collect();
        weights.sort_by(f64::total_cmp);
        ranks.extend(weights.iter().map(|weight| weight.to_bits()).zip(0..));
        RankedEdits { for_each_edit, counting, order, weights, ranks, word_bits: bits_for(id_bits), edits }
    }

    /// The grams of one length, under each weight.
    fn tables(&self, n: usize, weights: &[f64]) -> Vec<Table> {
        let word_bits = self.word_bits;
        let rank_bits = bits_for(self.weights.len() as u32);
        let pack = |gram: Gram, rank: Rank| {
            gram.words(n).fold(0u128, |key, word| key << word_bits | u128::from(word.0)) << rank_bits | u128::from(rank)
        };
        let split = |key: u128| (key >> rank_bits, (key & ((1 << rank_bits) - 1)) as Rank);
        let gram = |words: u128| {
            let word = |from_end: u32| WordId((words >> (word_bits * from_end)) as u32 & ((1 << word_bits) - 1));
            Gram::empty(self.order).followed_by((0..n as u32).rev().map(word))
        };
        match n as u32 * word_bits + rank_bits {
            ..=64 => self.summed(n, weights, |gram, rank| pack(gram, rank) as u64, |key| split(key.into()), gram),
            65..=128 => self.summed(n, weights, pack, split, gram),
            _ => self.summed(n, weights, |gram, rank| (gram, rank), |key| key, |gram| gram),
        }
    }

    /// Sorting by weight too fixes the order of the additions.
    fn summed<Key: Copy + Ord + Send + Sync, Words: PartialEq>(
        &self,
        n: usize,
        weights: &[f64],
        pack: impl Fn(Gram, Rank) -> Key,
        split: impl Fn(Key) -> (Words, Rank) + Sync,
        gram: impl Fn(Words) -> Gram + Sync,
    ) -> Vec<Table> {
        let mut keys = Vec::with_capacity(self.edits * (n + 1));
        (self.for_each_edit)(&mut |sentence, edit| {
            let rank = self.ranks[&edit.weight.to_bits()];
            edited_grams(sentence, edit, n, self.order, self.counting, |gram| keys.push(pack(gram, rank)));
        });
        sort(&mut keys);
        let table = |&weight: &f64| {
            let one = |&key: &Key| Tally::of_edit(self.weights[split(key).1 as usize], weight);
            let entry =
                |run: &[Key]| (gram(split(run[0]).0), run[1..].iter().fold(one(&run[0]), |sum, key| sum + one(key)));
            // The spare capacity costs no memory until it is used, and lets the source's counts be merged in without a copy.
            let same_grams = runs(&keys, |&a, &b| split(a).0 == split(b).0);
            let mut table = Table::with_capacity(2 * same_grams.len());
            same_grams.map(entry).unzip_into_vecs(&mut table.grams, &mut table.tallies);
            table
        };
        weights.iter().map(table).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ids make keys of 64 bits, of 128 bits, and of more.
    #[test]
    fn every_size_of_key_gives_the_same_sums() {
        for first_id in [3, 1 << 15, 1 << 24] {
            let sentence: Vec<WordId> = (first_id..first_id + 5).map(WordId).collect();
            let new = WordId(first_id + 9);
            let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
                for share in 1..=15 {
                    visit(&sentence, &Edit { span: 4..5, words: vec![new], weight: f64::from(share) / 128.0 });
                }
            };
            let counts = Counts::of_edits_under(&for_each_edit, GeneratedCounting::Changed, 5, &[1.0, 0.5]);
            let expected = [[&sentence[..4], &[new]].concat(), [&sentence[1..4], &[new, WordId::END]].concat()]
                .map(|words| Gram::of(&words));
            for (counts, total) in counts.iter().zip([120.0 / 128.0, 60.0 / 128.0]) {
                assert_eq!(counts.tables[4].grams, expected);
                assert_eq!(counts.tables[4].tallies.iter().map(|tally| tally.expected).collect::<Vec<_>>(), [total; 2]);
            }
        }
    }
}
