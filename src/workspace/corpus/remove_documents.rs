//! Removes documents from a corpus.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::CorpusChanged;
use super::recognise::place_in_project;
use super::text::require_text;
use super::writer::CorpusWriter;
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Kind, Object, StoredFile};
use crate::workspace::files::paths::{identity, names, unspelled};
use crate::workspace::{Job, Operation};

/// Removes documents from a corpus. What was made from the corpus becomes stale.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RemoveDocuments {
    /// The corpus.
    pub name: String,
    /// Paths of files or folders, or names from the `documents` view.
    pub documents: Vec<String>,
    /// Take only names from the view, and nothing as a path or a folder.
    #[serde(default)]
    pub exact: bool,
}

impl RemoveDocuments {
    /// Removes these documents.
    pub fn new(name: impl Into<String>, documents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        RemoveDocuments { name: name.into(), documents: documents.into_iter().map(Into::into).collect(), exact: false }
    }
}

impl Operation for RemoveDocuments {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus remove";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let corpus = require_text(job, job.peek(Kind::Corpus, &self.name)?)?;
        let mut writer = CorpusWriter::new(job, &corpus);
        job.stage("Removing");
        for document in self.documents.iter() {
            self.remove(job, &corpus, document, &mut writer)?;
        }
        CorpusChanged::new(job, &self.name, writer.finish()?.0)
    }
}

impl RemoveDocuments {
    fn remove(&self, job: &Job<'_>, corpus: &Object, document: &str, writer: &mut CorpusWriter<'_>) -> Result<()> {
        let files = job.db.files(corpus.id)?;
        let whole_files = self.named(job, &files, document);
        if !whole_files.is_empty() {
            return whole_files.into_iter().try_for_each(|file| writer.remove_file(file));
        }
        if let Some((path, number)) = document.rsplit_once('#')
            && let (&[file], Ok(number)) = (&self.named(job, &files, path)[..], number.parse())
            && let Some(part) = job.db.documents(file.id)?.get(&number)
        {
            writer.remove_document(file.id, number, part)?;
            // The corpus no longer has the whole file, so adding it again is a change.
            return job.db.describe_file(file.id, Digest::NO_FILE, &file.analyzer);
        }
        let message = format!("{corpus} has no document {document}; the view `documents` lists them");
        Err(Error::new(ErrorKind::NotFound, message))
    }

    /// The file of that name; or else those at or below that path, wherever the project was.
    fn named<'f>(&self, job: &Job<'_>, files: &'f [StoredFile], name: &str) -> Vec<&'f StoredFile> {
        let mut found: Vec<&StoredFile> = files.iter().filter(|file| file.path == name).collect();
        if !found.is_empty() || self.exact || name.is_empty() {
            return found;
        }
        let wanted = names(&identity(&unspelled(Path::new(name))));
        let is_within = |path: &str| Path::new(path).has_root() && names(path).starts_with(&wanted);
        found.extend(files.iter().filter(|file| is_within(&file.path)));
        if found.is_empty() {
            let project = job.project_folder();
            let has_moved_there =
                |file: &&StoredFile| place_in_project(&project, file).is_some_and(|path| is_within(&path));
            found.extend(files.iter().filter(has_moved_there));
        }
        found
    }
}
