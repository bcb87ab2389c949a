//! What a change to a corpus reports.

use serde::Serialize;

use crate::error::Result;
use crate::formats::Format;
use crate::store::{CorpusDelta, CorpusSummary};
use crate::workspace::Job;

/// A folder with more files than this has only those that changed in the log, so that the log too
/// grows with the size of a change.
pub const MOST_UNCHANGED_FILES_LOGGED: usize = 20;

/// A corpus after a change.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusChanged {
    /// The corpus as it now is.
    #[serde(flatten)]
    pub corpus: CorpusSummary,
    /// How many sentences are new.
    pub sentences_added: u64,
    /// How many sentences are gone.
    pub sentences_removed: u64,
    /// What became of each file that was given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileOutcome>,
}

impl CorpusChanged {
    pub(crate) fn new(job: &Job<'_>, name: &str, turnover: CorpusDelta) -> Result<Self> {
        let corpus = job.db.corpus_summary(name)?;
        Ok(CorpusChanged {
            corpus,
            sentences_added: turnover.sentences_added,
            sentences_removed: turnover.sentences_removed,
            files: Vec::new(),
        })
    }
}

/// What became of one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileOutcome {
    /// Its name within the corpus.
    pub path: String,
    /// Whether it was new.
    pub status: FileStatus,
    /// The name that it had in the corpus, if it has been moved or renamed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moved_from: Option<String>,
    /// The format that it was read in, unless it was unchanged.
    pub format: Option<Format>,
    /// The encoding that it was read in, unless it was unchanged.
    pub encoding: Option<&'static str>,
    /// The field or column that held the text.
    pub field: Option<String>,
    /// How many lines `skip_bad_lines` passed over.
    pub skipped_lines: u64,
}

impl FileOutcome {
    pub(super) fn unread(path: &str, status: FileStatus) -> Self {
        let path = path.to_owned();
        FileOutcome { path, status, moved_from: None, format: None, encoding: None, field: None, skipped_lines: 0 }
    }

    /// How it was read, for people.
    pub(crate) fn reading(&self) -> Option<String> {
        let field = self.field.as_ref().map_or(String::new(), |field| format!(", text in {field:?}"));
        Some(format!("{} ({}{field})", self.format?, self.encoding?))
    }
}

/// How a file compares with what the corpus had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FileStatus {
    /// The corpus did not have it.
    Added,
    /// It replaced its old version.
    Changed,
    /// Nothing was done.
    Unchanged,
    /// Only its name or folder had changed.
    Moved,
    /// It was no longer in its folder, and `sync` removed it.
    Removed,
}
