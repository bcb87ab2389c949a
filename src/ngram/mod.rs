//! N-gram counts, smoothing and perplexity. Nothing here knows Japanese or SQLite.
//!
//! Sentences become [`Counts`], which [`estimate`] turns into a back-off [`Model`].

mod assemble;
mod compiled;
mod context;
mod context_fit;
mod counting;
mod counts;
mod discount;
mod edit_counts;
mod estimate;
mod excerpt;
mod flow;
mod gram;
mod held_out;
mod interpolation;
mod listing;
mod merge;
mod mix;
mod model;
mod on_disk;
mod packed;
mod perplexity;
mod prune;
mod query;
mod reshape;
mod tally;
#[cfg(test)]
mod tests;
mod trie;
mod vocabulary;
mod what_if;
mod windows;
mod word_model;

pub use assemble::Listed;
pub use compiled::{CompiledModel, History, LogPrediction, PrefixModel};
pub use counting::{Edit, GeneratedCounting, Sentences, edited_grams};
pub use counts::Counts;
pub use discount::Smoothing;
pub use estimate::{Estimation, Estimator, estimate};
pub use flow::Flow;
pub use gram::{Gram, MAX_ORDER, WordId};
pub use held_out::HeldOutModel;
pub use interpolation::Interpolation;
pub use listing::Listing;
pub use mix::Mixture;
pub use model::{Direction, Model};
pub use on_disk::{Amount, AmountCounter, DiskCounts, DiskModel, TextCounter};
pub use perplexity::{Evaluation, LOG10_ZERO, TokenScore, evaluate, perplexity};
pub use query::QueryState;
pub use vocabulary::{MARKERS, Vocabulary, VocabularyLimit};
pub use what_if::WhatIf;
pub use word_model::{Predicted, WordModel};
