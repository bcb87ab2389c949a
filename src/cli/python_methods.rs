//! The methods of the Python package's `Workspace`, generated from the same definitions as `--help`.

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Command};

use super::args::RunName;
use super::reference::in_order;
use super::registered::command_line;

/// These serve a terminal or never return, and `sql` is written by hand.
const LEFT_OUT: [&str; 5] = ["serve", "completions", "man", "reference", "sql"];

/// The keywords of Python that are the names of flags.
const KEYWORDS: [&str; 6] = ["as", "for", "from", "in", "import", "with"];

const HEADER: &str = r#"# This file is the output of `iikae reference --python`; a test fails when the two part.
"""A method for each command. Its docstring is the command's help, and it returns what `--json` prints."""

from __future__ import annotations

from typing import Any, Literal

from ._arguments import Many, Path


class Commands:
    def _perform(self, command: str, positional: list[object], options: dict[str, object]) -> Any:
        raise NotImplementedError
"#;

pub fn module() -> String {
    let mut text = HEADER.to_owned();
    for command in in_order(&command_line()).into_iter().filter(|command| !LEFT_OUT.contains(&command.get_name())) {
        if !command.has_subcommands() {
            text += &method(command.get_name(), command);
        }
        for inner in in_order(command) {
            text += &method(&format!("{} {}", command.get_name(), inner.get_name()), inner);
        }
    }
    text
}

fn method(words: &str, command: &Command) -> String {
    let shown = command.get_arguments().filter(|argument| !argument.is_hide_set());
    let (positional, options): (Vec<&Arg>, Vec<&Arg>) = shown.partition(|argument| argument.is_positional());
    let mut parameters = vec!["self".to_owned()];
    parameters.extend(positional.iter().map(|argument| parameter(argument)));
    if !options.is_empty() {
        parameters.push("*".to_owned());
    }
    parameters.extend(options.iter().map(|argument| parameter(argument)));

    let mut help = command.get_long_about().or(command.get_about()).map(ToString::to_string).unwrap_or_default();
    help.push('\n');
    for argument in positional.iter().chain(&options) {
        help +=
            &format!("\n{}: {}", name_of(argument), argument.get_help().map(ToString::to_string).unwrap_or_default());
    }
    let indented = |line: &str| if line.is_empty() { String::new() } else { format!("        {line}") };
    let help: Vec<String> = help.trim().replace('\\', r"\\").lines().map(indented).collect();

    let values: Vec<String> = positional.iter().map(|argument| name_of(argument)).collect();
    let flags: Vec<String> =
        options.iter().map(|option| format!("\"{}\": {}", flag_of(option), name_of(option))).collect();
    let mut text = format!("\n    def {}(\n", words.replace([' ', '-'], "_"));
    for parameter in parameters {
        text += &format!("        {parameter},\n");
    }
    text += &format!("    ) -> Any:\n        \"\"\"{}\n        \"\"\"\n", help.join("\n").trim_start());
    text + &format!("        return self._perform(\"{words}\", [{}], {{{}}})\n", values.join(", "), flags.join(", "))
}

/// A flag that takes its values as one list with commas ends in a comma here.
fn flag_of(option: &Arg) -> String {
    format!("{}{}", option.get_long().unwrap_or_default(), String::from_iter(option.get_value_delimiter()))
}

fn name_of(argument: &Arg) -> String {
    let name = argument.get_long().unwrap_or(argument.get_id().as_str()).replace('-', "_");
    if KEYWORDS.contains(&&*name) { name + "_" } else { name }
}

fn parameter(argument: &Arg) -> String {
    let name = name_of(argument);
    if !argument.get_action().takes_values() {
        return format!("{name}: bool = False");
    }
    let takes_many = matches!(argument.get_action(), ArgAction::Append)
        || argument.get_num_args().is_some_and(|count| count.max_values() > 1);
    let kind = if takes_many { format!("Many[{}]", type_of(argument)) } else { type_of(argument) };
    if argument.is_required_set() { format!("{name}: {kind}") } else { format!("{name}: {kind} | None = None") }
}

fn type_of(argument: &Arg) -> String {
    let choices: Vec<String> =
        argument.get_possible_values().iter().map(|value| format!("{:?}", value.get_name())).collect();
    if !choices.is_empty() {
        return format!("Literal[{}]", choices.join(", "));
    }
    let is_any_of = |types: &[TypeId]| types.iter().any(|&id| argument.get_value_parser().type_id() == id);
    let integers =
        [TypeId::of::<u16>(), TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<usize>(), TypeId::of::<i64>()];
    let name = if is_any_of(&integers) {
        "int"
    } else if is_any_of(&[TypeId::of::<f64>()]) {
        "float"
    } else if is_any_of(&[TypeId::of::<PathBuf>()]) {
        "Path"
    } else if is_any_of(&[TypeId::of::<String>()]) {
        "str"
    } else if is_any_of(&[TypeId::of::<RunName>()]) {
        "int | str"
    } else {
        "str | float"
    };
    name.to_owned()
}
