//! What may be a word, whichever file it comes from.

use crate::japanese::{fold_text, fold_word};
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

/// A word that another tool cut, folded and without any space. `None` if nothing is left of it, or
/// if it is a sentence marker, which would corrupt the counts.
pub fn given_word(text: &str) -> Result<Option<String>, String> {
    let word = fold_word(&fold_text(text)).replace(' ', "");
    check_length(&word)?;
    Ok(match marker(&word) {
        Some(WordId::UNKNOWN) => Some(MARKERS[WordId::UNKNOWN.index()].to_owned()),
        Some(_) => None,
        None => Some(word).filter(|word| !word.is_empty()),
    })
}

pub fn is_blank(text: &str) -> bool {
    !text.chars().any(|c| c.is_ascii_graphic() || matches!(c, 'ぁ'..='ゖ' | '\u{4E00}'..='\u{9FFF}'))
        && fold_text(text).trim().is_empty()
}

/// A word of a count file, in which markers are words too. `None` if nothing is left of it.
pub fn count_word(text: &str) -> Result<Option<String>, String> {
    marker(text).map_or_else(|| given_word(text), |id| Ok(Some(MARKERS[id.index()].to_owned())))
}
