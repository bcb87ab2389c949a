//! Commands that read a file and print a result, and need no database.

mod analyze;
mod extract;

pub use analyze::Analyze;
pub use extract::ExtractCounts;
