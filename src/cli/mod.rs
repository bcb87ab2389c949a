//! The command line: parse a request, call one operation, render its result.

mod args;
mod console;
mod demo;
mod dispatch;
mod reference;
mod render;
mod render_corpus;
mod render_recognition;
mod sql;

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};

use self::args::{AddArgs, Cli, Command, CorpusCommand};
use self::console::Console;
use crate::error::{Error, Result};
use crate::memory::sweep_temp_folders;
use crate::store::use_temp_folder;

/// Runs the command in the process's arguments.
pub fn run() -> Result<()> {
    let Cli { global, command } = parse();
    if let Some(threads) = global.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|error| Error::usage(format!("--threads: {error}")))?;
    }
    let console = Console::new(global);
    let outcome = prepare_temp_folder(&console).and_then(|()| dispatch::dispatch(command, &console));
    console.finish(outcome)
}

fn prepare_temp_folder(console: &Console) -> Result<()> {
    if let Some(folder) = &console.global.temp_dir {
        use_temp_folder(folder)?;
    }
    sweep_temp_folders();
    Ok(())
}

fn parse() -> Cli {
    let matches = Cli::command().get_matches();
    let mut cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // `--documents file` is the default, yet it must override what a corpus remembers.
    if let Command::Corpus(CorpusCommand::Add(AddArgs { request, .. })) = &mut cli.command
        && let Some(add) = matches.subcommand_matches("corpus").and_then(|corpus| corpus.subcommand_matches("add"))
    {
        request.documents_given = add.value_source("documents") == Some(ValueSource::CommandLine);
    }
    // The request's field holds one file, and the flag may name two.
    if let Command::Score(request) = &mut cli.command
        && let Some(files) =
            matches.subcommand_matches("score").and_then(|score| score.get_many::<PathBuf>("hypothesis"))
    {
        let mut later = files.skip(1).cloned();
        request.second_hypothesis = later.next();
        if later.next().is_some() {
            Cli::command().error(ErrorKind::TooManyValues, "give --hypothesis at most two files").exit();
        }
    }
    cli
}
