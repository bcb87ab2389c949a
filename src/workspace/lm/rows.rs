//! Stores a model's n-grams as rows, for SQL.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::ngram::Direction;
use crate::store::{Fingerprint, Kind};
use crate::workspace::{Job, Operation};

/// Store a model's n-grams and probabilities for the view `lm_ngrams`.
///
/// They become stale when the model changes, and `update` stores them again.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct StoreLm {
    /// The model
    pub name: String,
    /// Remove the stored n-grams instead; the model stays
    #[arg(long)]
    pub drop: bool,
}

impl StoreLm {
    /// What the log and `status` call a model's stored n-grams.
    pub(crate) const KIND: &str = "ngrams";

    /// Stores the model as it is now.
    pub fn new(name: impl Into<String>) -> Self {
        StoreLm { name: name.into(), drop: false }
    }
}

/// What [`StoreLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmStored {
    /// The model.
    pub name: String,
    /// How many n-grams of each length are now stored.
    pub ngrams: Vec<usize>,
}

impl Operation for StoreLm {
    type Output = LmStored;
    const COMMAND: &'static str = "lm store";

    fn perform(&self, job: &Job<'_>) -> Result<LmStored> {
        if self.drop {
            let object = job.peek(Kind::Lm, &self.name)?;
            if !job.db.give_up_model_rows(object.id)? {
                job.warn(format!("{object} had no stored n-grams"));
            }
            return Ok(LmStored { name: self.name.clone(), ngrams: Vec::new() });
        }
        let object = job.input(Kind::Lm, &self.name)?;
        let loaded = job.load_anywhere(&object, &job.db.words()?, Direction::Forward)?;
        let model = loaded.listing();
        let progress = job.progress("Storing n-grams", model.sizes().iter().sum());
        let digest = job.db.save_model_rows(&object, model, |rows| progress.advance(rows))?;
        job.record_output(Fingerprint::new(StoreLm::KIND, &self.name, digest));
        Ok(LmStored { name: self.name.clone(), ngrams: model.sizes() })
    }
}
