//! Counts a recogniser's errors, says how sure a count is, and weighs its hypotheses anew.

mod alignment;
mod bootstrap;
mod counting;
mod weights;

pub use alignment::{MAX_SYMBOLS, WordErrors, count_errors};
pub use bootstrap::interval_of_ratio;
pub use counting::{Counting, ErrorUnit, Fillers};
pub use weights::{Candidate, Weights};
