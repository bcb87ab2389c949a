//! Lists of words: the first column of each line.

use super::lines::{Input, Lines};
use crate::error::{Error, Result};
use crate::japanese::{fold_text, fold_word};

/// The words, folded as corpora are.
pub fn read(input: &Input) -> Result<Vec<String>> {
    let mut lines = Lines::open(input)?;
    let mut words = Vec::new();
    while let Some((_, line)) = lines.next()? {
        words.extend(fold_text(line).split_whitespace().next().map(|word| fold_word(word).into_owned()));
    }
    if words.is_empty() {
        return Err(Error::input(format!("{}: the list has no words; write one a line", input.name)));
    }
    Ok(words)
}
