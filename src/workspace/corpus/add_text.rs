//! Adds a document that is given as text rather than as a file.

use serde::{Deserialize, Serialize};

use super::CorpusChanged;
use super::adding::Adding;
use super::plan::Planner;
use super::reading::Asked;
use super::text::text_corpus;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::workspace::{Job, Operation, Source, require};

const MAX_NAME_BYTES: usize = 1000;

/// Adds one document from memory, or replaces the one of that name.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AddText {
    /// The corpus, which is created if need be.
    pub name: String,
    /// The document's name within it.
    pub document: String,
    /// What a file would hold, in any format and encoding. Only its sentences are kept.
    #[serde(skip)]
    pub content: Vec<u8>,
    /// How to read it.
    #[serde(flatten)]
    pub read: ReadOptions,
    /// Forget the options that a document of this name was read with before.
    #[serde(default)]
    pub detect: bool,
}

impl AddText {
    /// Adds a document with the default options.
    pub fn new(name: impl Into<String>, document: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        AddText {
            name: name.into(),
            document: document.into(),
            content: content.into(),
            read: ReadOptions::default(),
            detect: false,
        }
    }
}

impl Operation for AddText {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus add-text";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let valid = (1..=MAX_NAME_BYTES).contains(&self.document.len()) && !self.document.contains(char::is_control);
        require(valid, &format!("a document's name has 1 to {MAX_NAME_BYTES} bytes and no control character"))?;
        let corpus = text_corpus(job, &self.name)?;
        let mut source = Source::spool(&self.document, &mut &self.content[..], job.db.budget)?;
        source.identity.clone_from(&self.document);
        let asked = Asked { options: &self.read, documents_given: false, detect: self.detect, logged: None };
        let planner = Planner { job, asked, folders: &[] };
        Ok(Adding { job, corpus: &corpus, planner, sync: false }.add(&[source])?.0)
    }

    fn logged(output: &CorpusChanged) -> serde_json::Result<serde_json::Value> {
        output.logged()
    }
}
