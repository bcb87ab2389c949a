//! The folder that a bundle is written into.

use std::io::Write;
use std::path::Path;

use crate::error::Result;
use crate::formats::arpa;
use crate::ngram::Model;
use crate::workspace::Job;
use crate::workspace::files::output_folder::OutputFolder;
use crate::workspace::files::paths::unspelled;

pub struct Folder {
    /// A replay writes nothing.
    output: Option<OutputFolder>,
    files: Vec<String>,
    outdated: Vec<String>,
}

impl Folder {
    pub fn new(job: &Job<'_>, path: &Path) -> Result<Folder> {
        let output = job.replayed.is_none().then(|| OutputFolder::new(&unspelled(path))).transpose()?;
        Ok(Folder { output, files: Vec::new(), outdated: Vec::new() })
    }

    pub fn write(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.files.push(name.to_owned());
        self.output.as_mut().map_or(Ok(()), |output| output.write(name, write))
    }

    pub fn write_model(&mut self, job: &Job<'_>, name: &str, model: &Model) -> Result<()> {
        job.stage(&format!("Writing {name}"));
        self.write(name, |out| arpa::write(model, out).map(drop))
    }

    pub fn has(&self, name: &str) -> bool {
        self.output.as_ref().is_some_and(|output| output.path_of(name).exists())
    }

    /// The file goes before any new one appears.
    pub fn remove(&mut self, name: &str) {
        self.outdated.push(name.to_owned());
    }

    /// Puts the files in their places, and returns their names.
    pub fn commit(self) -> Result<Vec<String>> {
        if let Some(output) = self.output {
            output.commit(&self.outdated)?;
        }
        Ok(self.files)
    }
}
