//! The `iikae` command.

use std::io::Write;
use std::process::ExitCode;

use iikae::ErrorKind;

/// Sentences are made on one thread and freed on another, which the system allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let Err(error) = iikae::run_command_line() else { return ExitCode::SUCCESS };
    // `iikae … | head` is no failure.
    if error.kind() == ErrorKind::BrokenPipe {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(std::io::stderr(), "error: {error}");
    ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
}
