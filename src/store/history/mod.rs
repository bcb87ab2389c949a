//! Keeps what each transaction changed, so that a copy of the file can be taken back to any of them.
//!
//! Triggers report every change to every table, so no operation can forget to. Two kinds of change
//! would cost more than they are worth, and are found again instead: new rows of the tables that
//! only grow, by their ids, and the counts and indexes of sentences, from the sentences.

mod logs;
mod recorder;
mod rewind;
mod steps;

use std::ops::RangeInclusive;

pub use logs::{CorpusDelta, LoggedFigures};
pub(super) use recorder::Recorder;
pub(super) use steps::decompress;

use super::{CountTable, Db, ObjectId, RunId, SentenceId, sql_number};
use crate::error::{ErrorKind, Result};

/// One transaction. A run has several if it keeps its finished steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommitId(i64);
sql_number!(CommitId);

impl Db {
    /// The state in which a run left the database, if history reaches back to it.
    pub fn state_after(&self, run: RunId) -> Result<Option<CommitId>> {
        self.one("SELECT max(id) FROM _commit WHERE run_id = ?", [run], |row| row.get(0))
    }

    /// The state in which a run found the database, if history reaches back to it.
    pub fn state_before(&self, run: RunId) -> Result<Option<CommitId>> {
        let sql = "SELECT max(id) FROM _commit WHERE id < (SELECT min(id) FROM _commit WHERE run_id = ?)";
        self.one(sql, [run], |row| row.get(0))
    }

    /// The ids that were given to sentences between two states.
    pub fn sentences_between(&self, before: CommitId, after: CommitId) -> Result<RangeInclusive<SentenceId>> {
        let last = |commit| self.one("SELECT last_sentence FROM _commit WHERE id = ?", [commit], |row| row.get(0));
        let SentenceId(earlier) = last(before)?;
        Ok(SentenceId(earlier + 1)..=last(after)?)
    }

    /// Ends the record of this transaction.
    pub(super) fn close_history(&self, run: RunId) -> Result<()> {
        self.save_steps()?;
        self.uncounted(|| self.execute(include_str!("close.sql"), [run]).map(drop))
    }

    fn save_steps(&self) -> Result<()> {
        let Some(recorder) = &self.recorder else { return Ok(()) };
        let sql = "INSERT INTO _undo VALUES (NULL, (SELECT coalesce(max(id), 0) + 1 FROM _commit), ?, ?, ?)";
        recorder.drain(|chunk| {
            self.uncounted(|| self.execute(sql, (chunk.table, super::Json(chunk.columns), chunk.steps)).map(drop))
        })
    }

    pub(super) fn pause_history(&self, is_paused: bool) {
        if let Some(recorder) = &self.recorder {
            recorder.pause(is_paused);
        }
    }

    /// Records each count that some work changes, for a corpus that has no sentences to count again.
    pub fn recording_counts<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let Some(recorder) = &self.recorder else { return work() };
        let scripts = CountTable::ALL.map(|table| recorder.scripts_for(table.name()));
        for [begin, _] in &scripts {
            self.connection.execute_batch(begin)?;
        }
        // After a failure, rolling back removes the triggers.
        let result = work()?;
        for [_, end] in &scripts {
            self.connection.execute_batch(end)?;
        }
        Ok(result)
    }

    pub(super) fn discard_steps(&self) {
        if let Some(recorder) = &self.recorder {
            recorder.clear();
        }
    }

    /// Does a part of a transaction, and undoes it alone if it fails. A failure of the database
    /// itself is the outer error, since it ends the whole transaction.
    pub fn attempt<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<Result<T>> {
        self.save_steps()?;
        let counted = self.rows_changed();
        let uncounted = self.uncounted_rows.get();
        self.connection.execute_batch("SAVEPOINT attempt")?;
        match work() {
            Ok(value) => {
                self.connection.execute_batch("RELEASE attempt")?;
                Ok(Ok(value))
            }
            Err(error) if matches!(error.kind(), ErrorKind::Database | ErrorKind::Cancelled) => Err(error),
            Err(error) => {
                self.connection.execute_batch("ROLLBACK TO attempt; RELEASE attempt")?;
                self.discard_steps();
                self.uncounted_rows.set(uncounted);
                self.uncounted_rows.set(uncounted + self.rows_changed() - counted);
                Ok(Err(error))
            }
        }
    }

    /// Records the counts of a corpus that has no sentences to count again, before they are deleted.
    pub(super) fn record_counts(&self, corpus: ObjectId) -> Result<()> {
        let Some(recorder) = &self.recorder else { return Ok(()) };
        for table in CountTable::ALL.map(CountTable::name) {
            self.for_each(&format!("SELECT * FROM {table} WHERE corpus_id = ?"), [corpus], |row| {
                let columns = row.as_ref().column_count();
                recorder.deleted(table, &(0..columns).map(|column| row.get_ref_unwrap(column)).collect::<Vec<_>>())
            })?;
            recorder.inserted(table, &[rusqlite::types::ValueRef::Integer(corpus.0)])?;
        }
        Ok(())
    }

    /// Makes this transaction the beginning of history. Whatever else it changes must come first.
    pub fn drop_history(&self) -> Result<()> {
        self.connection.execute_batch("DELETE FROM _removed_sentence; DELETE FROM _undo; DELETE FROM _commit")?;
        self.discard_steps();
        Ok(())
    }
}
