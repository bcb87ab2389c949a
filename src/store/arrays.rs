//! Long arrays of numbers, one for an object.

use super::faults::damaged;
use super::{Db, ObjectId};
use crate::digest::Digest;
use crate::error::Result;

const NUMBERS_PER_BLOB: usize = 1 << 18;

impl Db {
    /// Returns the digest of what was stored.
    pub fn save_array(&self, object: ObjectId, numbers: &[u32]) -> Result<Digest> {
        let mut digest = Digest::EMPTY;
        for (part, numbers) in (0..).zip(numbers.chunks(NUMBERS_PER_BLOB)) {
            let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
            digest = digest.with_bytes(&bytes);
            self.execute("INSERT INTO _array VALUES (?, ?, ?)", (object, part, bytes))?;
        }
        Ok(digest)
    }

    /// Fails unless the content has the digest that saving it gave.
    pub fn array(&self, object: ObjectId, saved: Digest) -> Result<Vec<u32>> {
        let mut numbers = Vec::new();
        self.visit_array(object, saved, |bytes| {
            numbers.extend(bytes.as_chunks().0.iter().map(|&number| u32::from_le_bytes(number)));
        })?;
        Ok(numbers)
    }

    /// As [`Db::array`], a blob at a time.
    pub fn visit_array(&self, object: ObjectId, saved: Digest, mut visit: impl FnMut(&[u8])) -> Result<()> {
        let mut digest = Digest::EMPTY;
        self.for_each("SELECT numbers FROM _array WHERE object_id = ? ORDER BY part", [object], |row| {
            let bytes = row.get_ref(0)?.as_bytes().unwrap_or_default();
            digest = digest.with_bytes(bytes);
            visit(bytes);
            Ok(())
        })?;
        if digest == saved { Ok(()) } else { Err(damaged("a model's numbers are not those that were saved")) }
    }
}
