//! Earlier states of the database, made in copies of it.

use std::collections::HashMap;
use std::path::Path;

use crate::error::Result;
use crate::store::{CommitId, Content, Corpus, CountTable};
use crate::workspace::corpus::{CountDelta, for_each_wrong_count, recount, reindex, repack};
use crate::workspace::counts::CountsDetails;
use crate::workspace::lm::StoreLm;
use crate::workspace::{Job, Operation, Workspace};

/// A copy of the database that can be taken back in time.
pub struct Past {
    pub workspace: Workspace,
    /// The corpora that the counts are those of.
    counted: Vec<Corpus>,
}

impl Past {
    /// Copies what a job sees into an empty file.
    pub fn copy(original: &Workspace, job: &Job<'_>, path: &Path) -> Result<Past> {
        Ok(Past { workspace: original.copied(&job.db, path)?, counted: job.db.corpora()? })
    }

    /// Leaves the counts of sentences as they are, until [`Past::mend_counts`].
    pub fn rewind(&self, state: CommitId) -> Result<()> {
        self.workspace.observer.stage("Undoing later runs", None);
        self.workspace.store.rewind(state)
    }

    /// Counts again the corpora that rewinding changed.
    pub fn mend_counts(self) -> Result<Workspace> {
        let job = Job::in_copy(&self.workspace)?;
        let mut later: HashMap<_, _> =
            self.counted.iter().map(|corpus| (corpus.id(), (corpus.object.fingerprint, corpus.object.run))).collect();
        for corpus in job.db.corpora()? {
            if later.remove(&corpus.id()) == Some((corpus.object.fingerprint, corpus.object.run)) {
                continue;
            }
            if corpus.shape.content == Content::Sentences {
                repack(&job, corpus.id())?;
                continue;
            }
            // It may have had sentences since, whose blocks and case frames no history takes back.
            let has_own_frames =
                corpus.shape.content == Content::Counts && CountsDetails::of(&job, &corpus)?.has_frames;
            job.db.delete_counts(corpus.id(), if has_own_frames { &[] } else { &[CountTable::Frames] })?;
            // History has brought back a table of counts.
            let Some(mut ledger) = recount(&job, &corpus, &mut Vec::new())? else { continue };
            let mut mending = CountDelta::new(job.db.budget);
            for table in CountTable::ALL {
                for_each_wrong_count(&job, &corpus, table, ledger.counts.take(table)?, |wrong| {
                    mending.add(table, wrong.key, wrong.expected - wrong.stored);
                })?;
            }
            mending.apply(&job.db, corpus.id())?;
        }
        job.db.delete_stray_counts()?;
        for gone in later.into_keys() {
            job.db.delete_counts(gone, &CountTable::ALL)?;
        }
        job.db.commit()?;
        drop(job);
        Ok(self.workspace)
    }
}

/// Makes the indexes and the rows of models again, which rewinding dropped.
pub fn mend_look_ups(workspace: &Workspace) -> Result<()> {
    let job = Job::in_copy(workspace)?;
    job.db.parse_restored_sentences()?;
    for corpus in job.db.corpora()? {
        reindex(&job, &corpus.object)?;
    }
    for model in job.db.models_to_store_again()? {
        // Its rows were stale then, and it may have had nothing left to estimate from.
        if let Err(error) = job.attempt(|| StoreLm::new(&model.name).make(&job))? {
            job.warn(format!("the n-grams of {model} are not stored: {error}"));
        }
    }
    job.db.commit()
}
