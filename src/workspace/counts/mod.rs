//! Corpora that are nothing but counts of n-grams and case frames.

mod batch;
mod change;
mod export;
mod extract;
mod import;
mod tags;
mod writer;

pub use change::{AddCounts, CountsChanged, SubtractCounts};
pub use export::{CountsExported, ExportCounts};
pub use extract::ExtractCounts;
pub use import::{CountsImported, ImportCounts};
pub(crate) use tags::{TaggedFrame, Tags, whole_count};
pub(crate) use writer::{CountWriter, CountsDetails, counts_digest};
