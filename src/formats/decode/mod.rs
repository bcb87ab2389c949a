//! The decoding layer that every reader shares: compressed bytes in any encoding in, numbered
//! lines out.

mod bytes;
mod encoding;
mod expansion;
mod holding;
mod lines;
mod stream;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use bytes::{decompressed, open_counted, open_unpacked, unreadable};
pub use expansion::{MAX_EXPANSION, most_unpacked_bytes};
pub use holding::{Footprint, Holding};
pub use lines::{Lines, MAX_LINE_BYTES, is_plainly_utf8};
pub use stream::{LineNumber, TextStream, carried_error};

use crate::memory::Budget;

/// A file to read, and how.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// What messages call it.
    pub name: String,
    /// The label of its encoding, if the user gave one.
    pub encoding: Option<String>,
    /// Whether a line that cannot be read is counted and passed over, instead of being an error.
    pub skip_bad_lines: bool,
    /// Whether whisper.cpp's JSON is read though its tokens split characters into bytes.
    pub accepts_split_characters: bool,
    /// Grows as the file is read, for progress bars.
    pub bytes_read: Arc<AtomicU64>,
    /// Bounds what a reader holds of it.
    pub budget: Budget,
}

impl Input {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Input {
            name: path.display().to_string(),
            path,
            encoding: None,
            skip_bad_lines: false,
            accepts_split_characters: false,
            bytes_read: Arc::default(),
            budget: Budget::of_machine(),
        }
    }

    /// The extension in lower case, not counting that of a compressor.
    pub fn extension(&self) -> String {
        let name = self.name.to_ascii_lowercase();
        let plain =
            [".gz", ".xz", ".zst", ".zstd"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name);
        plain.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
    }
}
