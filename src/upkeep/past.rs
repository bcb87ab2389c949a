//! Earlier states of the database, made in copies of it.

use std::collections::HashMap;
use std::path::Path;

use super::recount::{differences, recount};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{CommitId, Corpus, CountTable, Kind, Run, RunId};
use crate::workspace::{Job, Workspace};

pub fn find_run(job: &Job<'_>, id: RunId) -> Result<Run> {
    let missing = || Error::new(ErrorKind::NotFound, format!("there is no run {id}; `iikae log` lists them"));
    job.db.find_run(id)?.ok_or_else(missing)
}

/// Says why history does not reach back to a run.
pub fn beyond_history(run: &Run, remedy: &str) -> Error {
    let cause = if run.predates_history() {
        "is from before the migration that began to keep history"
    } else {
        "was forgotten by `compact --forget`"
    };
    Error::input(format!("run {} {cause}, so the data of that time are not kept; {remedy}", run.id))
}

/// A copy of the database that can be taken back in time.
pub struct Past {
    pub workspace: Workspace,
    /// The corpora that the counts are those of.
    counted: Vec<Corpus>,
}

impl Past {
    /// Copies what a job sees into an empty file.
    pub fn copy(original: &Workspace, job: &Job<'_>, path: &Path) -> Result<Past> {
        job.stage("Copying the database");
        job.db.copy_to(path)?;
        let workspace = Workspace::open_existing(path)?.with_observer(original.observer.clone());
        Ok(Past { workspace, counted: corpora(job)? })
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
        for corpus in corpora(&job)? {
            if later.remove(&corpus.id()) == Some((corpus.object.fingerprint, corpus.object.run)) {
                continue;
            }
            let Some(mut tally) = recount(&job, &corpus, &mut Vec::new())? else {
                // History has brought back its n-grams, but it may have had sentences since.
                job.db.delete_counts(corpus.id(), &[CountTable::Frames])?;
                continue;
            };
            for table in CountTable::ALL {
                let wrong = differences(&job, &corpus, table, tally.counts.take(table))?;
                let changes: Vec<_> = wrong.into_iter().map(|(key, stored, right)| (key, right - stored)).collect();
                job.db.change_counts(corpus.id(), table, &changes)?;
            }
        }
        later.into_keys().try_for_each(|gone| job.db.delete_counts(gone, &CountTable::ALL))?;
        job.db.commit()?;
        drop(job);
        Ok(self.workspace)
    }
}

fn corpora(job: &Job<'_>) -> Result<Vec<Corpus>> {
    let objects = job.db.objects()?.into_iter().filter(|object| object.kind == Kind::Corpus);
    objects.map(|object| job.db.corpus(object)).collect()
}
