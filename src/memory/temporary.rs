//! Temporary files, which do not outlive a command however it ends.
//!
//! A file has no name, so the system removes it. A folder is locked by its user, and one that a killed
//! command left is removed by the next.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tempfile::TempDir;

use crate::error::{Error, ErrorKind, Result};

const FOLDER_PREFIX: &str = "iikae-temp-";
const LOCK_NAME: &str = ".lock";

/// Unlike /tmp, it is on a disk on every Unix system.
const ROOMY_FOLDER: &str = "/var/tmp";

static ROOT: OnceLock<PathBuf> = OnceLock::new();

/// Chooses the folder for the whole process. It must come before any temporary file.
pub fn use_temp_root(folder: &Path) -> Result<()> {
    let unusable = |error| Error::file(folder, error).within("--temp-dir");
    let folder = folder.canonicalize().map_err(unusable)?;
    tempfile::tempfile_in(&folder).map_err(unusable)?;
    ROOT.get_or_init(|| folder);
    Ok(())
}

pub fn temp_root() -> &'static Path {
    ROOT.get_or_init(|| {
        let is_chosen = std::env::var_os("TMPDIR").is_some_and(|folder| !folder.is_empty());
        if cfg!(unix) && !is_chosen && tempfile::tempfile_in(ROOMY_FOLDER).is_ok() {
            return ROOMY_FOLDER.into();
        }
        std::env::temp_dir()
    })
}

/// Says where the failure is, since that may be another disk than the database's.
pub fn temp_fault(error: std::io::Error) -> Error {
    let message = format!(
        "temporary files in {} cannot be used ({error}); free some space there, or name another folder with --temp-dir",
        temp_root().display()
    );
    Error::new(ErrorKind::Io, message).caused_by(error)
}

pub fn temp_file() -> Result<File> {
    tempfile::tempfile_in(temp_root()).map_err(temp_fault)
}

/// For files that need names. It is removed when dropped.
pub struct TempFolder {
    // Dropped first, since Windows cannot remove an open file.
    _lock: File,
    folder: TempDir,
}

impl TempFolder {
    pub fn new() -> Result<TempFolder> {
        sweep_temp_folders();
        TempFolder::within(temp_root()).map_err(temp_fault)
    }

    fn within(root: &Path) -> std::io::Result<TempFolder> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix(FOLDER_PREFIX).tempdir_in(root)?;
        let mut lock = File::create(folder.path().join(LOCK_NAME))?;
        // Only a lock that has been taken has content. Where there are no locks, nothing is swept.
        if lock.lock().is_ok() {
            lock.write_all(b"locked while in use\n")?;
        }
        Ok(TempFolder { _lock: lock, folder })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Removes the folders of commands that were killed.
pub fn sweep_temp_folders() {
    sweep(temp_root());
}

fn sweep(root: &Path) {
    let Ok(entries) = root.read_dir() else { return };
    for entry in entries.flatten() {
        let has_our_name = entry.file_name().as_encoded_bytes().starts_with(FOLDER_PREFIX.as_bytes());
        if has_our_name && entry.file_type().is_ok_and(|kind| kind.is_dir()) && is_abandoned(&entry.path()) {
            let _ = std::fs::remove_dir_all(entry.path());
        }
    }
}

fn is_abandoned(folder: &Path) -> bool {
    let lock = folder.join(LOCK_NAME);
    let was_taken = lock.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    // NFS gives an exclusive lock only on a file that is open for writing.
    was_taken && File::options().write(true).open(lock).is_ok_and(|file| file.try_lock().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweeping_removes_only_what_was_abandoned() {
        let root = tempfile::tempdir().unwrap();
        let in_use = TempFolder::within(root.path()).unwrap();
        let TempFolder { _lock: lock, folder } = TempFolder::within(root.path()).unwrap();
        let abandoned = folder.keep();
        drop(lock);
        let users_own = root.path().join("iikae-temp-notes");
        std::fs::create_dir(&users_own).unwrap();
        sweep(root.path());
        assert_eq!([in_use.path(), &abandoned, &users_own].map(Path::exists), [true, false, true]);
    }
}
