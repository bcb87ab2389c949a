//! Adds a document that is given as text rather than as a file.

use serde::{Deserialize, Serialize};

use super::add::{add_sources, text_corpus};
use super::{CorpusChanged, Source};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::workspace::{Job, Operation, require};

const MAX_NAME_BYTES: usize = 1000;

/// Adds one document from memory, or replaces the one of that name.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AddText {
    /// The corpus, which is created if need be.
    pub name: String,
    /// The document's name within it.
    pub document: String,
    /// What a file would hold, in any format and encoding. The run log does not keep it.
    #[serde(skip)]
    pub content: Vec<u8>,
    /// How to read it.
    #[serde(flatten)]
    pub read: ReadOptions,
}

impl AddText {
    /// Adds a document with the default options.
    pub fn new(name: impl Into<String>, document: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        AddText { name: name.into(), document: document.into(), content: content.into(), read: ReadOptions::default() }
    }
}

impl Operation for AddText {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus add-text";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let valid = (1..=MAX_NAME_BYTES).contains(&self.document.len()) && !self.document.contains(char::is_control);
        require(valid, &format!("a document's name has 1 to {MAX_NAME_BYTES} bytes and no control character"))?;
        let corpus = text_corpus(job, &self.name)?;
        let mut source = Source::spool(&self.document, &mut &self.content[..])?;
        source.identity.clone_from(&self.document);
        add_sources(job, &corpus, &[source], &self.read)
    }
}
