//! Writes a database's present recipes as a project file.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::DEFAULT_FILE;
use super::export_text::requests_for;
use super::file::text_of;
use super::moves::Moves;
use super::ownership::Ownership;
use super::same_work::{batches_of, without_bookkeeping};
use super::step::{FINGERPRINT_PIN, Keys, PINS_KEY, keys_of, recipe_of};
use crate::error::{Error, Result};
use crate::store::{Kind, Object, Recipe};
use crate::upkeep::{Status, recipes};
use crate::workspace::corpus::{AddCorpus, IndexCorpus, SplitCorpus};
use crate::workspace::counts::ImportCounts;
use crate::workspace::files::paths::{relative, resolved, spelled};
use crate::workspace::lm::{EvalLm, StoreLm};
use crate::workspace::terms::{AddTerms, TermsDetails};
use crate::workspace::{Job, Operation, Workspace, recipe};

/// Write the present recipes as a file to edit, to keep under version control, and to hand over.
///
/// It has relative paths, the options that differ from the defaults, and the seeds and editions that decide the results.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportProject {
    /// The file to write; - is standard output
    #[arg(long, short, default_value = DEFAULT_FILE, value_name = "FILE")]
    pub output: PathBuf,
    /// Write over the file if it exists and differs, which loses its comments and any edits that are not yet built
    #[arg(long)]
    pub replace: bool,
}

impl ExportProject {
    /// Writes over no file that differs.
    pub fn new(output: impl Into<PathBuf>) -> Self {
        ExportProject { output: output.into(), replace: false }
    }
}

/// What [`ExportProject`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProjectExported {
    /// The file.
    pub output: String,
    /// How many steps it has.
    pub steps: usize,
    /// Why a build from the file may give other results. The file has them as comments.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// Writes a project file, from which [`Workspace::build_project`] makes the same objects.
    pub fn export_project(&self, request: &ExportProject) -> Result<ProjectExported> {
        let job = Job::read(self)?;
        let folder = resolved(&std::path::absolute(&request.output)?.with_file_name(""));
        let mut writer = StepWriter { job: &job, moves: Moves::of(&job)?, folder, steps: Vec::new() };
        for object in Ownership::of(&job)?.wholes_in_order(&job)? {
            writer.add_object(object)?;
        }
        writer.add_uses()?;
        warn_of_staleness(&job, &self.status()?);
        let steps = writer.steps;
        if steps.is_empty() {
            return Err(Error::input(
                "nothing here was made from files, so there is no project; see `iikae corpus add --help`",
            ));
        }
        let warnings = job.take_warnings();
        let text = text_of(&steps, &warnings);
        if !request.replace && has_been_edited(&request.output, &text) {
            let output = request.output.display();
            return Err(Error::input(format!(
                "{output} exists and differs; choose another --output, or add --replace"
            )));
        }
        self.write_file(&request.output, |out| Ok(out.write_all(text.as_bytes())?))?;
        Ok(ProjectExported { output: request.output.display().to_string(), steps: steps.len(), warnings })
    }
}

struct StepWriter<'a> {
    job: &'a Job<'a>,
    moves: Moves,
    /// The project file's.
    folder: PathBuf,
    steps: Vec<Keys>,
}

impl StepWriter<'_> {
    fn add_object(&mut self, object: &Object) -> Result<()> {
        let before = self.steps.len();
        match &*object.recipe.command {
            AddCorpus::COMMAND => {
                for request in requests_for(self.job, object, &self.moves)? {
                    self.add(&recipe(&request)?)?;
                }
            }
            // The last request may have added only one of the list's files.
            AddTerms::COMMAND => {
                let TermsDetails { files, .. } = self.job.db.details(object.id)?;
                self.add(&recipe(&AddTerms::new(&object.name, files))?)?;
            }
            _ => self.add(&object.recipe)?,
        }
        // One split makes several corpora.
        if let Some(last) = self.steps[before..].last_mut().filter(|_| object.recipe.command != SplitCorpus::COMMAND) {
            last[PINS_KEY][FINGERPRINT_PIN] = object.fingerprint.to_string().into();
        }
        if object.recipe.command == ImportCounts::COMMAND {
            for batch in batches_of(self.job, object)? {
                self.add(&batch.recipe())?;
            }
        }
        Ok(())
    }

    /// The indexes, the stored n-grams and the evaluations.
    fn add_uses(&mut self) -> Result<()> {
        let db = &self.job.db;
        for object in db.objects()? {
            if object.kind == Kind::Corpus && db.wants_index(object.id)? {
                self.add(&recipe(&IndexCorpus::new(object.name))?)?;
            } else if object.kind == Kind::Lm && db.wants_model_rows(object.id)? {
                self.add(&recipe(&StoreLm::new(object.name))?)?;
            }
        }
        for (model, test) in db.evaluated_pairs()? {
            self.add(&recipe(&EvalLm::new(model, test))?)?;
        }
        Ok(())
    }

    fn add(&mut self, stored: &Recipe) -> Result<()> {
        let command = &stored.command;
        let portable = recipes::with_paths(stored, |logged| {
            let path = self.moves.present(logged);
            if command != AddCorpus::COMMAND && !path.exists() {
                self.job
                    .warn(format!("{}, which `{command}` read, is no file now; correct its step", logged.display()));
            }
            let way = relative(&self.folder, &path).unwrap_or_else(|| spelled(&path));
            if way.is_empty() { ".".into() } else { way.into() }
        })?;
        let wanted = without_bookkeeping(portable);
        let keys = keys_of(&wanted)?;
        if !recipe_of(&keys).is_ok_and(|again| again == wanted) {
            self.job.warn(format!("a step `{command}` has options that no flag can give, so a build may differ"));
        }
        if command != SplitCorpus::COMMAND || !self.steps.contains(&keys) {
            self.steps.push(keys);
        }
        Ok(())
    }
}

fn warn_of_staleness(job: &Job<'_>, status: &Status) {
    for (objects, trouble) in [
        (&status.stale, "are stale; `iikae update` brings them up to date"),
        (&status.trained_on_earlier_data, "were trained on earlier data than a new build would use"),
        (&status.edited, "were made with files that have been edited since"),
    ] {
        if let Some(first) = objects.first() {
            job.warn(format!("{} thing(s), such as {} {}, {trouble}", objects.len(), first.kind, first.name));
        }
    }
}

fn has_been_edited(path: &Path, text: &str) -> bool {
    path.is_file() && !std::fs::read(path).is_ok_and(|old| old.is_empty() || old == text.as_bytes())
}
