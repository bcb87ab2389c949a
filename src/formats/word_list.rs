//! Lists of words: the first column of each line.

use super::decode::{Input, Lines};
use super::read::split_cells;
use super::words::given_word;
use crate::error::{Error, Result};
use crate::japanese::fold_text;

/// The words, folded as corpora are.
pub fn read(input: &Input) -> Result<Vec<String>> {
    let mut lines = Lines::open(input)?;
    let mut words = Vec::new();
    let is_csv = input.extension() == "csv";
    while let Some((number, line)) = lines.next()? {
        let first_cell = is_csv.then(|| split_cells(line, ',')).flatten().and_then(|cells| cells.into_iter().next());
        let word = given_word(fold_text(first_cell.as_deref().unwrap_or(line)).split_whitespace().next().unwrap_or(""));
        words.extend(word.map_err(|cause| Error::at_line(&input.name, number, cause))?);
    }
    if words.is_empty() {
        return Err(Error::input(format!("{}: the list has no words; write one a line", input.name)));
    }
    Ok(words)
}
