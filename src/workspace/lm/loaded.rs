//! A back-off model that has been worked out, wherever there was room for it.

use std::borrow::Cow;

use crate::error::Result;
use crate::ngram::{Direction, DiskModel, Listing, Model, Sentences, WordModel};
use crate::store::{Object, Words};
use crate::workspace::{Job, needs};

pub enum Loaded {
    InMemory(Model),
    OnDisk(DiskModel),
}

/// A stored model that is about to be used.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub job: &'a Job<'a>,
    pub object: &'a Object,
    pub words: &'a Words,
}

impl Loaded {
    /// Takes a forward model that has no sentences to estimate the backward one from.
    pub fn facing(model: Model, Wanted { job, object, .. }: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        if direction == Direction::Forward {
            return Ok(Loaded::InMemory(model));
        }
        job.db.budget.require(format!("reversing {object}"), needs::mixing(&[&model]))?;
        job.stage("Reversing the model");
        Ok(Loaded::InMemory(model.reversed()))
    }

    /// Loads a model, and prunes it by entropy if a size is given.
    pub fn pruned(
        Wanted { job, object, .. }: Wanted<'_>,
        size: Option<usize>,
        direction: Direction,
        load: impl Fn(Direction) -> Result<Loaded>,
    ) -> Result<Loaded> {
        let loaded = load(direction)?;
        let Some(size) = size else { return Ok(loaded) };
        let ngrams = loaded.listing().sizes().iter().sum();
        job.db.budget.require(format!("pruning {object} by entropy"), needs::reshaping(ngrams))?;
        let model = loaded.in_memory(job, object)?;
        Ok(Loaded::InMemory(match direction {
            Direction::Forward => model.pruned(size),
            // Julius needs the same bigrams both ways, and pruning each alone would give others.
            Direction::Backward => model.mirroring(&load(Direction::Forward)?.in_memory(job, object)?.pruned(size)),
        }))
    }

    /// If a text is given, a model on disk is loaded only as far as that text needs.
    pub fn into_scorer(self, wanted: Wanted<'_>, text: Option<&Sentences>) -> Result<Box<dyn WordModel>> {
        if let (Loaded::OnDisk(model), Some(text)) = (&self, text) {
            return Ok(Box::new(model.load_for(&text.renumbered(&wanted.words.ids_in(model.vocabulary())))?));
        }
        Ok(Box::new(self.in_memory(wanted.job, wanted.object)?))
    }

    pub fn listing(&self) -> &dyn Listing {
        match self {
            Loaded::InMemory(model) => model,
            Loaded::OnDisk(model) => model,
        }
    }

    /// A model that has at least the unigrams.
    pub fn unigrams(&self) -> Result<Cow<'_, Model>> {
        Ok(match self {
            Loaded::InMemory(model) => Cow::Borrowed(model),
            Loaded::OnDisk(model) => Cow::Owned(model.load_unigrams()?),
        })
    }

    /// A finished model takes far less memory than its estimation, and so may still fit.
    pub fn in_memory(self, job: &Job<'_>, object: &Object) -> Result<Model> {
        match self {
            Loaded::InMemory(model) => Ok(model),
            Loaded::OnDisk(model) => {
                job.db.budget.require(format!("loading {object}"), needs::holding(model.sizes().iter().sum()))?;
                model.load()
            }
        }
    }
}
