//! One file for each study. A study is a list of steps, each of which is kept once it is finished.

mod adaptation;
mod replacement;
mod sample;
mod study;
mod vocabulary;

pub use adaptation::AdaptationExperiment;
pub use replacement::ReplacementExperiment;
pub use study::Findings;
pub use vocabulary::VocabularyExperiment;
