//! Corpora that are nothing but counts of n-grams and case frames.

mod batch;
mod change;
mod export;
mod import;
mod line;
mod tags;
mod writer;

pub use change::{AddCounts, CountsChanged, SubtractCounts};
pub use export::{CountsExported, ExportCounts};
pub use import::{CountsImported, ImportCounts};
pub(crate) use line::write_count;
pub(crate) use tags::{TaggedFrame, Tags, whole_count};
pub(crate) use writer::{CountWriter, CountsDetails, counts_digest};
