//! How a program stops a run from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind, Result};

/// A switch that stops the work of a [`Workspace`](crate::Workspace). Its clones share it.
///
/// ```
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let folder = tempfile::tempdir()?;
/// let cancellation = iikae::Cancellation::new();
/// let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?.with_cancellation(cancellation.clone());
/// cancellation.cancel();
/// let outcome = workspace.run(&iikae::AddCorpus::new("talks", ["fixtures/demo/set-a.txt"]));
/// assert_eq!(outcome.unwrap_err().kind(), iikae::ErrorKind::Cancelled);
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A switch that has not been thrown.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Makes running and later work fail with [`ErrorKind::Cancelled`], after the step in memory that it is in.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancellation::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "the run was cancelled")) } else { Ok(()) }
    }
}
