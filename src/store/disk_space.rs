//! Keeps a full disk from trapping the database, and gives space back without needing any.
//!
//! A commit only reaches the write-ahead log, and a checkpoint later copies it into the file. If the file could not
//! grow for that, the log could never be emptied, and no later write would find room, not even one that deletes.

use super::Db;
use super::connection::BRIEF_LOCK_WAIT;
use super::faults::{disk_full, is_disk_full};
use crate::error::Result;

/// For the pages that the commit itself still writes.
const SPARE_BYTES: u64 = 128 << 10;

/// The most pages that one transaction gives back. Some of them may have to be moved, which takes room in the log.
const PAGES_RELEASED_AT_ONCE: u32 = 2048;

/// After a step has found no room, it is tried again this many times smaller.
const SHRINKAGE: u32 = 8;

/// The value of `PRAGMA auto_vacuum` under which a file can be cut short in place.
const INCREMENTAL_VACUUM: u64 = 2;

impl Db {
    /// Commits, or fails as a full disk does if the file could not take what this transaction adds.
    pub(super) fn commit_if_there_is_room(&self) -> Result<()> {
        let file_bytes = self.path.metadata().map_or(u64::MAX, |file| file.len());
        let growth = (self.pragma("page_count")? * self.pragma("page_size")?).saturating_sub(file_bytes);
        self.require_room(growth)?;
        self.connection.execute_batch("COMMIT")?;
        if growth > 0 {
            // The file takes its room now, before the next transaction's log can.
            let _ = self.connection.query_row("PRAGMA wal_checkpoint(PASSIVE)", [], |_| Ok(()));
        }
        Ok(())
    }

    fn require_room(&self, growth: u64) -> Result<()> {
        let most_unwritten = self.budget.for_page_cache() as u64;
        if growth == 0 || self.has_free_bytes(growth + most_unwritten + SPARE_BYTES) {
            return Ok(());
        }
        self.connection.cache_flush()?;
        if self.has_free_bytes(growth + SPARE_BYTES) { Ok(()) } else { Err(disk_full()) }
    }

    /// A file system that does not tell its size is taken to have room.
    fn has_free_bytes(&self, bytes: u64) -> bool {
        fs4::statvfs(&self.path).ok().is_none_or(|disk| disk.total_space() == 0 || disk.available_space() >= bytes)
    }

    /// Cuts the free pages off the file, and empties the log. No transaction may be open.
    pub(super) fn release_free_pages(&self) -> Result<()> {
        if self.pragma("auto_vacuum")? == INCREMENTAL_VACUUM {
            let mut pages = PAGES_RELEASED_AT_ONCE;
            while self.pragma("freelist_count")? > 0 {
                self.in_room_that_is_left(&mut pages, |pages| {
                    self.for_each(&format!("PRAGMA incremental_vacuum({pages})"), [], |_| Ok(()))
                })?;
            }
        } else if !self.has_free_bytes(self.pragma("freelist_count")? * self.pragma("page_size")?) {
            // A file of an earlier release can only be written anew, which works if what it holds is small.
            let _ = self.connection.execute_batch("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
        }
        self.empty_log()
    }

    /// Runs a transaction of some size, and empties the log after it. If it finds no room, it is undone, and `size`
    /// shrinks for the caller's next try.
    pub(super) fn in_room_that_is_left(&self, size: &mut u32, write: impl FnOnce(u32) -> Result<()>) -> Result<()> {
        match write(*size) {
            Err(error) if is_disk_full(&error) && *size > 1 => {
                // SQLite may have rolled back already.
                let _ = self.connection.execute_batch("ROLLBACK");
                *size = size.div_ceil(SHRINKAGE);
            }
            outcome => outcome?,
        }
        self.empty_log()
    }

    /// Does what it can without waiting for readers.
    pub(super) fn empty_log(&self) -> Result<()> {
        self.connection.busy_timeout(std::time::Duration::ZERO)?;
        let _ = self.connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(()));
        Ok(self.connection.busy_timeout(BRIEF_LOCK_WAIT)?)
    }

    fn pragma(&self, name: &str) -> Result<u64> {
        Ok(self.connection.pragma_query_value(None, name, |row| super::unsigned(row, 0))?)
    }
}
