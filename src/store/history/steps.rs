//! How changes to a table are stored: a run of [`Step`]s in postcard's encoding, compressed by zstd.
//! Databases hold these, so the order of the variants is frozen.
//!
//! Whole numbers are stored as differences where that makes steps repeat. Shifting a million
//! sentences by one line then compresses to a few hundred bytes.

use rusqlite::ToSql;
use rusqlite::types::{ToSqlOutput, ValueRef};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::store::faults::damaged;

const COMPRESSION_LEVEL: i32 = 3;

/// The columns that a table had when the steps were recorded.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Columns {
    pub key: Vec<String>,
    pub others: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cell<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a str),
    Blob(&'a [u8]),
    /// In an update: the value did not change.
    Same,
    /// In an update: the old value is the new one plus this.
    Offset(i32),
}

impl<'a> Cell<'a> {
    pub fn of(value: ValueRef<'a>) -> Result<Self> {
        Ok(match value {
            ValueRef::Null => Cell::Null,
            ValueRef::Integer(number) => Cell::Integer(number),
            ValueRef::Real(number) => Cell::Real(number),
            ValueRef::Text(text) => Cell::Text(str::from_utf8(text).map_err(|_| damaged("a text is not UTF-8"))?),
            ValueRef::Blob(bytes) => Cell::Blob(bytes),
        })
    }

    /// What turns an updated value back.
    pub fn between(old: ValueRef<'a>, new: ValueRef<'a>) -> Result<Self> {
        if old == new {
            return Ok(Cell::Same);
        }
        if let (ValueRef::Integer(old), ValueRef::Integer(new)) = (old, new)
            && let Ok(offset) = i32::try_from(i128::from(old) - i128::from(new))
        {
            return Ok(Cell::Offset(offset));
        }
        Cell::of(old)
    }
}

impl ToSql for Cell<'_> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(ToSqlOutput::Borrowed(match *self {
            Cell::Null | Cell::Same => ValueRef::Null,
            Cell::Integer(number) => ValueRef::Integer(number),
            Cell::Offset(offset) => ValueRef::Integer(offset.into()),
            Cell::Real(number) => ValueRef::Real(number),
            Cell::Text(text) => ValueRef::Text(text.as_bytes()),
            Cell::Blob(bytes) => ValueRef::Blob(bytes),
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Applies to every row whose key begins with the step's.
    Inserted,
    Deleted,
    Updated,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step<'a> {
    pub action: Action,
    #[serde(borrow)]
    pub key: Vec<Cell<'a>>,
    /// What the other columns held before.
    #[serde(borrow)]
    pub others: Vec<Cell<'a>>,
}

/// The last whole number in each column of the key.
#[derive(Default)]
struct LastKey(Vec<i64>);

impl LastKey {
    fn for_each_number(&mut self, key: &mut [Cell<'_>], visit: impl Fn(&mut i64, &mut i64)) {
        self.0.resize(self.0.len().max(key.len()), 0);
        for (cell, last) in key.iter_mut().zip(&mut self.0) {
            if let Cell::Integer(number) = cell {
                visit(number, last);
            }
        }
    }
}

#[derive(Default)]
pub struct StepWriter {
    bytes: Vec<u8>,
    last_key: LastKey,
}

impl StepWriter {
    pub fn push(&mut self, mut step: Step<'_>) -> Result<()> {
        self.last_key.for_each_number(&mut step.key, |number, last| {
            *number = number.wrapping_sub(std::mem::replace(last, *number));
        });
        self.bytes = postcard::to_extend(&step, std::mem::take(&mut self.bytes)).map_err(std::io::Error::other)?;
        Ok(())
    }

    /// Its size in bytes before compression.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let mut compressor = zstd::bulk::Compressor::new(COMPRESSION_LEVEL)?;
        compressor.include_checksum(true)?;
        Ok(compressor.compress(&self.bytes)?)
    }
}

pub fn decompress(stored: &[u8]) -> Result<Vec<u8>> {
    zstd::decode_all(stored).map_err(|_| damaged("a part of its history cannot be read"))
}

/// In the order in which they happened.
pub fn read_steps(mut bytes: &[u8]) -> Result<Vec<Step<'_>>> {
    let mut steps = Vec::new();
    let mut last_key = LastKey::default();
    while !bytes.is_empty() {
        let (mut step, rest): (Step<'_>, _) =
            postcard::take_from_bytes(bytes).map_err(|_| damaged("a part of its history cannot be read"))?;
        last_key.for_each_number(&mut step.key, |number, last| {
            *number = number.wrapping_add(*last);
            *last = *number;
        });
        steps.push(step);
        bytes = rest;
    }
    Ok(steps)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Worked from postcard's specification: variant numbers, lengths, and zigzag numbers.
    #[test]
    fn the_encoding_is_frozen() {
        let steps = [
            Step { action: Action::Deleted, key: vec![Cell::Integer(7)], others: vec![Cell::Text("a"), Cell::Null] },
            Step { action: Action::Updated, key: vec![Cell::Integer(6)], others: vec![Cell::Same, Cell::Offset(2)] },
        ];
        let mut writer = StepWriter::default();
        for step in steps.iter() {
            writer.push(step.clone()).unwrap();
        }
        let bytes = decompress(&writer.finish().unwrap()).unwrap();
        assert_eq!(bytes, [1, 1, 1, 14, 2, 3, 1, b'a', 0, 2, 1, 1, 1, 2, 5, 6, 4]);
        assert_eq!(read_steps(&bytes).unwrap(), steps);
    }
}
