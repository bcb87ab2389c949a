//! Repeats a logged run in a scratch copy of the database, and compares the results.

use std::path::Path;

use serde::Serialize;

use super::{Update, recipes};
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Fingerprint, Kind, Recipe, Run, RunId, RunStatus};
use crate::workspace::{Job, Operation, Workspace};

/// How a replay came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The results are those that were recorded.
    Agrees,
    /// The run only removed things, or found nothing to do.
    NothingToCompute,
    /// An input is no longer what the run read, so nothing was computed.
    InputsChanged,
    /// The same inputs gave other results.
    Differs,
}

/// What [`Workspace::replay`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Replay {
    /// The run that was repeated.
    pub run: RunId,
    /// Its command.
    pub command: String,
    /// Whether nothing has changed and nothing differs.
    pub agrees: bool,
    /// The same, in more detail.
    pub verdict: Verdict,
    /// The inputs that have changed or are gone.
    pub changed_inputs: Vec<String>,
    /// The results that were compared.
    pub compared: Vec<String>,
    /// Those that differ.
    pub differences: Vec<String>,
}

impl Workspace {
    /// Computes a run again from its recorded arguments and seed. The database is not changed.
    pub fn replay(&self, id: RunId) -> Result<Replay> {
        let job = Job::read(self)?;
        let missing = || Error::new(ErrorKind::NotFound, format!("there is no run {id}; `iikae log` lists them"));
        let run = job.db.find_run(id)?.ok_or_else(missing)?;
        if run.status != RunStatus::Ok {
            return Err(Error::input(format!("run {id} did not finish, so it has no result to compare with")));
        }
        let report = |verdict, changed_inputs, compared, differences| {
            let agrees = matches!(verdict, Verdict::Agrees | Verdict::NothingToCompute);
            Ok(Replay { run: id, command: run.command.clone(), agrees, verdict, changed_inputs, compared, differences })
        };
        let changed = changed_inputs(&job, &run)?;
        if !changed.is_empty() {
            return report(Verdict::InputsChanged, changed, Vec::new(), Vec::new());
        }
        if run.outputs.is_empty() {
            return report(Verdict::NothingToCompute, Vec::new(), Vec::new(), Vec::new());
        }
        job.stage("Copying the database");
        let again = self.recompute(&run)?;
        let differences: Vec<String> = run.outputs.iter().filter(|output| !again.contains(output)).map(label).collect();
        let verdict = if differences.is_empty() { Verdict::Agrees } else { Verdict::Differs };
        report(verdict, Vec::new(), run.outputs.iter().map(label).collect(), differences)
    }

    fn recompute(&self, run: &Run) -> Result<Vec<Fingerprint>> {
        let recipes = recipes_of(run)?;
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("replay.db");
        self.store.copy_to(&path)?;
        let scratch = Workspace::open_existing(&path)?.with_observer(self.observer.clone());
        let job = Job::scratch(&scratch, run.id)?;

        // What the run made is wiped first, so that nothing can be taken over from it.
        for output in &run.outputs {
            if let Some(object) =
                kind_of(output).map(|kind| job.db.find_object(kind, &output.name)).transpose()?.flatten()
            {
                job.db.clear_object(object.id)?;
            }
        }
        recipes.iter().try_for_each(|recipe| recipes::perform(&job, recipe))?;
        Ok(job.outputs.take())
    }
}

fn recipes_of(run: &Run) -> Result<Vec<Recipe>> {
    if run.command != Update::COMMAND {
        return Ok(vec![Recipe { command: run.command.clone(), arguments: run.arguments.clone() }]);
    }
    if run.outputs.iter().any(|output| kind_of(output) == Some(Kind::Plsa)) {
        let cause = "continued training PLSA from values that it then replaced, so it cannot be repeated";
        return Err(Error::input(format!("run {} {cause}; `plsa train` trains from the seed alone", run.id)));
    }
    Ok(serde_json::from_value(run.result["steps"].clone())?)
}

fn changed_inputs(job: &Job<'_>, run: &Run) -> Result<Vec<String>> {
    let mut changed = Vec::new();
    for input in &run.inputs {
        let now = match kind_of(input) {
            Some(kind) => job.db.find_object(kind, &input.name)?.map(|object| object.fingerprint),
            // Text from a pipe or from memory was never a file.
            None if !Path::new(&input.name).is_absolute() => {
                return Err(Error::input(format!(
                    "run {} read {}, which was not a file, so it cannot be repeated",
                    run.id, input.name
                )));
            }
            None => Digest::of_file(Path::new(&input.name)).ok(),
        };
        match now {
            Some(now) if now.to_string() == input.fingerprint => {}
            Some(_) => changed.push(format!("{} has changed", label(input))),
            None => changed.push(format!("{} is gone", label(input))),
        }
    }
    Ok(changed)
}

fn kind_of(thing: &Fingerprint) -> Option<Kind> {
    serde_json::from_value(thing.kind.as_str().into()).ok()
}

fn label(thing: &Fingerprint) -> String {
    format!("{} {}", thing.kind, thing.name)
}
