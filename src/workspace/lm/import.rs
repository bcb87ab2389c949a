//! Imports another tool's model.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::LmBuilt;
use super::definition::{Definition, Direction};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::{Input, arpa};
use crate::ngram::{Model, Vocabulary};
use crate::store::{Kind, Object};
use crate::workspace::corpus::Source;
use crate::workspace::{Job, Operation};

/// Copies an ARPA file into the database, to evaluate or to mix.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ImportLm {
    /// The model
    pub name: String,
    /// The ARPA file, plain or compressed
    pub file: PathBuf,
    /// The file's encoding, such as euc-jp [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
}

impl ImportLm {
    /// Detects the encoding.
    pub fn new(name: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        ImportLm { name: name.into(), file: file.into(), encoding: None }
    }
}

/// What is stored of an imported model, beside its words and n-grams.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Imported {
    order: usize,
    digest: Digest,
}

impl Imported {
    fn fingerprint(&self, vocabulary: &Vocabulary) -> Digest {
        vocabulary.words().fold(self.digest, Digest::with_bytes)
    }

    pub(super) fn load(&self, job: &Job<'_>, object: &Object, direction: Direction) -> Result<Model> {
        if direction == Direction::Backward {
            return Err(Error::input(format!(
                "{object} was imported, and a backward model needs counts; import one that was trained on reversed text"
            )));
        }
        let vocabulary = job.db.vocabulary(object.id)?;
        if self.fingerprint(&vocabulary) != object.fingerprint {
            return Err(Error::database(format!(
                "the words of {object} are not those that were saved; import it again"
            )));
        }
        Ok(Model::from_listed(vocabulary.into(), &job.db.listed(object.id, self.order, self.digest)?))
    }
}

impl Operation for ImportLm {
    type Output = LmBuilt;
    const COMMAND: &'static str = "lm import";

    fn perform(&self, job: &Job<'_>) -> Result<LmBuilt> {
        let source = Source::open(&self.file)?;
        job.record_files(&[(&source.input.path, &source.identity)])?;
        job.stage("Reading ARPA");
        let file = arpa::read(&Input { encoding: self.encoding.clone(), ..source.input.clone() })?;
        job.warn_all(file.warnings);
        let object = job.define_empty(self, Kind::Lm, &self.name, &[])?;
        job.db.save_vocabulary(object.id, &file.vocabulary.words().map(|word| (word, 0.0)).collect::<Vec<_>>())?;
        let imported = Imported { order: file.listed.len(), digest: job.db.save_listed(object.id, &file.listed)? };
        job.finish(&object, imported.fingerprint(&file.vocabulary))?;
        job.db.save_details(object.id, &Definition::Imported(imported))?;
        Ok(LmBuilt::new(&self.name, &Model::from_listed(file.vocabulary, &file.listed)))
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        vec![&mut self.file]
    }
}
