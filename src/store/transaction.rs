//! A connection within a transaction.

use std::cell::{Cell, RefCell};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::Connection;

use super::RunId;
use super::connection::{BRIEF_LOCK_WAIT, WRITER_POLL, is_busy};
use super::history::Recorder;
use super::loading::{Load, ROWS_REMOVED_AT_ONCE};
use crate::cancellation::Cancellation;
use crate::error::{Error, Result};
use crate::memory::{Budget, TempFolder};

pub(super) enum Handle {
    Pooled(r2d2::PooledConnection<SqliteConnectionManager>),
    Own(Connection),
    /// To a file that is read without locks, as it was when the reading began.
    Unlocked(Connection, Stamp),
    /// To a copy, whose folder lasts as long as any connection to it.
    Copy {
        connection: Connection,
        _folder: Arc<TempFolder>,
    },
}

impl Deref for Handle {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        match self {
            Handle::Pooled(connection) => connection,
            Handle::Own(connection) | Handle::Unlocked(connection, _) | Handle::Copy { connection, .. } => connection,
        }
    }
}

impl DerefMut for Handle {
    fn deref_mut(&mut self) -> &mut Connection {
        match self {
            Handle::Pooled(connection) => connection,
            Handle::Own(connection) | Handle::Unlocked(connection, _) | Handle::Copy { connection, .. } => connection,
        }
    }
}

/// Shows whether a file has been written to.
#[derive(Clone, PartialEq)]
pub(super) struct Stamp {
    path: PathBuf,
    state: Option<(SystemTime, u64)>,
}

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        let state = path.metadata().and_then(|file| Ok((file.modified()?, file.len())));
        Stamp { path: path.to_owned(), state: state.ok() }
    }

    pub fn holds(&self) -> bool {
        *self == Stamp::of(&self.path)
    }
}

/// A connection within a transaction, which rolls back unless it is committed.
pub struct Db {
    pub(super) connection: Handle,
    pub(super) recorder: Option<Recorder>,
    /// The run that the logs put changes down to.
    pub(super) run: Cell<Option<RunId>>,
    pub(super) uncounted_rows: Cell<u64>,
    pub(super) load: RefCell<Option<Load>>,
    pub(super) path: PathBuf,
    pub budget: Budget,
    cancellation: RefCell<Cancellation>,
}

impl Db {
    pub(super) fn new(connection: Handle) -> Db {
        Db {
            connection,
            recorder: None,
            run: Cell::new(None),
            uncounted_rows: Cell::new(0),
            load: RefCell::new(None),
            path: PathBuf::new(),
            budget: Budget::of_machine(),
            cancellation: RefCell::default(),
        }
    }

    /// Takes what a store's connections share.
    pub(super) fn within(mut self, path: &Path, budget: Budget, cancellation: &Cancellation) -> Result<Db> {
        self.cancellation.replace(cancellation.clone());
        self.path = path.to_owned();
        self.budget = budget;
        self.set_cache_size(budget.for_page_cache())?;
        Ok(self)
    }

    /// Every statement asks this first, so any work that uses the database can be cancelled. SQLite's own interruption
    /// is kept to queries, since it would end a transaction behind the writer's back.
    pub fn require_not_cancelled(&self) -> Result<()> {
        self.cancellation.borrow().check()
    }

    pub(super) fn set_cache_size(&self, bytes: usize) -> Result<()> {
        // A negative size is in kibibytes.
        Ok(self.connection.pragma_update(None, "cache_size", -(bytes as i64 >> 10))?)
    }

    /// Waits for other writers as long as it takes, calling `waiting` once.
    pub fn begin_writing(&self, waiting: &dyn Fn()) -> Result<()> {
        let has_waited = Cell::new(false);
        let waiting_once = || {
            if !has_waited.replace(true) {
                waiting();
            }
        };
        let mut rows_at_once = ROWS_REMOVED_AT_ONCE;
        loop {
            self.wait_to_execute("BEGIN IMMEDIATE", &waiting_once)?;
            if !self.has_unfinished_load()? {
                return Ok(());
            }
            if self.is_being_loaded()? {
                self.connection.execute_batch("ROLLBACK")?;
                waiting_once();
                std::thread::sleep(WRITER_POLL);
                continue;
            }
            self.in_room_that_is_left(&mut rows_at_once, |rows| {
                self.remove_some_leftovers(rows)?;
                Ok(self.connection.execute_batch("COMMIT")?)
            })?;
            if !self.has_unfinished_load()? {
                // Failing to give the space back, as when another writer comes first, is no reason not to write.
                let _ = self.release_free_pages();
            }
        }
    }

    /// Waits for other writers as long as it takes, calling `waiting` once.
    pub(super) fn wait_to_execute(&self, sql: &str, waiting: &dyn Fn()) -> Result<()> {
        self.connection.busy_timeout(WRITER_POLL)?;
        let mut outcome = self.connection.execute_batch(sql);
        if outcome.as_ref().is_err_and(is_busy) {
            waiting();
        }
        while outcome.as_ref().is_err_and(is_busy) {
            self.require_not_cancelled()?;
            outcome = self.connection.execute_batch(sql);
        }
        self.connection.busy_timeout(BRIEF_LOCK_WAIT)?;
        Ok(outcome?)
    }

    /// Commits the data together with their history.
    pub fn commit(&self) -> Result<()> {
        if let Some(run) = self.run.get() {
            self.close_history(run)?;
        }
        self.commit_if_there_is_room()?;
        self.load.take();
        Ok(())
    }

    pub fn roll_back(&self) {
        self.load.take();
        // SQLite has already rolled back after some failures, and then has nothing to undo.
        let _ = self.connection.execute_batch("ROLLBACK");
        self.discard_steps();
    }

    /// Rolls back, returns the room that the transaction took in the log, and lets even a cancelled run clear up.
    pub fn roll_back_failed_run(&self) -> Result<()> {
        self.cancellation.take();
        self.roll_back();
        self.empty_log()
    }

    /// Rows of data inserted, updated or deleted through this connection so far.
    pub fn rows_changed(&self) -> u64 {
        self.connection.total_changes() - self.uncounted_rows.get()
    }

    /// Writes rows that only keep the books, and are no change to the data.
    pub(super) fn uncounted<T>(&self, write: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.rows_changed();
        let outcome = write();
        self.uncounted_rows.set(self.uncounted_rows.get() + self.rows_changed() - before);
        outcome
    }

    /// Passes on what was read, unless the file may have changed under the reader.
    pub(super) fn verified<T>(&self, read: Result<T>) -> Result<T> {
        match &self.connection {
            Handle::Unlocked(_, stamp) if !stamp.holds() => {
                Err(Error::database("its owner wrote to the database while it was being read; try again"))
            }
            _ => read,
        }
    }

    /// Copies what this transaction sees into an empty file.
    pub fn copy_to(&self, target: &Path) -> Result<()> {
        let mut copy = Connection::open(std::path::absolute(target)?)?;
        // Whoever keeps the copy syncs it, once it is complete.
        copy.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")?;
        let backup = rusqlite::backup::Backup::new(&self.connection, &mut copy)?;
        self.verified(backup.run_to_completion(i32::MAX, WRITER_POLL, None).map_err(Error::from))
    }
}

impl Drop for Db {
    fn drop(&mut self) {
        self.roll_back();
    }
}
