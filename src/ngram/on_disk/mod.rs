//! Counting and estimation in bounded memory, with the very results that they have in memory.
//!
//! As in Heafield et al. (2013), each step streams n-grams that are sorted for it: by their suffix to meet
//! the order below, and by their context to be normalised.

mod adjust;
mod counts;
mod interpolate;
mod model;
#[cfg(test)]
mod tests;

pub use counts::{Amount, AmountCounter, DiskCounts, TextCounter};
pub use model::DiskModel;
