//! What a change to a corpus reports.

use serde::Serialize;

use crate::error::Result;
use crate::formats::{Format, ReadReport, Removal};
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
    /// How many files in the given folders were passed over, as audio or a README is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files_skipped: Option<u64>,
}

impl CorpusChanged {
    pub(crate) fn new(job: &Job<'_>, name: &str, turnover: CorpusDelta) -> Result<Self> {
        let corpus = job.db.corpus_summary(name)?;
        Ok(CorpusChanged {
            corpus,
            sentences_added: turnover.sentences_added,
            sentences_removed: turnover.sentences_removed,
            files: Vec::new(),
            files_skipped: None,
        })
    }

    /// What the log keeps. It outlives `compact --forget`, so it must hold none of the text.
    pub(super) fn logged(&self) -> serde_json::Result<serde_json::Value> {
        let mut logged = self.clone();
        if logged.files.len() > MOST_UNCHANGED_FILES_LOGGED {
            logged.files.retain(|file| file.status != FileStatus::Unchanged);
        }
        for removal in logged.files.iter_mut().flat_map(|file| &mut file.removed) {
            removal.example = None;
        }
        serde_json::to_value(logged)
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
    /// The field, column or tiers that held the text.
    pub field: Option<String>,
    /// How many lines `skip_bad_lines` passed over.
    pub skipped_lines: u64,
    /// How many files were read from it, if it is an archive. The format is that of the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub members: Option<u64>,
    /// What was taken out of its text.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<Removal>,
}

impl FileOutcome {
    pub(super) fn unread(path: &str, status: FileStatus) -> Self {
        let path = path.to_owned();
        FileOutcome {
            path,
            status,
            moved_from: None,
            format: None,
            encoding: None,
            field: None,
            skipped_lines: 0,
            members: None,
            removed: Vec::new(),
        }
    }

    pub(super) fn read_as(self, report: &ReadReport) -> Self {
        FileOutcome {
            format: Some(report.format),
            encoding: Some(report.encoding),
            field: report.field.clone(),
            skipped_lines: report.skipped_lines,
            members: report.members,
            removed: report.removed.clone(),
            ..self
        }
    }

    /// How it was read, for people.
    pub(crate) fn reading(&self) -> Option<String> {
        let field = self.field.as_ref().map_or(String::new(), |field| format!(", text in {field:?}"));
        let members = self.members.map_or(String::new(), |count| format!("an archive of {count} file(s), the first "));
        Some(format!("{members}{} ({}{field})", self.format?, self.encoding?))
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
