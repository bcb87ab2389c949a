//! One transaction, and the record of what it read and made.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::time::Instant;

use serde_json::Value;

use super::{Logged, Observer, Operation, Progress, Workspace, recipe};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::store::{Db, Fingerprint, RunEnd, RunId, RunStart, RunStatus};

/// Why an operation is being performed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The user asked for it.
    Fresh,
    /// Its inputs changed; trained models stay fixed.
    Update,
    /// Its inputs changed; trained models continue from where they were.
    Retrain,
    /// It is being repeated in a scratch copy of the database.
    Replay,
}

/// What an operation works with.
pub struct Job<'a> {
    pub(crate) db: Db,
    pub(crate) mode: Cell<Mode>,
    pub(super) run: RunId,
    workspace: &'a Workspace,
    observer: &'a dyn Observer,
    started: Instant,
    changes_before: Cell<u64>,
    /// The rows changed by steps that are already committed, if any is.
    committed: Cell<Option<u64>>,
    inputs: RefCell<Vec<Fingerprint>>,
    pub(crate) outputs: RefCell<Vec<Fingerprint>>,
    warnings: RefCell<Vec<String>>,
}

impl<'a> Job<'a> {
    fn new(workspace: &'a Workspace, db: Db, run: RunId, mode: Mode) -> Job<'a> {
        Job {
            changes_before: Cell::new(db.total_changes()),
            db,
            mode: Cell::new(mode),
            run,
            workspace,
            observer: &*workspace.observer,
            started: Instant::now(),
            committed: Cell::new(None),
            inputs: RefCell::default(),
            outputs: RefCell::default(),
            warnings: RefCell::default(),
        }
    }

    /// A snapshot to read from. Nothing is logged.
    pub(crate) fn read(workspace: &'a Workspace) -> Result<Job<'a>> {
        Ok(Job::new(workspace, workspace.store.read()?, RunId(0), Mode::Fresh))
    }

    /// A transaction that is never committed, in a database that will be thrown away.
    pub(crate) fn scratch(workspace: &'a Workspace, run: RunId) -> Result<Job<'a>> {
        Ok(Job::new(workspace, workspace.store.write(&|| ())?, run, Mode::Replay))
    }

    /// Performs an operation in a transaction that also logs it.
    pub(super) fn write<O: Operation>(workspace: &'a Workspace, operation: &O) -> Result<Logged<O::Output>> {
        let recipe = &recipe(operation)?;
        let db = workspace.store.write(&|| say_waiting(&*workspace.observer))?;
        let started_at = chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Millis, true);
        let start = RunStart { recipe, started_at: &started_at, note: workspace.note.as_deref() };
        let run = db.start_run(&start)?;
        let job = Job::new(workspace, db, run, Mode::Fresh);
        let outcome = operation.perform(&job).and_then(|output| {
            job.refresh_live_objects()?;
            job.stage("Saving");
            let rows_changed = job.commit(RunStatus::Ok, Some(&O::logged(&output)?))?;
            Ok(Logged { run, rows_changed, output, warnings: job.warnings.take() })
        });
        // The first error is the one to report, even if the log cannot be written either.
        outcome.inspect_err(|error| drop(job.log_failure(&start, error)))
    }

    /// Keeps the work so far even if the rest is interrupted. Only experiments that the user
    /// started do this; within an update, they are part of its one transaction.
    pub(crate) fn checkpoint(&self) -> Result<()> {
        self.refresh_live_objects()?;
        if self.mode.get() == Mode::Fresh {
            self.committed.set(Some(self.commit(RunStatus::Incomplete, None)?));
            self.db.begin_writing(&|| say_waiting(self.observer))?;
        }
        Ok(())
    }

    fn commit(&self, status: RunStatus, result: Option<&Value>) -> Result<u64> {
        let rows_changed = self.db.total_changes() - self.changes_before.get();
        let (inputs, outputs) = (&self.inputs.borrow(), &self.outputs.borrow());
        let seconds = self.started.elapsed().as_secs_f64();
        self.db.end_run(self.run, &RunEnd { status, seconds, rows_changed, inputs, outputs, result, error: None })?;
        // The log's own row is not a change to the data.
        self.changes_before.set(self.changes_before.get() + 1);
        self.db.commit()?;
        Ok(rows_changed)
    }

    fn log_failure(&self, start: &RunStart<'_>, error: &Error) -> Result<()> {
        self.db.roll_back();
        self.db.begin_writing(&|| say_waiting(self.observer))?;
        let run = if self.committed.get().is_some() { self.run } else { self.db.start_run(start)? };
        let end = RunEnd {
            status: RunStatus::Failed,
            seconds: self.started.elapsed().as_secs_f64(),
            rows_changed: self.committed.get().unwrap_or(0),
            inputs: &self.inputs.borrow(),
            outputs: &[],
            result: None,
            error: Some(error.to_string()),
        };
        self.db.end_run(run, &end)?;
        self.db.commit()
    }

    /// Returns whether this is the first time. What the run itself made is not an input.
    pub(super) fn record_input(&self, input: Fingerprint) -> bool {
        let mut inputs = self.inputs.borrow_mut();
        let new = !inputs.iter().chain(self.outputs.borrow().iter()).any(|known| known.is_of_same_thing(&input));
        inputs.extend(new.then_some(input));
        new
    }

    pub(crate) fn record_output(&self, output: Fingerprint) {
        let mut outputs = self.outputs.borrow_mut();
        outputs.retain(|known| !known.is_of_same_thing(&output));
        outputs.push(output);
    }

    /// Records files as inputs, and returns the digest of each.
    pub(crate) fn record_files(&self, files: &[(&Path, &str)]) -> Result<Vec<Digest>> {
        let digests = files.iter().map(|(path, _)| Digest::of_file(path)).collect::<Result<Vec<_>>>()?;
        let fingerprints =
            files.iter().zip(&digests).map(|((_, name), &digest)| Fingerprint::new("file", name, digest));
        self.inputs.borrow_mut().extend(fingerprints);
        Ok(digests)
    }

    pub(crate) fn is_database(&self, path: &Path) -> bool {
        self.workspace.store.owns(path)
    }

    pub(crate) fn stage(&self, label: &str) {
        self.observer.stage(label, None);
    }

    pub(crate) fn progress(&self, label: &str, total: usize) -> Progress<'a> {
        self.observer.stage(label, Some(total as u64));
        Progress(self.observer)
    }

    pub(crate) fn notice(&self, message: &str) {
        self.observer.notice(message);
    }

    /// Gives each distinct warning once.
    pub(crate) fn warn(&self, message: String) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&message) {
            self.observer.warning(&message);
            warnings.push(message);
        }
    }

    pub(crate) fn warn_all(&self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

    pub(crate) fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }
}

fn say_waiting(observer: &dyn Observer) {
    observer.notice("another command is writing to this database; waiting for it to finish");
}
