//! The small tables that people type, or save from a spreadsheet: any separator, encoding and quoting, or Excel's own file.

use super::decode::{Footprint, Holding, Input, Lines};
use super::read::{Record, workbook_rows};
use super::words::is_blank;
use crate::error::{Error, Result};
use crate::japanese::fold_text;

/// The whole table is held in memory.
const MOST_ROWS: usize = 1_000_000;

/// In the order in which they are preferred.
const SEPARATORS: [char; 7] = ['\t', ',', ';', '，', '|', '、', '；'];

/// A row with any content.
pub struct Row {
    /// Its first line, or its row in the sheet.
    pub line: u64,
    /// Folded and trimmed.
    pub cells: Vec<String>,
}

impl Row {
    /// A cell beyond the end of the row is empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The rows of each sheet. A file of text is one sheet.
pub fn read(input: &Input) -> Result<Vec<Vec<Row>>> {
    let sheets = match workbook_rows(input, MOST_ROWS)? {
        Some(sheets) => sheets,
        None => vec![text_rows(input)?],
    };
    let tidy = |(line, cells): (u64, Vec<String>)| {
        let cells: Vec<String> = cells.iter().map(|cell| fold_text(cell).trim().to_owned()).collect();
        cells.iter().any(|cell| !is_blank(cell)).then_some(Row { line, cells })
    };
    Ok(sheets.into_iter().map(|rows| rows.into_iter().filter_map(tidy).collect()).collect())
}

fn text_rows(input: &Input) -> Result<Vec<(u64, Vec<String>)>> {
    let mut reader = Lines::open(input)?;
    let mut lines: Vec<(u64, String)> = Vec::new();
    let mut held = Holding::new(input, Footprint::LIST);
    while let Some((number, line)) = reader.next_owned()? {
        held.add(number, line.len())?;
        if lines.len() == MOST_ROWS {
            return Err(Error::at_line(&input.name, number, format!("a list has at most {MOST_ROWS} rows; split it")));
        }
        // Excel takes a first line such as `sep=;` for the separator.
        let is_remark = line.starts_with("# ") || (lines.is_empty() && line.starts_with("sep="));
        if !is_remark {
            lines.push((number, line));
        }
    }
    let lines_with = |separator: &char| lines.iter().filter(|(_, line)| line.contains(*separator)).count();
    let separator = SEPARATORS.into_iter().rev().max_by_key(lines_with).unwrap_or('\t');

    let unclosed = |line| Error::at_line(&input.name, line, "a quote is never closed; close it, or take it out");
    let mut rows = Vec::new();
    let mut record = Record::new(separator);
    let mut first_line = None;
    for (number, line) in &lines {
        let start = *first_line.get_or_insert(*number);
        if let Some(cells) = record.feed(line, false).map_err(|()| unclosed(start))? {
            rows.push((start, cells));
            first_line = None;
        }
    }
    first_line.map_or(Ok(rows), |line| Err(unclosed(line)))
}
