//! The models that are kept as numbers, since working them out again would take minutes: networks,
//! and the back-off models that are converted from them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::definition::Definition;
use crate::augment::network::{Network, arithmetic_signature};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{Model, Vocabulary};
use crate::store::{Fingerprint, Object};
use crate::workspace::{Job, needs};

/// The kind of the output by which a run tells how its processor rounds.
pub const ARITHMETIC: &str = "arithmetic";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredNetwork {
    pub words: usize,
    pub weights: usize,
    pub(super) digest: Digest,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Converted {
    pub order: usize,
    pub ngrams: Vec<usize>,
    /// How many of each length a network supplied.
    pub taught: Vec<usize>,
    /// On the held-out corpus, if there was one.
    pub tuning_perplexity: Option<f64>,
    pub(super) digest: Digest,
}

pub fn arithmetic() -> Fingerprint {
    Fingerprint::new(ARITHMETIC, "of the processor", arithmetic_signature())
}

impl StoredNetwork {
    pub fn save(job: &Job<'_>, object: &Object, vocabulary: &Vocabulary, network: Network) -> Result<StoredNetwork> {
        let numbers = network.pack();
        let digest = save(job, object, vocabulary, &numbers)?;
        let stored = StoredNetwork { words: vocabulary.words().count(), weights: numbers.len(), digest };
        job.db.save_details(object.id, &Definition::Network(stored.clone()))?;
        Ok(stored)
    }

    pub fn load(&self, job: &Job<'_>, object: &Object) -> Result<Network> {
        job.record_output(arithmetic());
        job.db.budget.require(format!("loading {object}"), needs::network(self.weights))?;
        load(job, object, self.digest, Network::unpack)
    }
}

impl Converted {
    pub fn save(job: &Job<'_>, object: &Object, model: &Model, tuning_perplexity: Option<f64>) -> Result<()> {
        let digest = save(job, object, model.vocabulary(), &model.pack())?;
        let ngrams = model.sizes();
        let count_taught = |(n, &size): (usize, &usize)| (0..size).filter(|&index| model.is_taught(n, index)).count();
        let taught = (1..).zip(&ngrams).map(count_taught).collect();
        let converted = Converted { order: model.order(), ngrams, taught, tuning_perplexity, digest };
        job.db.save_details(object.id, &Definition::Converted(converted))
    }

    pub fn of(job: &Job<'_>, object: &Object) -> Result<Converted> {
        job.db.details(object.id)
    }

    pub fn load(&self, job: &Job<'_>, object: &Object) -> Result<Model> {
        job.db.budget.require(format!("loading {object}"), needs::unpacking(self.ngrams.iter().sum()))?;
        load(job, object, self.digest, |vocabulary, numbers| Model::unpack(vocabulary, self.order, numbers))
    }
}

fn save(job: &Job<'_>, object: &Object, vocabulary: &Vocabulary, numbers: &[u32]) -> Result<Digest> {
    job.db.save_vocabulary(object.id, &vocabulary.words().map(|word| (word, 0.0)).collect::<Vec<_>>())?;
    let digest = job.db.save_array(object.id, numbers)?;
    job.record_output(arithmetic());
    job.finish(object, vocabulary.words().fold(digest, Digest::with_bytes))?;
    Ok(digest)
}

fn load<T>(
    job: &Job<'_>,
    object: &Object,
    digest: Digest,
    unpack: impl FnOnce(Arc<Vocabulary>, &[u32]) -> Option<T>,
) -> Result<T> {
    let vocabulary = verified_vocabulary(job, object, digest)?;
    unpack(vocabulary.into(), &job.db.array(object.id, digest)?).ok_or_else(|| damaged(object))
}

/// Takes the digest of the model's numbers.
pub(super) fn verified_vocabulary(job: &Job<'_>, object: &Object, digest: Digest) -> Result<Vocabulary> {
    let vocabulary = job.db.vocabulary(object.id)?;
    if vocabulary.words().fold(digest, Digest::with_bytes) != object.fingerprint {
        return Err(damaged(object));
    }
    Ok(vocabulary)
}

fn damaged(object: &Object) -> Error {
    Error::database(format!("{object} is not what was saved; make it again"))
}
