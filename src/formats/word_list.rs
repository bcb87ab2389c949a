//! Lists of words: the first column of each line, or the column that a header names.

use super::decode::Input;
use super::word_table;
use super::words::given_word;
use crate::error::{Error, Result};

/// The words, folded as corpora are.
pub fn read(input: &Input) -> Result<Vec<String>> {
    let mut words = Vec::new();
    for row in word_table::read(input)? {
        let word = given_word(row.cell(0).split_whitespace().next().unwrap_or_default());
        words.extend(word.map_err(|cause| Error::at_line(&input.name, row.line, cause))?);
    }
    if words.is_empty() {
        return Err(Error::input(format!("{}: the list has no words; write one a line", input.name)));
    }
    Ok(words)
}
