//! Turns the paths that users give into files with lasting names.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::memory::{Budget, TempFolder, temp_fault};
use crate::workspace::files::paths::{identity, unspelled};

/// A file that can be read more than once.
pub struct Source {
    pub input: Input,
    /// Names it within a corpus: its full path, so that files with one base name stay apart.
    pub identity: String,
    spool: Option<TempFolder>,
}

impl Source {
    /// Opens a file, a pipe, or `-` for standard input.
    pub fn open(path: &Path, budget: Budget) -> Result<Source> {
        let path = &unspelled(path);
        let failed = |error| Error::file(path, error);
        if path == Path::new("-") {
            return Source::spool("standard input", &mut std::io::stdin().lock(), budget);
        }
        let metadata = path.metadata().map_err(failed)?;
        if metadata.is_dir() {
            return Err(Error::input(format!("{} is a folder; name a file", path.display())));
        }
        if !metadata.is_file() {
            return Source::spool(&path.display().to_string(), &mut File::open(path).map_err(failed)?, budget);
        }
        Ok(Source { input: Input { budget, ..Input::new(path) }, identity: identity(path), spool: None })
    }

    /// Whether it will still be there after the command.
    pub fn is_on_disk(&self) -> bool {
        self.spool.is_none()
    }

    /// Its size on disk.
    pub fn bytes(&self) -> usize {
        self.input.path.metadata().map_or(0, |metadata| metadata.len() as usize)
    }

    /// A stream has no path, so its content names it.
    pub fn spool(name: &str, stream: &mut dyn Read, budget: Budget) -> Result<Source> {
        let folder = TempFolder::new()?;
        let path = folder.path().join("stream");
        let mut file = File::create(&path).map_err(temp_fault)?;
        std::io::copy(stream, &mut file).map_err(|error| match error.kind() {
            std::io::ErrorKind::StorageFull => temp_fault(error),
            _ => Error::from(error).within(name),
        })?;
        let identity = format!("stream-{}", Digest::of_file(&path)?);
        Ok(Source { input: Input { name: name.to_owned(), budget, ..Input::new(path) }, identity, spool: Some(folder) })
    }

    /// Opens files, and all within folders that is not hidden or `unwanted`, each file once. That test
    /// also sees the inner folders.
    pub fn open_all(paths: &[PathBuf], budget: Budget, mut unwanted: impl FnMut(&Path) -> bool) -> Result<Vec<Source>> {
        let mut sources = Vec::new();
        for path in paths.iter().map(|path| unspelled(path)) {
            if !path.is_dir() {
                sources.push(Source::open(&path, budget)?);
                continue;
            }
            let visible = |entry: &walkdir::DirEntry| {
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                entry.depth() == 0 || !(is_hidden || unwanted(entry.path()))
            };
            for entry in walkdir::WalkDir::new(path).follow_links(true).into_iter().filter_entry(visible) {
                let entry = entry.map_err(|error| Error::input(error.to_string()))?;
                if entry.file_type().is_file() {
                    sources.push(Source::open(entry.path(), budget)?);
                }
            }
        }
        sources.sort_by(|a, b| a.identity.cmp(&b.identity));
        sources.dedup_by(|a, b| a.identity == b.identity);
        Ok(sources)
    }
}
