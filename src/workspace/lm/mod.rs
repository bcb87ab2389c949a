//! Language models. A model is a stored recipe, estimated from the corpora whenever it is used.

mod auto;
mod build;
mod counter;
mod definition;
mod eval;
mod export;
mod import;
mod imported;
mod mix;
mod mixed;
mod pronunciations;
mod scorer;
mod search;

pub use auto::{AutoLm, LmFound};
pub use build::{BuildLm, LmBuilt};
pub(crate) use counter::Counter;

pub use definition::WeightedCorpus;
pub(crate) use eval::training_corpora;
pub use eval::{EvalLm, LmEvaluated, SentenceScore, WordScore};
pub use export::{ExportLm, LmExported};
pub use import::ImportLm;
pub use mix::{LmMixed, MixLm};
pub use scorer::Scorer;
pub use search::Trial;
