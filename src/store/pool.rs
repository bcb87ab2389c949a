//! The connections of readers.

use std::path::Path;

use r2d2::PooledConnection;
use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::{Connection, OpenFlags};

use super::connection::configure;
use crate::error::Result;

const POOL_SIZE: u32 = 32;

pub struct Pool(r2d2::Pool<SqliteConnectionManager>);

impl Pool {
    pub fn new(path: &Path, flags: OpenFlags) -> Result<Pool> {
        let manager =
            SqliteConnectionManager::file(path).with_flags(flags).with_init(|connection| configure(connection));
        let pool = r2d2::Pool::builder().max_size(POOL_SIZE).min_idle(Some(0)).idle_timeout(None).max_lifetime(None);
        Ok(Pool(pool.build(manager)?))
    }

    pub fn get(&self) -> Result<PooledConnection<SqliteConnectionManager>> {
        Ok(self.0.get()?)
    }
}

/// r2d2's own thread may keep its pool alive for a moment. The connections must close now, since the
/// last one folds the log into the file, which the caller may be about to move or copy.
impl Drop for Pool {
    fn drop(&mut self) {
        let idle: Vec<_> = std::iter::from_fn(|| self.0.try_get()).collect();
        for mut pooled in idle {
            if let Ok(stand_in) = Connection::open_in_memory() {
                *pooled = stand_in;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_closes_the_file_while_another_thread_still_has_the_pool() {
        let folder = tempfile::tempdir().unwrap();
        let pool = Pool::new(&folder.path().join("a.db"), OpenFlags::default()).unwrap();
        pool.get().unwrap().execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE t (x)").unwrap();
        let _held_by_r2d2 = pool.0.clone();
        assert!(folder.path().join("a.db-wal").exists());
        drop(pool);
        assert!(!folder.path().join("a.db-wal").exists());
    }
}
