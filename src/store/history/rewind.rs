//! Takes a copy of the database back to an earlier state.

use rusqlite::config::DbConfig;
use rusqlite::params_from_iter;

use super::CommitId;
use super::recorder::LOOK_UP_TABLES;
use super::steps::{Action, Cell, Columns, Step, decompress, read_steps};
use crate::error::Result;
use crate::store::faults::damaged;
use crate::store::{Db, Store, json};

impl Store {
    /// Undoes every later transaction, for good. The counts of corpora that have sentences are left
    /// as they are, for the caller to count again. Indexes and the rows of models are dropped.
    pub fn rewind(&self, state: CommitId) -> Result<()> {
        let db = self.unrecorded()?;
        db.begin_writing(&|| ())?;
        // Rows come back table by table, so references hold only at the end.
        db.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
        let chunks: Vec<i64> =
            db.all("SELECT id FROM _undo WHERE commit_id > ? ORDER BY id DESC", [state], |row| row.get(0))?;
        for chunk in chunks {
            let (table, columns, stored): (String, Columns, Vec<u8>) =
                db.one("SELECT table_name, columns, steps FROM _undo WHERE id = ?", [chunk], |row| {
                    Ok((row.get(0)?, json(row, 1)?, row.get(2)?))
                })?;
            for step in read_steps(&decompress(&stored)?)?.iter().rev() {
                db.undo(&table, &columns, step)?;
            }
        }
        db.execute_script(include_str!("rewind.sql"), state)?;
        for table in LOOK_UP_TABLES {
            db.execute(&format!("DELETE FROM {table}"), [])?;
        }
        // Runs are numbered on from here, while the ids of sentences are never used again.
        db.execute("UPDATE sqlite_sequence SET seq = (SELECT coalesce(max(id), 0) FROM _run) WHERE name = '_run'", [])?;
        db.commit()
    }
}

impl Db {
    fn undo(&self, table: &str, columns: &Columns, step: &Step<'_>) -> Result<()> {
        let conditions: Vec<String> =
            columns.key.iter().take(step.key.len()).map(|column| format!("\"{column}\" = ?")).collect();
        let wanted = conditions.join(" AND ");
        let rows = match step.action {
            Action::Inserted => {
                self.execute(&format!("DELETE FROM {table} WHERE {wanted}"), params_from_iter(&step.key))?;
                return Ok(());
            }
            Action::Deleted => {
                let names = [&columns.key[..], &columns.others].concat();
                let marks = vec!["?"; names.len()].join(", ");
                let sql = format!("INSERT INTO {table} (\"{}\") VALUES ({marks})", names.join("\", \""));
                self.execute(&sql, params_from_iter(step.key.iter().chain(&step.others)))?
            }
            Action::Updated => {
                let changed = || columns.others.iter().zip(&step.others).filter(|(_, cell)| **cell != Cell::Same);
                let assignment = |(column, cell): (&String, &Cell<'_>)| match cell {
                    Cell::Offset(_) => format!("\"{column}\" = \"{column}\" + ?"),
                    _ => format!("\"{column}\" = ?"),
                };
                let assignments: Vec<String> = changed().map(assignment).collect();
                if assignments.is_empty() {
                    return Ok(());
                }
                let sql = format!("UPDATE {table} SET {} WHERE {wanted}", assignments.join(", "));
                self.execute(&sql, params_from_iter(changed().map(|(_, cell)| cell).chain(&step.key)))?
            }
        };
        if rows == 1 { Ok(()) } else { Err(damaged("its history does not fit its data")) }
    }

    /// Names the runs whose history cannot be read.
    pub(in crate::store) fn history_problems(&self) -> Result<Vec<String>> {
        let mut problems = Vec::new();
        self.for_each("SELECT c.run_id, u.steps FROM _undo u LEFT JOIN _commit c ON c.id = u.commit_id", [], |row| {
            let run: Option<i64> = row.get(0)?;
            let stored: Vec<u8> = row.get(1)?;
            if !decompress(&stored).is_ok_and(|bytes| read_steps(&bytes).is_ok()) {
                problems.push(format!("the history of run {} cannot be read", run.unwrap_or_default()));
            }
            Ok(())
        })?;
        problems.dedup();
        Ok(problems)
    }
}
