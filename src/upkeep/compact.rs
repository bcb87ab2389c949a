//! Returns free space, and forgets the past on request.

use serde::{Deserialize, Serialize};

use super::forget::{remake_without_removed_text, spellings_of, verify, warn_of_words_from_other_files};
use crate::error::Result;
use crate::store::{Content, is_disk_full};
use crate::workspace::corpus::{reindex, repack};
use crate::workspace::job::terms::search_new_sentences;
use crate::workspace::{Job, Operation, Registered, Workspace, require, say_waiting};

/// Write the database anew without its free space.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Compact {
    /// Also drop all history, for good, so that removed text and its words are no longer in the
    /// file. This runs `update`, and trains again whatever learned from removed text
    #[arg(long)]
    pub forget: bool,
    /// Then search the whole database for these words, and fail if any is left. They are not logged
    #[arg(long, num_args = 1.., value_name = "WORD", requires = "forget")]
    #[serde(skip)]
    pub verify: Vec<String>,
    /// Replace those words by 〓 in the log's notes, arguments and file names
    #[arg(long, requires = "verify")]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub redact_log: bool,
}

/// What [`Compact`] reports.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Compacted {
    /// The size of the file before.
    pub bytes_before: u64,
    /// Its size now.
    pub bytes: u64,
    /// Whether history was dropped.
    pub forgotten: bool,
    /// How many words were erased, since no corpus has them any more.
    pub words_erased: u64,
    /// How many words were searched for, and found nowhere.
    pub words_verified: usize,
    /// What had to be made again without the removed text, as its kind and name.
    pub updated: Vec<String>,
}

// It computes nothing that could be repeated.
impl Registered for Compact {}

impl Operation for Compact {
    type Output = Compacted;
    const COMMAND: &'static str = "compact";

    fn perform(&self, job: &Job<'_>) -> Result<Compacted> {
        require(self.forget || self.verify.is_empty(), "--verify needs --forget")?;
        let spellings = spellings_of(&self.verify)?;
        if !self.forget {
            fold_in_changes(job)?;
            return Ok(Compacted::default());
        }
        let updated = remake_without_removed_text(job)?;
        warn_of_words_from_other_files(job)?;
        job.stage("Forgetting");
        fold_in_changes(job)?;
        for model in job.db.models_to_store_again()? {
            job.db.delete_model_rows(model.id)?;
        }
        let words_erased = job.db.erase_unused_words()?;
        job.db.erase_stale_dictionaries()?;
        job.db.erase_lost_term_occurrences()?;
        job.db.erase_errors()?;
        if self.redact_log {
            job.db.redact_log(&spellings)?;
        }
        // Every run ends with this, which would otherwise begin the new history.
        search_new_sentences(job)?;
        job.db.drop_history()?;
        job.inputs.take();
        job.outputs.take();
        Ok(Compacted { forgotten: true, words_erased, updated, ..Compacted::default() })
    }

    fn afterwards(&self, workspace: &Workspace, output: &mut Compacted) -> Result<()> {
        output.bytes_before = workspace.store.bytes();
        workspace.observer.stage("Compacting", None);
        match workspace.store.vacuum(&|| say_waiting(&*workspace.observer)) {
            Err(error) if self.forget => {
                return Err(error.within("history is dropped, but its text is still in free space"));
            }
            Err(error) if is_disk_full(&error) => workspace.observer.warning(
                "there is no room for a second copy of the database, so it was not packed tightly; free some space \
                 beside it or in --temp-dir, and run this again",
            ),
            outcome => outcome?,
        }
        output.bytes = workspace.store.bytes();
        if !self.verify.is_empty() {
            verify(workspace, &spellings_of(&self.verify)?)?;
            output.words_verified = self.verify.len();
        }
        Ok(())
    }

    fn logged(output: &Compacted) -> serde_json::Result<serde_json::Value> {
        Ok(serde_json::json!({ "words_erased": output.words_erased, "updated": output.updated }))
    }
}

/// Blocks of counts and indexes keep the traces of removed sentences until they are written anew.
fn fold_in_changes(job: &Job<'_>) -> Result<()> {
    for corpus in job.db.corpora()? {
        if corpus.shape.content == Content::Sentences && job.db.unpacked_words(corpus.id())? != Some(0) {
            job.stage(&format!("Packing the counts of {}", corpus.object.name));
            repack(job, corpus.id())?;
        }
        reindex(job, &corpus.object)?;
    }
    Ok(())
}
