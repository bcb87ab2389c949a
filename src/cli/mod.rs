//! The command line: parse a request, call one operation, render its result.

mod args;
mod console;
mod demo;
mod dispatch;
mod python_methods;
mod reference;
mod registered;
mod render;
mod render_corpus;
mod render_correction;
mod render_project;
mod render_recognition;
mod render_terms;
mod score_lines;
mod sql;

use std::ffi::OsString;
use std::io::Write;
use std::sync::Arc;

use clap::parser::ValueSource;
use clap::{ArgMatches, FromArgMatches};

use self::args::{Command, CorpusCommand, Global};
use self::console::Console;
use self::registered::command_line;
use crate::cancellation::Cancellation;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::sweep_temp_folders;
use crate::store::use_temp_folder;
use crate::workspace::{Observer, Operation};

/// Runs the command in the process's arguments.
pub fn run() -> Result<()> {
    run_in_terminal(std::env::args_os())
}

/// Runs a command line whose first word is the program's name, and returns the status for the process to exit with.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = run_in_terminal(arguments) else { return 0 };
    // `iikae … | head` is no failure.
    if error.kind() == ErrorKind::BrokenPipe {
        return 0;
    }
    let _ = writeln!(std::io::stderr(), "error: {error}");
    if error.kind() == ErrorKind::Usage { 2 } else { 1 }
}

fn run_in_terminal(arguments: impl IntoIterator<Item = OsString>) -> Result<()> {
    let matches = command_line().get_matches_from(arguments);
    let (global, command) = parse(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::new(global);
    let outcome = prepare_process(&console.global).and_then(|()| perform(&matches, command, &console));
    console.finish(outcome)
}

/// Runs a command line for another program, and returns what it printed, which even a failure may have. It changes
/// nothing that belongs to the whole process.
pub fn run_captured(
    arguments: Vec<OsString>,
    observer: Arc<dyn Observer>,
    cancellation: Cancellation,
) -> (String, Result<()>) {
    let parsed = command_line().try_get_matches_from(arguments).and_then(|matches| Ok((parse(&matches)?, matches)));
    let ((global, command), matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return (String::new(), Err(usage_error(&error))),
    };
    let threads = global.threads;
    let run = || {
        let console = Console::capturing(global, observer, cancellation);
        let outcome = perform(&matches, command, &console);
        (console.into_captured(), outcome)
    };
    // A pool of its own also works in a process that was forked, where the global pool has no threads.
    match rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build() {
        Ok(pool) => pool.install(run),
        Err(error) => (String::new(), Err(Error::usage(format!("--threads: {error}")))),
    }
}

/// The parser's complaint, without the advice that only suits a terminal.
fn usage_error(error: &clap::Error) -> Error {
    let message = error.to_string();
    let complaint = message.split("\n\nUsage:").next().and_then(|text| text.split("\n\nFor more").next());
    Error::usage(complaint.unwrap_or_default().trim_start_matches("error: ").trim())
}

/// `command` is `None` for a listed operation.
fn perform(matches: &ArgMatches, command: Option<Command>, console: &Console) -> Result<()> {
    match (command, registered::asked_for(matches)) {
        (Some(command), _) => dispatch::dispatch(command, console),
        (None, Some((listed, arguments))) => (listed.run)(arguments, console),
        (None, None) => unreachable!("a command that is not listed has been parsed"),
    }
}

fn prepare_process(global: &Global) -> Result<()> {
    if let Some(threads) = global.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|error| Error::usage(format!("--threads: {error}")))?;
    }
    if let Some(folder) = &global.temp_dir {
        use_temp_folder(folder)?;
    }
    sweep_temp_folders();
    Ok(())
}

/// A listed operation parses its own arguments, and gives no command here.
fn parse(matches: &ArgMatches) -> Result<(Global, Option<Command>), clap::Error> {
    let global = Global::from_arg_matches(matches)?;
    if registered::asked_for(matches).is_some() {
        return Ok((global, None));
    }
    let mut command = Command::from_arg_matches(matches)?;
    // `--documents file` is the default, yet it must override what a corpus remembers.
    if let Command::Corpus(CorpusCommand::Add(arguments)) = &mut command
        && let Some(add) = matches.subcommand_matches("corpus").and_then(|corpus| corpus.subcommand_matches("add"))
    {
        arguments.request.documents_given = add.value_source("documents") == Some(ValueSource::CommandLine);
    }
    if let Command::Score(request) = &mut command
        && let Some(score) = matches.subcommand_matches("score")
    {
        let too_many = |error| command_line().error(clap::error::ErrorKind::TooManyValues, error);
        request.take_more_values(score).map_err(too_many)?;
    }
    Ok((global, Some(command)))
}
