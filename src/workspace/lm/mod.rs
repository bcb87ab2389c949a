//! Language models. A model is a stored recipe, estimated from the corpora whenever it is used.

mod build;
mod counter;
mod definition;
mod eval;
mod export;

pub use build::{BuildLm, LmBuilt};
pub(crate) use counter::Counter;
pub use definition::WeightedCorpus;
pub(crate) use eval::training_corpora;
pub use eval::{EvalLm, LmEvaluated, SentenceScore, WordScore};
pub use export::{ExportLm, LmExported};
