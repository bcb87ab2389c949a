//! Hears of every change through temporary triggers, and gathers the steps in memory.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::ValueRef;

use super::steps::{Action, Cell, Columns, Step, StepWriter};
use crate::error::Result;
use crate::store::CountTable;

/// Steps are compressed whenever a table has this many bytes of them.
const CHUNK_BYTES: usize = 4 << 20;

const HISTORY_TABLES: [&str; 2] = ["_commit", "_undo"];

/// They only speed up look-ups, and are made again for a past state.
pub const LOOK_UP_TABLES: [&str; 5] = ["_posting", "_unposted", "_pair", "_lm_word", "_lm_ngram"];

/// They are counted again for a past state.
const PACKING_TABLES: [&str; 2] = ["_block", "_unpacked"];

/// Their new rows are told by their ids, which `_commit` has.
const GROWING_TABLES: [&str; 4] = ["_sentence", "_word", "_lexeme", "_evaluation"];

/// All that ever changes of a sentence. Its long columns are not read for an update.
const PLACE_COLUMNS: [&str; 2] = ["document_id", "position"];

/// A row of `_undo`.
pub struct Chunk {
    pub table: String,
    pub columns: Columns,
    pub steps: Vec<u8>,
}

struct Table {
    columns: Columns,
    writer: StepWriter,
    finished: Vec<Vec<u8>>,
}

#[derive(Clone)]
pub struct Recorder(Arc<Mutex<BTreeMap<String, Table>>>);

impl Recorder {
    /// Must come before the transaction, or rolling back would remove the triggers.
    pub fn attach(connection: &Connection) -> Result<Recorder> {
        let tables = tables(connection)?;
        // Without this, the rows that INSERT OR REPLACE deletes would go unseen.
        let mut script = String::from("PRAGMA recursive_triggers = ON;");
        for (name, table) in &tables {
            if CountTable::ALL.iter().all(|counts| counts.name() != name) {
                script += &triggers(name, &table.columns);
            }
        }
        let recorder = Recorder(Arc::new(Mutex::new(tables)));
        recorder.add_function(connection, "_inserted", Recorder::inserted)?;
        recorder.add_function(connection, "_deleted", Recorder::deleted)?;
        recorder.add_function(connection, "_updated", Recorder::updated)?;
        connection.execute_batch(&script)?;
        Ok(recorder)
    }

    fn add_function(
        &self,
        connection: &Connection,
        name: &str,
        record: fn(&Recorder, &str, &[ValueRef<'_>]) -> Result<()>,
    ) -> Result<()> {
        let recorder = self.clone();
        let function = move |call: &mut Context<'_>| {
            let values: Vec<ValueRef<'_>> = (1..call.len()).map(|index| call.get_raw(index)).collect();
            record(&recorder, call.get_raw(0).as_str()?, &values)
                .map_err(|error| rusqlite::Error::UserFunctionError(error.into()))?;
            Ok(true)
        };
        Ok(connection.create_scalar_function(name, -1, FunctionFlags::SQLITE_UTF8, function)?)
    }

    /// Takes a key, or the start of one.
    pub fn inserted(&self, table: &str, key: &[ValueRef<'_>]) -> Result<()> {
        self.push(table, |_| Ok(Step { action: Action::Inserted, key: cells(key)?, others: Vec::new() }))
    }

    /// Takes the key and then the other columns.
    pub fn deleted(&self, table: &str, row: &[ValueRef<'_>]) -> Result<()> {
        self.push(table, |columns| {
            let (key, others) = row.split_at(columns.key.len());
            Ok(Step { action: Action::Deleted, key: cells(key)?, others: cells(others)? })
        })
    }

    /// Takes the key, which never changes, and then the old and the new value of other columns.
    fn updated(&self, table: &str, row: &[ValueRef<'_>]) -> Result<()> {
        self.push(table, |columns| {
            let (key, pairs) = row.split_at(columns.key.len());
            let others = pairs.as_chunks().0.iter().map(|&[old, new]| Cell::between(old, new));
            Ok(Step { action: Action::Updated, key: cells(key)?, others: others.collect::<Result<_>>()? })
        })
    }

    fn push<'a>(&self, table: &str, step: impl FnOnce(&Columns) -> Result<Step<'a>>) -> Result<()> {
        let mut tables = self.lock();
        let table = tables.get_mut(table).expect("only known tables are reported");
        table.writer.push(step(&table.columns)?)?;
        if table.writer.size() >= CHUNK_BYTES {
            table.finished.push(std::mem::take(&mut table.writer).finish()?);
        }
        Ok(())
    }

    /// The steps so far. Tables are undone each by itself, so only the order within one matters.
    pub fn take(&self) -> Result<Vec<Chunk>> {
        let mut chunks = Vec::new();
        for (name, table) in self.lock().iter_mut() {
            if table.writer.size() > 0 {
                table.finished.push(std::mem::take(&mut table.writer).finish()?);
            }
            for steps in table.finished.drain(..) {
                chunks.push(Chunk { table: name.clone(), columns: table.columns.clone(), steps });
            }
        }
        Ok(chunks)
    }

    pub fn clear(&self) {
        for table in self.lock().values_mut() {
            table.writer = StepWriter::default();
            table.finished.clear();
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Table>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn cells<'a>(values: &[ValueRef<'a>]) -> Result<Vec<Cell<'a>>> {
    values.iter().map(|&value| Cell::of(value)).collect()
}

/// Read from the schema, so that a table which a migration adds has a history at once.
fn tables(connection: &Connection) -> Result<BTreeMap<String, Table>> {
    let mut statement = connection.prepare(
        "SELECT t.name, c.name, c.pk > 0 FROM sqlite_schema t, pragma_table_info(t.name) c
         WHERE t.type = 'table' AND t.name GLOB '_*' ORDER BY t.name, c.pk, c.cid",
    )?;
    let mut tables = BTreeMap::new();
    for row in statement.query_map([], |row| row.try_into())? {
        let (table, column, is_key): (String, String, bool) = row?;
        let Table { columns, .. } = tables.entry(table).or_insert_with(|| Table {
            columns: Columns { key: Vec::new(), others: Vec::new() },
            writer: StepWriter::default(),
            finished: Vec::new(),
        });
        if is_key { columns.key.push(column) } else { columns.others.push(column) }
    }
    let unrecorded = [&HISTORY_TABLES[..], &LOOK_UP_TABLES, &PACKING_TABLES].concat();
    // A table with no key is not iikae's.
    tables.retain(|name, table| !unrecorded.contains(&name.as_str()) && !table.columns.key.is_empty());
    Ok(tables)
}

fn triggers(table: &str, Columns { key, others }: &Columns) -> String {
    let list = |row: &str, columns: &[String]| -> String {
        columns.iter().map(|column| format!(", {row}.\"{column}\"")).collect()
    };
    let trigger = |event: &str, function: &str, values: String| {
        format!(
            "CREATE TEMP TRIGGER \"{table}{function}\" AFTER {event} ON main.\"{table}\"
             BEGIN SELECT {function}('{table}'{values}); END;"
        )
    };
    let changing = if table == "_sentence" { &others[..PLACE_COLUMNS.len()] } else { others };
    debug_assert!(table != "_sentence" || changing == PLACE_COLUMNS);
    let pairs: String = changing.iter().map(|column| format!(", old.\"{column}\", new.\"{column}\"")).collect();

    let mut script = trigger("DELETE", "_deleted", list("old", key) + &list("old", others));
    script += &trigger("UPDATE", "_updated", list("old", key) + &pairs);
    if !GROWING_TABLES.contains(&table) {
        script += &trigger("INSERT", "_inserted", list("new", key));
    }
    script
}
