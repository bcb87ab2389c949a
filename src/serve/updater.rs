//! Runs one `update` at a time in the background, and remembers how far it is.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use crate::upkeep::{Update, Updated};
use crate::workspace::{Logged, Observer, Workspace};

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Phase {
    #[default]
    Idle,
    Running,
    Done,
    Failed,
}

/// The latest update.
#[derive(Clone, Default, Serialize)]
pub struct Snapshot {
    state: Phase,
    stage: Option<String>,
    done: u64,
    total: Option<u64>,
    result: Option<Logged<Updated>>,
    error: Option<String>,
}

#[derive(Default)]
pub struct Progress(Mutex<Snapshot>);

impl Progress {
    fn lock(&self) -> MutexGuard<'_, Snapshot> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn snapshot(&self) -> Snapshot {
        self.lock().clone()
    }

    /// Returns false if one is running already.
    pub fn start(self: &Arc<Self>, workspace: &Workspace, request: Update) -> bool {
        let mut current = self.lock();
        if current.state == Phase::Running {
            return false;
        }
        *current = Snapshot { state: Phase::Running, ..Snapshot::default() };
        let workspace = workspace.clone().with_observer(self.clone());
        let progress = self.clone();
        tokio::spawn(async move {
            let outcome =
                tokio::task::spawn_blocking(move || workspace.run(&request).map_err(|error| error.to_string())).await;
            *progress.lock() = match outcome.unwrap_or_else(|panic| Err(panic.to_string())) {
                Ok(result) => Snapshot { state: Phase::Done, result: Some(result), ..Snapshot::default() },
                Err(error) => Snapshot { state: Phase::Failed, error: Some(error), ..Snapshot::default() },
            };
        });
        true
    }
}

impl Observer for Progress {
    fn stage(&self, label: &str, total: Option<u64>) {
        let mut current = self.lock();
        current.stage = Some(label.to_owned());
        current.done = 0;
        current.total = total;
    }

    fn advance(&self, amount: u64) {
        self.lock().done += amount;
    }

    fn notice(&self, message: &str) {
        self.stage(message, None);
    }
}
