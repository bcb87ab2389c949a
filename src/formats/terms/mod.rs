//! Lists of the user's own words, with their readings and how they are used.

mod columns;
mod prompt;

pub(super) use columns::Columns;
pub use prompt::whisper_prompt;

use super::decode::Input;
use super::small_table::{self, Row};
use super::words::{MAX_WORD_BYTES, given_word, marker};
use crate::error::{Error, Result};
use crate::japanese::{Term, phones, to_katakana};
use columns::{WordColumn, kind_named};

const MOST_WEIGHT: f64 = 1000.0;

/// What stands between two readings of one word.
const BETWEEN_READINGS: [char; 7] = ['/', '／', '、', ',', '，', '|', ';'];

/// What people write in a cell that has nothing to say.
const NOTHING: [&str; 8] = ["", "-", "*", "―", "－", "ー", "N/A", "n/a"];

const COLUMN_NAMES: &str = "word, reading, kind, like and weight";

/// A list as it was read.
#[derive(Default)]
pub struct TermList {
    /// A word may have several.
    pub rows: Vec<Term>,
    pub warnings: Vec<String>,
}

pub fn read(input: &Input) -> Result<TermList> {
    let mut list = TermList::default();
    for mut rows in small_table::read(input)? {
        split_lone_cells(&mut rows);
        let columns = Columns::of(&rows);
        if !columns.unknown.is_empty() {
            let (line, unknown) = (rows[columns.first_row - 1].line, columns.unknown.join(", "));
            list.warnings.push(format!(
                "{}:{line}: these columns are left out: {unknown}; the known ones are {COLUMN_NAMES}",
                input.name
            ));
        }
        let header = columns.first_row.checked_sub(1).map(|index| &rows[index].cells);
        let mut unknown_kinds = Vec::new();
        let mut odd_words = Vec::new();
        // Lists that were pasted together repeat their header.
        for row in rows[columns.first_row..].iter().filter(|row| Some(&row.cells) != header) {
            for column in &columns.words {
                let at_line = |cause| Error::at_line(&input.name, row.line, cause);
                let Some(term) = term_of(row, column, &columns).map_err(at_line)? else { continue };
                if is_odd(row.cell(column.word)) {
                    odd_words.push((row.line, term.word.clone()));
                }
                list.rows.push(term);
            }
            let unknown = given(row, columns.kind).filter(|kind| kind_named(kind).is_none());
            unknown_kinds.extend(unknown.map(|kind| (row.line, kind)));
        }
        if let Some((line, kind)) = unknown_kinds.first() {
            list.warnings.push(format!(
                "{}:{line}: \"{kind}\" is no kind, so the kind of {} row(s) is guessed from the word; write surname, \
                 given name, person, place, organisation or noun",
                input.name,
                unknown_kinds.len()
            ));
        }
        if let Some((line, word)) = odd_words.first() {
            list.warnings.push(format!(
                "{}:{line}: {} term(s) have unusual symbols, or spaces that a word cannot keep; this one will be \
                 written as {word}",
                input.name,
                odd_words.len()
            ));
        }
    }
    if list.rows.is_empty() {
        return Err(Error::input(format!(
            "{}: the list has no terms; write a word and its reading on each line",
            input.name
        )));
    }
    Ok(list)
}

/// A list of one column may still have readings: 山田(やまだ), or on most of its lines 山田 やまだ.
fn split_lone_cells(rows: &mut [Row]) {
    if rows.iter().any(|row| row.cells.len() > 1) {
        return;
    }
    let split = |word: &str, reading: &str| {
        let is_reading = to_katakana(&reading.replace(' ', "")).is_some() && !reading.is_empty();
        (is_reading && to_katakana(word).is_none() && !word.is_empty())
            .then(|| vec![word.to_owned(), reading.to_owned()])
    };
    let in_brackets = |cell: &str| {
        let (word, reading) = cell.strip_suffix([')', '）', '》'])?.rsplit_once(['(', '（', '《'])?;
        split(word.trim(), reading)
    };
    let after_space = |cell: &str| cell.match_indices(' ').find_map(|(at, _)| split(&cell[..at], cell[at..].trim()));
    let has_spaced_readings = 2 * rows.iter().filter(|row| after_space(row.cell(0)).is_some()).count() > rows.len();
    for row in rows {
        let cell = row.cell(0);
        let spaced = || after_space(cell).unwrap_or_else(|| cell.splitn(2, ' ').map(String::from).collect());
        if let Some(cells) = in_brackets(cell).or_else(|| has_spaced_readings.then(spaced)) {
            row.cells = cells;
        }
    }
}

/// Whether a cell may have markup left in it, or loses a space that matters, unlike the one in 山田 太郎.
fn is_odd(cell: &str) -> bool {
    let is_usual = |letter: char| letter.is_alphanumeric() || " ・･=＝-‐.&＆+＋/#'’".contains(letter);
    let parts_latin_words = |(at, _): (usize, &str)| {
        cell[..at].ends_with(|c: char| c.is_ascii_alphanumeric())
            && cell[at + 1..].starts_with(|c: char| c.is_ascii_alphanumeric())
    };
    !cell.chars().all(is_usual) || cell.match_indices(' ').any(parts_latin_words)
}

fn given(row: &Row, column: Option<usize>) -> Option<&str> {
    column.map(|column| row.cell(column)).filter(|cell| !NOTHING.contains(cell))
}

fn term_of(row: &Row, column: &WordColumn, columns: &Columns) -> Result<Option<Term>, String> {
    let reading = given(row, column.reading);
    let Some(written) = given(row, Some(column.word)) else {
        return reading.map_or(Ok(None), |reading| {
            Err(format!("the reading {reading} has no word; write it, or remove the row"))
        });
    };
    Ok(Some(Term {
        word: word_of(written)?,
        readings: reading.map_or(Ok(Vec::new()), readings_of)?,
        kind: given(row, columns.kind).and_then(kind_named).or(column.kind),
        like: given(row, columns.like).map(word_of).transpose()?,
        weight: given(row, columns.weight).map_or(Ok(1.0), weight_of)?,
    }))
}

fn word_of(cell: &str) -> Result<String, String> {
    // A spreadsheet keeps text that looks like a formula behind an apostrophe.
    let cell = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    let too_long = |_| format!("a term has at most {MAX_WORD_BYTES} bytes; write one word or name on each line");
    match given_word(cell).map_err(too_long)? {
        Some(word) if marker(&word).is_none() && word.contains(char::is_alphanumeric) => Ok(word),
        _ => Err(format!("\"{cell}\" cannot be a term; write a word with at least one letter")),
    }
}

fn readings_of(cell: &str) -> Result<Vec<String>, String> {
    let mut readings = Vec::new();
    for written in cell.split(BETWEEN_READINGS) {
        let letters = written.replace([' ', '・', '=', '＝'], "").replace(['-', '－', '―', '〜', '～'], "ー");
        match to_katakana(&letters) {
            Some(kana) if kana.is_empty() => {}
            Some(kana) if phones(&kana).is_some() => readings.push(kana),
            Some(_) => {
                return Err(format!("the reading \"{written}\" cannot be said; check its small kana and long marks"));
            }
            None => {
                return Err(format!(
                    "the reading \"{written}\" is not in kana; write it in hiragana or katakana, and if the columns are \
                     in another order, head them {COLUMN_NAMES}"
                ));
            }
        }
    }
    Ok(readings)
}

fn weight_of(cell: &str) -> Result<f64, String> {
    let number = cell.replace([',', '．'], ".");
    // 1,000 may be a thousand or one.
    let is_ambiguous = cell.split_once(',').is_some_and(|(whole, fraction)| whole != "0" && fraction.len() == 3);
    match number.parse::<f64>() {
        Ok(weight) if weight > 0.0 && weight <= MOST_WEIGHT && !is_ambiguous => Ok(weight),
        _ => Err(format!(
            "\"{cell}\" is no weight; write a number above 0 and up to {MOST_WEIGHT}, such as 0.5 or 3, or nothing"
        )),
    }
}
