//! An imported model as it is stored.

use serde::{Deserialize, Serialize};

use super::kind::ModelKind;
use super::loaded::{Loaded, Wanted};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{Direction, Model, Vocabulary};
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

    fn verified_vocabulary(&self, job: &Job<'_>, object: &Object) -> Result<Vocabulary> {
        let vocabulary = job.db.vocabulary(object.id)?;
        if self.fingerprint(&vocabulary) != object.fingerprint {
            return Err(Error::database(format!(
                "the words of {object} are not those that were saved; import it again"
            )));
        }
        Ok(vocabulary)
    }
}

impl ModelKind for Imported {
    fn load(&self, wanted: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        let Wanted { job, object, .. } = wanted;
        let ngrams = job.db.listed_count(object.id)? as usize;
        job.db.budget.require(format!("loading {object}"), needs::reshaping(ngrams))?;
        let vocabulary = self.verified_vocabulary(job, object)?;
        let model = Model::from_listed(vocabulary.into(), &job.db.listed(object.id, self.order, self.digest)?);
        Loaded::facing(model, wanted, direction)
    }

    fn verify(&self, job: &Job<'_>, object: &Object) -> Result<()> {
        self.verified_vocabulary(job, object)?;
        job.db.visit_listed(object.id, self.digest, |_, _| ())
    }
}
