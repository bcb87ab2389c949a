//! Opens the database, migrates it, and runs transactions.

use std::path::{Path, PathBuf};
use std::time::Duration;

use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use crate::error::{Error, ErrorKind, Result};

/// "iika", in the header of every database.
const APPLICATION_ID: i32 = 0x6969_6B61;

/// The format version is the number of these that have run. A released one is never edited.
const MIGRATIONS: &[&str] =
    &[include_str!("../../migrations/0001_tables.sql"), include_str!("../../migrations/0002_views.sql")];

/// How long to wait in silence for the short locks that recovery and checkpoints take.
const BRIEF_LOCK_WAIT: Duration = Duration::from_secs(60);

/// How often a waiting writer tries again.
const WRITER_POLL: Duration = Duration::from_millis(200);

const POOL_SIZE: u32 = 32;

/// A pool of connections to one database.
#[derive(Clone)]
pub struct Store {
    pool: r2d2::Pool<SqliteConnectionManager>,
    pub(super) address: Address,
    path: PathBuf,
}

/// What to hand SQLite to open the file.
#[derive(Clone)]
pub(super) struct Address {
    name: PathBuf,
    flags: OpenFlags,
}

/// A connection within a transaction, which rolls back unless it is committed.
pub struct Db {
    pub(super) connection: r2d2::PooledConnection<SqliteConnectionManager>,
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
        let mut address =
            Address { name: path.clone(), flags: OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX };
        let has_log = sibling(&path, "-wal").exists();
        let first = Address {
            flags: address.flags | if create { OpenFlags::SQLITE_OPEN_CREATE } else { OpenFlags::empty() },
            ..address.clone()
        };
        let mut connection = first.connect()?;
        // Closing would fold another program's log into its file before we have refused it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log)?;
        if !has_log && (connection.is_readonly("main")? || cannot_make_log(&connection)) {
            address = Address::immutable(&path);
            connection = address.connect()?;
        }
        match format_version(&connection)? {
            0 if !create => return Err(no_database()),
            version if version < MIGRATIONS.len() => migrate(&connection)?,
            _ => {}
        }
        if !connection.is_readonly("main")? {
            use_write_ahead_log(&connection)?;
        }
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;

        let manager = SqliteConnectionManager::file(&address.name)
            .with_flags(address.flags)
            .with_init(|connection| configure(connection));
        let pool = r2d2::Pool::builder().max_size(POOL_SIZE).min_idle(Some(0)).idle_timeout(None).max_lifetime(None);
        Ok(Store { pool: pool.build(manager)?, address, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a path is this database or one of the files that SQLite keeps beside it.
    pub fn owns(&self, path: &Path) -> bool {
        let (Ok(path), Ok(database)) = (path.canonicalize(), self.path.canonicalize()) else { return false };
        ["", "-wal", "-shm"].iter().any(|suffix| path == sibling(&database, suffix))
    }

    /// A consistent view of the data, which writers neither wait for nor disturb.
    pub fn read(&self) -> Result<Db> {
        let db = Db { connection: self.pool.get()? };
        db.connection.execute_batch("BEGIN")?;
        Ok(db)
    }

    /// The right to write. Waits for other writers as long as it takes, calling `waiting` once.
    pub fn write(&self, waiting: &dyn Fn()) -> Result<Db> {
        let db = Db { connection: self.pool.get()? };
        db.begin_writing(waiting)?;
        Ok(db)
    }

    /// Copies the database, as it is at one moment, into an empty file.
    pub fn copy_to(&self, target: &Path) -> Result<()> {
        let (source, mut copy) = (self.read()?, Connection::open(std::path::absolute(target)?)?);
        copy.pragma_update(None, "journal_mode", "OFF")?;
        let backup = rusqlite::backup::Backup::new(&source.connection, &mut copy)?;
        Ok(backup.run_to_completion(i32::MAX, WRITER_POLL, None)?)
    }
}

impl Address {
    /// For a file beside which no log can be made: without one, nobody can be writing to it.
    fn immutable(path: &Path) -> Address {
        let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}")).collect();
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        Address { name: format!("file:{escaped}?immutable=1").into(), flags }
    }

    pub fn connect(&self) -> Result<Connection> {
        let connection = Connection::open_with_flags(&self.name, self.flags)?;
        connection.busy_timeout(BRIEF_LOCK_WAIT)?;
        Ok(connection)
    }
}

impl Db {
    pub fn begin_writing(&self, waiting: &dyn Fn()) -> Result<()> {
        self.connection.busy_timeout(WRITER_POLL)?;
        let mut waiting = Some(waiting);
        let begun = loop {
            match self.connection.execute_batch("BEGIN IMMEDIATE") {
                Err(error) if is_busy(&error) => waiting.take().into_iter().for_each(|tell| tell()),
                outcome => break outcome,
            }
        };
        self.connection.busy_timeout(BRIEF_LOCK_WAIT)?;
        Ok(begun?)
    }

    pub fn commit(&self) -> Result<()> {
        Ok(self.connection.execute_batch("COMMIT")?)
    }

    pub fn roll_back(&self) {
        // SQLite has already rolled back after some failures, and then has nothing to undo.
        let _ = self.connection.execute_batch("ROLLBACK");
    }

    /// Rows inserted, updated or deleted through this connection so far.
    pub fn total_changes(&self) -> u64 {
        self.connection.total_changes()
    }
}

impl Drop for Db {
    fn drop(&mut self) {
        self.roll_back();
    }
}

fn configure(connection: &Connection) -> rusqlite::Result<()> {
    connection.busy_timeout(BRIEF_LOCK_WAIT)?;
    connection.set_prepared_statement_cache_capacity(128);
    connection.execute_batch(
        "PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL; PRAGMA cache_size = -131072;
         PRAGMA journal_size_limit = 67108864",
    )
}

fn no_database() -> Error {
    Error::new(
        ErrorKind::NotFound,
        "there is no database here; name one with --db, or start one with `iikae corpus add`",
    )
}

fn sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn is_busy(error: &rusqlite::Error) -> bool {
    error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
}

fn cannot_make_log(connection: &Connection) -> bool {
    let first_read = connection.pragma_query_value(None, "user_version", |_| Ok(()));
    first_read
        .is_err_and(|error| matches!(error.sqlite_error_code(), Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)))
}

/// Refuses files of other programs and of newer versions. An empty file has version 0.
fn format_version(connection: &Connection) -> Result<usize> {
    let (application, version, tables): (i32, u32, u32) = connection.query_row(
        "SELECT application_id, max(user_version, 0), (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| row.try_into(),
    )?;
    if application != APPLICATION_ID && (application, version, tables) != (0, 0, 0) {
        return Err(Error::database(
            "this is another program's database, not an iikae database; choose another file with --db",
        ));
    }
    if version as usize > MIGRATIONS.len() {
        let known = MIGRATIONS.len();
        return Err(Error::database(format!(
            "a newer iikae wrote this database (format {version}, and this one knows up to {known}); upgrade iikae"
        )));
    }
    Ok(version as usize)
}

/// New and old files pass through the same steps, all in one transaction.
fn migrate(connection: &Connection) -> Result<()> {
    connection.execute_batch("PRAGMA page_size = 8192; BEGIN IMMEDIATE")?;
    // Another process may have migrated while this one waited for the lock.
    for migration in &MIGRATIONS[format_version(connection)?..] {
        connection.execute_batch(migration)?;
    }
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    connection.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
    Ok(connection.execute_batch("COMMIT")?)
}

/// Switching needs the file alone and does not wait by itself, so two first commands may collide.
fn use_write_ahead_log(connection: &Connection) -> Result<()> {
    let deadline = std::time::Instant::now() + BRIEF_LOCK_WAIT;
    loop {
        match connection.pragma_update(None, "journal_mode", "WAL") {
            Err(error) if is_busy(&error) && std::time::Instant::now() < deadline => {
                std::thread::sleep(WRITER_POLL / 10)
            }
            outcome => return Ok(outcome?),
        }
    }
}
