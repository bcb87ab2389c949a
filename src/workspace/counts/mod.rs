//! Corpora that are nothing but n-gram counts.

mod export;
mod import;
mod writer;

pub use export::{CountsExported, ExportCounts};
pub use import::{CountsImported, ImportCounts};
pub(crate) use writer::{CountWriter, CountsDetails, counts_digest};
