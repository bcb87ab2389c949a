//! The n-grams of imported models, packed into blobs.

use super::faults::damaged;
use super::{Db, ObjectId, unsigned};
use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{Gram, Listed, WordId};

const ENTRIES_PER_BLOB: usize = 100_000;

/// An entry is its word ids as 32-bit numbers, then its probability and back-off weight as 64-bit
/// floats, all little-endian.
fn pack(order: usize, entries: &[Listed]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(entries.len() * (4 * order + 16));
    for (gram, probability, backoff) in entries {
        bytes.extend(gram.words(order).flat_map(|word| word.0.to_le_bytes()));
        bytes.extend([probability, backoff].into_iter().flat_map(|value| value.to_le_bytes()));
    }
    bytes
}

fn unpack(n: usize, model_order: usize, entry: &[u8]) -> Listed {
    let (words, values) = entry.split_at(4 * n);
    let gram =
        Gram::empty(model_order).followed_by(words.as_chunks().0.iter().map(|&word| WordId(u32::from_le_bytes(word))));
    let values = values.as_chunks().0;
    (gram, f64::from_le_bytes(values[0]), f64::from_le_bytes(values[1]))
}

impl Db {
    /// Returns the digest of what was stored.
    pub fn save_listed(&self, model: ObjectId, listed: &[Vec<Listed>]) -> Result<Digest> {
        let mut digest = Digest::EMPTY;
        for (order, level) in (1u8..).zip(listed) {
            for (part, entries) in (0..).zip(level.chunks(ENTRIES_PER_BLOB)) {
                let bytes = pack(order.into(), entries);
                digest = digest.with_bytes(&bytes);
                self.execute("INSERT INTO _listed VALUES (?, ?, ?, ?)", (model, order, part, bytes))?;
            }
        }
        Ok(digest)
    }

    /// Fails unless the content has the digest that saving it gave.
    pub fn listed(&self, model: ObjectId, order: usize, saved: Digest) -> Result<Vec<Vec<Listed>>> {
        let mut listed = vec![Vec::new(); order];
        self.visit_listed(model, saved, |n, bytes| {
            let n = n.clamp(1, order);
            listed[n - 1].extend(bytes.chunks_exact(4 * n + 16).map(|entry| unpack(n, order, entry)));
        })?;
        Ok(listed)
    }

    /// As [`Db::listed`], a blob at a time, each with the length of its n-grams.
    pub fn visit_listed(&self, model: ObjectId, saved: Digest, mut visit: impl FnMut(usize, &[u8])) -> Result<()> {
        let mut digest = Digest::EMPTY;
        self.for_each("SELECT n, entries FROM _listed WHERE model_id = ? ORDER BY n, part", [model], |row| {
            let bytes = row.get_ref(1)?.as_bytes().unwrap_or_default();
            digest = digest.with_bytes(bytes);
            visit(unsigned(row, 0)?, bytes);
            Ok(())
        })?;
        if digest == saved { Ok(()) } else { Err(damaged("an imported model is not what was saved")) }
    }

    pub fn listed_count(&self, model: ObjectId) -> Result<u64> {
        let sql = "SELECT coalesce(sum(length(entries) / (4 * n + 16)), 0) FROM _listed WHERE model_id = ?";
        self.one(sql, [model], |row| unsigned(row, 0))
    }
}
