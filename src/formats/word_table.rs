//! The lists in which people give words with their readings: user dictionaries, pronunciations and lists of words.

use super::decode::{Footprint, Holding, Input, Lines};
use super::small_table::{self, Row};
use super::terms::Columns;
use crate::error::Result;
use crate::japanese::fold_text;

const LINES_SAMPLED: usize = 200;

/// Not the tab, which any list may have between a word and its count.
const SEPARATORS: [char; 5] = [',', ';', '，', '；', '|'];

/// The rows of a list without its header. If a header names the columns, each row has the word, its reading and its
/// part of speech, in this order. A list that is no table has its cells between tabs, or else between spaces.
pub fn read(input: &Input) -> Result<Vec<Row>> {
    let sheets = if is_table(input) { small_table::read(input)? } else { vec![spaced_rows(input)?] };
    Ok(sheets.into_iter().flat_map(without_header).collect())
}

/// In any other list, a comma or a quote may be a word. A file that is no text may be a workbook.
fn is_table(input: &Input) -> bool {
    let Ok(mut lines) = Lines::open(input) else { return true };
    let mut sampled = 0;
    let mut separated = 0;
    while sampled < LINES_SAMPLED
        && let Ok(Some((_, line))) = lines.next()
    {
        sampled += usize::from(!line.trim().trim_matches(SEPARATORS).is_empty());
        separated += usize::from(line.split_once(SEPARATORS).is_some_and(are_cells));
    }
    input.extension() == "csv" || 2 * separated > sampled
}

/// Takes what stands on either side of a separator, which may also be a word or part of a number such as 1,000.
fn are_cells((before, after): (&str, &str)) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_number = before.ends_with(is_digit) && after.starts_with(is_digit);
    !before.trim().is_empty() && !is_number
}

fn spaced_rows(input: &Input) -> Result<Vec<Row>> {
    let mut lines = Lines::open(input)?;
    let mut rows = Vec::new();
    let mut held = Holding::new(input, Footprint::LIST);
    while let Some((line, text)) = lines.next()? {
        held.add(line, text.len())?;
        // Only tabs can leave a cell empty.
        let cells: Vec<String> = match text.trim().contains('\t') {
            true => text.trim().split('\t').map(|cell| unquoted(fold_text(cell).trim())).collect(),
            false => fold_text(text).split_whitespace().map(String::from).collect(),
        };
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}

/// A spreadsheet may quote every cell. A quote alone is a word.
fn unquoted(cell: &str) -> String {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if !inside.is_empty() => inside.replace("\"\"", "\""),
        _ => cell.to_owned(),
    }
}

fn without_header(mut rows: Vec<Row>) -> Vec<Row> {
    for row in &mut rows {
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }
    let columns = Columns::of(&rows);
    let Some(header) = columns.first_row.checked_sub(1).map(|index| &rows[index]) else { return rows };
    // 名前 alone or with its count may be a word of the list, and losing one would be worse than gaining one.
    if header.cells.len() == 1 || header.cells.iter().any(|cell| cell.parse::<f64>().is_ok()) {
        return rows;
    }
    let mut ordered = Vec::new();
    for row in &rows[columns.first_row..] {
        for words in &columns.words {
            let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column)).to_owned();
            let mut cells = vec![cell(Some(words.word)), cell(words.reading), cell(columns.kind)];
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !cells.is_empty() {
                ordered.push(Row { line: row.line, cells });
            }
        }
    }
    ordered
}
