//! Spells recorded requests as the commands that make them.

use clap::{Arg, Args, Command};
use serde_json::Value;

use super::{Compact, Update, recipes};
use crate::error::Result;
use crate::store::{Kind, Object, Recipe, RunStatus};
use crate::workspace::corpus::{AddCorpus, AddText, RemoveDocuments};
use crate::workspace::tag::TagRun;
use crate::workspace::terms::{AddTerms, TermsDetails};
use crate::workspace::{Job, Operation, Remove, Workspace, recipe};

impl Workspace {
    /// The commands that make an object, and all that it is made from, in order.
    pub(crate) fn commands_for(&self, kind: Kind, name: &str) -> Result<Vec<String>> {
        let job = Job::read(self)?;
        let target = job.peek(kind, name)?;
        let mut commands = Vec::new();
        for object in
            job.objects_in_order()?.into_iter().filter(|object| object.owner.is_none() || object.id == target.id)
        {
            if object.id == target.id || job.db.dependants(object.id)?.iter().any(|user| user.id == target.id) {
                let recipes = if object.recipe.command == AddCorpus::COMMAND {
                    history(&job, &object)?
                } else if object.kind == Kind::Terms {
                    // The last request may have added only one of the list's files.
                    let TermsDetails { files, .. } = job.db.details(object.id)?;
                    vec![recipe(&AddTerms::new(&object.name, files))?]
                } else {
                    vec![object.recipe]
                };
                for recipe in &recipes {
                    let line = command_line(&recipes::completed(recipe)?);
                    if commands.last() != Some(&line) {
                        commands.push(line);
                    }
                }
            }
        }
        Ok(commands)
    }
}

/// Every change to a corpus of text since it was created.
fn history(job: &Job<'_>, corpus: &Object) -> Result<Vec<Recipe>> {
    let changes = [AddCorpus::COMMAND, AddText::COMMAND, RemoveDocuments::COMMAND];
    let runs = job
        .db
        .runs(None)?
        .into_iter()
        .filter(|run| run.id >= corpus.run && run.status == RunStatus::Ok && run.rows_changed > 0);
    let own = runs.filter(|run| changes.contains(&&*run.command) && run.arguments["name"] == *corpus.name);
    Ok(own.map(|run| Recipe { command: run.command, arguments: run.arguments }).collect())
}

/// A value as the words that the command line has for it.
pub fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(words).collect(),
        Value::String(text) => vec![text.clone()],
        Value::Number(number) if number.is_f64() => vec![number.as_f64().unwrap_or_default().to_string()],
        Value::Number(number) => vec![number.to_string()],
        &Value::Bool(choice) => vec![if choice { "yes" } else { "no" }.to_owned()],
        _ => Vec::new(),
    }
}

fn quoted(word: &str) -> String {
    let plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,:=@".contains(c));
    if plain { word.to_owned() } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
}

/// The fields in which a request keeps the later values of a flag. See `Operation::take_more_values`.
pub fn fields_for_more(key: &str) -> [String; 2] {
    [format!("more_{key}"), format!("second_{key}")]
}

/// The arguments of a request that differ from their defaults, the positional ones first. Defaults are left out, since
/// some options exclude others.
pub fn given_arguments<'d>(definition: &'d Command, fields: &Value) -> Vec<(&'d Arg, Value)> {
    let options = definition.get_arguments().filter(|argument| !argument.is_positional());
    let mut given = Vec::new();
    for argument in definition.get_positionals().chain(options) {
        let key = argument.get_id().as_str();
        let mut value = fields[key].clone();
        for more in fields_for_more(key).map(|field| words(&fields[field])).into_iter().filter(|more| !more.is_empty())
        {
            value = [words(&value), more].concat().into();
        }
        let defaults = argument.get_default_values().iter().map(|default| default.to_string_lossy());
        let is_given = match argument.get_action().takes_values() {
            true => !words(&value).is_empty() && !words(&value).iter().map(String::as_str).eq(defaults),
            false => value == true,
        };
        if is_given {
            given.push((argument, value));
        }
    }
    given
}

pub fn takes_several_at_once(argument: &Arg) -> bool {
    argument.get_num_args().is_some_and(|range| range.max_values() > 1)
}

/// Also of the commands that have no recipe.
fn definition_of(command: &str) -> Option<Command> {
    match command {
        Update::COMMAND => Some(Update::augment_args(Command::new(Update::COMMAND))),
        Compact::COMMAND => Some(Compact::augment_args(Command::new(Compact::COMMAND))),
        TagRun::COMMAND => Some(TagRun::augment_args(Command::new(TagRun::COMMAND))),
        _ => recipes::definition(command),
    }
}

pub fn command_line(Recipe { command, arguments }: &Recipe) -> String {
    let spelled = |value: &Value| words(value).iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ");
    let name = spelled(&arguments["name"]);
    let Some(definition) = definition_of(command) else {
        return match &**command {
            RemoveDocuments::COMMAND => {
                format!("iikae corpus remove {name} --document {}", spelled(&arguments["documents"]))
            }
            Remove::COMMAND => {
                let cascade = if arguments["cascade"] == true { " --cascade" } else { "" };
                format!("iikae {} remove {name}{cascade}", spelled(&arguments["kind"]))
            }
            _ => format!("# corpus {name} was given the text {} by a program", spelled(&arguments["document"])),
        };
    };
    let mut line = vec![format!("iikae {command}")];
    for (argument, value) in given_arguments(&definition, arguments) {
        let flag = argument.get_long().map(|long| format!("--{long}"));
        if !argument.get_action().takes_values() {
            line.extend(flag);
        } else if argument.get_value_delimiter().is_some() {
            line.extend(flag.into_iter().chain([quoted(&words(&value).join(","))]));
        } else if takes_several_at_once(argument) {
            line.extend(flag.into_iter().chain([spelled(&value)]));
        } else {
            line.extend(words(&value).iter().flat_map(|word| flag.clone().into_iter().chain([quoted(word)])));
        }
    }
    line.join(" ")
}
