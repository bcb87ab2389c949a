//! Weighted n-gram counts under one vocabulary: the input of estimation.

use rayon::prelude::*;

use super::counting::Sentences;
use super::gram::{Gram, WordId};
use super::tally::Tally;
use super::trie::Trie;

/// The n-grams of one length, sorted and distinct.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub grams: Vec<Gram>,
    pub tallies: Vec<Tally>,
}

impl Table {
    /// Adds a table in place, from the back, which spares the memory of a copy.
    fn absorb(&mut self, other: &Table) {
        let place = |gram| self.grams.binary_search(gram);
        let places: Vec<Result<usize, usize>> = other.grams.par_iter().map(place).collect();
        let mut unmoved = self.grams.len();
        let mut shift = places.iter().filter(|place| place.is_err()).count();
        self.grams.resize(unmoved + shift, Gram::default());
        self.tallies.resize(unmoved + shift, Tally::default());
        for (index, place) in places.into_iter().enumerate().rev() {
            match place {
                Ok(at) => self.tallies[at] = other.tallies[index] + self.tallies[at],
                Err(at) => {
                    self.grams.copy_within(at..unmoved, at + shift);
                    self.tallies.copy_within(at..unmoved, at + shift);
                    unmoved = at;
                    shift -= 1;
                    self.grams[at + shift] = other.grams[index];
                    self.tallies[at + shift] = other.tallies[index];
                }
            }
        }
    }

    /// Growing would copy hundreds of megabytes, while room that stays unused is never touched.
    pub fn with_capacity(size: usize) -> Table {
        Table { grams: Vec::with_capacity(size), tallies: Vec::with_capacity(size) }
    }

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
        for (gram, amount) in entries {
            table.add(gram, tally(amount));
        }
        table
    }

    fn entries(&self) -> impl Iterator<Item = (Gram, Tally)> {
        self.grams.iter().copied().zip(self.tallies.iter().copied())
    }

    fn merged(&self, other: &Table) -> Table {
        let mut table = Table::with_capacity(self.grams.len() + other.grams.len());
        let mut others = other.entries().peekable();
        for (gram, tally) in self.entries() {
            while let Some((gram, tally)) = others.next_if(|(other, _)| *other < gram) {
                table.add(gram, tally);
            }
            table.add(gram, tally);
        }
        for (gram, tally) in others {
            table.add(gram, tally);
        }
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
    pub fn of_sentences(sentences: &Sentences, order: usize, weight: f64) -> Self {
        let lists = sentences.count_into_lists(order, |count| Tally::weighted(count as f64, weight));
        Counts { tables: lists.into_iter().map(|(grams, tallies)| Table { grams, tallies }).collect() }
    }

    /// Counts sentences that are alternatives: each group holds the `draws` versions of one sentence.
    pub fn of_draws(groups: &[Sentences], draws: u64, order: usize, weight: f64) -> Self {
        let mut lists = vec![Vec::new(); order];
        for group in groups {
            group.count(order, |n, gram, count| lists[n - 1].push((gram, count as f64 / draws as f64)));
        }
        let table = |entries| Table::summing(entries, |mean| Tally::of_draws(mean, weight));
        Counts { tables: lists.into_iter().map(table).collect() }
    }

    /// Takes (gram, count) lists, unigrams first, in any order and with repeats.
    pub fn of_lists(lists: Vec<Vec<(Gram, f64)>>, weight: f64) -> Self {
        let table = |entries| Table::summing(entries, |count| Tally::weighted(count, weight));
        Counts { tables: lists.into_iter().map(table).collect() }
    }

    pub fn order(&self) -> usize {
        self.tables.len()
    }

    /// A copy without the longer n-grams.
    pub fn up_to(&self, order: usize) -> Counts {
        debug_assert_eq!(Gram::empty(order), Gram::empty(self.order()), "the grams keep their packing");
        Counts { tables: self.tables[..order].to_vec() }
    }

    pub fn is_empty(&self) -> bool {
        self.tables.iter().all(|table| table.grams.is_empty())
    }

    pub fn plus(&self, other: &Counts) -> Counts {
        Counts { tables: self.tables.par_iter().zip(&other.tables).map(|(a, b)| a.merged(b)).collect() }
    }

    /// Equals `earlier.plus(&self)`, and is far quicker if that is much the smaller.
    pub fn added_to(mut self, earlier: &Counts) -> Counts {
        self.tables.par_iter_mut().zip(&earlier.tables).for_each(|(table, earlier)| table.absorb(earlier));
        self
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

    /// Links the grams into a trie, with each node's tally beside it.
    pub(super) fn arrange(self, vocabulary_size: usize) -> (Trie, Vec<Vec<Tally>>) {
        let (lists, mut tallies): (Vec<_>, Vec<_>) =
            self.tables.into_iter().map(|table| (table.grams, table.tallies)).unzip();
        // Only the orders below the top can gain nodes, and these have no count.
        let counted = lists[..lists.len().max(2) - 1].to_vec();
        let (trie, listed) = Trie::covering(lists, vocabulary_size);
        for ((tallies, counted), listed) in
            tallies.iter_mut().zip(counted).zip(listed).filter(|((_, counted), listed)| counted.len() < listed.len())
        {
            let mut entries = counted.into_iter().zip(std::mem::take(tallies)).peekable();
            *tallies =
                listed.into_iter().map(|gram| entries.next_if(|entry| entry.0 == gram).unwrap_or_default().1).collect();
        }
        // `<s>` is never predicted.
        tallies[0][WordId::START.index()] = Tally::default();
        (trie, tallies)
    }
}
