//! Hears of every change through temporary triggers, and gathers the steps.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::ValueRef;

use super::steps::{Action, Cell, Columns, Step, StepWriter};
use crate::error::Result;
use crate::memory::{temp_fault, temp_file};
use crate::store::CountTable;

/// Steps are compressed and put aside whenever a table has this many bytes of them.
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
pub struct Chunk<'a> {
    pub table: &'a str,
    pub columns: &'a Columns,
    pub steps: Vec<u8>,
}

struct Table {
    columns: Columns,
    writer: StepWriter,
    /// The earlier chunks end to end, and the length of each.
    put_aside: Option<(File, Vec<usize>)>,
}

impl Table {
    fn put_chunk_aside(&mut self) -> Result<()> {
        let steps = std::mem::take(&mut self.writer).finish()?;
        let (file, lengths) = match &mut self.put_aside {
            Some(put_aside) => put_aside,
            None => self.put_aside.insert((temp_file()?, Vec::new())),
        };
        lengths.push(steps.len());
        file.write_all(&steps).map_err(temp_fault)
    }
}

#[derive(Clone)]
pub struct Recorder {
    tables: Arc<Mutex<BTreeMap<String, Table>>>,
    is_paused: Arc<AtomicBool>,
}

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
        let recorder = Recorder { tables: Arc::new(Mutex::new(tables)), is_paused: Arc::default() };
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
        if self.is_paused.load(Ordering::Relaxed) {
            return Ok(());
        }
        let mut tables = self.lock();
        let table = tables.get_mut(table).expect("only known tables are reported");
        table.writer.push(step(&table.columns)?)?;
        if table.writer.size() >= CHUNK_BYTES {
            table.put_chunk_aside()?;
        }
        Ok(())
    }

    pub fn pause(&self, is_paused: bool) {
        self.is_paused.store(is_paused, Ordering::Relaxed);
    }

    /// The statements that begin and that end the recording of a table which has no triggers as a rule.
    pub fn scripts_for(&self, table: &str) -> [String; 2] {
        let drops =
            ["_inserted", "_deleted", "_updated"].map(|function| format!("DROP TRIGGER \"{table}{function}\";"));
        [triggers(table, &self.lock()[table].columns), drops.concat()]
    }

    /// Hands over the steps so far. Tables are undone each by itself, so only the order within one matters.
    /// `save` must change no table that is recorded.
    pub fn drain(&self, mut save: impl FnMut(Chunk<'_>) -> Result<()>) -> Result<()> {
        for (table, Table { columns, writer, put_aside }) in self.lock().iter_mut() {
            if let Some((mut file, lengths)) = put_aside.take() {
                file.rewind().map_err(temp_fault)?;
                for length in lengths {
                    let mut steps = vec![0; length];
                    file.read_exact(&mut steps).map_err(temp_fault)?;
                    save(Chunk { table, columns, steps })?;
                }
            }
            if writer.size() > 0 {
                save(Chunk { table, columns, steps: std::mem::take(writer).finish()? })?;
            }
        }
        Ok(())
    }

    pub fn clear(&self) {
        for table in self.lock().values_mut() {
            table.writer = StepWriter::default();
            table.put_aside = None;
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Table>> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner)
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
            put_aside: None,
        });
        if is_key { columns.key.push(column) } else { columns.others.push(column) }
    }
    let unrecorded = [&HISTORY_TABLES[..], &LOOK_UP_TABLES, &PACKING_TABLES].concat();
    // A table with no key is `_unfinished`, or is not iikae's.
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
