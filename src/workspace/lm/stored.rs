//! The models that are kept as numbers, since working them out again would take minutes: networks,
//! and the back-off models that are converted from them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::definition::Definition;
use super::kind::{ModelKind, no_ngrams};
use super::loaded::{Loaded, Wanted};
use crate::augment::network::{Network, arithmetic_signature};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{Direction, Model, Sentences, Smoothing, Vocabulary, WordModel};
use crate::store::{Fingerprint, Kind, Object};
use crate::workspace::{Job, needs};

/// The kind of the output by which a run tells how its processor rounds.
pub const ARITHMETIC: &str = "arithmetic";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredNetwork {
    pub words: usize,
    pub weights: usize,
    digest: Digest,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Converted {
    pub order: usize,
    pub ngrams: Vec<usize>,
    /// How many of each length a network supplied.
    pub taught: Vec<usize>,
    /// On the held-out corpus, if there was one.
    pub tuning_perplexity: Option<f64>,
    digest: Digest,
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

    pub fn network(&self, job: &Job<'_>, object: &Object) -> Result<Network> {
        job.record_output(arithmetic());
        job.db.budget.require(format!("loading {object}"), needs::network(self.weights))?;
        load(job, object, self.digest, Network::unpack)
    }
}

impl ModelKind for StoredNetwork {
    fn load(&self, wanted: Wanted<'_>, _direction: Direction) -> Result<Loaded> {
        Err(no_ngrams(wanted.object))
    }

    fn load_to_score(&self, wanted: Wanted<'_>, _text: Option<&Sentences>) -> Result<Box<dyn WordModel>> {
        Ok(Box::new(self.network(wanted.job, wanted.object)?))
    }

    fn has_network(&self, _job: &Job<'_>) -> Result<bool> {
        Ok(true)
    }

    fn verify(&self, job: &Job<'_>, object: &Object) -> Result<()> {
        verify(job, object, self.digest)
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
}

impl ModelKind for Converted {
    fn load(&self, wanted: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        let Wanted { job, object, .. } = wanted;
        job.db.budget.require(format!("loading {object}"), needs::unpacking(self.ngrams.iter().sum()))?;
        let model =
            load(job, object, self.digest, |vocabulary, numbers| Model::unpack(vocabulary, self.order, numbers))?;
        Loaded::facing(model, wanted, direction)
    }

    fn smoothing(&self, job: &Job<'_>, object: &Object) -> Result<Smoothing> {
        /// What is needed of the request of `lm convert`.
        #[derive(Deserialize)]
        struct Conversion {
            from: String,
        }
        job.smoothing_of(&job.peek(Kind::Lm, &Conversion::deserialize(&object.recipe.arguments)?.from)?)
    }

    fn verify(&self, job: &Job<'_>, object: &Object) -> Result<()> {
        verify(job, object, self.digest)
    }
}

fn verify(job: &Job<'_>, object: &Object, digest: Digest) -> Result<()> {
    verified_vocabulary(job, object, digest)?;
    job.db.visit_array(object.id, digest, |_| ())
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
fn verified_vocabulary(job: &Job<'_>, object: &Object, digest: Digest) -> Result<Vocabulary> {
    let vocabulary = job.db.vocabulary(object.id)?;
    if vocabulary.words().fold(digest, Digest::with_bytes) != object.fingerprint {
        return Err(damaged(object));
    }
    Ok(vocabulary)
}

fn damaged(object: &Object) -> Error {
    Error::database(format!("{object} is not what was saved; make it again"))
}
