//! Removes documents from a corpus.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::CorpusChanged;
use super::add::require_text;
use super::source::identity;
use super::writer::CorpusWriter;
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Kind, Object, StoredFile};
use crate::workspace::{Job, Operation};

/// Removes documents from a corpus. What was made from the corpus becomes stale.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RemoveDocuments {
    /// The corpus.
    pub name: String,
    /// Paths of files or folders, or names from the `documents` view.
    pub documents: Vec<String>,
}

impl RemoveDocuments {
    /// Removes these documents.
    pub fn new(name: impl Into<String>, documents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        RemoveDocuments { name: name.into(), documents: documents.into_iter().map(Into::into).collect() }
    }
}

impl Operation for RemoveDocuments {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus remove";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let corpus = require_text(job, job.find(Kind::Corpus, &self.name)?)?;
        let mut writer = CorpusWriter::new(job, &corpus);
        job.stage("Removing");
        self.documents.iter().try_for_each(|document| remove(job, &corpus, document, &mut writer))?;
        CorpusChanged::new(job, &self.name, writer.finish()?.0)
    }
}

fn remove(job: &Job<'_>, corpus: &Object, document: &str, writer: &mut CorpusWriter<'_>) -> Result<()> {
    let files = job.db.files(corpus.id)?;
    let named = |name: &str| -> Vec<&StoredFile> {
        let exact: Vec<_> = files.iter().filter(|file| file.path == name).collect();
        let full = identity(Path::new(name));
        if exact.is_empty() && !name.is_empty() {
            files.iter().filter(|file| Path::new(&file.path).starts_with(&full)).collect()
        } else {
            exact
        }
    };
    let whole_files = named(document);
    if !whole_files.is_empty() {
        return whole_files.into_iter().try_for_each(|file| writer.remove_file(file));
    }
    if let Some((path, number)) = document.rsplit_once('#')
        && let (&[file], Ok(number)) = (&named(path)[..], number.parse())
        && let Some(part) = job.db.documents(file.id)?.get(&number)
    {
        let places = job.db.places(file.id)?;
        writer.remove_sentences(
            &places.iter().filter(|place| place.document == number).map(|place| place.id).collect::<Vec<_>>(),
        )?;
        job.db.delete_document(part.id)?;
        // The corpus no longer has the whole file, so adding it again is a change.
        return job.db.describe_file(file.id, Digest::default(), &file.analyzer);
    }
    let message = format!("{corpus} has no document {document}; the view `documents` lists them");
    Err(Error::new(ErrorKind::NotFound, message))
}
