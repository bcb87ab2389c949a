//! Opens the database, and hands out connections to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::connection::{BRIEF_LOCK_WAIT, WRITER_POLL, configure, connect, is_busy, sibling};
use super::faults::{is_disk_full, read_only};
use super::history::Recorder;
use super::loading::LOCK_SUFFIX;
use super::migrate::{FORMAT, format_version, migrate};
use super::pool::Pool;
use super::read_only::ReadOnlyFile;
use super::transaction::{Db, Handle};
use crate::cancellation::Cancellation;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::Budget;

const WRITABLE: OpenFlags = OpenFlags::SQLITE_OPEN_READ_WRITE.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

/// One database.
#[derive(Clone)]
pub struct Store {
    access: Access,
    path: PathBuf,
    pub budget: Budget,
    pub cancellation: Cancellation,
    /// Whether a commit waits for the disk.
    syncs: bool,
}

#[derive(Clone)]
enum Access {
    /// With the connections of readers. A writer has its own, which carries history's triggers.
    Writable(Arc<Pool>),
    ReadOnly(Arc<ReadOnlyFile>),
}

impl Store {
    pub fn open(path: &Path, create: bool) -> Result<Store> {
        let store = Store::open_unlabelled(path, create);
        store.map_err(|error| error.within(path.display()))
    }

    fn open_unlabelled(path: &Path, create: bool) -> Result<Store> {
        if path.is_dir() {
            return Err(Error::database("this is a folder, not an iikae database; name a file with --db"));
        }
        if !create && !path.exists() {
            return Err(no_database());
        }
        // An absolute path cannot be mistaken for ":memory:" or a URI.
        let path = std::path::absolute(path)?;
        let has_log = sibling(&path, "-wal").exists();
        let connection = connect(&path, if create { WRITABLE | OpenFlags::SQLITE_OPEN_CREATE } else { WRITABLE })?;
        // Closing would fold another program's log into its file before we have refused it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log)?;
        if connection.is_readonly("main")? || (!has_log && cannot_make_log(&connection)) {
            let file = ReadOnlyFile::new(path.clone());
            if file.format()? == 0 {
                return Err(no_database());
            }
            return Ok(Store::new(Access::ReadOnly(Arc::new(file)), path));
        }
        match format_version(&connection)? {
            0 if !create => return Err(no_database()),
            version if version < FORMAT => migrate(&connection)?,
            _ => {}
        }
        use_write_ahead_log(&connection)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;

        Ok(Store::new(Access::Writable(Arc::new(Pool::new(&path, WRITABLE)?)), path))
    }

    fn new(access: Access, path: PathBuf) -> Store {
        Store { access, path, budget: Budget::of_machine(), cancellation: Cancellation::new(), syncs: true }
    }

    /// For a copy that is thrown away, and so need never reach the disk.
    pub fn without_syncing(self) -> Store {
        Store { syncs: false, ..self }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a path is this database or one of the files that SQLite keeps beside it.
    pub fn owns(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        ["", "-wal", "-shm", LOCK_SUFFIX].iter().any(|suffix| path == sibling(&self.path, suffix))
    }

    /// A consistent view of the data, which writers neither wait for nor disturb.
    pub fn read(&self) -> Result<Db> {
        let db = match &self.access {
            Access::Writable(pool) => {
                Db::new(Handle::Pooled(pool.get()?)).within(&self.path, self.budget, &self.cancellation)?
            }
            Access::ReadOnly(_) => self.unshared()?,
        };
        db.connection.execute_batch("BEGIN")?;
        Ok(db)
    }

    /// A connection that nothing else will use, outside any transaction.
    pub(super) fn unshared(&self) -> Result<Db> {
        let db = match &self.access {
            Access::Writable(_) => Db::new(Handle::Own(connect(&self.path, WRITABLE)?)),
            Access::ReadOnly(file) => file.connect()?,
        };
        configure(&db.connection)?;
        if !self.syncs {
            db.connection.pragma_update(None, "synchronous", "OFF")?;
        }
        db.within(&self.path, self.budget, &self.cancellation)
    }

    /// A connection that may write, and leaves no history.
    pub(super) fn unrecorded(&self) -> Result<Db> {
        match self.access {
            Access::Writable(_) => self.unshared(),
            Access::ReadOnly(_) => Err(read_only()),
        }
    }

    /// The right to write. Waits for other writers as long as it takes, calling `waiting` once.
    pub fn write(&self, waiting: &dyn Fn()) -> Result<Db> {
        let mut db = self.unrecorded()?;
        db.recorder = Some(Recorder::attach(&db.connection)?);
        db.begin_writing(waiting)?;
        Ok(db)
    }

    /// The right to write to a copy that nobody else has, without adding to its history.
    pub fn write_to_copy(&self) -> Result<Db> {
        let db = self.unrecorded()?;
        db.begin_writing(&|| ())?;
        Ok(db)
    }

    /// Writes the file anew without its free space, and empties the log, which may hold old pages. If there is
    /// no room for the new copy, this fails, but has cut the free pages off.
    pub fn vacuum(&self, waiting: &dyn Fn()) -> Result<()> {
        let db = self.unrecorded()?;
        let write_anew = || db.wait_to_execute("PRAGMA auto_vacuum = INCREMENTAL; VACUUM", waiting);
        match write_anew() {
            Err(error) if is_disk_full(&error) => {
                db.empty_log()?;
                db.release_free_pages()?;
                write_anew()?;
            }
            outcome => outcome?,
        }
        if db.one("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))? {
            return Err(Error::database(
                "another program is still reading old pages, so they remain; close it and run `iikae compact` again",
            ));
        }
        Ok(())
    }

    /// Its size on disk, with its log.
    pub fn bytes(&self) -> u64 {
        ["", "-wal"]
            .iter()
            .filter_map(|suffix| sibling(&self.path, suffix).metadata().ok())
            .map(|file| file.len())
            .sum()
    }
}

fn no_database() -> Error {
    Error::new(
        ErrorKind::NotFound,
        "there is no database here; name one with --db, or start one with `iikae corpus add`",
    )
}

fn cannot_make_log(connection: &Connection) -> bool {
    let first_read = connection.pragma_query_value(None, "user_version", |_| Ok(()));
    first_read
        .is_err_and(|error| matches!(error.sqlite_error_code(), Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)))
}

/// Switching needs the file alone and does not wait by itself, so two first commands may collide.
fn use_write_ahead_log(connection: &Connection) -> Result<()> {
    let deadline = Instant::now() + BRIEF_LOCK_WAIT;
    loop {
        match connection.pragma_update(None, "journal_mode", "WAL") {
            Err(error) if is_busy(&error) && Instant::now() < deadline => std::thread::sleep(WRITER_POLL / 10),
            outcome => return Ok(outcome?),
        }
    }
}
