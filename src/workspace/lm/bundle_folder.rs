//! The folder that a bundle is written into.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::arpa;
use crate::ngram::Model;
use crate::workspace::files::paths::unspelled;
use crate::workspace::{Job, write_file};

pub struct Folder {
    /// A replay writes nothing.
    path: Option<PathBuf>,
    pub files: Vec<String>,
}

impl Folder {
    pub fn new(job: &Job<'_>, path: &Path) -> Result<Folder> {
        let path = job.replayed.is_none().then(|| unspelled(path));
        if let Some(path) = path.as_ref().filter(|path| path.is_file() || *path == Path::new("-")) {
            return Err(Error::input(format!("{} is not a folder; name one with --output", path.display())));
        }
        Ok(Folder { path, files: Vec::new() })
    }

    pub fn write(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.files.push(name.to_owned());
        let Some(folder) = &self.path else { return Ok(()) };
        let file = folder.join(name);
        let parent = file.parent().unwrap_or(folder);
        std::fs::create_dir_all(parent).map_err(|error| Error::file(parent, error))?;
        write_file(&file, write)
    }

    pub fn write_model(&mut self, job: &Job<'_>, name: &str, model: &Model) -> Result<()> {
        job.stage(&format!("Writing {name}"));
        self.write(name, |out| arpa::write(model, out).map(drop))
    }

    pub fn has(&self, name: &str) -> bool {
        self.path.as_ref().is_some_and(|folder| folder.join(name).exists())
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        match self.path.as_ref().map(|folder| folder.join(name)).filter(|file| file.exists()) {
            Some(file) => std::fs::remove_file(&file).map_err(|error| Error::file(&file, error)),
            None => Ok(()),
        }
    }
}
