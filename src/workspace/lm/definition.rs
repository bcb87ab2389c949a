//! What is stored of a language model, and how it becomes a model again.

use serde::{Deserialize, Serialize};

use super::ConvertLm;
use super::estimated::Estimated;
use super::imported::Imported;
use super::loaded::Loaded;
use super::mixed::Mixed;
use super::network::is_network;
use super::stored::{Converted, StoredNetwork, verified_vocabulary};
use crate::error::{Error, Result};
use crate::ngram::{Direction, Listing, Model, Sentences, Smoothing, WordModel};
use crate::store::{Kind, Object, Words};
use crate::workspace::{Job, needs};

/// The details of a language model object.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub enum Definition {
    Estimated(Estimated),
    Mixed(Mixed),
    Imported(Imported),
    Network(StoredNetwork),
    Converted(Converted),
    /// Another name for a model.
    Same {
        of: String,
    },
}

impl Job<'_> {
    /// The smoothing of a model, or of the first model of a mixture.
    pub(crate) fn smoothing_of(&self, object: &Object) -> Result<Smoothing> {
        match self.db.details(object.id)? {
            Definition::Estimated(estimated) => Ok(estimated.smoothing),
            Definition::Mixed(mixed) => self.smoothing_of(&self.find(Kind::Lm, &mixed.of[0])?),
            Definition::Same { of } => self.smoothing_of(&self.find(Kind::Lm, &of)?),
            Definition::Converted(_) => {
                self.smoothing_of(&self.find(Kind::Lm, &ConvertLm::deserialize(&object.recipe.arguments)?.from)?)
            }
            _ => Err(Error::input(format!("{object} was not estimated from counts, so its smoothing is unknown"))),
        }
    }

    /// Whether a model has both Kneser-Ney cut-offs and weights that are scaled.
    pub(crate) fn has_scaled_cutoffs(&self, object: &Object) -> Result<bool> {
        let Definition::Estimated(estimated) = self.db.details(object.id)? else { return Ok(false) };
        Ok(estimated.scale() != 1.0 && estimated.cutoff.iter().any(|&cutoff| cutoff > 0.0))
    }

    /// Works a back-off model out from what is stored of it, in memory.
    pub(crate) fn load_model(&self, object: &Object, words: &Words, direction: Direction) -> Result<Model> {
        self.load_anywhere(object, words, direction)?.in_memory(self, object)
    }

    /// As [`Job::load_model`], for work that only lists the n-grams, and so needs no room for them.
    pub(super) fn load_anywhere(&self, object: &Object, words: &Words, direction: Direction) -> Result<Loaded> {
        let facing = |model: Model| {
            if direction == Direction::Forward {
                return Ok(Loaded::InMemory(model));
            }
            self.db.budget.require(format!("reversing {object}"), needs::mixing(&[&model]))?;
            self.stage("Reversing the model");
            Ok(Loaded::InMemory(model.reversed()))
        };
        match self.db.details(object.id)? {
            Definition::Estimated(estimated) => {
                self.pruned(object, estimated.prune_to, direction, |direction| estimated.load(self, words, direction))
            }
            Definition::Mixed(mixed) if !self.has_network(object)? => {
                let load = |direction| mixed.load(self, words, direction).map(Loaded::InMemory);
                self.pruned(object, mixed.prune_to, direction, load)
            }
            Definition::Imported(imported) => facing(imported.load(self, object)?),
            Definition::Converted(converted) => facing(converted.load(self, object)?),
            Definition::Same { of } => self.load_anywhere(&self.input(Kind::Lm, &of)?, words, direction),
            Definition::Network(_) | Definition::Mixed(_) => Err(Error::input(format!(
                "{object} needs a network to score words, and has no list of n-grams; \
                 `iikae lm convert NEW --from {}` makes one",
                object.name
            ))),
        }
    }

    fn pruned(
        &self,
        object: &Object,
        size: Option<usize>,
        direction: Direction,
        load: impl Fn(Direction) -> Result<Loaded>,
    ) -> Result<Loaded> {
        let loaded = load(direction)?;
        let Some(size) = size else { return Ok(loaded) };
        let ngrams = loaded.listing().sizes().iter().sum();
        self.db.budget.require(format!("pruning {object} by entropy"), needs::reshaping(ngrams))?;
        let model = loaded.in_memory(self, object)?;
        Ok(Loaded::InMemory(match direction {
            Direction::Forward => model.pruned(size),
            // Julius needs the same bigrams both ways, and pruning each alone would give others.
            Direction::Backward => model.mirroring(&load(Direction::Forward)?.in_memory(self, object)?.pruned(size)),
        }))
    }

    /// Loads a model of any kind, to score text with. Given the text, under its stored ids, it may leave out all
    /// that scoring this does not need.
    pub(crate) fn load_word_model(
        &self,
        object: &Object,
        words: &Words,
        text: Option<&Sentences>,
    ) -> Result<Box<dyn WordModel>> {
        Ok(match self.db.details(object.id)? {
            Definition::Network(stored) => Box::new(stored.load(self, object)?),
            Definition::Mixed(mixed) if self.has_network(object)? => Box::new(mixed.load_exact(self, words)?),
            _ => match (self.load_anywhere(object, words, Direction::Forward)?, text) {
                (Loaded::OnDisk(model), Some(text)) => {
                    Box::new(model.load_for(&text.renumbered(&words.ids_in(model.vocabulary())))?)
                }
                (loaded, _) => Box::new(loaded.in_memory(self, object)?),
            },
        })
    }

    /// Compares the numbers of a model that keeps any with its fingerprint, without loading them.
    pub(crate) fn verify_stored_model(&self, object: &Object) -> Result<()> {
        match self.db.details(object.id)? {
            Definition::Imported(imported) => {
                imported.verified_vocabulary(self, object)?;
                self.db.visit_listed(object.id, imported.digest, |_, _| ())
            }
            Definition::Network(StoredNetwork { digest, .. }) | Definition::Converted(Converted { digest, .. }) => {
                verified_vocabulary(self, object, digest)?;
                self.db.visit_array(object.id, digest, |_| ())
            }
            _ => Err(Error::database("the objects that it is made from are not recorded; make it again")),
        }
    }

    /// Whether a model is a network, or mixes one in that has not been converted.
    pub(crate) fn has_network(&self, object: &Object) -> Result<bool> {
        let Definition::Mixed(mixed) = self.db.details(object.id)? else { return Ok(is_network(object)) };
        for name in &mixed.of {
            if self.has_network(&self.find(Kind::Lm, name)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
