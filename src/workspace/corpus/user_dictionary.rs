//! A corpus's user dictionary, and the file that it follows.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::import::analyzer_name;
use super::text::{ADD_COMMAND, TextDetails};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{BUILT_IN_ANALYZER, Edition, user_dictionary};
use crate::store::{Object, StoredFile};
use crate::workspace::Job;
use crate::workspace::files::paths::{followed, relative, unspelled};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct DictionaryFile {
    path: String,
    /// The way to it from the database's folder.
    relative: Option<String>,
    /// The digest of its bytes.
    content: Digest,
}

impl DictionaryFile {
    /// Where it is now. A project that has been moved or copied has its own.
    fn place(&self, job: &Job<'_>) -> Option<PathBuf> {
        let in_project = self.relative.as_ref().and_then(|way| followed(&job.project_folder(), way));
        in_project.into_iter().chain([unspelled(Path::new(&self.path))]).find(|place| place.is_file())
    }
}

/// Reads a dictionary, as an input of the run.
pub(super) fn read_dictionary(job: &Job<'_>, path: &Path, edition: Edition) -> Result<TextDetails> {
    let source = job.open(path)?;
    let content = job.record_file(&source)?;
    let relative = relative(&job.project_folder(), &unspelled(Path::new(&source.identity)));
    Ok(TextDetails {
        user_dictionary: Some(user_dictionary::read(&source.input, edition)?),
        dictionary_file: source.is_on_disk().then_some(DictionaryFile { path: source.identity, relative, content }),
    })
}

/// The file of a corpus's dictionary, if it is still there and has been edited since it was read.
pub(crate) fn edited_dictionary(job: &Job<'_>, corpus: &Object) -> Result<Option<PathBuf>> {
    let Some(file) = dictionary_file(job, corpus)? else { return Ok(None) };
    Ok(file.place(job).filter(|place| Digest::of_file(place).is_ok_and(|now| now != file.content)))
}

/// The file of a corpus's dictionary, if it is still there.
pub(crate) fn dictionary_path(job: &Job<'_>, corpus: &Object) -> Result<Option<PathBuf>> {
    Ok(dictionary_file(job, corpus)?.and_then(|file| file.place(job)))
}

fn dictionary_file(job: &Job<'_>, corpus: &Object) -> Result<Option<DictionaryFile>> {
    match job.db.details(corpus.id)? {
        TextDetails { user_dictionary: None, .. } => Ok(None),
        TextDetails { dictionary_file: None, .. } => logged_dictionary(job, corpus),
        TextDetails { dictionary_file, .. } => Ok(dictionary_file),
    }
}

/// Earlier releases noted the file only in the log, as the first that the run read.
fn logged_dictionary(job: &Job<'_>, corpus: &Object) -> Result<Option<DictionaryFile>> {
    let Some(run) = job.db.latest_run_with(ADD_COMMAND, &corpus.name, "user_dict")? else { return Ok(None) };
    let read = run.inputs.into_iter().find(|input| input.kind == "file");
    Ok(read.and_then(|file| {
        Some(DictionaryFile { content: file.fingerprint.try_into().ok()?, path: file.name, relative: None })
    }))
}

/// The files whose raw text was cut with another dictionary than the corpus has now.
pub(crate) fn files_cut_otherwise(job: &Job<'_>, corpus: &Object) -> Result<Vec<StoredFile>> {
    let TextDetails { user_dictionary: Some(entries), .. } = job.db.details(corpus.id)? else { return Ok(Vec::new()) };
    let present = analyzer_name(Digest::of(entries));
    let mut files = job.db.files(corpus.id)?;
    files.retain(|file| file.analyzer.starts_with(BUILT_IN_ANALYZER) && file.analyzer != present);
    Ok(files)
}
