//! One file for each study. A study is a list of steps, each of which is kept once it is finished.

mod adaptation;
mod compare;
mod filler_bench;
mod filler_line;
mod fillers;
mod measures;
mod replacement;
mod sample;
mod study;
mod topic;
mod unit_text;
mod units;
mod vocabulary;

pub use adaptation::AdaptationExperiment;
pub use compare::{CompareLm, Gain, LmCompared};
pub use fillers::FillersExperiment;
pub use replacement::ReplacementExperiment;
pub use study::{Findings, StudyDetails};
pub use topic::TopicExperiment;
pub use units::UnitsExperiment;
pub use vocabulary::VocabularyExperiment;
