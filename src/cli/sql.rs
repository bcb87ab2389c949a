//! Prints a query's rows as they come, so that a result need not fit in memory.

use super::console::Console;
use crate::error::{Error, Result};
use crate::report::Table;
use crate::store::QueryResult;

/// A query that fails within its first block has printed nothing.
const ROWS_PER_BLOCK: usize = 10_000;

pub fn run(query: &str, csv: bool, console: &Console) -> Result<()> {
    let json = console.global.json;
    if csv && json {
        return Err(Error::usage("give only one of --csv and --json"));
    }
    let workspace = console.workspace()?;
    console.stream(|out| {
        let mut blocks = 0;
        let mut rows = 0;
        workspace.store.query_in_blocks(query, ROWS_PER_BLOCK, |block| {
            let is_first = blocks == 0;
            blocks += 1;
            rows += block.rows.len();
            let text = if json {
                array_elements(&block, is_first)?
            } else if csv {
                Table::from(block).csv_lines(is_first)?
            } else {
                Table::from(block).to_terminal() + "\n"
            };
            out.write_all(text.as_bytes())?;
            Ok(out.flush()?)
        })?;
        if json {
            out.write_all(if rows == 0 { b"]\n" } else { b"\n]\n" })?;
        }
        Ok(())
    })
}

/// A stretch of one JSON array. It stays open, so a result that breaks off cannot pass for a whole one.
fn array_elements(block: &QueryResult, is_first: bool) -> Result<String> {
    let array = serde_json::to_string_pretty(&block.objects())?;
    let elements = array[1..array.len() - 1].trim_end();
    Ok(format!("{}{elements}", if is_first { "[" } else { "," }))
}
