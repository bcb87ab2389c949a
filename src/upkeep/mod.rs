//! Looks after a database over time: what is stale, bringing it up to date, repeating and comparing
//! old runs, and checking, copying and compacting the file.

mod backup;
mod check;
mod command_line;
mod compact;
mod corrections;
mod diff;
mod edited_files;
mod forget;
mod log;
mod past;
mod project;
mod recipes;
mod replay;
mod replay_original;
mod status;
mod update;

pub use check::CheckReport;
pub use compact::{Compact, Compacted};
pub use diff::{Difference, RunDiff};
pub use project::{BuildProject, BuiltStep, ExportProject, ProjectBuilt, ProjectExported};
pub use replay::{Replay, Verdict};
pub use status::{StaleObject, Status};
pub use update::{NotUpdated, Update, Updated};
