//! The commands and the analyser that need no database.

mod analyze;
mod extract;
mod sentence_analysis;

pub use analyze::Analyze;
pub use extract::ExtractCounts;
pub use sentence_analysis::{Analyzer, Bunsetsu, CasePair, Morpheme, Sentence};
