//! The mistakes that lie between steps. They are found before any work, which may take hours.

use std::collections::{HashMap, HashSet};

use super::file::Project;
use super::step::{Stage, Step, key_of, names_in};
use crate::error::Result;
use crate::upkeep::command_line::given_arguments;
use crate::upkeep::recipes;
use crate::workspace::Job;

/// The arguments that name models. Those that name corpora say so in their help.
const MODEL_ARGUMENTS: [&str; 8] = ["plsa", "vocab", "model", "lm", "of", "neighbours", "first", "second"];

/// Requires every file that steps read, and that no two steps make one object.
pub fn require_sound(project: &Project) -> Result<()> {
    let mut makers = HashMap::new();
    for step in &project.steps {
        // The files of the others may be yet to be written.
        if step.stage() != Stage::Using {
            project.require_files(step)?;
        }
        for (kind, name) in step.objects()? {
            if let Some(earlier) = makers.insert((kind, name.clone()), step)
                && (earlier.stage(), step.stage()) != (Stage::Text, Stage::Text)
            {
                let cause = format!("the step at line {} makes {kind} {name} too; choose another name", earlier.line);
                return Err(project.mistake(step.line, Some("name"), cause));
            }
        }
    }
    Ok(())
}

/// Requires that what a step reads exists, or is made before it.
pub fn require_known_names(job: &Job<'_>, project: &Project) -> Result<()> {
    let mut known: HashSet<String> = job.db.objects()?.into_iter().map(|object| object.name).collect();
    let mut owners = Vec::new();
    for stages in [&[Stage::Text][..], &[Stage::Making, Stage::Batch], &[Stage::Using]] {
        for step in project.steps.iter().filter(|step| stages.contains(&step.stage())) {
            for (key, name) in names_read(step) {
                let may_be_part = owners.iter().any(|owner: &String| name.starts_with(owner));
                if !known.contains(&name) && !may_be_part && !name.contains('@') {
                    let cause = format!("no earlier step makes \"{name}\", and the database has nothing of that name");
                    return Err(project.mistake(step.line, Some(&key), cause));
                }
            }
            for (_, name) in step.objects()? {
                owners.push(format!("{name}."));
                known.insert(name);
            }
        }
    }
    Ok(())
}

/// Each with the key that it stands under.
fn names_read(step: &Step) -> Vec<(String, String)> {
    let Some(definition) = recipes::definition(&step.recipe.command) else { return Vec::new() };
    let mut names = Vec::new();
    for (argument, value) in given_arguments(&definition, &step.recipe.arguments) {
        let id = argument.get_id().as_str();
        let is_corpus = argument.get_value_names().into_iter().flatten().any(|name| name.starts_with("CORPUS"));
        let is_subject = id == "name" && matches!(step.stage(), Stage::Batch | Stage::Using);
        if is_corpus || is_subject || MODEL_ARGUMENTS.contains(&id) {
            names.extend(names_in(&value).into_iter().map(|name| (key_of(argument).to_owned(), name)));
        }
    }
    // Some commands take a file in place of a model.
    names.retain(|(_, name)| !std::path::Path::new(name).is_file());
    names
}
