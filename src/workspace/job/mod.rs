//! One transaction, and the record of what it read and made.

mod define;
pub mod leaks;
mod lineage;
pub mod look_up;
mod names;
pub mod needs;
pub mod observer;
pub mod operation;
pub mod past;
pub mod rules;
mod staleness;
pub mod terms;
pub mod word_list;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::Value;

use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Db, Fingerprint, Kind, ObjectId, Run, RunEnd, RunId, RunStart, RunStatus};
use crate::workspace::files::paths::resolved;
use crate::workspace::files::source::Source;
use crate::workspace::{Logged, Observer, Operation, Progress, Workspace, recipe};

/// Why an operation is being performed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The user asked for it.
    Fresh,
    /// Its inputs changed; trained models stay fixed.
    Update,
    /// Its inputs changed; trained models continue from where they were.
    Retrain,
}

/// A run that is being repeated in a scratch copy of the database.
pub struct Replayed {
    pub run: Run,
    /// The lists that the run read, by the object that was given each, to use in place of files.
    pub word_lists: HashMap<(Kind, String), Vec<String>>,
}

/// Whether a run may commit part of its work.
#[derive(Clone, Copy, PartialEq)]
pub enum Checkpoints {
    None,
    Allowed,
    /// For an object that did not exist, and goes again if the request proves to be a mistake.
    OfNew(ObjectId),
}

/// What an operation works with.
pub struct Job<'a> {
    pub(crate) db: Db,
    pub(crate) mode: Cell<Mode>,
    pub(crate) replayed: Option<Replayed>,
    pub(crate) checkpoints: Cell<Checkpoints>,
    /// Whether the operation at work is making a part for another.
    pub(super) within_part: Cell<bool>,
    pub(super) run: RunId,
    workspace: &'a Workspace,
    observer: &'a dyn Observer,
    started: Instant,
    /// The rows changed by steps that are already committed, if any is.
    committed: Cell<Option<u64>>,
    pub(crate) inputs: RefCell<Vec<Fingerprint>>,
    pub(crate) outputs: RefCell<Vec<Fingerprint>>,
    warnings: RefCell<Vec<String>>,
    /// See [`Job::has_later_counts`].
    with_later_counts: Vec<ObjectId>,
}

impl<'a> Job<'a> {
    fn new(workspace: &'a Workspace, db: Db, run: RunId, mode: Mode) -> Job<'a> {
        Job {
            db,
            mode: Cell::new(mode),
            replayed: None,
            checkpoints: Cell::new(Checkpoints::None),
            within_part: Cell::new(false),
            run,
            workspace,
            observer: &*workspace.observer,
            started: Instant::now(),
            committed: Cell::new(None),
            inputs: RefCell::default(),
            outputs: RefCell::default(),
            warnings: RefCell::default(),
            with_later_counts: Vec::new(),
        }
    }

    /// A snapshot to read from. Nothing is logged.
    pub(crate) fn read(workspace: &'a Workspace) -> Result<Job<'a>> {
        Ok(Job::new(workspace, workspace.store.read()?, RunId(0), Mode::Fresh))
    }

    /// A transaction that is never committed, in a database that will be thrown away.
    pub(crate) fn scratch(workspace: &'a Workspace, replayed: Replayed, mode: Mode) -> Result<Job<'a>> {
        let db = workspace.store.write_to_copy()?;
        let mut run = replayed.run.id;
        // A copy that was taken back to before the run has no row for it.
        if db.find_run(run)?.is_none() {
            let start = RunStart { recipe: &replayed.run.recipe(), started_at: &replayed.run.started_at, note: None };
            run = db.start_run(&start)?;
        }
        Ok(Job { replayed: Some(replayed), ..Job::new(workspace, db, run, mode) })
    }

    /// A transaction in a copy of the database, which is not logged.
    pub(crate) fn in_copy(workspace: &'a Workspace) -> Result<Job<'a>> {
        Ok(Job::new(workspace, workspace.store.write_to_copy()?, RunId(0), Mode::Fresh))
    }

    /// Whether the user has just asked for this work, and so should be told and protected.
    pub(crate) fn is_asked_for(&self) -> bool {
        self.mode.get() == Mode::Fresh && self.replayed.is_none()
    }

    /// Lets an import that is the whole of its run commit its data in hidden pieces. See [`Db::begin_load`].
    pub(crate) fn begin_load(&self) -> Result<()> {
        if self.is_asked_for() { self.db.begin_load() } else { Ok(()) }
    }

    /// Before format 5, the draws of a sentence were counted as independent, and its runs still replay so.
    pub(crate) fn counts_draws_as_alternatives(&self) -> bool {
        self.replayed.as_ref().is_none_or(|replayed| replayed.run.format >= 5)
    }

    /// Whether this repeats a run of format 7 or earlier. Those replaced only IPADIC's verbs, took other analysers'
    /// readings as they stood, knew a pause only as `sp` or `sil`, and scored a raw corpus as it was stored.
    pub(crate) fn follows_format_7(&self) -> bool {
        self.replayed.as_ref().is_some_and(|replayed| replayed.run.format <= 7)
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
            terms::search_new_sentences(&job)?;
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
        if self.is_asked_for() && self.checkpoints.get() != Checkpoints::None {
            self.committed.set(Some(self.commit(RunStatus::Incomplete, None)?));
            self.db.begin_writing(&|| say_waiting(self.observer))?;
        }
        Ok(())
    }

    fn commit(&self, status: RunStatus, result: Option<&Value>) -> Result<u64> {
        let rows_changed = self.db.rows_changed();
        let inputs = &self.inputs.borrow();
        let outputs = &self.outputs.borrow();
        let seconds = self.started.elapsed().as_secs_f64();
        self.db.end_run(self.run, &RunEnd { status, seconds, rows_changed, inputs, outputs, result, error: None })?;
        self.db.commit()?;
        Ok(rows_changed)
    }

    fn log_failure(&self, start: &RunStart<'_>, error: &Error) -> Result<()> {
        self.db.roll_back_failed_run()?;
        self.db.begin_writing(&|| say_waiting(self.observer))?;
        let run = if self.committed.get().is_some() { self.run } else { self.db.start_run(start)? };
        let is_mistake = !matches!(error.kind(), ErrorKind::Database | ErrorKind::Io | ErrorKind::Cancelled);
        if let Checkpoints::OfNew(object) = self.checkpoints.get()
            && is_mistake
            && self.committed.get().is_some()
            && self.db.dependants(object)?.is_empty()
        {
            self.remove_with_parts(vec![self.db.object(object)?])?;
        }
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

    /// Does a part of the work, and undoes it alone if it fails. See [`Db::attempt`].
    pub(crate) fn attempt(&self, work: impl FnOnce() -> Result<()>) -> Result<Result<()>> {
        let inputs = self.inputs.borrow().clone();
        let outputs = self.outputs.borrow().clone();
        let outcome = self.db.attempt(work)?;
        if outcome.is_err() {
            self.inputs.replace(inputs);
            self.outputs.replace(outputs);
        }
        Ok(outcome)
    }

    /// Logs a request in place of the one that was given, once its open choices are made.
    pub(crate) fn amend_request<O: Operation>(&self, operation: &O) -> Result<()> {
        self.db.amend_run(&recipe(operation)?)
    }

    /// Returns whether this is the first time. What the run itself made is not an input.
    pub(super) fn record_input(&self, input: Fingerprint) -> bool {
        let mut inputs = self.inputs.borrow_mut();
        let new = !inputs.iter().chain(self.outputs.borrow().iter()).any(|known| known.is_of_same_thing(&input));
        if new {
            inputs.push(input);
        }
        new
    }

    pub(crate) fn record_output(&self, output: Fingerprint) {
        let mut outputs = self.outputs.borrow_mut();
        outputs.retain(|known| !known.is_of_same_thing(&output));
        outputs.push(output);
    }

    /// Opens a file, to be read within the budget.
    pub(crate) fn open(&self, path: &Path) -> Result<Source> {
        Source::open(path, self.db.budget)
    }

    /// Records a file as an input, and returns the digest of its bytes.
    pub(crate) fn record_file(&self, source: &Source) -> Result<Digest> {
        let content = Digest::of_file(&source.input.path)?;
        self.record_read(source, content);
        Ok(content)
    }

    pub(crate) fn record_read(&self, source: &Source, content: Digest) {
        self.inputs.borrow_mut().push(Fingerprint::new("file", &source.identity, content));
    }

    /// The folder that the database is in, which moves with the project.
    pub(crate) fn project_folder(&self) -> PathBuf {
        resolved(&self.workspace.path().with_file_name(""))
    }

    pub(crate) fn workspace(&self) -> &Workspace {
        self.workspace
    }

    pub(crate) fn is_database(&self, path: &Path) -> bool {
        self.workspace.store.owns(path)
    }

    pub(crate) fn stage(&self, label: &str) {
        self.observer.stage(label, None);
    }

    pub(crate) fn progress(&self, label: &str, total: usize) -> Progress<'a> {
        self.observer.stage(label, Some(total as u64));
        Progress { observer: self.observer, cancellation: &self.workspace.store.cancellation }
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
        for message in messages {
            self.warn(message);
        }
    }

    pub(crate) fn warnings_so_far(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    pub(crate) fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }
}

pub(crate) fn say_waiting(observer: &dyn Observer) {
    observer.notice("another command is writing to this database; waiting for it to finish");
}
