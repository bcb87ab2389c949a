//! Merges sorted runs as it reads them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::packing::{PADDING, Packed};
use super::temporary::temp_fault;
use crate::error::Result;

/// Readers may share a file, and so each seeks before it reads.
pub(super) type SharedFile = Arc<Mutex<File>>;

/// A place in one run.
pub(super) struct Cursor<K, V> {
    /// The block in hand, or all of a run that is in memory.
    entries: Arc<Vec<(K, V)>>,
    next: usize,
    unread: Option<(SharedFile, Range<u64>)>,
}

impl<K: Packed, V: Packed> Cursor<K, V> {
    pub fn in_memory(entries: Arc<Vec<(K, V)>>) -> Self {
        Cursor { entries, next: 0, unread: None }
    }

    pub fn in_file(file: SharedFile, run: Range<u64>) -> Self {
        Cursor { entries: Arc::default(), next: 0, unread: Some((file, run)) }
    }

    #[inline]
    fn take(&mut self) -> Result<Option<(K, V)>> {
        if self.next == self.entries.len() {
            self.read_block().map_err(temp_fault)?;
        }
        let entry = self.entries.get(self.next).copied();
        self.next += 1;
        Ok(entry)
    }

    #[cold]
    fn read_block(&mut self) -> std::io::Result<()> {
        let Some((file, run)) = self.unread.as_mut().filter(|(_, run)| !run.is_empty()) else { return Ok(()) };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut length = [0; 4];
        file.seek(SeekFrom::Start(run.start))?;
        file.read_exact(&mut length)?;
        let mut block = vec![0; u32::from_le_bytes(length) as usize];
        file.read_exact(&mut block)?;
        run.start += (length.len() + block.len()) as u64;

        let entries = Arc::make_mut(&mut self.entries);
        entries.clear();
        let mut rest = &block[..];
        while rest.len() > PADDING {
            entries.push(Packed::unpack(&mut rest));
        }
        self.next = 0;
        Ok(())
    }
}

/// Gives entries in the order of their keys.
pub struct Reader<K, V> {
    cursors: Vec<Cursor<K, V>>,
    /// The entry that comes next, with the index of its cursor.
    least: Option<((K, V), usize)>,
    /// The next key of each of the other cursors, whose value waits in `values`.
    waiting: BinaryHeap<Reverse<(K, usize)>>,
    values: Vec<Option<V>>,
}

impl<K: Packed + Ord, V: Packed> Reader<K, V> {
    pub(super) fn new(mut cursors: Vec<Cursor<K, V>>) -> Result<Self> {
        let mut waiting = BinaryHeap::new();
        let mut values = vec![None; cursors.len()];
        for (index, cursor) in cursors.iter_mut().enumerate() {
            if let Some((key, value)) = cursor.take()? {
                waiting.push(Reverse((key, index)));
                values[index] = Some(value);
            }
        }
        let mut reader = Reader { cursors, least: None, waiting, values };
        reader.least = reader.least_waiting();
        Ok(reader)
    }

    #[inline]
    pub fn peek(&self) -> Option<K> {
        self.least.map(|((key, _), _)| key)
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<(K, V)>> {
        let Some((entry, index)) = self.least else { return Ok(None) };
        self.least = match self.cursors[index].take()? {
            Some(following) => Some(self.least_with(following, index)),
            None => self.least_waiting(),
        };
        Ok(Some(entry))
    }

    /// The next value, if it has this key.
    #[inline]
    pub fn next_at(&mut self, key: K) -> Result<Option<V>> {
        if self.peek() != Some(key) {
            return Ok(None);
        }
        Ok(self.next()?.map(|(_, value)| value))
    }

    fn least_waiting(&mut self) -> Option<((K, V), usize)> {
        let Reverse((key, index)) = self.waiting.pop()?;
        Some(((key, self.values[index]?), index))
    }

    /// The least among a cursor's new entry and those that wait.
    #[inline]
    fn least_with(&mut self, (key, value): (K, V), index: usize) -> ((K, V), usize) {
        let rival: Option<PeekMut<'_, _>> = self.waiting.peek_mut().filter(|rival| rival.0.0 < key);
        let Some(mut rival) = rival else { return ((key, value), index) };
        let Reverse((less, its_index)) = std::mem::replace(&mut *rival, Reverse((key, index)));
        self.values[index] = Some(value);
        ((less, self.values[its_index].expect("a waiting key has its value")), its_index)
    }
}
