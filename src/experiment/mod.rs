//! One file for each study. A study is a list of steps, each of which is kept once it is finished.

mod replacement;
mod study;

pub use replacement::ReplacementExperiment;
pub use study::Findings;
