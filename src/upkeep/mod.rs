//! Looks after a database over time: what is stale, bringing it up to date, repeating old runs,
//! and checking and copying the file.

mod backup;
mod check;
mod command_line;
mod recipes;
mod replay;
mod status;
mod update;

pub use check::CheckReport;
pub use replay::{Replay, Verdict};
pub use status::{StaleObject, Status};
pub use update::{Update, Updated};
