//! Language models. A model is a stored recipe, estimated from the corpora whenever it is used.

mod auto;
mod build;
mod bundle;
mod counter;
mod cutter;
mod definition;
mod dictionary;
mod eval;
mod export;
mod import;
mod imported;
mod mix;
mod mixed;
mod rescore;
mod scorer;
mod search;

pub use auto::{AutoLm, LmFound};
pub use build::{BuildLm, LmBuilt};
pub use bundle::{BundleLm, Decoder, LmBundled};
pub(crate) use counter::Counter;
pub use definition::WeightedCorpus;
pub use dictionary::Fitted;
pub(crate) use eval::training_corpora;
pub use eval::{EvalLm, LmEvaluated, SentenceScore, WordScore};
pub use export::{ExportLm, LmExported};
pub use import::ImportLm;
pub use mix::{LmMixed, MixLm};
pub use rescore::{LmRescored, RescoreLm, RescoringErrors};
pub use scorer::Scorer;
pub use search::Trial;
