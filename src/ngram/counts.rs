//! Weighted n-gram counts under one vocabulary: the input of estimation.

use rayon::prelude::*;

use super::counting::{Edit, GeneratedCounting, Sentences, edited_grams};
use super::gram::{Gram, WordId};
use super::tally::Tally;

/// The n-grams of one length, sorted and distinct.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub grams: Vec<Gram>,
    pub tallies: Vec<Tally>,
}

impl Table {
    /// Appends an entry that sorts no earlier than the last.
    fn add(&mut self, gram: Gram, tally: Tally) {
        match self.tallies.last_mut() {
            Some(last) if self.grams.last() == Some(&gram) => *last = *last + tally,
            _ => {
                self.grams.push(gram);
                self.tallies.push(tally);
            }
        }
    }

    /// Sums (gram, amount) entries. Sorting by amount too fixes the order of the additions, so
    /// the sums do not depend on the order of the entries.
    fn summing(mut entries: Vec<(Gram, f64)>, tally: impl Fn(f64) -> Tally) -> Table {
        entries.par_sort_unstable_by_key(|&(gram, amount)| (gram, amount.to_bits()));
        let mut table = Table::default();
        entries.into_iter().for_each(|(gram, amount)| table.add(gram, tally(amount)));
        table
    }

    fn entries(&self) -> impl Iterator<Item = (Gram, Tally)> {
        self.grams.iter().copied().zip(self.tallies.iter().copied())
    }

    fn merged(&self, other: &Table) -> Table {
        let size = self.grams.len() + other.grams.len();
        let mut table = Table { grams: Vec::with_capacity(size), tallies: Vec::with_capacity(size) };
        let mut others = other.entries().peekable();
        for (gram, tally) in self.entries() {
            while let Some((gram, tally)) = others.next_if(|(other, _)| *other < gram) {
                table.add(gram, tally);
            }
            table.add(gram, tally);
        }
        others.for_each(|(gram, tally)| table.add(gram, tally));
        table
    }
}

/// Counts of every n-gram up to some order.
#[derive(Clone, Debug)]
pub struct Counts {
    /// Unigrams first.
    pub(super) tables: Vec<Table>,
}

impl Counts {
    pub fn empty(order: usize) -> Self {
        Counts { tables: vec![Table::default(); order] }
    }

    pub fn of_sentences(sentences: &Sentences, order: usize, weight: f64) -> Self {
        let mut counts = Counts::empty(order);
        sentences.count(order, |n, gram, count| counts.tables[n - 1].add(gram, Tally::weighted(count as f64, weight)));
        counts
    }

    /// Counts edited sentences. `for_each_edit` is called once for each order, and passes every
    /// source sentence with each of its edits to its argument.
    pub fn of_edits(
        for_each_edit: impl Fn(&mut dyn FnMut(&[WordId], &Edit)),
        counting: GeneratedCounting,
        order: usize,
        weight: f64,
    ) -> Self {
        let table = |n| {
            let mut entries = Vec::new();
            for_each_edit(&mut |sentence, edit| {
                edited_grams(sentence, edit, n, counting, |gram| entries.push((gram, edit.weight * weight)));
            });
            Table::summing(entries, |weight| Tally::weighted(1.0, weight))
        };
        Counts { tables: (1..=order).map(table).collect() }
    }

    /// Takes (gram, count) lists, unigrams first, in any order and with repeats.
    pub fn of_lists(lists: Vec<Vec<(Gram, f64)>>, weight: f64) -> Self {
        let table = |entries| Table::summing(entries, |count| Tally::weighted(count, weight));
        Counts { tables: lists.into_iter().map(table).collect() }
    }

    pub fn order(&self) -> usize {
        self.tables.len()
    }

    pub fn is_empty(&self) -> bool {
        self.tables.iter().all(|table| table.grams.is_empty())
    }

    pub fn plus(&self, other: &Counts) -> Counts {
        Counts { tables: self.tables.par_iter().zip(&other.tables).map(|(a, b)| a.merged(b)).collect() }
    }

    /// The counts of the same sentences read backwards.
    pub fn reversed(&self) -> Counts {
        let reverse = |(index, table): (usize, &Table)| {
            let mut entries: Vec<_> = table.entries().map(|(gram, tally)| (gram.reversed(index + 1), tally)).collect();
            entries.par_sort_unstable_by_key(|&(gram, _)| gram);
            let (grams, tallies) = entries.into_iter().unzip();
            Table { grams, tallies }
        };
        Counts { tables: self.tables.iter().enumerate().map(reverse).collect() }
    }

    /// Lists, with no count, every word of the vocabulary.
    pub(super) fn list_all_words(&mut self, vocabulary_size: usize) {
        self.list(1, (0..vocabulary_size as u32).map(|id| Gram::of(&[WordId(id)])).collect());
    }

    /// Lists, with no count, the context and the suffix of every gram. Counts of whole sentences
    /// have them already; cut-off tables and changed n-grams may not.
    pub(super) fn list_all_parts(&mut self) {
        for n in (3..=self.order()).rev() {
            let parts = self.tables[n - 1].grams.iter().flat_map(|gram| [gram.context(), gram.suffix(n)]).collect();
            self.list(n - 1, parts);
        }
    }

    fn list(&mut self, n: usize, mut grams: Vec<Gram>) {
        grams.par_sort_unstable();
        grams.dedup();
        let tallies = vec![Tally::default(); grams.len()];
        self.tables[n - 1] = self.tables[n - 1].merged(&Table { grams, tallies });
    }
}
