//! Counts that are kept in temporary files.

use crate::error::Result;
use crate::memory::{Sorted, Sorter, Spool};
use crate::ngram::counts::{Counts, Table};
use crate::ngram::tally::Tally;
use crate::ngram::{Gram, Sentences, WordId};

/// The n-grams of one length, sorted and distinct.
pub(super) struct DiskTable {
    pub entries: Sorted<Gram, Tally>,
    size: usize,
}

/// Sums the entries of equal grams, in the order in which they come.
#[derive(Default)]
struct TableWriter {
    spool: Spool<Gram, Tally>,
    open: Option<(Gram, Tally)>,
    size: usize,
}

impl TableWriter {
    #[inline]
    fn add(&mut self, gram: Gram, tally: Tally) {
        if let Some((last, sum)) = &mut self.open
            && *last == gram
        {
            *sum = *sum + tally;
            return;
        }
        self.size += 1;
        if let Some((last, sum)) = self.open.replace((gram, tally)) {
            self.spool.push(last, sum);
        }
    }

    fn finish(mut self) -> Result<DiskTable> {
        if let Some((last, sum)) = self.open {
            self.spool.push(last, sum);
        }
        Ok(DiskTable { entries: self.spool.finish()?, size: self.size })
    }
}

/// As [`Counts`].
pub struct DiskCounts {
    /// Unigrams first.
    pub(super) tables: Vec<DiskTable>,
}

impl DiskCounts {
    /// The number of n-grams of all lengths.
    pub fn size(&self) -> usize {
        self.tables.iter().map(|table| table.size).sum()
    }

    pub fn plus(self, other: DiskCounts) -> Result<DiskCounts> {
        let mut tables = Vec::new();
        for (own, others) in self.tables.into_iter().zip(other.tables) {
            let mut own = own.entries.read()?;
            let mut others = others.entries.read()?;
            let mut sum = TableWriter::default();
            loop {
                let own_is_next = own.peek().is_some_and(|gram| others.peek().is_none_or(|other| gram <= other));
                let reader = if own_is_next { &mut own } else { &mut others };
                let Some((gram, tally)) = reader.next()? else { break };
                sum.add(gram, tally);
            }
            tables.push(sum.finish()?);
        }
        Ok(DiskCounts { tables })
    }

    /// The counts of the same sentences read backwards. Here and below, `memory` is in bytes.
    pub fn reversed(self, memory: usize) -> Result<DiskCounts> {
        let mut tables = Vec::new();
        for (n, table) in (1..).zip(self.tables) {
            let mut sorter = Sorter::new(memory);
            let mut entries = table.entries.read()?;
            while let Some((gram, tally)) = entries.next()? {
                sorter.push(gram.reversed(n), tally);
            }
            tables.push(DiskTable { entries: sorter.finish_on_disk()?, size: table.size });
        }
        Ok(DiskCounts { tables })
    }

    pub fn load(self) -> Result<Counts> {
        let mut tables = Vec::new();
        for on_disk in self.tables {
            let mut table = Table::with_capacity(on_disk.size);
            let mut entries = on_disk.entries.read()?;
            while let Some((gram, tally)) = entries.next()? {
                table.grams.push(gram);
                table.tallies.push(tally);
            }
            tables.push(table);
        }
        Ok(Counts { tables })
    }
}

/// Counts as many sentences at a time as fit in memory, and merges the results.
pub struct TextCounter {
    waiting: Sentences,
    most_tokens: usize,
    by_length: Vec<Spool<Gram, u64>>,
}

impl TextCounter {
    pub fn new(order: usize, memory: usize) -> Self {
        TextCounter {
            waiting: Sentences::default(),
            most_tokens: Sentences::tokens_counted_in(memory),
            by_length: (0..order).map(|_| Spool::default()).collect(),
        }
    }

    pub fn push(&mut self, words: impl IntoIterator<Item = WordId>) {
        self.waiting.push(words);
        if self.waiting.token_count() >= self.most_tokens {
            self.count_waiting();
        }
    }

    fn count_waiting(&mut self) {
        let order = self.by_length.len();
        std::mem::take(&mut self.waiting).count(order, |n, gram, count| self.by_length[n - 1].push(gram, count));
        for spool in &mut self.by_length {
            spool.end_run();
        }
    }

    pub fn finish(mut self, weight: f64) -> Result<DiskCounts> {
        self.count_waiting();
        let mut tables = Vec::new();
        for spool in self.by_length {
            let mut counts = spool.finish()?.read()?;
            let mut table = TableWriter::default();
            while let Some((gram, mut count)) = counts.next()? {
                while let Some(more) = counts.next_at(gram)? {
                    count += more;
                }
                table.add(gram, Tally::weighted(count as f64, weight));
            }
            tables.push(table.finish()?);
        }
        Ok(DiskCounts { tables })
    }
}

/// What the numbers that an [`AmountCounter`] takes stand for.
#[derive(Clone, Copy)]
pub enum Amount {
    /// A count from a table.
    Count,
    /// How often the alternative draws of one sentence have the gram, on average.
    MeanOfDraws,
    /// The pseudo-count of an edited sentence that has the gram.
    PseudoCount,
}

/// Sums amounts that come in any order. Sorting by amount too fixes the order of the additions.
pub struct AmountCounter {
    by_length: Vec<Sorter<(Gram, u64), ()>>,
}

impl AmountCounter {
    pub fn new(order: usize, memory: usize) -> Self {
        AmountCounter { by_length: (0..order).map(|_| Sorter::new(memory / order)).collect() }
    }

    /// Takes a gram of length `n`.
    pub fn add(&mut self, n: usize, gram: Gram, amount: f64) {
        self.by_length[n - 1].push((gram, amount.to_bits()), ());
    }

    pub fn finish(self, meaning: Amount, weight: f64) -> Result<DiskCounts> {
        let tally = match meaning {
            Amount::Count => Tally::weighted,
            Amount::MeanOfDraws => Tally::of_draws,
            Amount::PseudoCount => Tally::of_edit,
        };
        let mut tables = Vec::new();
        for sorter in self.by_length {
            let mut amounts = sorter.finish()?.read()?;
            let mut table = TableWriter::default();
            while let Some(((gram, bits), ())) = amounts.next()? {
                table.add(gram, tally(f64::from_bits(bits), weight));
            }
            tables.push(table.finish()?);
        }
        Ok(DiskCounts { tables })
    }
}
