//! The kinds of language model, and how a stored one becomes a model again.

use serde::{Deserialize, Serialize};

use super::kind::ModelKind;
use super::loaded::{Loaded, Wanted};
use crate::error::Result;
use crate::ngram::{Direction, Model, Sentences, Smoothing, WordModel};
use crate::store::{Kind, Object, Words};
use crate::workspace::Job;

macro_rules! kinds {
    ($($name:ident($stored:ty),)*) => {
        /// The details of a language model object.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(tag = "type", rename_all = "kebab-case")]
        pub enum Definition {
            $($name($stored),)*
        }

        impl Definition {
            fn kind(&self) -> &dyn ModelKind {
                match self {
                    $(Definition::$name(stored) => stored,)*
                }
            }
        }
    };
}

kinds! {
    Estimated(super::estimated::Estimated),
    Mixed(super::mixed::Mixed),
    Imported(super::imported::Imported),
    Network(super::stored::StoredNetwork),
    Converted(super::stored::Converted),
    Same(Alias),
}

/// Another name for a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alias {
    pub of: String,
}

impl ModelKind for Alias {
    fn load(&self, Wanted { job, words, .. }: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        job.load_anywhere(&job.input(Kind::Lm, &self.of)?, words, direction)
    }

    fn smoothing(&self, job: &Job<'_>, _object: &Object) -> Result<Smoothing> {
        job.smoothing_of(&job.peek(Kind::Lm, &self.of)?)
    }
}

impl Job<'_> {
    fn definition(&self, object: &Object) -> Result<Definition> {
        self.db.details(object.id)
    }

    /// Works a back-off model out, in memory.
    pub(crate) fn load_model(&self, object: &Object, words: &Words, direction: Direction) -> Result<Model> {
        self.load_anywhere(object, words, direction)?.in_memory(self, object)
    }

    /// As [`Job::load_model`], for work that only lists the n-grams, and so needs no room for them.
    pub(super) fn load_anywhere(&self, object: &Object, words: &Words, direction: Direction) -> Result<Loaded> {
        self.definition(object)?.kind().load(Wanted { job: self, object, words }, direction)
    }

    /// See [`ModelKind::load_to_score`].
    pub(crate) fn load_word_model(
        &self,
        object: &Object,
        words: &Words,
        text: Option<&Sentences>,
    ) -> Result<Box<dyn WordModel>> {
        self.definition(object)?.kind().load_to_score(Wanted { job: self, object, words }, text)
    }

    pub(crate) fn has_network(&self, object: &Object) -> Result<bool> {
        self.definition(object)?.kind().has_network(self)
    }

    pub(crate) fn smoothing_of(&self, object: &Object) -> Result<Smoothing> {
        self.definition(object)?.kind().smoothing(self, object)
    }

    pub(crate) fn verify_stored_model(&self, object: &Object) -> Result<()> {
        self.definition(object)?.kind().verify(self, object)
    }

    /// Whether a model has both Kneser-Ney cut-offs and weights that are scaled.
    pub(crate) fn has_scaled_cutoffs(&self, object: &Object) -> Result<bool> {
        let Definition::Estimated(estimated) = self.definition(object)? else { return Ok(false) };
        Ok(estimated.scale() != 1.0 && estimated.cutoff.iter().any(|&cutoff| cutoff > 0.0))
    }
}
