//! Repeats a logged run in a copy of the database that is taken back to the run's time.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use serde::Deserialize;

use super::check::problems_of;
use super::corrections::corrections_to_analysis;
use super::past::Past;
use super::replay::{Replay, Verdict, changed_inputs, finished_run, label, object_of};
use super::{Update, recipes};
use crate::error::Result;
use crate::memory::TempFolder;
use crate::store::{Fingerprint, Kind, Run, RunId, SentenceId};
use crate::workspace::corpus::{AddCorpus, AddText, reanalyse};
use crate::workspace::job::past::beyond_history;
use crate::workspace::{Job, Mode, Operation, Replayed, Workspace};

impl Workspace {
    /// Computes a run again from its inputs as they were then, whatever has become of them and of
    /// their files. The database is not changed.
    pub fn replay_with_original_inputs(&self, id: RunId) -> Result<Replay> {
        let job = Job::read(self)?;
        let run = finished_run(&job, id)?;
        let (Some(before), Some(after)) = (job.db.state_before(id)?, job.db.state_after(id)?) else {
            return Err(beyond_history(&run, "plain `replay` works while its inputs are unchanged"));
        };
        if run.outputs.is_empty() {
            return Ok(Replay::new(&run, Verdict::NothingToCompute));
        }
        if recipes::needs_its_files(&run.recipe()) {
            let files: Vec<Fingerprint> = run.inputs.iter().filter(|input| input.kind == "file").cloned().collect();
            let changed_inputs = changed_inputs(&job, &files)?;
            if !changed_inputs.is_empty() {
                let notes = vec![format!("the files that `{}` reads are not kept", run.command)];
                return Ok(Replay { changed_inputs, notes, ..Replay::new(&run, Verdict::InputsChanged) });
            }
        }
        let folder = TempFolder::new()?;
        let past = Past::copy(self, &job, &folder.path().join("replay.db"))?;
        // What the run took from files is known from what it stored.
        past.rewind(after)?;
        if [AddCorpus::COMMAND, AddText::COMMAND].contains(&&*run.command) {
            return analyse_again(&Job::read(&past.workspace)?, &run, &job.db.sentences_between(before, after)?);
        }
        if recipes::is_import(&run.recipe()) {
            return verify_import(&Job::read(&past.workspace)?, &run);
        }
        let word_lists = word_lists(&Job::read(&past.workspace)?, &run)?;
        past.rewind(before)?;
        let workspace = past.mend_counts()?;
        compute_again(&Job::scratch(&workspace, Replayed { run: run.clone(), word_lists }, Mode::Fresh)?, &run)
    }
}

fn compute_again(job: &Job<'_>, run: &Run) -> Result<Replay> {
    if run.command == Update::COMMAND {
        Update::deserialize(&run.arguments)?.make(job)?;
    } else {
        recipes::perform(job, &run.recipe())?;
    }
    let mut replay = Replay::of_job(job, run)?;
    // Another command can write between the steps of an experiment.
    let read = job.inputs.take();
    let differs = |input: &&Fingerprint| read.iter().any(|now| now.is_of_same_thing(input) && now != *input);
    if !replay.agrees {
        let changed = run.inputs.iter().filter(differs);
        replay.changed_inputs = changed.map(|input| format!("{} changed during the run", label(input))).collect();
    }
    Ok(replay)
}

fn analyse_again(job: &Job<'_>, run: &Run, added: &RangeInclusive<SentenceId>) -> Result<Replay> {
    #[derive(Deserialize)]
    struct Added {
        name: String,
        sentences_added: u64,
    }
    let logged = Added::deserialize(&run.result)?;
    let corpus = job.peek(Kind::Corpus, &logged.name)?;
    let read: HashSet<&str> = run.outputs.iter().map(|output| &*output.name).collect();
    let mut agreeing: HashMap<String, u64> = HashMap::new();
    for file in job.db.files(corpus.id)?.into_iter().filter(|file| read.contains(&*file.path)) {
        if let Some(sentences) = reanalyse(job, &corpus, &file, added)? {
            agreeing.insert(file.path, sentences);
        }
    }
    let some_are_lost = agreeing.len() == read.len() && agreeing.values().sum::<u64>() != logged.sentences_added;
    let note = format!(
        "its {} new sentence(s) were analysed again from the text as it was read; the files' bytes are not kept",
        logged.sentences_added
    );
    let mut replay = Replay::comparing(run, |output| !some_are_lost && agreeing.contains_key(&output.name));
    if !replay.agrees {
        replay.corrections = corrections_to_analysis(job, run, added)?;
    }
    Ok(Replay { notes: vec![note], ..replay })
}

/// An import computes nothing but its copy of the data.
fn verify_import(job: &Job<'_>, run: &Run) -> Result<Replay> {
    let words = job.db.words()?;
    let mut intact = Vec::new();
    for output in &run.outputs {
        if let Some(object) = object_of(job, output)?
            && problems_of(job, &words, &object).is_ok_and(|problems| problems.is_empty())
        {
            intact.push(Fingerprint::new(object.kind, &object.name, object.fingerprint));
        }
    }
    let note = "the data that it imported were checked against the log; the files' bytes are not kept".to_owned();
    Ok(Replay { notes: vec![note], ..Replay::comparing(run, |output| intact.contains(output)) })
}

fn word_lists(job: &Job<'_>, run: &Run) -> Result<HashMap<(Kind, String), Vec<String>>> {
    let mut lists = HashMap::new();
    for output in &run.outputs {
        if let Some(object) = object_of(job, output)?
            && let Some(words) = job.db.word_list(object.id)?
        {
            lists.insert((object.kind, object.name), words);
        }
    }
    Ok(lists)
}
