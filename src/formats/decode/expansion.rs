//! The limit on what an archive or an Office file may unpack to.

/// Text shrinks to a fifth or so, and even TextGrids to no less than a fiftieth.
pub const MAX_EXPANSION: u64 = 100;
const FREE_BYTES: u64 = 32 << 20;

pub fn most_unpacked_bytes(packed_bytes: u64) -> u64 {
    FREE_BYTES + MAX_EXPANSION * packed_bytes
}
