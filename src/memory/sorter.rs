//! Sorts more entries than fit in memory.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::packing::Packed;
use super::reader::{Cursor, Reader, SharedFile};
use super::spool::{Runs, Spool};
use crate::error::Result;
use crate::sorting::sort_by_key;

/// Sorting more at a time is no faster than merging.
const MOST_BYTES_HELD: usize = 256 << 20;

const FEWEST_ENTRIES_HELD: usize = 64;

/// More runs than this are first merged in groups, which bounds a reader's memory.
const MOST_RUNS_MERGED: usize = 64;

/// Takes entries in any order. It touches the disk only when they exceed its memory.
pub struct Sorter<K, V> {
    held: Vec<(K, V)>,
    most_held: usize,
    spool: Spool<K, V>,
}

impl<K: Packed + Ord, V: Packed> Sorter<K, V> {
    pub fn new(bytes: usize) -> Self {
        let most_held = (bytes.min(MOST_BYTES_HELD) / size_of::<(K, V)>()).max(FEWEST_ENTRIES_HELD);
        Sorter { held: Vec::new(), most_held, spool: Spool::default() }
    }

    #[inline]
    pub fn push(&mut self, key: K, value: V) {
        if self.held.len() == self.held.capacity() {
            self.make_room();
        }
        self.held.push((key, value));
    }

    #[cold]
    fn make_room(&mut self) {
        if self.held.len() >= self.most_held {
            return self.spill();
        }
        // Room that stays unused is never touched, so a large list takes it all and is not copied again.
        let size = if self.held.len() < self.most_held / 16 { 2 * self.held.len() + 1 } else { self.most_held };
        self.held.reserve_exact(size - self.held.len());
    }

    fn sort_held(&mut self) {
        if !self.held.is_sorted_by_key(|&(key, _)| key) {
            sort_by_key(&mut self.held, |&(key, _)| key);
        }
    }

    fn spill(&mut self) {
        self.sort_held();
        for (key, value) in self.held.drain(..) {
            self.spool.push(key, value);
        }
        self.spool.end_run();
    }

    /// For entries that come in sorted runs. The caller ends each run before any other use of the sorter.
    pub fn spool(&mut self) -> &mut Spool<K, V> {
        &mut self.spool
    }

    pub fn is_empty(&self) -> bool {
        self.held.is_empty() && self.spool.is_empty()
    }

    pub fn finish(mut self) -> Result<Sorted<K, V>> {
        if !self.spool.is_empty() {
            return self.finish_on_disk();
        }
        self.sort_held();
        Ok(Sorted { in_memory: Arc::new(self.held), on_disk: Vec::new() })
    }

    /// For entries that will be kept while other sorters need the memory.
    pub fn finish_on_disk(mut self) -> Result<Sorted<K, V>> {
        self.spill();
        drop(self.held);
        self.spool.finish()
    }
}

/// Entries that can be read in the order of their keys, any number of times.
pub struct Sorted<K, V> {
    in_memory: Arc<Vec<(K, V)>>,
    on_disk: Vec<(SharedFile, Range<u64>)>,
}

impl<K: Packed + Ord, V: Packed> Sorted<K, V> {
    /// Entries with equal keys come in no fixed order.
    pub fn read(&self) -> Result<Reader<K, V>> {
        let mut cursors = cursors(&self.on_disk);
        cursors.push(Cursor::in_memory(self.in_memory.clone()));
        Reader::new(cursors)
    }
}

fn cursors<K: Packed, V: Packed>(runs: &[(SharedFile, Range<u64>)]) -> Vec<Cursor<K, V>> {
    runs.iter().map(|(file, run)| Cursor::in_file(file.clone(), run.clone())).collect()
}

impl<K: Packed + Ord, V: Packed> Spool<K, V> {
    /// Fails if any write did.
    pub fn finish(self) -> Result<Sorted<K, V>> {
        let Runs { file, ranges } = self.into_runs()?;
        let mut on_disk = Vec::new();
        if let Some(file) = file {
            let file = Arc::new(Mutex::new(file));
            on_disk.extend(ranges.into_iter().map(|run| (file.clone(), run)));
        }
        if on_disk.len() <= MOST_RUNS_MERGED {
            return Ok(Sorted { in_memory: Arc::default(), on_disk });
        }
        let mut merged = Spool::default();
        for group in on_disk.chunks(MOST_RUNS_MERGED) {
            let mut reader = Reader::new(cursors(group))?;
            while let Some((key, value)) = reader.next()? {
                merged.push(key, value);
            }
            merged.end_run();
        }
        drop(on_disk);
        merged.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sizes give no run, a few, and enough for two rounds of merging.
    #[test]
    fn any_amount_of_memory_gives_the_same_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let entries: Vec<(u64, i64)> = (0..300_000).map(|_| (random.u64(..50_000), random.i64(..))).collect();
        let mut expected = entries.clone();
        expected.sort_unstable();
        for bytes in [1 << 30, 1 << 20, 0] {
            let mut sorter = Sorter::new(bytes);
            for &(key, value) in &entries {
                sorter.push(key, value);
            }
            let mut reader = sorter.finish().unwrap().read().unwrap();
            let mut found: Vec<(u64, i64)> = std::iter::from_fn(|| reader.next().unwrap()).collect();
            assert!(found.is_sorted_by_key(|&(key, _)| key), "{bytes}");
            found.sort_unstable();
            assert_eq!(found.len(), expected.len());
            assert_eq!(found.iter().zip(&expected).find(|(a, b)| a != b), None, "{bytes}");
        }
    }
}
