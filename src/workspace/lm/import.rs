//! Imports another tool's model.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::LmBuilt;
use super::definition::Definition;
use super::imported::Imported;
use crate::error::Result;
use crate::formats::{Input, arpa};
use crate::ngram::Model;
use crate::store::Kind;
use crate::workspace::{Job, Operation, Source};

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
    /// Replace what was imported under this name from other files
    #[arg(long)]
    #[serde(default)]
    pub replace: bool,
}

impl ImportLm {
    /// Detects the encoding.
    pub fn new(name: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        ImportLm { name: name.into(), file: file.into(), encoding: None, replace: false }
    }
}

impl Operation for ImportLm {
    type Output = LmBuilt;
    const COMMAND: &'static str = "lm import";

    fn perform(&self, job: &Job<'_>) -> Result<LmBuilt> {
        let source = Source::open(&self.file)?;
        let content = job.record_file(&source)?;
        if !self.replace {
            job.require_nothing_lost(Kind::Lm, &self.name, Self::COMMAND, &[content])?;
        }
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
