//! The `iikae` command.

use std::process::ExitCode;

/// Sentences are made on one thread and freed on another, which the system allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    iikae::command_line_main(std::env::args_os()).into()
}
