//! The library's face. Each operation reads the store, runs a method, and writes the store.

pub mod analyze;
pub mod corpus;
pub mod counts;
pub mod fillers;
pub mod generate;
mod inspect;
mod job;
pub mod lm;
pub mod neighbours;
mod objects;
mod observer;
mod output_file;
pub mod plsa;
mod remove;
pub mod score;
pub mod similar;
pub mod units;
pub mod vocab;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use inspect::{InputSummary, ObjectSummary};
pub use job::{Job, Mode};
pub(crate) use objects::{require, require_distinct};
pub use observer::{Observer, Progress, Silent};
pub use output_file::write_file;
pub use remove::{Remove, Removed};

use crate::error::{Error, Result};
use crate::store::{Recipe, RunId, Store};

/// The seed of random steps when none is given.
pub const DEFAULT_SEED: u32 = 1;

/// A request that writes to the database, as one transaction and one row of the run log.
///
/// Only this crate implements it.
pub trait Operation: Clone + Serialize + DeserializeOwned {
    /// What the operation reports.
    type Output: Serialize;

    /// The name of the command, as the run log has it.
    const COMMAND: &'static str;

    #[doc(hidden)]
    fn perform(&self, job: &Job<'_>) -> Result<Self::Output>;

    /// Does as much as is needed when nobody reads the output.
    #[doc(hidden)]
    fn make(&self, job: &Job<'_>) -> Result<()> {
        self.perform(job).map(drop)
    }

    /// The files that it reads, so that the log can hold them as absolute paths.
    #[doc(hidden)]
    fn paths(&mut self) -> Vec<&mut PathBuf> {
        Vec::new()
    }

    /// What the log keeps of the output.
    #[doc(hidden)]
    fn logged(output: &Self::Output) -> serde_json::Result<serde_json::Value> {
        serde_json::to_value(output)
    }
}

pub(crate) fn recipe<O: Operation>(operation: &O) -> Result<Recipe> {
    let arguments = serde_json::to_value(operation).map_err(|error| Error::usage(error.to_string()))?;
    Ok(Recipe { command: O::COMMAND.to_owned(), arguments })
}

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

    /// The absolute path of the database.
    pub fn path(&self) -> &Path {
        self.store.path()
    }

    /// Performs an operation. If it fails, the failure is logged and the data stay as they were.
    pub fn run<O: Operation>(&self, operation: &O) -> Result<Logged<O::Output>> {
        let mut operation = operation.clone();
        for path in operation.paths().into_iter().filter(|path| path.as_os_str() != "-") {
            *path = std::path::absolute(&path).map_err(|error| Error::file(path, error))?;
        }
        Job::write(self, &operation)
    }
}
