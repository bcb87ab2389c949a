//! Rows of integers, packed into as few bits as they need and read in place.

use bytes::Bytes;
use rayon::prelude::*;

/// A value is read with one load of eight bytes, and may begin at the last bit of the first.
const MOST_BITS: u32 = 57;

/// A multiple of eight, so that each piece ends at the end of a byte.
const ROWS_PER_PIECE: usize = 1 << 14;

#[derive(Clone, Copy, Default)]
struct Column {
    /// Where it begins within a row, in bits.
    offset: usize,
    mask: u64,
    /// Values are stored as their distance from this one.
    least: i64,
}

/// Its bytes are the number of rows, each column's width in bits and least value, and then the rows. All numbers are
/// little-endian.
#[derive(Clone)]
pub struct Table<const COLUMNS: usize> {
    whole: Bytes,
    data: Bytes,
    rows: usize,
    row_bits: usize,
    columns: [Column; COLUMNS],
}

impl<const COLUMNS: usize> Table<COLUMNS> {
    /// Calls `row` twice for each index: to measure the columns, and to fill them.
    pub fn pack(rows: usize, row: impl Fn(usize) -> [i64; COLUMNS] + Sync) -> Self {
        let bounds = (0..rows).into_par_iter().map(|index| row(index).map(|value| (value, value)));
        let widest = |a: [(i64, i64); COLUMNS], b: [(i64, i64); COLUMNS]| {
            std::array::from_fn(|column| (a[column].0.min(b[column].0), a[column].1.max(b[column].1)))
        };
        let bounds = bounds.reduce_with(widest).unwrap_or([(0, 0); COLUMNS]);
        let widths = bounds.map(|(least, most)| u64::BITS - most.abs_diff(least).leading_zeros());

        let mut bytes = (rows as u64).to_le_bytes().to_vec();
        for (width, (least, _)) in widths.iter().zip(bounds) {
            bytes.extend(u64::from(*width).to_le_bytes());
            bytes.extend(least.to_le_bytes());
        }
        let pack_piece = |piece: usize| {
            let mut writer = BitWriter::default();
            for index in piece * ROWS_PER_PIECE..rows.min((piece + 1) * ROWS_PER_PIECE) {
                for (column, value) in row(index).into_iter().enumerate() {
                    writer.push(value.abs_diff(bounds[column].0), widths[column]);
                }
            }
            writer.finish()
        };
        let pieces: Vec<Vec<u8>> = (0..rows.div_ceil(ROWS_PER_PIECE)).into_par_iter().map(pack_piece).collect();
        for piece in pieces {
            bytes.extend(piece);
        }
        // The last value's load must stay within the table too.
        bytes.extend([0; 8]);
        Table::read(bytes.into()).expect("no column of a model needs more bits than one load has")
    }

    /// Returns `None` if the bytes are no such table.
    pub fn read(whole: Bytes) -> Option<Self> {
        let number = |index: usize| Some(u64::from_le_bytes(*whole.get(8 * index..)?.first_chunk()?));
        let rows = usize::try_from(number(0)?).ok()?;
        let mut columns = [Column::default(); COLUMNS];
        let mut row_bits = 0;
        for (index, column) in columns.iter_mut().enumerate() {
            let width = number(1 + 2 * index).filter(|&width| width <= MOST_BITS.into())?;
            *column = Column { offset: row_bits, mask: (1 << width) - 1, least: number(2 + 2 * index)? as i64 };
            row_bits += width as usize;
        }
        let data = whole.slice(8 * (1 + 2 * COLUMNS)..);
        let is_whole = data.len() == rows.checked_mul(row_bits)?.div_ceil(8) + 8;
        is_whole.then_some(Table { whole, data, rows, row_bits, columns })
    }

    pub fn bytes(&self) -> Bytes {
        self.whole.clone()
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    /// A row beyond the end gives some value and no panic, so that no file can stop the program.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> i64 {
        let Column { offset, mask, least } = self.columns[column];
        let bit = row.wrapping_mul(self.row_bits).wrapping_add(offset);
        let loaded = match self.data.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk) {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => 0,
        };
        least.wrapping_add((loaded >> (bit % 8) & mask) as i64)
    }
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    pending: u128,
    pending_bits: u32,
}

impl BitWriter {
    fn push(&mut self, value: u64, width: u32) {
        self.pending |= u128::from(value) << self.pending_bits;
        self.pending_bits += width;
        if self.pending_bits >= u64::BITS {
            self.bytes.extend((self.pending as u64).to_le_bytes());
            self.pending >>= u64::BITS;
            self.pending_bits -= u64::BITS;
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.pending_bits.div_ceil(8) as usize]);
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_across_pieces_in_the_fewest_bits() {
        let row = |index: usize| [index as i64 % 8, -5, -(index as i64) * (1 << 20)];
        let rows = ROWS_PER_PIECE + 3;
        let table = Table::<3>::read(Table::pack(rows, row).bytes()).unwrap();
        assert_eq!(table.row_bits, 3 + 35);
        assert!((0..rows).all(|index| [0, 1, 2].map(|column| table.get(index, column)) == row(index)));
    }

    #[test]
    fn a_table_that_is_cut_short_is_refused() {
        let bytes = Table::pack(9, |index| [index as i64]).bytes();
        assert!((0..bytes.len()).all(|length| Table::<1>::read(bytes.slice(..length)).is_none()));
    }
}
