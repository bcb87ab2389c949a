//! Writes folders whose files appear together or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::output_file::write_file_as;
use crate::error::{Error, Result};

/// Hidden, so that an import passes over one that a killed command left. The next export clears it away.
const STAGE: &str = ".iikae-partial";

/// Keeps new files aside until [`OutputFolder::commit`]. If it is dropped before that, the folder stays as it was.
pub struct OutputFolder {
    path: PathBuf,
    /// The outermost folder that did not exist before.
    created: Option<PathBuf>,
    /// Each file's path within the folder, in the order in which they are to appear.
    files: Vec<String>,
}

impl OutputFolder {
    pub fn new(path: &Path) -> Result<OutputFolder> {
        if path.is_file() || path == Path::new("-") {
            return Err(Error::input(format!("{} is not a folder; name one with --output", path.display())));
        }
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let created = path.ancestors().take_while(is_missing).last().map(Path::to_owned);
        let _ = std::fs::remove_dir_all(path.join(STAGE));
        Ok(OutputFolder { path: path.to_owned(), created, files: Vec::new() })
    }

    /// Where a file is, or will be.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// `name` may have folders, parted by `/`.
    pub fn write<T>(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let staged = self.path.join(STAGE).join(name);
        self.create_folder_of(&staged)?;
        let result = write_file_as(&staged, &self.path_of(name), write)?;
        self.files.push(name.to_owned());
        Ok(result)
    }

    /// Removes some files of an earlier export, and moves the new ones into their places.
    pub fn commit(mut self, outdated: &[String]) -> Result<()> {
        for file in outdated.iter().map(|name| self.path_of(name)).filter(|file| file.is_file()) {
            std::fs::remove_file(&file).map_err(|error| Error::file(&file, error))?;
        }
        for name in &self.files {
            let file = self.path_of(name);
            self.create_folder_of(&file)?;
            std::fs::rename(self.path.join(STAGE).join(name), &file).map_err(|error| Error::file(&file, error))?;
        }
        self.created = None;
        Ok(())
    }

    fn create_folder_of(&self, file: &Path) -> Result<()> {
        std::fs::create_dir_all(file.with_file_name("")).map_err(|error| Error::file(&self.path, error))
    }
}

impl Drop for OutputFolder {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(self.path.join(STAGE));
        let Some(created) = &self.created else { return };
        // Only empty folders go, since another program may have put something there meanwhile.
        for folder in self.path.ancestors().take_while(|folder| folder.starts_with(created)) {
            let _ = std::fs::remove_dir(folder);
        }
    }
}
