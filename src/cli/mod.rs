//! The command line: parse a request, call one operation, render its result.

mod args;
mod console;
mod demo;
mod dispatch;
mod reference;
mod render;

use clap::Parser;

use self::args::Cli;
use self::console::Console;
use crate::error::{Error, Result};

/// Runs the command in the process's arguments.
pub fn run() -> Result<()> {
    let Cli { global, command } = Cli::parse();
    if let Some(threads) = global.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|error| Error::usage(format!("--threads: {error}")))?;
    }
    let console = Console::new(global);
    let outcome = dispatch::dispatch(command, &console);
    console.finish(outcome)
}
