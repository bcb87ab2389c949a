//! An imported model as it is stored.

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{Model, Vocabulary};
use crate::store::Object;
use crate::workspace::{Job, needs};

/// What is stored of an imported model, beside its words and n-grams.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Imported {
    pub order: usize,
    pub digest: Digest,
}

impl Imported {
    pub(super) fn fingerprint(&self, vocabulary: &Vocabulary) -> Digest {
        vocabulary.words().fold(self.digest, Digest::with_bytes)
    }

    pub(super) fn verified_vocabulary(&self, job: &Job<'_>, object: &Object) -> Result<Vocabulary> {
        let vocabulary = job.db.vocabulary(object.id)?;
        if self.fingerprint(&vocabulary) != object.fingerprint {
            return Err(Error::database(format!(
                "the words of {object} are not those that were saved; import it again"
            )));
        }
        Ok(vocabulary)
    }

    pub(super) fn load(&self, job: &Job<'_>, object: &Object) -> Result<Model> {
        let ngrams = job.db.listed_count(object.id)? as usize;
        job.db.budget.require(format!("loading {object}"), needs::reshaping(ngrams))?;
        let vocabulary = self.verified_vocabulary(job, object)?;
        Ok(Model::from_listed(vocabulary.into(), &job.db.listed(object.id, self.order, self.digest)?))
    }
}
