//! How long work tells of its progress.

use crate::cancellation::Cancellation;
use crate::error::Result;

/// Hears from running operations. Methods may be called from any thread.
pub trait Observer: Send + Sync {
    /// A stage of work begins, and ends any earlier one. `total` is its size, if that is known.
    fn stage(&self, _label: &str, _total: Option<u64>) {}

    /// The current stage has done `amount` more.
    fn advance(&self, _amount: u64) {}

    /// Something worth knowing happened.
    fn notice(&self, _message: &str) {}

    /// A result may not be what the user expects.
    fn warning(&self, _message: &str) {}
}

pub struct Silent;

impl Observer for Silent {}

/// A stage in progress, which worker threads can share.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    pub(super) observer: &'a dyn Observer,
    pub(super) cancellation: &'a Cancellation,
}

impl Progress<'_> {
    pub fn advance(self, amount: usize) {
        self.observer.advance(amount as u64);
    }

    /// Advances, and fails if the run is cancelled. Long work that does not use the database calls this.
    pub fn advance_or_stop(self, amount: usize) -> Result<()> {
        self.advance(amount);
        self.cancellation.check()
    }
}
