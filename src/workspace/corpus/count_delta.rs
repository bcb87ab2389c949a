//! Gathers changes to a corpus's stored counts, so that each row is written once, in key order.

use rayon::prelude::*;

use crate::augment::replace::PSEUDO_COUNT_UNIT;
use crate::error::Result;
use crate::ngram::{Edit, GeneratedCounting, Gram, Sentences, edited_grams};
use crate::store::{CountTable, Db, ObjectId, Origin, SLOT_UNIT, STORED_ORDER, StoredPair};

/// Additions and subtractions for each count table.
#[derive(Default)]
pub struct CountDelta {
    entries: [Vec<(Gram, i64)>; CountTable::ALL.len()],
}

impl CountDelta {
    pub fn add(&mut self, table: CountTable, key: Gram, change: i64) {
        self.entries[table as usize].push((key, change));
    }

    /// `sign` is 1 or −1, here and below.
    pub fn add_sentences(&mut self, sentences: &Sentences, sign: i64) {
        sentences.count(STORED_ORDER, |n, gram, count| self.add(CountTable::NGRAMS[n - 1], gram, sign * count as i64));
    }

    pub fn add_pairs(&mut self, pairs: &[StoredPair], sign: i64) {
        for pair in pairs {
            self.add(CountTable::Frames, pair.frame(), sign);
        }
    }

    /// Adds the n-grams that the edits change.
    pub fn add_edits(&mut self, origin: &Origin, sign: i64) {
        for edit in &origin.edits {
            let change = sign * (edit.weight * PSEUDO_COUNT_UNIT as f64) as i64;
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
            let change = places * (edit.weight * SLOT_UNIT as f64).round() as i64;
            edit.words.iter().for_each(|&word| self.add(CountTable::Unigrams, Gram::of(&[word]), change));
        }
    }

    /// One table's net changes, in key order.
    pub fn take(&mut self, table: CountTable) -> Vec<(Gram, i64)> {
        let mut entries = std::mem::take(&mut self.entries[table as usize]);
        if !entries.is_sorted_by_key(|&(key, _)| key) {
            entries.par_sort_unstable_by_key(|&(key, _)| key);
        }
        entries.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 = earlier.1.saturating_add(if same { later.1 } else { 0 });
            same
        });
        entries.retain(|&(_, change)| change != 0);
        entries
    }

    pub fn apply(&mut self, db: &Db, corpus: ObjectId) -> Result<()> {
        CountTable::ALL.into_iter().try_for_each(|table| db.change_counts(corpus, table, &self.take(table)))
    }
}
