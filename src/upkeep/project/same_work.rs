//! Tells whether what the database has is what a step asks for, even if the project has moved since.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::SystemTime;

use super::step::Step;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::store::{Kind, Object, Recipe, Run};
use crate::upkeep::recipes;
use crate::upkeep::replay::changed_inputs;
use crate::workspace::corpus::IndexCorpus;
use crate::workspace::counts::{AddCounts, SubtractCounts};
use crate::workspace::files::paths::{names, unspelled};
use crate::workspace::lm::{EvalLm, StoreLm};
use crate::workspace::terms::TermsDetails;
use crate::workspace::{Job, Operation};

/// A recipe without what only says how it was carried out: whether it could replace, and which part of a split it made.
pub fn without_bookkeeping(mut recipe: Recipe) -> Recipe {
    if let Some(fields) = recipe.arguments.as_object_mut() {
        fields.shift_remove("part");
        fields.entry("replace").and_modify(|replaces| *replaces = false.into());
    }
    recipe
}

pub fn file_name(path: &str) -> String {
    names(path).pop().unwrap_or_default()
}

/// Whether a step has the options of a stored recipe, and files of the same names.
pub fn has_same_options(step: &Step, stored: &Recipe) -> Result<bool> {
    let comparable =
        |recipe| recipes::with_paths(recipe, |path| file_name(&path.to_string_lossy()).into()).map(without_bookkeeping);
    let mut wanted = comparable(&step.recipe)?;
    let stored = comparable(stored)?;
    // A split that does not say what it deals by keeps what it had.
    if wanted.arguments.get("by").is_some_and(|by| by.is_null()) {
        wanted.arguments["by"] = stored.arguments["by"].clone();
    }
    Ok(wanted == stored)
}

/// Whether the files of a step have the bytes that a run read.
pub fn has_same_files(step: &Step, run: &Run) -> Result<bool> {
    let read: HashSet<&str> =
        run.inputs.iter().filter(|input| input.kind == "file").map(|input| &*input.fingerprint).collect();
    let started: Option<SystemTime> = chrono::DateTime::parse_from_rfc3339(&run.started_at).ok().map(Into::into);
    let mut present = HashSet::new();
    for path in recipes::paths_of(&step.recipe)? {
        for entry in walkdir::WalkDir::new(unspelled(&path)).follow_links(true) {
            let entry = entry.map_err(|error| Error::input(error.to_string()))?;
            if !entry.file_type().is_file() {
                continue;
            }
            let content = Digest::of_file(entry.path())?.to_string();
            // An import passes over some files in a folder, so only one that has come since is a change.
            let was_passed_over = entry.depth() > 0 && entry.path().metadata()?.modified().ok() < started;
            if !read.contains(&*content) && !was_passed_over {
                return Ok(false);
            }
            present.insert(content);
        }
    }
    Ok(read.iter().all(|content| present.contains(*content)))
}

/// Whether the files of a step are those that its object was last made from.
pub fn has_read_its_files(job: &Job<'_>, step: &Step) -> Result<bool> {
    if recipes::paths_of(&step.recipe)?.is_empty() {
        return Ok(true);
    }
    let runs = job.db.finished_runs(&step.recipe.command, Some(step.name()))?;
    runs.last().map_or(Ok(false), |run| has_same_files(step, run))
}

/// Whether a list of terms has each of some files as it is now. They may have been added one by one.
pub fn has_terms_of(job: &Job<'_>, list: &Object, files: &[PathBuf]) -> Result<bool> {
    let listed = files_of_terms(job, list)?;
    let runs = job.db.finished_runs(&list.recipe.command, Some(&list.name))?;
    for path in files {
        let name = file_name(&path.to_string_lossy());
        let content = Digest::of_file(&unspelled(path))?.to_string();
        let has_name =
            |run: &&Run| run.inputs.iter().any(|input| input.kind == "file" && file_name(&input.name) == name);
        let was_read =
            runs.iter().rfind(has_name).is_some_and(|run| run.inputs.iter().any(|it| it.fingerprint == content));
        if !was_read || !listed.contains(&name) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The names of the files that a list has terms from.
pub fn files_of_terms(job: &Job<'_>, list: &Object) -> Result<Vec<String>> {
    let TermsDetails { files, .. } = job.db.details(list.id)?;
    Ok(files.iter().map(|path| file_name(path)).collect())
}

/// The runs that have added to an imported table, or taken from it, in order.
pub fn batches_of(job: &Job<'_>, table: &Object) -> Result<Vec<Run>> {
    let mut runs = job.db.finished_runs(AddCounts::COMMAND, Some(&table.name))?;
    runs.extend(job.db.finished_runs(SubtractCounts::COMMAND, Some(&table.name))?);
    runs.retain(|run| run.id > table.run);
    runs.sort_by_key(|run| run.id);
    Ok(runs)
}

/// For a step that makes no object. `update` keeps evaluations, indexes and stored n-grams current by itself.
pub fn is_in_effect(job: &Job<'_>, step: &Step) -> Result<bool> {
    if step.is::<IndexCorpus>() {
        let Some(corpus) = job.db.find_object(Kind::Corpus, step.name())? else { return Ok(false) };
        return Ok(job.db.wants_index(corpus.id)? != step.request::<IndexCorpus>()?.drop);
    }
    if step.is::<StoreLm>() {
        let Some(model) = job.db.find_object(Kind::Lm, step.name())? else { return Ok(false) };
        return Ok(job.db.wants_model_rows(model.id)? != step.request::<StoreLm>()?.drop);
    }
    if step.is::<EvalLm>() {
        let EvalLm { name, on, .. } = step.request()?;
        if job.db.evaluated_pairs()?.contains(&(name, on)) {
            return Ok(true);
        }
    }
    let has_files = recipes::paths_of(&step.recipe)?.iter().all(|path| unspelled(path).exists());
    for run in job.db.finished_runs(&step.recipe.command, None)?.iter().rev() {
        if recipes::completed(&run.recipe())? == step.recipe {
            return Ok(has_files && changed_inputs(job, &run.inputs)?.is_empty());
        }
    }
    Ok(false)
}
