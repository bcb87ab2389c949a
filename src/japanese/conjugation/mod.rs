//! Conjugates a verb to stand where another one stood.
//!
//! A [`VerbSite`] reads once what the neighbours of a verb demand. A [`Verb`] knows its own forms.
//! Fitting one to the other is then a table look-up, with no analysis.

mod endings;
mod other_tags;
mod site;
#[cfg(test)]
mod tests;
mod verb;

pub use site::{Rewrite, TagSets, VerbSite};
pub use verb::Verb;
