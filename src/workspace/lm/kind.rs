//! What every kind of language model can do. `definition.rs` lists the kinds.

use super::loaded::{Loaded, Wanted};
use crate::error::{Error, Result};
use crate::ngram::{Direction, Sentences, Smoothing, WordModel};
use crate::store::Object;
use crate::workspace::Job;

/// Implemented by what is stored of a model.
pub trait ModelKind {
    /// Works the model out as a list of n-grams.
    fn load(&self, wanted: Wanted<'_>, direction: Direction) -> Result<Loaded>;

    /// Works it out to score text with. Given the text, under its stored ids, it may leave out all that scoring
    /// this does not need.
    fn load_to_score(&self, wanted: Wanted<'_>, text: Option<&Sentences>) -> Result<Box<dyn WordModel>> {
        self.load(wanted, Direction::Forward)?.into_scorer(wanted, text)
    }

    /// Whether it is a network, or mixes one in that has not been converted.
    fn has_network(&self, _job: &Job<'_>) -> Result<bool> {
        Ok(false)
    }

    /// Its smoothing, or that of the first model that it is made of.
    fn smoothing(&self, _job: &Job<'_>, object: &Object) -> Result<Smoothing> {
        Err(Error::input(format!("{object} was not estimated from counts, so its smoothing is unknown")))
    }

    /// Compares the numbers that it keeps with its fingerprint, without loading them. A kind that keeps none follows
    /// its inputs, and is asked only if those are lost.
    fn verify(&self, _job: &Job<'_>, _object: &Object) -> Result<()> {
        Err(Error::database("the objects that it is made from are not recorded; make it again"))
    }
}

/// What a model that needs a network answers when it is asked for its n-grams.
pub fn no_ngrams(object: &Object) -> Error {
    Error::input(format!(
        "{object} needs a network to score words, and has no list of n-grams; \
         `iikae lm convert NEW --from {}` makes one",
        object.name
    ))
}
