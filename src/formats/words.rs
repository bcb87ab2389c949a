//! What may be a word, whichever file it comes from.

use crate::ngram::{MARKERS, WordId};

/// Three such words still fit on a line that Julius reads.
pub const MAX_WORD_BYTES: usize = 255;

/// Which marker a word is, in either case.
pub fn marker(word: &str) -> Option<WordId> {
    MARKERS.iter().position(|marker| marker.eq_ignore_ascii_case(word)).map(|id| WordId(id as u32))
}

pub fn check_length(word: &str) -> Result<(), String> {
    if word.len() <= MAX_WORD_BYTES {
        return Ok(());
    }
    let start: String = word.chars().take(12).collect();
    Err(format!(
        "the word \"{start}…\" is over the limit of {MAX_WORD_BYTES} bytes; if the text is not cut into words, use --format text"
    ))
}
