//! Counts how often each sentence of a file has come before, however long the file is.

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::unsigned;
use crate::digest::Digest;
use crate::error::Result;
use crate::memory::{Budget, temp_fault};

/// With the hash table's free places, and its old copy while it grows.
const BYTES_PER_ENTRY: usize = 56;

pub struct Repeats {
    in_memory: FxHashMap<Digest, u64>,
    /// A temporary database, for the sentences that first come once the table above is full.
    overflow: Option<Connection>,
    budget: Budget,
}

impl Repeats {
    pub fn new(expected_sentences: usize, budget: Budget) -> Repeats {
        let capacity = expected_sentences.min(budget.for_remembering() / BYTES_PER_ENTRY);
        Repeats { in_memory: FxHashMap::with_capacity_and_hasher(capacity, Default::default()), overflow: None, budget }
    }

    /// Returns how often the sentence has come before.
    pub fn add(&mut self, sentence: Digest) -> Result<u64> {
        if let Some(repeats) = self.in_memory.get_mut(&sentence) {
            *repeats += 1;
            return Ok(*repeats);
        }
        if self.in_memory.len() < self.budget.for_remembering() / BYTES_PER_ENTRY {
            self.in_memory.insert(sentence, 0);
            return Ok(0);
        }
        self.add_to_overflow(sentence).map_err(|error| temp_fault(std::io::Error::other(error)))
    }

    fn add_to_overflow(&mut self, sentence: Digest) -> rusqlite::Result<u64> {
        let overflow = match &self.overflow {
            Some(overflow) => overflow,
            None => self.overflow.insert(temporary_database(self.budget)?),
        };
        if overflow.prepare_cached("INSERT OR IGNORE INTO seen VALUES (?, 0)")?.execute([sentence])? == 1 {
            return Ok(0);
        }
        let sql = "UPDATE seen SET repeats = repeats + 1 WHERE digest = ? RETURNING repeats";
        overflow.prepare_cached(sql)?.query_row([sentence], |row| unsigned(row, 0))
    }
}

fn temporary_database(budget: Budget) -> rusqlite::Result<Connection> {
    let connection = Connection::open("")?;
    connection.execute_batch(&format!(
        "PRAGMA journal_mode = OFF; PRAGMA cache_size = -{}; BEGIN;
         CREATE TABLE seen (digest INTEGER PRIMARY KEY, repeats INTEGER NOT NULL)",
        budget.for_page_cache() >> 10
    ))?;
    Ok(connection)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sentences_beyond_the_memory_are_counted_too() {
        let mut repeats = Repeats::new(0, Budget::new(0));
        for round in 0..3 {
            for sentence in 0..1000 {
                assert_eq!(repeats.add(Digest(1).with(sentence)).unwrap(), round);
            }
        }
        assert!(repeats.overflow.is_some());
    }
}
