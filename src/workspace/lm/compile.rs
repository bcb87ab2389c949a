//! `lm compile`.

use std::path::PathBuf;

use serde::Serialize;

use super::LmBuilt;
use super::segmentation::segmentation_of;
use crate::decoding::model::{Model, Origin, write_model};
use crate::error::Result;
use crate::formats::compiled_file::CompiledFile;
use crate::ngram::{self, CompiledModel, Direction};
use crate::store::{Kind, Object};
use crate::workspace::corrector::add_corrector;
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Workspace, needs, require};

/// Write a model as one file that opens at once and scores raw text, with no database.
///
/// `lm score`, `lm rescore`, the library and the Python package all read it. For other programs, use `lm export`.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct CompileLm {
    /// The model; NAME@RUN is the model as it was after that run
    pub name: String,
    /// The file to write, such as talks.iikae
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Also put this corrector of the model in the file, which then holds sentences of the task's text
    #[arg(long, value_name = "NAME")]
    pub corrector: Option<String>,
}

impl CompileLm {
    /// Compiles the model alone.
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        CompileLm { name: name.into(), output: output.into(), corrector: None }
    }
}

/// What [`CompileLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmCompiled {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The file.
    pub output: String,
    /// Its length.
    pub bytes: u64,
    /// What the user should know before using it.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// Estimates a model, and writes it for [`Model::open`].
    pub fn compile_lm(&self, request: &CompileLm) -> Result<LmCompiled> {
        let is_compressed = request.output.extension().is_some_and(|extension| extension == "gz");
        require(!is_compressed, "a compiled model is read where it lies, and cannot be compressed; leave .gz out")?;
        Job::read(self)?.with_dated([(Kind::Lm, &request.name)], |[model]| self.compile_model(request, model))
    }

    fn compile_model(&self, request: &CompileLm, Dated { job, object, .. }: Dated<'_>) -> Result<LmCompiled> {
        let (model, bytes) = self.write_file(&request.output, |out| {
            let model = load_to_compile(job, object)?;
            let mut file = CompiledFile::default();
            if let Some(corrector) = &request.corrector {
                add_corrector(job, corrector, object, model.vocabulary(), &mut file)?;
            }
            let segmentation = segmentation_of(job, object, model.vocabulary())?;
            job.warn_all(segmentation.warning(object));
            write_model(&mut file, &origin_of(object), &CompiledModel::new(&model), &segmentation)?;
            Ok((LmBuilt::new(&request.name, &model), file.write(out)?))
        })?;
        Ok(LmCompiled { model, output: request.output.display().to_string(), bytes, warnings: job.take_warnings() })
    }

    /// Estimates a model and compiles it in memory. A network has no n-grams, and needs [`Workspace::scorer`].
    pub fn model(&self, name: &str) -> Result<Model> {
        Job::read(self)?.with_dated([(Kind::Lm, name)], |[Dated { job, object, .. }]| {
            let estimated = load_to_compile(job, object)?;
            let segmentation = segmentation_of(job, object, estimated.vocabulary())?;
            let mut model = Model::new(&origin_of(object), CompiledModel::new(&estimated), segmentation)?;
            model.warnings.splice(..0, job.take_warnings());
            Ok(model)
        })
    }
}

pub(super) fn load_to_compile(job: &Job<'_>, object: &Object) -> Result<ngram::Model> {
    let model = job.load_model(object, &job.db.words()?, Direction::Forward)?;
    job.db.budget.require(format!("compiling {object}"), needs::compiling(model.sizes().iter().sum()))?;
    job.stage("Compiling the model");
    Ok(model)
}

pub(super) fn origin_of(object: &Object) -> Origin {
    Origin { name: object.to_string(), fingerprint: object.fingerprint }
}
