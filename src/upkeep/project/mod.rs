//! A project as a file of steps that a person can edit: written from a database, and built into one.

mod build;
mod checks;
mod export;
mod export_text;
mod file;
mod moves;
mod ownership;
mod plan;
mod same_work;
mod step;

pub use build::{BuildProject, BuiltStep, ProjectBuilt};
pub use export::{ExportProject, ProjectExported};

const DEFAULT_FILE: &str = "iikae.toml";
