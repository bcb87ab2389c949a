//! What every connection to SQLite shares.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use crate::error::Result;
use crate::memory::{temp_root, use_temp_root};

/// How long to wait in silence for the short locks that recovery and checkpoints take.
pub const BRIEF_LOCK_WAIT: Duration = Duration::from_secs(60);

/// How often a waiting writer tries again.
pub const WRITER_POLL: Duration = Duration::from_millis(200);

pub fn connect(name: &Path, flags: OpenFlags) -> Result<Connection> {
    let connection = Connection::open_with_flags(name, flags)?;
    connection.busy_timeout(BRIEF_LOCK_WAIT)?;
    Ok(connection)
}

pub fn configure(connection: &Connection) -> rusqlite::Result<()> {
    connection.busy_timeout(BRIEF_LOCK_WAIT)?;
    connection.set_prepared_statement_cache_capacity(128);
    // On macOS, only a full sync reaches the disk rather than its cache. Other systems ignore the setting.
    connection.execute_batch(
        "PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
         PRAGMA journal_size_limit = 67108864",
    )
}

/// Chooses where the temporary files of the whole process go, SQLite's included. It must come before any
/// database is opened.
pub fn use_temp_folder(folder: &Path) -> Result<()> {
    use_temp_root(folder)?;
    Ok(Connection::open_in_memory()?.pragma_update(None, "temp_store_directory", temp_root().to_string_lossy())?)
}

pub fn is_busy(error: &rusqlite::Error) -> bool {
    error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
}

/// A file that SQLite keeps beside the database, which is beside the target of a symbolic link.
pub fn sibling(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.canonicalize().unwrap_or_else(|_| database.to_owned()).into_os_string();
    name.push(suffix);
    name.into()
}
