//! The library's face. Each operation reads the store, runs a method, and writes the store.
//!
//! `job` and `files` are the machinery that all operations share. The other modules hold the operations.

pub mod corpus;
pub mod corrector;
pub mod counts;
pub mod files;
pub mod generate;
mod inspect;
pub mod job;
pub mod lm;
pub mod remove;
pub mod score;
pub mod tag;
pub mod terms;
pub mod train;

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

pub(crate) use files::source::Source;
pub use files::write_file;
pub use inspect::{InputSummary, ObjectSummary};
pub use job::observer::{Observer, Progress, Silent};
pub use job::operation::{Operation, Registered};
pub(crate) use job::operation::{is_same_request, recipe};
pub(crate) use job::rules::{require, require_distinct, require_valid_name};
pub use job::{Checkpoints, Job, Mode, Replayed};
pub(crate) use job::{needs, say_waiting};
pub use remove::{Remove, Removed};

use crate::cancellation::Cancellation;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::store::{RunId, Store};

/// The seed of random steps when none is given.
pub const DEFAULT_SEED: u32 = 1;

/// The result of an [`Operation`], with its entry in the run log.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Logged<T> {
    /// The number of the run.
    pub run: RunId,
    /// Rows inserted, updated or deleted, not counting the log's own.
    pub rows_changed: u64,
    /// What the operation reports.
    #[serde(flatten)]
    pub output: T,
    /// What the user should know before trusting it.
    pub warnings: Vec<String>,
}

/// One iikae database. Clones share a pool of connections, and can be used from many threads.
#[derive(Clone)]
pub struct Workspace {
    pub(crate) store: Store,
    pub(crate) observer: Arc<dyn Observer>,
    note: Option<String>,
}

impl Workspace {
    /// Opens a database, creating it if there is none.
    pub fn open(path: impl AsRef<Path>) -> Result<Workspace> {
        Store::open(path.as_ref(), true).map(Workspace::of)
    }

    /// Opens a database that must exist.
    pub fn open_existing(path: impl AsRef<Path>) -> Result<Workspace> {
        Store::open(path.as_ref(), false).map(Workspace::of)
    }

    fn of(store: Store) -> Workspace {
        Workspace { store, observer: Arc::new(Silent), note: None }
    }

    /// Reports progress, notices and warnings as they arise.
    pub fn with_observer(self, observer: Arc<dyn Observer>) -> Workspace {
        Workspace { observer, ..self }
    }

    /// Logs a note with every run.
    pub fn with_note(self, note: impl Into<String>) -> Workspace {
        Workspace { note: Some(note.into()), ..self }
    }

    /// Keeps each operation within about this many bytes, by sorting on disk. One that cannot work so fails with
    /// [`ErrorKind::Memory`](crate::ErrorKind::Memory) instead. The default is nine tenths of the machine's memory, or
    /// of its control group's. Temporary files go to `TMPDIR`, or else to `/var/tmp`.
    pub fn with_memory(self, bytes: u64) -> Workspace {
        self.with_budget(Budget::new(bytes))
    }

    pub(crate) fn with_budget(mut self, budget: Budget) -> Workspace {
        self.store.budget = budget;
        self
    }

    /// Lets another thread stop its work. A cancelled run is logged as a failure, and leaves the data as they were.
    pub fn with_cancellation(mut self, cancellation: Cancellation) -> Workspace {
        self.store.cancellation = cancellation;
        self
    }

    /// The absolute path of the database.
    pub fn path(&self) -> &Path {
        self.store.path()
    }

    /// Performs an operation as one transaction. If it fails, the failure is logged and the data stay as they were.
    ///
    /// There are three exceptions. A new experiment keeps the steps that it has finished, and the same request
    /// resumes it. [`Update`](crate::Update) keeps what it could update, and lists the rest in its result.
    /// [`Compact`](crate::Compact) may fail to shrink the file after it has dropped the history.
    pub fn run<O: Operation>(&self, operation: &O) -> Result<Logged<O::Output>> {
        let mut operation = operation.clone();
        for path in operation.paths().into_iter().filter(|path| path.as_os_str() != "-") {
            *path =
                files::paths::spelled(&std::path::absolute(&path).map_err(|error| Error::file(path, error))?).into();
        }
        let mut logged = Job::write(self, &operation)?;
        operation.afterwards(self, &mut logged.output)?;
        Ok(logged)
    }
}
