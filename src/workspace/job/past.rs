//! Objects as they were after a run, which users name as `NAME@RUN`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::memory::TempFolder;
use crate::store::{Content, Corpus, Db, Fingerprint, Kind, Measured, Object, ObjectId, Run, RunId};
use crate::workspace::{Job, Workspace};

/// What the log puts before the kind of an input that was taken from the past.
pub const PAST: &str = "past ";

pub fn find_run(job: &Job<'_>, id: RunId) -> Result<Run> {
    let missing = || Error::new(ErrorKind::NotFound, format!("there is no run {id}; `iikae log` lists them"));
    job.db.find_run(id)?.ok_or_else(missing)
}

/// Takes a run's number or its tag.
pub fn run_named(job: &Job<'_>, name: &str) -> Result<RunId> {
    if let Ok(number) = name.parse() {
        return Ok(RunId(number));
    }
    job.db.tagged_run(name)?.ok_or_else(|| {
        let message =
            format!("no run has the tag \"{name}\"; `iikae log` lists the runs, and `iikae tag` gives one a tag");
        Error::new(ErrorKind::NotFound, message)
    })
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

impl Workspace {
    /// The number of a run, given that or its tag.
    pub fn run_named(&self, name: &str) -> Result<RunId> {
        run_named(&Job::read(self)?, name)
    }

    /// Copies what a transaction of this database sees into an empty file, and opens that.
    pub(crate) fn copied(&self, db: &Db, path: &Path) -> Result<Workspace> {
        self.observer.stage("Copying the database", None);
        db.copy_to(path)?;
        let copy = Workspace::open_existing(path)?.with_observer(self.observer.clone());
        Ok(copy.with_budget(self.store.budget).with_cancellation(self.store.cancellation.clone()))
    }
}

/// An object, with the job in which it and all that it is made from can be read.
#[derive(Clone, Copy)]
pub struct Dated<'a> {
    pub job: &'a Job<'a>,
    pub object: &'a Object,
    /// The run after which it is taken, unless it is the present one.
    pub after: Option<RunId>,
}

impl<'a> Dated<'a> {
    pub fn present(job: &'a Job<'a>, object: &'a Object) -> Self {
        Dated { job, object, after: None }
    }

    /// Has the run's number even if a tag was given, since a tag can be moved.
    pub fn name(&self) -> String {
        match self.after {
            Some(run) => format!("{}@{run}", self.object.name),
            None => self.object.name.clone(),
        }
    }

    pub fn measured(&self) -> Measured {
        Measured { name: self.name(), fingerprint: self.object.fingerprint, after: self.after }
    }

    /// The object as a corpus that has at least one sentence.
    pub fn text(&self) -> Result<Corpus> {
        self.job.input_text(&self.object.name)
    }
}

/// A copy of the database that has been taken back to a run.
struct Snapshot {
    workspace: Workspace,
    /// The corpora that later runs changed. History does not take their counts back.
    with_later_counts: Vec<ObjectId>,
    // Declared last, so that the file is closed before it is removed.
    _folder: TempFolder,
}

impl Snapshot {
    fn after(job: &Job<'_>, run: RunId) -> Result<Snapshot> {
        let run = find_run(job, run)?;
        let state = job.db.state_after(run.id)?.ok_or_else(|| beyond_history(&run, "use a backup of that time"))?;
        let folder = TempFolder::new()?;
        // A transaction that writes cannot be copied, and has not touched the past.
        let workspace = job.workspace.copied(&job.workspace.store.read()?, &folder.path().join("past.db"))?;
        let workspace = Workspace { store: workspace.store.without_syncing(), ..workspace };
        let later = workspace.store.read()?.corpora()?;
        job.stage("Undoing later runs");
        workspace.store.rewind(state)?;

        let db = workspace.store.write_to_copy()?;
        let version = |corpus: &Corpus| (corpus.id(), corpus.object.fingerprint, corpus.object.run);
        let mut with_later_counts = Vec::new();
        for corpus in db.corpora()?.iter().filter(|corpus| later.iter().all(|now| version(now) != version(corpus))) {
            match corpus.shape.content {
                // Its rows are back, but it may have had sentences since, and their blocks.
                Content::Counts => db.delete_counts(corpus.id(), &[])?,
                _ => with_later_counts.push(corpus.id()),
            }
        }
        db.commit()?;
        drop(db);
        Ok(Snapshot { workspace, with_later_counts, _folder: folder })
    }

    fn read(&self) -> Result<Job<'_>> {
        Ok(Job { with_later_counts: self.with_later_counts.clone(), ..Job::read(&self.workspace)? })
    }
}

impl Job<'_> {
    /// Whether the stored counts of a corpus are those of a later time than this job sees.
    pub(crate) fn has_later_counts(&self, corpus: &Corpus) -> bool {
        self.with_later_counts.contains(&corpus.id())
    }

    /// Splits `NAME@RUN`. An object that has an @ in its own name comes first.
    pub(crate) fn name_and_run<'n>(&self, kind: Kind, name: &'n str) -> Result<(&'n str, Option<RunId>)> {
        match name.rsplit_once('@') {
            Some((object, run)) if self.db.find_object(kind, name)?.is_none() => {
                Ok((object, Some(run_named(self, run)?)))
            }
            _ => Ok((name, None)),
        }
    }

    /// Looks up objects that may be named as `NAME@RUN`, records them as inputs, and lends them to some work.
    pub(crate) fn with_dated<T, const N: usize>(
        &self,
        names: [(Kind, &str); N],
        work: impl FnOnce([Dated<'_>; N]) -> Result<T>,
    ) -> Result<T> {
        let mut wanted = Vec::new();
        for (kind, name) in names {
            let (name, run) = self.name_and_run(kind, name)?;
            // A mistake should not have to wait for a copy.
            if run.is_none() {
                self.peek(kind, name)?;
            }
            wanted.push((kind, name, run));
        }
        let mut snapshots = BTreeMap::new();
        for run in wanted.iter().filter_map(|&(_, _, run)| run) {
            if let Entry::Vacant(place) = snapshots.entry(run) {
                place.insert(Snapshot::after(self, run)?);
            }
        }
        let mut past_jobs = BTreeMap::new();
        for (&run, snapshot) in &snapshots {
            past_jobs.insert(run, snapshot.read()?);
        }
        let mut found = Vec::new();
        for (kind, name, after) in wanted {
            let Some(run) = after else {
                found.push((self, self.input(kind, name)?, after));
                continue;
            };
            let job = &past_jobs[&run];
            let object = job.input(kind, name).map_err(|error| error.within(format!("after run {run}")))?;
            self.record_input(Fingerprint::new(format!("{PAST}{kind}"), format!("{name}@{run}"), object.fingerprint));
            found.push((job, object, after));
        }
        let outcome = work(std::array::from_fn(|index| {
            let (job, object, after) = &found[index];
            Dated { job, object, after: *after }
        }));
        // The observer has heard them.
        self.warnings.borrow_mut().extend(past_jobs.values().flat_map(Job::take_warnings));
        outcome
    }
}
