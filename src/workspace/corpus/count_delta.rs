//! Gathers changes to a corpus's stored counts in bounded memory, so that each row is written once, in key order.

use crate::augment::replace::PSEUDO_COUNT_DENOMINATOR;
use crate::error::Result;
use crate::memory::{Budget, Reader, Sorter};
use crate::ngram::{Edit, GeneratedCounting, Gram, Sentences, WordId, edited_grams};
use crate::store::{CountTable, Db, ObjectId, Origin, SLOT_DENOMINATOR, STORED_ORDER, StoredPair};

const CHANGES_PER_BATCH: usize = 1 << 16;

/// Additions and subtractions for each count table. Throughout, `sign` is 1 or −1.
pub struct CountDelta {
    tables: [Sorter<Gram, i64>; CountTable::ALL.len()],
    /// Sentences whose n-grams are not yet in the tables.
    added: Sentences,
    removed: Sentences,
    budget: Budget,
}

fn sorter(budget: Budget) -> Sorter<Gram, i64> {
    // Half is for counting sentences.
    Sorter::new(budget.for_sorting() / 2 / CountTable::ALL.len())
}

impl CountDelta {
    pub fn new(budget: Budget) -> Self {
        let tables = CountTable::ALL.map(|_| sorter(budget));
        CountDelta { tables, added: Sentences::default(), removed: Sentences::default(), budget }
    }

    pub fn add(&mut self, table: CountTable, key: Gram, change: i64) {
        self.tables[table as usize].push(key, change);
    }

    pub fn add_sentence(&mut self, words: impl IntoIterator<Item = WordId>, sign: i64) {
        if sign > 0 {
            self.added.push(words)
        } else {
            self.removed.push(words)
        }
        let tokens = self.added.token_count() + self.removed.token_count();
        if tokens < Sentences::tokens_counted_in(self.budget.for_sorting() / 2) {
            return;
        }
        for (sentences, sign) in self.take_sentences() {
            // Each length comes sorted, and can go straight to disk.
            sentences.count(STORED_ORDER, |n, gram, count| self.tables[n - 1].spool().push(gram, sign * count as i64));
            for table in &mut self.tables {
                table.spool().end_run();
            }
        }
    }

    fn take_sentences(&mut self) -> [(Sentences, i64); 2] {
        [(std::mem::take(&mut self.added), 1), (std::mem::take(&mut self.removed), -1)]
    }

    pub fn add_pairs(&mut self, pairs: &[StoredPair], sign: i64) {
        for pair in pairs {
            self.add(CountTable::Frames, pair.frame(), sign);
        }
    }

    /// Adds the n-grams that the edits change.
    pub fn add_edits(&mut self, origin: &Origin, sign: i64) {
        for edit in &origin.edits {
            let change = sign * (edit.weight * PSEUDO_COUNT_DENOMINATOR as f64) as i64;
            for (n, table) in (1..).zip(CountTable::NGRAMS) {
                edited_grams(&origin.words, edit, n, STORED_ORDER, GeneratedCounting::Changed, |gram| {
                    self.add(table, gram, change)
                });
            }
        }
    }

    /// Adds the new words of a slot that `places` more places use. Longer n-grams are not stored
    /// for substitutions: they would be a hundred times their size.
    pub fn add_replacements(&mut self, edits: &[Edit], places: i64) {
        for edit in edits {
            let change = places * (edit.weight * SLOT_DENOMINATOR as f64).round() as i64;
            for &word in &edit.words {
                self.add(CountTable::Unigrams, Gram::of(&[word]), change);
            }
        }
    }

    /// Multiplies all that has been added.
    pub fn scale(&mut self, factor: i64) -> Result<()> {
        for table in CountTable::ALL {
            let mut changes = self.take(table)?;
            while let Some((key, change)) = changes.next()? {
                self.add(table, key, change.saturating_mul(factor));
            }
        }
        Ok(())
    }

    /// One table's net changes.
    pub fn take(&mut self, table: CountTable) -> Result<NetChanges> {
        for (sentences, sign) in self.take_sentences() {
            sentences.count(STORED_ORDER, |n, gram, count| self.tables[n - 1].push(gram, sign * count as i64));
        }
        let entries = std::mem::replace(&mut self.tables[table as usize], sorter(self.budget));
        Ok(NetChanges(entries.finish()?.read()?))
    }

    /// Visits every net change. Each table's come in key order, but the tables are interleaved.
    pub fn drain(mut self, mut visit: impl FnMut(CountTable, Gram, i64)) -> Result<()> {
        let has_only_new_sentences =
            self.removed.token_count() == 0 && self.tables[..STORED_ORDER].iter().all(Sorter::is_empty);
        if has_only_new_sentences {
            let added = std::mem::take(&mut self.added);
            added.count(STORED_ORDER, |n, gram, count| visit(CountTable::NGRAMS[n - 1], gram, count as i64));
        }
        for table in CountTable::ALL {
            let mut changes = self.take(table)?;
            while let Some((key, change)) = changes.next()? {
                visit(table, key, change);
            }
        }
        Ok(())
    }

    pub fn apply(&mut self, db: &Db, corpus: ObjectId) -> Result<()> {
        for table in CountTable::ALL {
            self.take(table)?.in_batches(|batch| db.change_counts(corpus, table, batch))?;
        }
        Ok(())
    }
}

/// Each key whose changes do not cancel, with their sum, in key order.
pub struct NetChanges(Reader<Gram, i64>);

impl NetChanges {
    #[inline]
    pub fn next(&mut self) -> Result<Option<(Gram, i64)>> {
        while let Some((key, mut sum)) = self.0.next()? {
            while let Some(change) = self.0.next_at(key)? {
                sum = sum.saturating_add(change);
            }
            if sum != 0 {
                return Ok(Some((key, sum)));
            }
        }
        Ok(None)
    }

    pub fn in_batches(mut self, mut visit: impl FnMut(&[(Gram, i64)]) -> Result<()>) -> Result<()> {
        let mut batch = Vec::new();
        while let Some(change) = self.next()? {
            batch.push(change);
            if batch.len() == CHANGES_PER_BATCH {
                visit(&batch)?;
                batch.clear();
            }
        }
        if batch.is_empty() { Ok(()) } else { visit(&batch) }
    }
}
