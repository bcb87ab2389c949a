//! One step of a project, and its two forms: the keys that a person writes, and a recipe.
//!
//! The keys are a command's own flags, and its own parser reads them, so a new command or flag needs nothing here.

use clap::{Arg, Command};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error::{Error, Result};
use crate::experiment::CompareLm;
use crate::store::{Kind, Recipe};
use crate::upkeep::command_line::{fields_for_more, given_arguments, takes_several_at_once, words};
use crate::upkeep::recipes;
use crate::workspace::Operation;
use crate::workspace::corpus::{AddCorpus, IndexCorpus, SplitCorpus};
use crate::workspace::corrector::Correct;
use crate::workspace::counts::{AddCounts, SubtractCounts};
use crate::workspace::lm::{BundleLm, EvalLm, StoreLm};
use crate::workspace::score::Score;

pub const COMMAND_KEY: &str = "command";

/// Holds the fields of a request that have no flag, such as the edition of the rules by which files are read.
pub const PINS_KEY: &str = "pins";

/// The pin for what a step made when it was exported.
pub const FINGERPRINT_PIN: &str = "fingerprint";

/// Stands for a field that a recipe lacks because it is older than the field.
const EARLIEST: &str = "earliest";

/// A step's keys and values, in the order in which they are written.
pub type Keys = Map<String, Value>;

/// When a step is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// It adds files to a corpus, which needs nothing else.
    Text,
    /// It makes objects.
    Making,
    /// It changes a table of counts that an earlier step imported.
    Batch,
    /// It measures or writes out what the others have made, once all that is up to date.
    Using,
}

pub struct Step {
    /// Where it begins in its file.
    pub line: u64,
    /// With absolute paths.
    pub recipe: Recipe,
    pub fingerprint: Option<String>,
}

/// What is wrong with a step.
pub struct Mistake {
    /// The key that it is in, if that is known.
    pub key: Option<String>,
    pub cause: String,
}

impl Mistake {
    fn in_key(key: &str, cause: String) -> Mistake {
        Mistake { key: Some(key.to_owned()), cause }
    }
}

impl From<Error> for Mistake {
    fn from(error: Error) -> Mistake {
        Mistake { key: None, cause: error.to_string() }
    }
}

impl Step {
    pub fn is<O: Operation>(&self) -> bool {
        self.recipe.command == O::COMMAND
    }

    pub fn request<O: Operation>(&self) -> Result<O> {
        Ok(O::deserialize(&self.recipe.arguments)?)
    }

    pub fn name(&self) -> &str {
        let key = if self.is::<CompareLm>() { "keep" } else { "name" };
        self.recipe.arguments[key].as_str().unwrap_or_default()
    }

    pub fn stage(&self) -> Stage {
        match &*self.recipe.command {
            AddCorpus::COMMAND => Stage::Text,
            AddCounts::COMMAND | SubtractCounts::COMMAND => Stage::Batch,
            CompareLm::COMMAND if self.name().is_empty() => Stage::Using,
            EvalLm::COMMAND | IndexCorpus::COMMAND | StoreLm::COMMAND => Stage::Using,
            BundleLm::COMMAND | Score::COMMAND | Correct::COMMAND => Stage::Using,
            _ => Stage::Making,
        }
    }

    /// The objects that it makes. A command's group is named after their kind, with few exceptions.
    pub fn objects(&self) -> Result<Vec<(Kind, String)>> {
        if !matches!(self.stage(), Stage::Text | Stage::Making) {
            return Ok(Vec::new());
        }
        if self.is::<SplitCorpus>() {
            let parts = self.request::<SplitCorpus>()?.part_names();
            return Ok(parts.into_iter().map(|name| (Kind::Corpus, name)).collect());
        }
        let kind = match self.recipe.command.split(' ').next().unwrap_or_default() {
            _ if self.is::<CompareLm>() => Kind::Experiment,
            "generate" | "counts" => Kind::Corpus,
            "network" => Kind::Lm,
            group => Kind::deserialize(Value::from(group))?,
        };
        Ok(vec![(kind, self.name().to_owned())])
    }

    /// Every word among its arguments that could be a name, without any weight or limit after it.
    pub fn mentions(&self) -> Vec<String> {
        let fields = self.recipe.arguments.as_object().into_iter().flatten();
        fields.flat_map(|(_, value)| names_in(value)).collect()
    }
}

/// No name has a colon, which is what comes before a weight.
pub fn names_in(value: &Value) -> Vec<String> {
    words(value).iter().map(|word| word.split(':').next().unwrap_or_default().to_owned()).collect()
}

pub fn key_of(argument: &Arg) -> &str {
    argument.get_long().unwrap_or(argument.get_id().as_str())
}

/// The fields of a request that no flag sets.
fn hidden_fields<'f>(definition: &Command, fields: &'f Value) -> Vec<&'f str> {
    let has_flag = |field: &str| {
        let mut ids = definition.get_arguments().map(|argument| argument.get_id().as_str());
        ids.any(|id| id == field || fields_for_more(id).iter().any(|more| more == field))
    };
    fields.as_object().into_iter().flat_map(Map::keys).map(String::as_str).filter(|field| !has_flag(field)).collect()
}

/// Takes a recipe that has been [completed](recipes::completed).
pub fn keys_of(recipe: &Recipe) -> Result<Keys> {
    let Recipe { command, arguments } = recipe;
    let unknown = || Error::input(format!("`{command}` cannot be a step of a project"));
    let definition = recipes::definition(command).ok_or_else(unknown)?;
    let mut keys = Keys::from_iter([(COMMAND_KEY.to_owned(), command.as_str().into())]);
    keys.extend(given_arguments(&definition, arguments).into_iter().map(|(flag, value)| (key_of(flag).into(), value)));
    // A seed decides the result, so it is written even if it is the default.
    if arguments["seed"].is_number() {
        keys.insert("seed".to_owned(), arguments["seed"].clone());
    }
    let of_today = recipe_of(&keys).map_err(|mistake| Error::input(format!("`{command}`: {}", mistake.cause)))?;
    let mut pins = Keys::new();
    for field in hidden_fields(&definition, &of_today.arguments) {
        pins.insert(field.to_owned(), arguments.get(field).cloned().unwrap_or_else(|| EARLIEST.into()));
    }
    keys.insert(PINS_KEY.to_owned(), pins.into());
    Ok(keys)
}

pub fn recipe_of(keys: &Keys) -> Result<Recipe, Mistake> {
    let Some(command) = keys.get(COMMAND_KEY).and_then(Value::as_str) else {
        return Err(Error::input("a step needs its command, as in command = \"lm build\"").into());
    };
    let Some(definition) = recipes::definition(command) else {
        let group = command.split(' ').next().unwrap_or_default();
        let mut choices: Vec<&str> = recipes::commands().filter(|known| known.starts_with(group)).collect();
        if choices.is_empty() {
            choices = recipes::commands().collect();
        }
        let cause = format!("\"{command}\" cannot be a step; choose one of: {}", choices.join(", "));
        return Err(Mistake::in_key(COMMAND_KEY, cause));
    };
    let line = command_words(&definition, keys)?;
    let parser = definition.clone().no_binary_name(true);
    let matches = parser.try_get_matches_from(line).map_err(|error| parser_mistake(&error, &definition, keys))?;
    let mut recipe = recipes::parsed(command, &matches)?;
    if let Some(pins) = keys.get(PINS_KEY) {
        recipe = pinned(recipe, &definition, pins).map_err(|cause| Mistake::in_key(PINS_KEY, cause))?;
    }
    Ok(recipe)
}

/// The words that a user would type after the command.
fn command_words(definition: &Command, keys: &Keys) -> Result<Vec<String>, Mistake> {
    let mut line = Vec::new();
    for (key, value) in keys.iter().filter(|(key, _)| ![COMMAND_KEY, PINS_KEY].contains(&key.as_str())) {
        let Some(argument) = definition.get_arguments().find(|argument| key_of(argument) == key) else {
            let known: Vec<&str> = definition.get_arguments().map(key_of).collect();
            let cause = format!("`{}` has no option {key}; it has {}", definition.get_name(), known.join(", "));
            return Err(Mistake::in_key(key, cause));
        };
        let values = words(value);
        let takes_several = takes_several_at_once(argument) || matches!(argument.get_action(), clap::ArgAction::Append);
        if !argument.get_action().takes_values() {
            let is_set = value.as_bool().ok_or_else(|| Mistake::in_key(key, format!("{key} is true or false")))?;
            line.extend(is_set.then(|| format!("--{key}")));
        } else if value.is_object() || (values.len() > 1 && !takes_several) {
            return Err(Mistake::in_key(key, format!("{key} takes one number, or one text in quotes")));
        } else if argument.get_value_delimiter().is_some() {
            line.extend((!values.is_empty()).then(|| format!("--{key}={}", values.join(","))));
        } else if !argument.is_positional() {
            line.extend(values.iter().map(|value| format!("--{key}={value}")));
        }
    }
    line.push("--".to_owned());
    for argument in definition.get_positionals() {
        let values = keys.get(key_of(argument)).map(words).unwrap_or_default();
        if values.is_empty() {
            return Err(Error::input(format!("`{}` needs {}", definition.get_name(), key_of(argument))).into());
        }
        line.extend(values);
    }
    Ok(line)
}

/// The parser's complaint in one line, without the advice that only suits a terminal.
fn parser_mistake(error: &clap::Error, definition: &Command, keys: &Keys) -> Mistake {
    let message = error.to_string();
    let complaint = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let cause = complaint.split_whitespace().collect::<Vec<_>>().join(" ");
    let flags = cause.split([' ', '\'']).filter_map(|word| word.strip_prefix("--"));
    let key = flags.into_iter().find(|flag| keys.contains_key(*flag)).map(String::from);
    Mistake { key, cause: format!("{cause}; see `iikae {} --help`", definition.get_name()) }
}

fn pinned(mut recipe: Recipe, definition: &Command, pins: &Value) -> Result<Recipe, String> {
    let hidden: Vec<String> = hidden_fields(definition, &recipe.arguments).into_iter().map(String::from).collect();
    let pins = pins.as_object().ok_or("pins is a table, as `iikae project export` writes it")?;
    let fields = recipe.arguments.as_object_mut().expect("a request is a struct");
    for (field, value) in pins.iter().filter(|(field, _)| *field != FINGERPRINT_PIN) {
        if !hidden.contains(field) {
            return Err(format!("`{}` has no pin {field}; remove it, or upgrade iikae", recipe.command));
        }
        match value == EARLIEST {
            true => fields.shift_remove(field),
            false => fields.insert(field.clone(), value.clone()),
        };
    }
    recipes::completed(&recipe)
        .map_err(|_| "this iikae does not know such a pin; remove it, or upgrade iikae".to_owned())
}
