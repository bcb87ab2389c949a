//! The text of a project file, which is TOML with a table `[[step]]` for each command.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;
use toml::de::{DeTable, DeValue};

use super::step::{FINGERPRINT_PIN, Keys, Mistake, PINS_KEY, Step, recipe_of};
use crate::error::{Error, Result};
use crate::upkeep::command_line::words;
use crate::upkeep::recipes;
use crate::workspace::files::paths::{resolved, spelled, unspelled};

const STEP_TABLE: &str = "step";

const HEADER: &str = "\
# An iikae project. `iikae project build` makes a database match it.
# Each step is a command, and its keys are that command's flags. Paths begin at this file's folder.
# `pins` holds the editions of iikae's rules, and a fingerprint of what the step made.
";

/// A longer list has a line for each item.
const LONGEST_LIST_BYTES: usize = 90;

/// Far more than the names of 100,000 files take.
const MOST_BYTES: u64 = 64 << 20;

pub struct Project {
    /// The file, as the user named it.
    name: String,
    pub steps: Vec<Step>,
    /// For each step's line, the lines of its keys.
    key_lines: BTreeMap<u64, BTreeMap<String, u64>>,
    folder: PathBuf,
}

impl Project {
    pub fn read(path: &Path) -> Result<Project> {
        let name = path.display().to_string();
        let text = read_text(path)?;
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        let line_of = |at: usize| line_ends.partition_point(|&end| end < at) as u64 + 1;
        let document = DeTable::parse(&text).map_err(|error| {
            let cause = format!("{}; the file must be TOML, with each text in quotes", error.message());
            Error::at_line(&name, line_of(error.span().map_or(0, |span| span.start)), cause)
        })?;
        let folder = resolved(&std::path::absolute(path)?.with_file_name(""));
        let mut project = Project { name, steps: Vec::new(), key_lines: BTreeMap::new(), folder };
        for (key, value) in document.get_ref() {
            let stray = || {
                let cause =
                    format!("{} belongs to no step; begin each step with a line [[{STEP_TABLE}]]", key.get_ref());
                Error::at_line(&project.name, line_of(key.span().start), cause)
            };
            let tables = value.get_ref().as_array().filter(|_| key.get_ref() == STEP_TABLE).ok_or_else(stray)?;
            let tables: Option<Vec<_>> =
                tables.iter().map(|table| Some((line_of(table.span().start), table.get_ref().as_table()?))).collect();
            for (line, table) in tables.ok_or_else(stray)? {
                let mut keys = Keys::new();
                for (key, value) in table {
                    let name = key.get_ref().replace('_', "-");
                    project.key_lines.entry(line).or_default().insert(name.clone(), line_of(key.span().start));
                    keys.insert(name, plain(value.get_ref()));
                }
                project.add_step(line, &keys)?;
            }
        }
        if project.steps.is_empty() {
            let name = &project.name;
            return Err(Error::input(format!(
                "{name}: it has no step; `iikae project export` writes a file to begin from"
            )));
        }
        Ok(project)
    }

    fn add_step(&mut self, line: u64, keys: &Keys) -> Result<()> {
        let recipe = recipe_of(keys).map_err(|Mistake { key, cause }| self.mistake(line, key.as_deref(), cause))?;
        if recipes::paths_of(&recipe)?.iter().any(|path| path == "-") {
            return Err(self.mistake(line, None, "a project cannot use standard input or output; name a file"));
        }
        let recipe = recipes::with_paths(&recipe, |path| spelled(&resolved(&self.folder.join(path))).into())?;
        let fingerprint = keys.get(PINS_KEY).and_then(|pins| pins[FINGERPRINT_PIN].as_str()).map(String::from);
        self.steps.push(Step { line, recipe, fingerprint });
        Ok(())
    }

    /// An error in the step that begins at a line, or in one of its keys.
    pub fn mistake(&self, line: u64, key: Option<&str>, cause: impl std::fmt::Display) -> Error {
        let key_line = key.and_then(|key| self.key_lines.get(&line)?.get(key));
        Error::at_line(&self.name, key_line.copied().unwrap_or(line), cause)
    }

    /// Says which step an error came from, and keeps its kind.
    pub fn within(&self, step: &Step, error: Error) -> Error {
        error.within(self.place_of(step))
    }

    pub fn place_of(&self, step: &Step) -> String {
        format!("{}:{}", self.name, step.line)
    }

    /// Requires the files that a step reads.
    pub fn require_files(&self, step: &Step) -> Result<()> {
        for path in recipes::paths_of(&step.recipe)? {
            if let Err(error) = unspelled(&path).metadata() {
                let fields = step.recipe.arguments.as_object().into_iter().flatten();
                let mut holders = fields.filter(|(_, value)| words(value).contains(&spelled(&path)));
                let key = holders.next().map(|(field, _)| field.replace('_', "-"));
                return Err(self.mistake(step.line, key.as_deref(), Error::file(&path, error)));
            }
        }
        Ok(())
    }

    /// A path as the file has it, if it lies within the file's folder.
    pub fn shortened(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.folder).ok().filter(|rest| *rest != "").unwrap_or(path).to_owned()
    }
}

fn read_text(path: &Path) -> Result<String> {
    let name = path.display();
    let size = path.metadata().map_err(|error| Error::file(path, error))?.len();
    if size > MOST_BYTES {
        return Err(Error::input(format!("{name}: this is too large to be a project file; name the .toml file")));
    }
    let bytes = std::fs::read(path).map_err(|error| Error::file(path, error))?;
    // This follows a byte-order mark, which Windows's editors write.
    let (text, _, is_garbled) = encoding_rs::UTF_8.decode(&bytes);
    if is_garbled {
        let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).unwrap_or(0);
        return Err(Error::at_line(&name.to_string(), line as u64 + 1, "this is not UTF-8; save the file as UTF-8"));
    }
    Ok(text.into_owned())
}

/// Numbers become text, since the command's parser reads them.
fn plain(value: &DeValue<'_>) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(number) => number.to_string().into(),
        DeValue::Float(number) => number.to_string().into(),
        DeValue::Boolean(choice) => (*choice).into(),
        DeValue::Datetime(time) => time.to_string().into(),
        DeValue::Array(items) => items.iter().map(|item| plain(item.get_ref())).collect(),
        DeValue::Table(table) => table.iter().map(|(key, item)| (key.to_string(), plain(item.get_ref()))).collect(),
    }
}

/// Writes steps, after a comment for each thing that they cannot say.
pub fn text_of(steps: &[Keys], remarks: &[String]) -> String {
    let mut text = HEADER.to_owned();
    for remark in remarks {
        let _ = write!(text, "#\n# Note: {}\n", remark.replace(char::is_control, " "));
    }
    for keys in steps {
        let _ = write!(text, "\n[[{STEP_TABLE}]]\n");
        for (key, value) in keys.iter().filter(|(_, value)| value.as_object().is_none_or(|table| !table.is_empty())) {
            let _ = writeln!(text, "{key} = {}", toml_of(value));
        }
    }
    text
}

fn toml_of(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            let items: Vec<String> = items.iter().map(toml_of).collect();
            match items.join(", ") {
                line if line.len() <= LONGEST_LIST_BYTES => format!("[{line}]"),
                _ => format!("[\n    {},\n]", items.join(",\n    ")),
            }
        }
        Value::Object(table) => {
            let pairs: Vec<String> = table.iter().map(|(key, item)| format!("{key} = {}", toml_of(item))).collect();
            format!("{{ {} }}", pairs.join(", "))
        }
        Value::Number(_) => words(value).concat(),
        // TOML's strings are JSON's, but for this one character.
        other => other.to_string().replace('\u{7F}', "\\u007F"),
    }
}
