//! A back-off model that has been worked out, wherever there was room for it.

use std::borrow::Cow;

use crate::error::Result;
use crate::ngram::{DiskModel, Listing, Model};
use crate::store::Object;
use crate::workspace::{Job, needs};

pub enum Loaded {
    InMemory(Model),
    OnDisk(DiskModel),
}

impl Loaded {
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
