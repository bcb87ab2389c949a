//! Copies a database while it is in use, as it is or as it was.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::past::{Past, mend_look_ups};
use crate::error::{Error, Result};
use crate::store::RunId;
use crate::workspace::job::past::{beyond_history, find_run};
use crate::workspace::{Job, Workspace};

impl Workspace {
    /// Writes a consistent copy to a new file, and returns its size in bytes. Writers go on
    /// undisturbed, and the file appears only when it is complete.
    pub fn backup(&self, path: impl AsRef<Path>) -> Result<u64> {
        self.write_database(path.as_ref(), |partial| {
            self.observer.stage("Copying the database", None);
            self.store.read()?.copy_to(partial)
        })
    }

    /// As [`Workspace::backup`], but of the database as it stood after a run, with its history up
    /// to then.
    pub fn restore(&self, id: RunId, path: impl AsRef<Path>) -> Result<u64> {
        let job = Job::read(self)?;
        let run = find_run(&job, id)?;
        let state = job.db.state_after(id)?.ok_or_else(|| beyond_history(&run, "use a backup of that time"))?;
        self.write_database(path.as_ref(), |partial| {
            let past = Past::copy(self, &job, partial)?;
            past.rewind(state)?;
            let restored = past.mend_counts()?;
            mend_look_ups(&restored)?;
            // Free pages would still hold the later text.
            job.stage("Compacting");
            restored.store.vacuum(&|| ())
        })
    }

    /// Works in a hidden file beside `path`, whose name is fixed so that a second try clears away
    /// what a killed one left.
    fn write_database(&self, path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<u64> {
        let failed = |error| Error::file(path, error);
        self.require_other_file(path)?;
        require_new(path)?;
        let mut name = OsString::from(".");
        name.push(path.file_name().unwrap_or_default());
        let partial = with_suffix(&std::path::absolute(path).map_err(failed)?.with_file_name(name), ".partial");
        // A lock on the copy itself would shut SQLite out of it on macOS, on Windows and on NFS.
        let lock_path = with_suffix(&partial, "-held");
        let lock = File::options().write(true).create(true).truncate(false).open(&lock_path).map_err(failed)?;
        if let Err(std::fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::input(format!("another command is writing {}; choose a new name", path.display())));
        }
        let _removed_before_unlocking = TempPath::try_from_path(lock_path).map_err(failed)?;
        // That command may have finished just now.
        require_new(path)?;
        let file = File::create(&partial).map_err(failed)?;
        let partial = TempPath::try_from_path(partial).map_err(failed)?;
        let remove_logs = || ["-wal", "-shm"].map(|suffix| std::fs::remove_file(with_suffix(&partial, suffix)));
        let _ = remove_logs();
        let permissions = self.path().metadata()?.permissions();
        #[cfg(unix)]
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600)).map_err(failed)?;

        let written = write(&partial);
        let _ = remove_logs();
        written?;
        file.set_permissions(permissions).and_then(|()| file.sync_all()).map_err(failed)?;
        partial.persist_noclobber(path).map_err(|error| failed(error.error))?;
        Ok(file.metadata().map_err(failed)?.len())
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn require_new(path: &Path) -> Result<()> {
    // A log left beside the name would be applied to the copy, and ruin it.
    if path.exists() || with_suffix(path, "-wal").exists() {
        let path = path.display();
        return Err(Error::input(format!("{path} exists; choose a new name, or delete the old file first")));
    }
    Ok(())
}
