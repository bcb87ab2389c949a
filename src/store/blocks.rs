//! Counts in sorted blocks, which take a twentieth of the rows. `migrations/0007_look_ups.sql` has the layout.

use rusqlite::{Row, ToSql};

use super::bulk::{json_array, json_numbers};
use super::faults::damaged;
use super::{CountTable, Db, ObjectId, unsigned};
use crate::error::Result;
use crate::ngram::{Gram, WordId};

/// A look-up in SQL unfolds a whole block.
const ENTRIES_PER_BLOCK: usize = 128;

/// What a block takes in the file beside its entries, roughly.
const BYTES_BESIDE_ENTRIES: usize = 60;

/// A count under the second and third part of its key.
#[derive(Clone, Copy)]
struct Entry {
    k2: u32,
    k3: u32,
    count: u64,
}

/// Consecutive counts whose keys begin alike.
#[derive(Debug, PartialEq)]
pub struct Block {
    kind: u8,
    k1: u32,
    first: (u32, u32),
    last: (u32, u32),
    width: u32,
    entries: String,
}

impl CountTable {
    /// Unigrams are few, and always rows.
    fn block_kind(self) -> u8 {
        self as u8 + 1
    }
}

/// Makes the blocks of one table.
pub struct Packer {
    table: CountTable,
    k1: u32,
    open: Vec<Entry>,
}

impl Packer {
    pub fn new(table: CountTable) -> Packer {
        Packer { table, k1: 0, open: Vec::with_capacity(ENTRIES_PER_BLOCK) }
    }

    /// Takes positive counts, in key order.
    pub fn push(&mut self, key: Gram, count: u64, blocks: &mut Vec<Block>) {
        let key = if self.table == CountTable::Bigrams { key.then(WordId(0)) } else { key };
        let k1 = key.context().context().last().0;
        if k1 != self.k1 || self.open.len() == ENTRIES_PER_BLOCK {
            self.flush(blocks);
            self.k1 = k1;
        }
        self.open.push(Entry { k2: key.context().last().0, k3: key.last().0, count });
    }

    pub fn flush(&mut self, blocks: &mut Vec<Block>) {
        self.pack(&self.open, blocks);
        self.open.clear();
    }

    fn pack(&self, entries: &[Entry], blocks: &mut Vec<Block>) {
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return };
        let width = entries.iter().fold(0, |most, entry| entry.k3.max(most)) + 1;
        let span = u64::from(last.k2 - first.k2 + 1) * u64::from(width);
        let largest = entries.iter().fold(0, |most, entry| entry.count.max(most));
        if entries.len() > 1 && u128::from(largest) * u128::from(span) > i64::MAX as u128 {
            // Fewer keys leave more room for counts. One leaves 38 bits, which no corpus of sentences fills.
            let (earlier, later) = entries.split_at(entries.len() / 2);
            self.pack(earlier, blocks);
            self.pack(later, blocks);
            return;
        }
        let number = |entry: &Entry| {
            (entry.count - 1) * span + u64::from(entry.k2 - first.k2) * u64::from(width) + u64::from(entry.k3)
        };
        blocks.push(Block {
            kind: self.table.block_kind(),
            k1: self.k1,
            first: (first.k2, first.k3),
            last: (last.k2, last.k3),
            width,
            entries: json_array(entries.iter().map(number)),
        });
    }
}

impl Block {
    fn read(row: &Row<'_>) -> rusqlite::Result<Block> {
        Ok(Block {
            kind: row.get(0)?,
            k1: row.get(1)?,
            last: (row.get(2)?, row.get(3)?),
            first: (row.get(4)?, row.get(5)?),
            width: row.get(6)?,
            entries: row.get(7)?,
        })
    }

    /// `None` if the entries do not fit the bounds by which SQL finds them.
    fn unpack(&self) -> Option<Vec<(Gram, i64)>> {
        if self.width == 0 || self.width > WordId::LIMIT || self.k1.max(self.last.0) >= WordId::LIMIT {
            return None;
        }
        let width = u64::from(self.width);
        let height = u64::from(self.last.0.checked_sub(self.first.0)?) + 1;
        let gram = |(k2, k3): (u32, u32)| {
            let bigram = Gram::of(&[WordId(self.k1), WordId(k2)]);
            if self.kind == CountTable::Bigrams.block_kind() { bigram } else { bigram.then(WordId(k3)) }
        };
        let mut counts = Vec::with_capacity(ENTRIES_PER_BLOCK);
        for number in json_numbers(self.entries.as_bytes()) {
            let key = (self.first.0 + (number / width % height) as u32, (number % width) as u32);
            counts.push((gram(key), i64::try_from(number / width / height).ok()?.checked_add(1)?));
        }
        (counts.first()?.0 == gram(self.first) && counts.last()?.0 == gram(self.last)).then_some(counts)
    }
}

/// Reads some blocks' counts in key order, one block at a time.
pub(super) struct PackedCounts<'a> {
    db: &'a Db,
    ids: std::vec::IntoIter<i64>,
    unpacked: std::vec::IntoIter<(Gram, i64)>,
}

impl PackedCounts<'_> {
    pub fn is_empty(&self) -> bool {
        self.ids.len() == 0 && self.unpacked.len() == 0
    }

    /// The next count, if its key passes a test.
    pub fn next_if(&mut self, wanted: impl Fn(Gram) -> bool) -> Result<Option<(Gram, i64)>> {
        if self.unpacked.len() == 0
            && let Some(id) = self.ids.next()
        {
            let sql = "SELECT kind, k1, last2, last3, first2, first3, width, entries FROM _block WHERE id = ?";
            let counts = self.db.one(sql, [id], Block::read)?.unpack();
            self.unpacked = counts.ok_or_else(|| damaged("a block of counts cannot be read"))?.into_iter();
        }
        let is_wanted = self.unpacked.as_slice().first().is_some_and(|&(key, _)| wanted(key));
        Ok(if is_wanted { self.unpacked.next() } else { None })
    }
}

impl Db {
    pub fn insert_blocks(&self, corpus: ObjectId, blocks: &[Block]) -> Result<()> {
        let mut values: Vec<&dyn ToSql> = Vec::with_capacity(9 * blocks.len());
        for Block { kind, k1, first, last, width, entries } in blocks {
            values.extend([&corpus as &dyn ToSql, kind, k1, &last.0, &last.1, &first.0, &first.1, width, entries]);
        }
        let sql =
            "INSERT INTO _block (corpus_id, kind, k1, last2, last3, first2, first3, width, entries) VALUES {rows}";
        self.insert_rows(sql, 9, &values)?;
        self.loaded(blocks.iter().map(|block| block.entries.len() + BYTES_BESIDE_ENTRIES).sum())
    }

    pub(super) fn packed_counts(&self, corpus: ObjectId, table: CountTable) -> Result<PackedCounts<'_>> {
        let sql = "SELECT id FROM _block WHERE corpus_id = ? AND kind = ? ORDER BY k1, last2, last3";
        let ids = self.all(sql, (corpus, table.block_kind()), |row| row.get(0))?;
        Ok(PackedCounts { db: self, ids: ids.into_iter(), unpacked: Vec::new().into_iter() })
    }

    pub(super) fn delete_blocks(&self, corpus: ObjectId) -> Result<()> {
        self.execute("DELETE FROM _block WHERE corpus_id = ?", [corpus])?;
        self.uncounted(|| self.execute("DELETE FROM _unpacked WHERE corpus_id = ?", [corpus]).map(drop))
    }

    /// How many words have come or gone since a corpus's blocks were written. `None` if it has none.
    pub fn unpacked_words(&self, corpus: ObjectId) -> Result<Option<u64>> {
        self.optional("SELECT words FROM _unpacked WHERE corpus_id = ?", [corpus], |row| unsigned(row, 0))
    }

    pub fn set_unpacked_words(&self, corpus: ObjectId, words: u64) -> Result<()> {
        self.uncounted(|| self.execute("REPLACE INTO _unpacked VALUES (?, ?)", (corpus, words as i64)).map(drop))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(table: CountTable, counts: &[(Gram, i64)]) -> Vec<Block> {
        let mut packer = Packer::new(table);
        let mut blocks = Vec::new();
        for &(key, count) in counts {
            packer.push(key, count as u64, &mut blocks);
        }
        packer.flush(&mut blocks);
        let unpacked: Vec<_> = blocks.iter().flat_map(|block| block.unpack().unwrap()).collect();
        assert_eq!(unpacked, counts);
        blocks
    }

    fn key(ids: [u32; 3]) -> Gram {
        Gram::of(&ids.map(WordId))
    }

    /// The width is 10 and the span 30, so the numbers are 9, 2 × 10 + 1, and 4 × 30 + 2 × 10 + 3.
    #[test]
    fn the_layout_is_frozen() {
        let counts = [(key([7, 4, 9]), 1), (key([7, 6, 1]), 1), (key([7, 6, 3]), 5)];
        let block = Block { kind: 3, k1: 7, first: (4, 9), last: (6, 3), width: 10, entries: "[9,21,143]".into() };
        assert_eq!(packed(CountTable::Trigrams, &counts), [block]);
    }

    #[test]
    fn a_block_ends_before_a_number_would_overflow() {
        let largest = WordId::LIMIT - 1;
        let counts = [(key([3, 0, largest]), 1 << 30), (key([3, largest, 0]), 2), (key([4, 1, 1]), 1)];
        assert_eq!(packed(CountTable::Frames, &counts).len(), 3);
    }
}
