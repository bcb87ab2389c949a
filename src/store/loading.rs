//! Commits a large import in pieces that nobody can see, so that the write-ahead log stays small.
//!
//! Before a piece is committed, the few rows by which its data could be found are taken out: those of the
//! run, of a new corpus, and of new files. They are put back for the next piece, and stay in the last.
//! Meanwhile `_unfinished` says where the load began, and a lock file shows that it is still going on.
//! Other writers wait for it, or remove what it has left.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;

use super::connection::sibling;
use super::{Db, ObjectId};
use crate::error::{Error, Result};

pub(super) const LOCK_SUFFIX: &str = "-lock";

/// Larger pieces save no time.
const LARGEST_PIECE_BYTES: usize = 32 << 20;

/// Leftovers are removed in pieces too, since the disk may be full.
pub(super) const ROWS_REMOVED_AT_ONCE: u32 = 20_000;

/// Each table whose new rows are hidden, with the condition that finds them.
const HIDDEN: [(&str, &str); 5] = [
    ("_run", "id > (SELECT last_run FROM _unfinished)"),
    ("_object", "id > (SELECT last_object FROM _unfinished)"),
    ("_corpus", "id > (SELECT last_object FROM _unfinished)"),
    ("_input", "object_id > (SELECT last_object FROM _unfinished)"),
    ("_file", "id > (SELECT last_file FROM _unfinished)"),
];

/// Each table that may have leftovers, with its key, the column that tells new rows, and that column's mark.
const LEFTOVERS: [(&str, &str, &str, &str); 9] = [
    ("_sentence", "id", "id", "last_sentence"),
    ("_document", "id", "id", "last_document"),
    ("_block", "id", "corpus_id", "last_object"),
    ("_unigram", "corpus_id, w1", "corpus_id", "last_object"),
    ("_bigram", "corpus_id, w1, w2", "corpus_id", "last_object"),
    ("_trigram", "corpus_id, w1, w2, w3", "corpus_id", "last_object"),
    ("_frame", "corpus_id, case_id, noun_id, verb_id", "corpus_id", "last_object"),
    ("_lexeme", "id", "id", "last_lexeme"),
    ("_word", "id", "id", "last_word"),
];

/// The highest ids before a load, as `_unfinished` has them.
type Marks = (i64, ObjectId, i64, i64, i64, i64, i64);

pub(super) struct Load {
    marks: Marks,
    bytes_in_piece: usize,
    /// Taken for the first piece.
    lock: Option<LockFile>,
}

struct LockFile {
    path: PathBuf,
    _file: File,
}

impl LockFile {
    fn take(path: PathBuf) -> Result<LockFile> {
        let locked = File::create(&path).and_then(|file| file.lock().map(|()| file));
        Ok(LockFile { _file: locked.map_err(|error| Error::file(&path, error))?, path })
    }
}

impl Drop for LockFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

impl Db {
    /// Must come first in a run. From here until [`Db::end_load`], the caller may only add rows: to the
    /// tables above, and not to a document or a table of counts that existed.
    pub fn begin_load(&self) -> Result<()> {
        let marks = self.one(include_str!("load_marks.sql"), [self.run.get()], |row| row.try_into())?;
        self.load.replace(Some(Load { marks, bytes_in_piece: 0, lock: None }));
        Ok(())
    }

    /// The rest of the transaction is one piece.
    pub fn end_load(&self) {
        self.load.take();
    }

    /// Whether a corpus is being loaded, and did not exist before.
    pub fn is_loading_anew(&self, corpus: ObjectId) -> bool {
        self.load.borrow().as_ref().is_some_and(|load| corpus > load.marks.1)
    }

    /// Takes the size of some rows that were written, roughly, and commits a piece if one is full.
    pub(super) fn loaded(&self, bytes: usize) -> Result<()> {
        let mut load = self.load.borrow_mut();
        let Some(load) = load.as_mut() else { return Ok(()) };
        load.bytes_in_piece += bytes;
        if load.bytes_in_piece < LARGEST_PIECE_BYTES.min(self.budget.for_sorting()) {
            return Ok(());
        }
        load.bytes_in_piece = 0;
        if load.lock.is_none() {
            load.lock = Some(LockFile::take(self.lock_path())?);
        }
        self.unrecorded(|| {
            self.hide(load.marks)?;
            self.commit_if_there_is_room()?;
            self.wait_to_execute("BEGIN IMMEDIATE", &|| ())?;
            self.reveal()
        })
    }

    fn hide(&self, marks: Marks) -> Result<()> {
        self.execute("INSERT INTO _unfinished VALUES (?, ?, ?, ?, ?, ?, ?)", marks)?;
        for (table, is_new) in HIDDEN {
            self.connection.execute_batch(&format!(
                "CREATE TEMP TABLE IF NOT EXISTS hidden{table} AS SELECT * FROM {table} WHERE 0;
                 INSERT INTO hidden{table} SELECT * FROM {table} WHERE {is_new};
                 DELETE FROM {table} WHERE {is_new}"
            ))?;
        }
        // A run that is killed leaves no gap in the log's numbers.
        self.execute("UPDATE sqlite_sequence SET seq = ? WHERE name = '_run'", [marks.0]).map(drop)
    }

    fn reveal(&self) -> Result<()> {
        if self.execute("DELETE FROM _unfinished", [])? != 1 {
            return Err(Error::database(
                "another command took this import for dead, since its lock file was removed; run it again",
            ));
        }
        for (table, _) in HIDDEN {
            let sql = format!("INSERT INTO {table} SELECT * FROM hidden{table}; DELETE FROM hidden{table}");
            self.connection.execute_batch(&sql)?;
        }
        Ok(())
    }

    /// Changes rows without history, without counting them, and without following their references.
    fn unrecorded(&self, write: impl FnOnce() -> Result<()>) -> Result<()> {
        // Unlike the pragma, this works within a transaction.
        self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
        self.pause_history(true);
        let outcome = self.uncounted(write);
        self.pause_history(false);
        self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, true)?;
        outcome
    }

    fn lock_path(&self) -> PathBuf {
        sibling(&self.path, LOCK_SUFFIX)
    }

    pub(super) fn has_unfinished_load(&self) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM _unfinished)", [], |row| row.get(0))
    }

    /// Whether the command that began an unfinished load is still alive.
    pub(super) fn is_being_loaded(&self) -> Result<bool> {
        is_locked(&self.lock_path())
    }

    /// Removes a piece of what a dead load left, and its marker after the last.
    pub(super) fn remove_some_leftovers(&self, most_rows: u32) -> Result<()> {
        self.unrecorded(|| {
            for (table, key, column, mark) in LEFTOVERS {
                // The highest ids go first, since those of words must have no gaps.
                let order = if column == "id" { "ORDER BY id DESC" } else { "" };
                let sql = format!(
                    "DELETE FROM {table} WHERE ({key}) IN (SELECT {key} FROM {table}
                     WHERE {column} > (SELECT {mark} FROM _unfinished) {order} LIMIT {most_rows})"
                );
                if self.execute(&sql, [])? > 0 {
                    return Ok(());
                }
            }
            let _ = std::fs::remove_file(self.lock_path());
            self.execute("DELETE FROM _unfinished", []).map(drop)
        })
    }
}

fn is_locked(path: &Path) -> Result<bool> {
    let file = match File::open(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(false),
        // Windows says so of a file that its owner is deleting.
        Err(error) if cfg!(windows) && error.kind() == std::io::ErrorKind::PermissionDenied => return Ok(true),
        opened => opened.map_err(|error| Error::file(path, error))?,
    };
    match file.try_lock_shared() {
        Ok(()) => Ok(false),
        Err(TryLockError::WouldBlock) => Ok(true),
        Err(TryLockError::Error(error)) => Err(Error::file(path, error)),
    }
}
