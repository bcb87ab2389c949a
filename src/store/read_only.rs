//! Reads a database that this user may not write, and that its owner may.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::{Connection, OpenFlags};

use super::connection::{connect, sibling};
use super::migrate::{FORMAT, format_version, migrate};
use super::transaction::{Db, Handle, Stamp};
use crate::error::Result;
use crate::memory::TempFolder;

const FLAGS: OpenFlags = OpenFlags::SQLITE_OPEN_READ_ONLY.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

const COPY_NAME: &str = "migrated.db";

pub struct ReadOnlyFile {
    path: PathBuf,
    /// A file of an older format cannot be migrated where it is.
    migrated: Mutex<Option<MigratedCopy>>,
}

struct MigratedCopy {
    folder: Arc<TempFolder>,
    /// The stamps of the file and of its log.
    made_from: [Stamp; 2],
}

impl ReadOnlyFile {
    pub fn new(path: PathBuf) -> Self {
        ReadOnlyFile { path, migrated: Mutex::new(None) }
    }

    pub fn format(&self) -> Result<usize> {
        format_version(&self.connect_to_file()?.connection)
    }

    /// Looks at the file anew each time, so that a reader which lives long sees what is written.
    pub fn connect(&self) -> Result<Db> {
        let made_from = [Stamp::of(&self.path), Stamp::of(&sibling(&self.path, "-wal"))];
        let db = self.connect_to_file()?;
        let mut migrated = self.migrated.lock().unwrap_or_else(PoisonError::into_inner);
        if db.verified(format_version(&db.connection))? == FORMAT {
            *migrated = None;
            return Ok(db);
        }
        let copy = match migrated.take() {
            Some(copy) if copy.made_from == made_from => copy,
            _ => {
                let folder = TempFolder::new()?;
                db.copy_to(&folder.path().join(COPY_NAME))?;
                migrate(&Connection::open(folder.path().join(COPY_NAME))?)?;
                MigratedCopy { folder: Arc::new(folder), made_from }
            }
        };
        let folder = migrated.insert(copy).folder.clone();
        Ok(Db::new(Handle::Copy { connection: connect(&folder.path().join(COPY_NAME), FLAGS)?, _folder: folder }))
    }

    /// While the owner has the file open there is a log, and SQLite's locks work. Otherwise they
    /// would need files that this user cannot make, or must not, since the owner could not write
    /// them. The file is then read without locks, and watched for changes.
    fn connect_to_file(&self) -> Result<Db> {
        let stamp = Stamp::of(&self.path);
        let log = sibling(&self.path, "-wal");
        if log.exists() {
            let connection = connect(&self.path, FLAGS)?;
            match format_version(&connection) {
                Ok(_) => return Ok(Db::new(Handle::Own(connection))),
                Err(error) if log.exists() => return Err(error),
                // The owner has just closed it.
                Err(_) => return self.connect_to_file(),
            }
        }
        let escaped: String =
            self.path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}")).collect();
        let connection = connect(format!("file:{escaped}?immutable=1").as_ref(), FLAGS | OpenFlags::SQLITE_OPEN_URI)?;
        Ok(Db::new(Handle::Unlocked(connection, stamp)))
    }
}
