//! A vocabulary that is searched in place, with no index to build.

use std::ops::Range;

use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64;

use super::table::Table;
use crate::ngram::{MARKERS, Vocabulary, WordId};

/// The columns of a slot. An empty slot has the length 0.
const ID: usize = 0;
const START: usize = 1;
const LENGTH: usize = 2;

/// The words of a [`Vocabulary`] under the same ids: the markers, and then the others in byte order.
#[derive(Clone)]
pub struct CompiledWords {
    /// The words end to end.
    text: Bytes,
    /// Where each begins, and then where the last ends.
    starts: Table<1>,
    /// A hash table with linear probing, half full.
    slots: Table<3>,
}

fn first_slot(word: &[u8], slots: usize) -> usize {
    ((u128::from(xxh3_64(word)) * slots as u128) >> u64::BITS) as usize
}

impl CompiledWords {
    pub(super) fn new(vocabulary: &Vocabulary) -> CompiledWords {
        let mut text = Vec::new();
        let mut starts = vec![0];
        let mut slots = vec![[0; 3]; 2 * vocabulary.len()];
        for (id, word) in (0..).zip(MARKERS.into_iter().chain(vocabulary.words())) {
            let mut slot = first_slot(word.as_bytes(), slots.len());
            while slots[slot][LENGTH] != 0 {
                slot = (slot + 1) % slots.len();
            }
            slots[slot] = [id, text.len() as i64, word.len() as i64];
            text.extend(word.as_bytes());
            starts.push(text.len() as i64);
        }
        CompiledWords {
            text: text.into(),
            starts: Table::pack(starts.len(), |id| [starts[id]]),
            slots: Table::pack(slots.len(), |slot| slots[slot]),
        }
    }

    pub(super) fn parts(&self) -> [Bytes; 3] {
        [self.text.clone(), self.starts.bytes(), self.slots.bytes()]
    }

    pub(super) fn from_parts([text, starts, slots]: [Bytes; 3]) -> Option<CompiledWords> {
        let words = CompiledWords { text, starts: Table::read(starts)?, slots: Table::read(slots)? };
        (words.starts.len() > MARKERS.len() && words.slots.len() == 2 * words.len()).then_some(words)
    }

    /// The number of words, markers included.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn find(&self, word: &str) -> Option<WordId> {
        let mut slot = first_slot(word.as_bytes(), self.slots.len());
        for _ in 0..self.slots.len() {
            let length = self.slots.get(slot, LENGTH) as usize;
            if length == 0 {
                break;
            }
            let start = self.slots.get(slot, START) as usize;
            if length == word.len() && self.text.get(start..start.wrapping_add(length)) == Some(word.as_bytes()) {
                return Some(WordId(self.slots.get(slot, ID) as u32));
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        None
    }

    pub fn bytes_of(&self, id: WordId) -> &[u8] {
        let [start, end] = [id.index(), id.index() + 1].map(|row| self.starts.get(row, 0) as usize);
        self.text.get(start..end).unwrap_or_default()
    }

    pub fn word(&self, id: WordId) -> &str {
        str::from_utf8(self.bytes_of(id)).unwrap_or_default()
    }

    /// The words in id order, without the markers.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.all().map(|id| self.word(WordId(id)))
    }

    /// The ids of all words but the markers.
    pub fn all(&self) -> Range<u32> {
        MARKERS.len() as u32..self.len() as u32
    }

    /// Of some words that share their first `shared` bytes, those that go on with `next`.
    pub fn continuing(&self, words: Range<u32>, shared: usize, next: &[u8]) -> Range<u32> {
        let order = |id: usize| {
            let rest = self.bytes_of(WordId(id as u32)).get(shared..).unwrap_or_default();
            rest[..rest.len().min(next.len())].cmp(next)
        };
        let start = partition_point(words.start as usize..words.end as usize, |id| order(id).is_lt());
        let end = partition_point(start..words.end as usize, |id| order(id).is_le());
        start as u32..end as u32
    }
}

/// The first index for which `is_before` is false, or the end. It must be true only of the first indexes.
pub(super) fn partition_point(indexes: Range<usize>, is_before: impl Fn(usize) -> bool) -> usize {
    let Range { mut start, mut end } = indexes;
    while start < end {
        let middle = start + (end - start) / 2;
        if is_before(middle) {
            start = middle + 1;
        } else {
            end = middle;
        }
    }
    start
}
