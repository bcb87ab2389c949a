//! Repeats a logged run in a scratch copy of the database, and compares the results.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::corrections::corrections;
use super::past::Past;
use super::{Update, recipes};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::memory::TempFolder;
use crate::store::{Fingerprint, Kind, Object, Recipe, Run, RunId, RunStatus};
use crate::workspace::corpus::{DOCUMENTS, documents_fingerprint};
use crate::workspace::files::paths::unspelled;
use crate::workspace::job::past::PAST;
use crate::workspace::job::past::find_run;
use crate::workspace::job::word_list::{STORED_LIST, list_fingerprint};
use crate::workspace::lm::{ARITHMETIC, arithmetic};
use crate::workspace::{Job, Mode, Operation, Replayed, Workspace};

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
    /// A network took part, and this processor rounds otherwise than the run's, so results do not compare.
    OtherProcessor,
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
    /// The corrections to iikae since the run that explain them.
    pub corrections: Vec<String>,
    /// What else there is to know of the verdict.
    pub notes: Vec<String>,
}

impl Replay {
    pub(super) fn new(run: &Run, verdict: Verdict) -> Replay {
        Replay {
            run: run.id,
            command: run.command.clone(),
            agrees: matches!(verdict, Verdict::Agrees | Verdict::NothingToCompute),
            verdict,
            changed_inputs: Vec::new(),
            compared: Vec::new(),
            differences: Vec::new(),
            corrections: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Takes a test of whether one of the run's results came out again.
    pub(super) fn comparing(run: &Run, agrees: impl Fn(&Fingerprint) -> bool) -> Replay {
        let (processors, results): (Vec<_>, Vec<_>) = run.outputs.iter().partition(|output| output.kind == ARITHMETIC);
        let differences: Vec<String> = results.iter().copied().filter(|output| !agrees(output)).map(label).collect();
        if !differences.is_empty() && processors.iter().any(|&processor| *processor != arithmetic()) {
            let note = "it used a network on a processor that rounds otherwise than this one; the results are as \
                        good, but not the same bit for bit";
            return Replay { notes: vec![note.to_owned()], ..Replay::new(run, Verdict::OtherProcessor) };
        }
        let verdict = if differences.is_empty() { Verdict::Agrees } else { Verdict::Differs };
        Replay { compared: results.into_iter().map(label).collect(), differences, ..Replay::new(run, verdict) }
    }

    /// Compares what a job has made with what the run did.
    pub(super) fn of_job(job: &Job<'_>, run: &Run) -> Result<Replay> {
        let again = job.outputs.take();
        let mut replay = Replay::comparing(run, |output| again.contains(output));
        if replay.verdict == Verdict::Differs {
            replay.corrections = corrections(job, run)?;
        }
        Ok(replay)
    }
}

pub(super) fn finished_run(job: &Job<'_>, id: RunId) -> Result<Run> {
    let run = find_run(job, id)?;
    if run.status != RunStatus::Ok {
        return Err(Error::input(format!("run {id} did not finish, so it has no result to compare with")));
    }
    Ok(run)
}

impl Workspace {
    /// Computes a run again from its recorded arguments and seed, provided that its inputs are still
    /// what it read. The database is not changed.
    pub fn replay(&self, id: RunId) -> Result<Replay> {
        let job = Job::read(self)?;
        let run = finished_run(&job, id)?;
        let advice = match job.db.state_before(id)? {
            Some(_) => format!("`iikae replay {id} --original-inputs` computes it from its inputs as they were"),
            None if run.predates_history() => "it is from before the migration that began to keep history".to_owned(),
            None => "its history was forgotten".to_owned(),
        };
        let refuse = |cause: String| Error::input(format!("run {id} {cause}, so it cannot be repeated; {advice}"));
        // Text from a pipe or from memory was never a file.
        let was_no_file = |input: &&Fingerprint| input.kind == "file" && !is_full_path(&input.name);
        if let Some(input) = run.inputs.iter().find(was_no_file) {
            return Err(refuse(format!("read {}, which was not a file", input.name)));
        }
        let changed_inputs = changed_inputs(&job, &run.inputs)?;
        if !changed_inputs.is_empty() {
            return Ok(Replay { changed_inputs, notes: vec![advice], ..Replay::new(&run, Verdict::InputsChanged) });
        }
        if run.outputs.is_empty() {
            return Ok(Replay::new(&run, Verdict::NothingToCompute));
        }
        let (mode, recipes) = steps_of(&run)?;
        if mode == Mode::Retrain && run.outputs.iter().any(|output| kind_of(output) == Some(Kind::Plsa)) {
            return Err(refuse("continued training PLSA from values that it then replaced".to_owned()));
        }

        let folder = TempFolder::new()?;
        let copy = Past::copy(self, &job, &folder.path().join("replay.db"))?;
        let job = Job::scratch(&copy.workspace, Replayed { run: run.clone(), word_lists: HashMap::new() }, mode)?;
        // What the run made is wiped first, so that nothing can be taken over from it.
        for output in &run.outputs {
            if let Some(object) = object_of(&job, output)? {
                job.db.clear_object(object.id)?;
            }
        }
        for recipe in recipes.iter() {
            recipes::perform(&job, recipe)?;
        }
        Replay::of_job(&job, &run)
    }
}

/// On this system or on another.
fn is_full_path(name: &str) -> bool {
    name.starts_with(['/', '\\']) || name.get(1..3) == Some(":\\")
}

/// The requests that a run performed, and whether it kept trained models fixed.
fn steps_of(run: &Run) -> Result<(Mode, Vec<Recipe>)> {
    #[derive(Deserialize)]
    struct UpdateLog {
        steps: Vec<Recipe>,
    }
    if run.command != Update::COMMAND {
        return Ok((Mode::Fresh, vec![run.recipe()]));
    }
    Ok((Update::deserialize(&run.arguments)?.mode(), UpdateLog::deserialize(&run.result)?.steps))
}

pub(super) fn changed_inputs(job: &Job<'_>, inputs: &[Fingerprint]) -> Result<Vec<String>> {
    let mut changed = Vec::new();
    for input in inputs {
        match present_fingerprint(job, input)? {
            Some(now) if now == input.fingerprint => {}
            // That follows from the change to the corpus, which has been named.
            _ if input.kind == DOCUMENTS && changed.iter().any(|cause: &String| cause.starts_with(&input.name)) => {}
            Some(_) => changed.push(format!("{} has changed", label(input))),
            None => changed.push(format!("{} is gone", label(input))),
        }
    }
    Ok(changed)
}

fn present_fingerprint(job: &Job<'_>, input: &Fingerprint) -> Result<Option<String>> {
    if input.kind == DOCUMENTS || input.kind == STORED_LIST {
        let objects = job.db.objects()?;
        let Some(object) = objects.iter().find(|object| object.to_string() == input.name) else { return Ok(None) };
        if input.kind == DOCUMENTS {
            return Ok(Some(documents_fingerprint(job, object)?.fingerprint));
        }
        return Ok(job.db.word_list(object.id)?.map(|words| list_fingerprint(object, &words).fingerprint));
    }
    // The past stays as it is for as long as history keeps it.
    if input.kind.starts_with(PAST) {
        let run = input.name.rsplit_once('@').and_then(|(_, run)| run.parse().ok()).map(RunId);
        let state = run.map(|run| job.db.state_after(run)).transpose()?.flatten();
        return Ok(state.map(|_| input.fingerprint.clone()));
    }
    let digest = match kind_of(input) {
        Some(_) => object_of(job, input)?.map(|object| object.fingerprint),
        None => Digest::of_file(&unspelled(Path::new(&input.name))).ok(),
    };
    Ok(digest.map(|digest| digest.to_string()))
}

fn kind_of(thing: &Fingerprint) -> Option<Kind> {
    serde_json::from_value(thing.kind.as_str().into()).ok()
}

/// The object that an input or an output of a run names, if it is one and exists.
pub(super) fn object_of(job: &Job<'_>, thing: &Fingerprint) -> Result<Option<Object>> {
    kind_of(thing).map_or(Ok(None), |kind| job.db.find_object(kind, &thing.name))
}

pub(super) fn label(thing: &Fingerprint) -> String {
    format!("{} {}", thing.kind, thing.name)
}
