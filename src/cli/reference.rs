//! The command reference, generated from the same definitions as `--help`.

use clap::{Arg, Command};

use super::registered::command_line;

pub fn markdown() -> String {
    let root = command_line();
    let mut text = String::from(
        "# Commands\n\nThis page is the output of `iikae reference`; a test fails when the two part.\n\n\
         Results go to standard output, and progress and warnings to standard error. The exit status is 0 when done,\n\
         1 on failure and 2 for wrong usage. With `--json`, a writing command also reports `run`, `rows_changed` and\n\
         `warnings`, and a failure is `{\"error\": …}`. Every kind of named object has `list`, `show NAME` and\n\
         `remove NAME [--cascade]`.\n\n## Global options\n\n",
    );
    text += &arguments(&root);
    for command in in_order(&root) {
        describe(command, "iikae", &mut text);
    }
    text
}

/// As `--help` lists them.
pub fn in_order(parent: &Command) -> Vec<&Command> {
    let mut commands: Vec<&Command> = parent.get_subcommands().collect();
    commands.sort_by_key(|command| command.get_display_order());
    commands
}

fn describe(command: &Command, parent: &str, text: &mut String) {
    let name = format!("{parent} {}", command.get_name());
    let is_shared = ["list", "show", "remove"].contains(&command.get_name()) && name != "iikae corpus remove";
    if command.has_subcommands() {
        for inner in in_order(command) {
            describe(inner, &name, text);
        }
    } else if !is_shared && !command.is_hide_set() {
        let about = command.get_long_about().or(command.get_about()).map(ToString::to_string).unwrap_or_default();
        *text += &format!("\n## `{name}`\n\n{about}\n");
        let table = arguments(command);
        if !table.is_empty() {
            *text += &format!("\n{table}");
        }
    }
}

fn arguments(command: &Command) -> String {
    let rows: String = command.get_arguments().map(row).collect();
    if rows.is_empty() { rows } else { format!("| Argument | Meaning |\n|---|---|\n{rows}") }
}

fn row(argument: &Arg) -> String {
    let takes_values = argument.get_action().takes_values();
    let choices: Vec<String> = argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    let value = match argument.get_value_names() {
        _ if !takes_values => String::new(),
        _ if !choices.is_empty() && !argument.is_hide_possible_values_set() => choices.join("\\|"),
        names => names.map_or(String::new(), |names| names[0].replace('|', "\\|")),
    };
    let many = if argument.get_num_args().is_some_and(|count| count.max_values() > 1) { "..." } else { "" };
    let usage = format!("{} {value}{many}", argument.get_long().map_or(String::new(), |long| format!("--{long}")));
    let defaults: Vec<_> = argument.get_default_values().iter().map(|value| value.to_string_lossy()).collect();
    let note = match (argument.is_required_set(), takes_values && !defaults.concat().is_empty()) {
        (true, _) if !argument.is_positional() => " [required]".to_owned(),
        (_, true) => format!(" [default: {}]", defaults.join(",")),
        _ => argument.get_env().map_or(String::new(), |name| format!(" [or {}]", name.display())),
    };
    format!("| `{}` | {}{note} |\n", usage.trim(), argument.get_help().map(ToString::to_string).unwrap_or_default())
}
