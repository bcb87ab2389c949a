//! The limit on what a compressed file, an archive or an Office file may unpack to.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Text shrinks to a fifth or so, and even TextGrids to no less than a fiftieth.
pub const MAX_EXPANSION: u64 = 100;
const FREE_BYTES: u64 = 32 << 20;

pub fn most_unpacked_bytes(packed_bytes: u64) -> u64 {
    FREE_BYTES + MAX_EXPANSION * packed_bytes
}

/// Fails as soon as more has come out of a decompressor than what has gone in allows.
pub struct Bounded<R> {
    unpacked: R,
    unpacked_bytes: u64,
    packed_bytes: Arc<AtomicU64>,
}

impl<R> Bounded<R> {
    /// `packed_bytes` must grow as the decompressor reads.
    pub fn new(unpacked: R, packed_bytes: Arc<AtomicU64>) -> Self {
        Bounded { unpacked, unpacked_bytes: 0, packed_bytes }
    }
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.unpacked.read(buffer)?;
        self.unpacked_bytes += size as u64;
        if self.unpacked_bytes > most_unpacked_bytes(self.packed_bytes.load(Ordering::Relaxed)) {
            let cause = format!(
                "the file grows over the limit of {MAX_EXPANSION} times its size; if it is sound, unpack it first"
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        Ok(size)
    }
}
