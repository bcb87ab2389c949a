//! Makes a database match a project file.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::DEFAULT_FILE;
use super::checks::{require_known_names, require_sound};
use super::file::Project;
use super::plan::{Due, NEW, plan};
use super::same_work::is_in_effect;
use super::step::{Stage, Step};
use crate::error::{Error, Result};
use crate::store::{Link, ObjectId, RunId};
use crate::upkeep::command_line::command_line;
use crate::upkeep::{Update, recipes};
use crate::workspace::job::observer::Silent;
use crate::workspace::lm::EvalLm;
use crate::workspace::{Job, Workspace};

/// Make the database match a project file, doing only what has changed.
///
/// Each step that is due is a run of its own, and `update` then follows new text. Nothing is removed; what the
/// database has beyond the file is listed.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct BuildProject {
    /// The project file
    #[arg(default_value = DEFAULT_FILE)]
    pub file: PathBuf,
    /// Change nothing; show what would be done, and why
    #[arg(long)]
    pub dry_run: bool,
    /// Also train again whatever learned from text that has changed, as `update --retrain` does
    #[arg(long)]
    pub retrain: bool,
}

impl BuildProject {
    /// Keeps trained models fixed while their text changes, as [`Update`] does.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # let colleague = iikae::Workspace::open(folder.path().join("other.db"))?;
    /// # let file = folder.path().join("iikae.toml");
    /// workspace.run(&iikae::AddCorpus::new("talks", ["fixtures/demo/set-a.txt"]))?;
    /// workspace.run(&iikae::BuildLm::new("trigram", ["talks"]))?;
    /// workspace.export_project(&iikae::ExportProject::new(&file))?;
    ///
    /// let request = iikae::BuildProject::new(&file);
    /// assert_eq!(colleague.build_project(&request)?.steps.len(), 2);
    /// assert!(colleague.build_project(&request)?.steps.is_empty());
    /// # Ok(())
    /// # }
    /// ```
    pub fn new(file: impl Into<PathBuf>) -> Self {
        BuildProject { file: file.into(), dry_run: false, retrain: false }
    }

    /// Finds the mistakes that need no database, so that they leave no empty one behind.
    pub(crate) fn check_file(&self) -> Result<()> {
        require_sound(&Project::read(&self.file)?)
    }
}

/// What [`BuildProject`] reports. After a dry run, it tells what would be done.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ProjectBuilt {
    /// Whether this was a dry run.
    pub dry_run: bool,
    /// The steps that were taken, in order.
    pub steps: Vec<BuiltStep>,
    /// What `update` made again, as its kind and name.
    pub updated: Vec<String>,
    /// What the database has and the file does not, each with the way to remove it.
    pub not_in_file: Vec<String>,
    /// What the user should know before trusting the results.
    pub warnings: Vec<String>,
}

/// A step of a project that was taken.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BuiltStep {
    /// Its line in the file.
    pub line: u64,
    /// The step as it would be typed.
    pub command_line: String,
    /// Why it was due.
    pub reason: String,
    /// Its run, which a dry run does not have.
    pub run: Option<RunId>,
}

impl Workspace {
    /// Takes the steps of a project file that are due. If one fails, those before it stay done.
    pub fn build_project(&self, request: &BuildProject) -> Result<ProjectBuilt> {
        let project = Project::read(&request.file)?;
        require_sound(&project)?;
        // Whatever planning remarks on, the steps say again.
        let quiet = self.clone().with_observer(Arc::new(Silent));
        let plan = {
            let job = Job::read(&quiet)?;
            require_known_names(&job, &project)?;
            plan(&job, &project)?
        };
        let built = ProjectBuilt { dry_run: request.dry_run, not_in_file: plan.not_in_file, ..ProjectBuilt::default() };
        let mut builder = Builder { workspace: self, request, project: &project, built };
        for due in &plan.due {
            builder.take(due)?;
        }
        let mut changing_names = BTreeSet::new();
        if request.dry_run {
            changing_names = builder.foresee_update(plan.changing)?;
        } else {
            builder.finish_updating()?;
        }
        for step in project.steps.iter().filter(|step| step.stage() == Stage::Using) {
            builder.use_results(step, &changing_names)?;
        }
        if !request.dry_run {
            builder.compare_with_pins(&plan.due)?;
        }
        Ok(builder.built)
    }
}

struct Builder<'a> {
    workspace: &'a Workspace,
    request: &'a BuildProject,
    project: &'a Project,
    built: ProjectBuilt,
}

impl Builder<'_> {
    fn take(&mut self, Due { step, recipe, reason }: &Due<'_>) -> Result<()> {
        let command_line = command_line(&recipes::with_paths(&step.recipe, |path| self.project.shortened(path))?);
        let mut run = None;
        if !self.request.dry_run {
            if self.reads_what_is_stale(step)? {
                self.update()?;
            }
            self.workspace.observer.notice(&format!("{}: {command_line}", self.project.place_of(step)));
            let logged = recipes::run(self.workspace, recipe).map_err(|error| self.project.within(step, error))?;
            self.built.warnings.extend(logged.warnings);
            run = Some(logged.run);
        }
        self.built.steps.push(BuiltStep { line: step.line, command_line, reason: reason.clone(), run });
        Ok(())
    }

    fn reads_what_is_stale(&self, step: &Step) -> Result<bool> {
        if step.stage() != Stage::Making {
            return Ok(false);
        }
        let db = self.workspace.store.read()?;
        let mentioned = step.mentions();
        let own = step.objects()?;
        for object in db.objects()?.into_iter().filter(|object| mentioned.contains(&object.name)) {
            if db.is_outdated(object.id)? && !own.contains(&(object.kind, object.name)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns what could not be updated.
    fn update(&mut self) -> Result<Vec<String>> {
        let logged = self.workspace.run(&Update { retrain: self.request.retrain })?;
        self.built.updated.extend(logged.output.updated);
        self.built.warnings.extend(logged.warnings);
        Ok(logged.output.failed.into_iter().map(|failed| failed.name).collect())
    }

    fn finish_updating(&mut self) -> Result<()> {
        let status = self.workspace.status()?;
        if !status.stale.is_empty() || (self.request.retrain && !status.trained_on_earlier_data.is_empty()) {
            let failed = self.update()?;
            if !failed.is_empty() {
                let failed = failed.join(", ");
                return Err(Error::input(format!("all but {failed} is up to date; mend that, or remove it")));
            }
        }
        if let Some(first) = status.trained_on_earlier_data.first().filter(|_| !self.request.retrain) {
            self.workspace.observer.notice(&format!(
                "{} thing(s), such as {} {}, stay as they were trained on earlier text; --retrain trains them again",
                status.trained_on_earlier_data.len(),
                first.kind,
                first.name
            ));
        }
        Ok(())
    }

    /// Lists what `update` would make again after some objects changed, and returns the names of all that would change.
    fn foresee_update(&mut self, mut changing: BTreeSet<ObjectId>) -> Result<BTreeSet<String>> {
        let job = Job::read(self.workspace)?;
        let mut names = BTreeSet::new();
        for object in job.objects_in_order()? {
            let mut links = Vec::new();
            for input in job.db.inputs(object.id)? {
                let is_followed = input.link != Link::Learned || self.request.retrain;
                if is_followed && (changing.contains(&input.object.id) || (input.changed && input.link != Link::Live)) {
                    links.push(input.link);
                }
            }
            let is_new_change = !links.is_empty() && changing.insert(object.id);
            if is_new_change && links.iter().any(|&link| link != Link::Live) {
                self.built.updated.push(object.to_string());
            }
            names.extend(changing.contains(&object.id).then_some(object.name));
        }
        let stale = job.db.stale_evaluations()?;
        for (model, test) in job.db.evaluated_pairs()? {
            let is_stale = stale.iter().any(|stale| (&stale.model, &stale.test) == (&model, &test));
            if is_stale || names.contains(&model) || names.contains(&test) {
                self.built.updated.push(format!("evaluation {model} on {test}"));
            }
        }
        Ok(names)
    }

    /// In a dry run, takes the names of the objects that the earlier steps would have changed.
    fn use_results(&mut self, step: &Step, changing: &BTreeSet<String>) -> Result<()> {
        let is_done = is_in_effect(&Job::read(self.workspace)?, step)?;
        let is_left_to_update = step.is::<EvalLm>() || step.recipe.arguments.get("drop").is_some();
        let will_be_undone = !is_left_to_update && step.mentions().iter().any(|name| changing.contains(name));
        if is_done && !will_be_undone {
            return Ok(());
        }
        let reason = if is_left_to_update { NEW } else { "it is new, or what it reads has changed" };
        self.take(&Due { step, recipe: step.recipe.clone(), reason: reason.to_owned() })
    }

    /// Only what is built for the first time should equal the original. Later changes are the user's own.
    fn compare_with_pins(&mut self, taken: &[Due<'_>]) -> Result<()> {
        let db = self.workspace.store.read()?;
        let mut differing = Vec::new();
        for Due { step, .. } in taken.iter().filter(|due| due.reason == NEW) {
            let (Some(pinned), [(kind, name)]) = (&step.fingerprint, &step.objects()?[..]) else { continue };
            if db.find_object(*kind, name)?.is_some_and(|object| object.fingerprint.to_string() != *pinned) {
                differing.push(format!("{kind} {name} at {}", self.project.place_of(step)));
            }
        }
        if let Some(first) = differing.first() {
            let warning = format!(
                "{} result(s) differ from those that were exported, beginning with {first}; its files or options \
                 have changed since, or the original was trained on earlier text or on another processor",
                differing.len()
            );
            self.workspace.observer.warning(&warning);
            self.built.warnings.push(warning);
        }
        Ok(())
    }
}
