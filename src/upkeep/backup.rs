//! Copies a database while it is in use.

use std::path::Path;

use crate::error::{Error, Result};
use crate::workspace::Workspace;

impl Workspace {
    /// Writes a consistent copy to a new file, and returns its size in bytes. Writers go on
    /// undisturbed, and the file appears only when it is complete.
    pub fn backup(&self, path: impl AsRef<Path>) -> Result<u64> {
        let path = path.as_ref();
        self.require_other_file(path)?;
        // A log left beside the name would be applied to the copy, and ruin it.
        if ["", "-wal"].iter().any(|suffix| Path::new(&format!("{}{suffix}", path.display())).exists()) {
            return Err(Error::input(format!(
                "{} exists; choose a new name, or delete the old file first",
                path.display()
            )));
        }
        self.observer.stage("Copying the database", None);
        let failed = |error| Error::file(path, error);
        let folder = std::path::absolute(path).map_err(failed)?.with_file_name("");
        let copy = tempfile::Builder::new().prefix(".iikae-backup-").tempfile_in(folder).map_err(failed)?;
        self.store.copy_to(copy.path())?;
        copy.as_file().set_permissions(self.path().metadata()?.permissions()).map_err(failed)?;
        let file = copy.persist_noclobber(path).map_err(|error| failed(error.error))?;
        Ok(file.metadata().map_err(failed)?.len())
    }
}
