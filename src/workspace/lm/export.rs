//! Writes a model as an ARPA file.

use std::path::PathBuf;

use serde::Serialize;

use super::LmBuilt;
use super::definition::{Definition, Direction};
use crate::error::Result;
use crate::formats::arpa;
use crate::store::Kind;
use crate::workspace::{Job, Workspace};

/// Writes a model as an ARPA file that Julius, KenLM and Kaldi all read.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportLm {
    /// The model
    pub name: String,
    /// The file to write, compressed if it ends in .gz; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Write the backward model, estimated from reversed sentences, for Julius's second pass
    #[arg(long)]
    pub reverse: bool,
}

impl ExportLm {
    /// Exports the forward model.
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        ExportLm { name: name.into(), output: output.into(), reverse: false }
    }
}

/// What [`ExportLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmExported {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The file.
    pub output: String,
    /// What the user should know before using it.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// Estimates a model and writes it.
    pub fn export_lm(&self, request: &ExportLm) -> Result<LmExported> {
        let job = Job::read(self)?;
        let object = job.input(Kind::Lm, &request.name)?;
        let direction = if request.reverse { Direction::Backward } else { Direction::Forward };
        let model = self.write_file(&request.output, |out| {
            let model = Definition::of(&object)?.load(&job, &job.db.words()?, direction)?;
            job.stage("Writing ARPA");
            job.warn_all(arpa::write(&model, out)?);
            Ok(model)
        })?;
        let output = request.output.display().to_string();
        Ok(LmExported { model: LmBuilt::new(&request.name, &model), output, warnings: job.take_warnings() })
    }
}
