//! Performs a stored request again.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::operations::with_operations;
use crate::store::Recipe;
use crate::workspace::corrector::Correct;
use crate::workspace::counts::{AddCounts, ImportCounts, SubtractCounts};
use crate::workspace::lm::{BundleLm, ImportLm};
use crate::workspace::score::Score;
use crate::workspace::{Job, Logged, Operation, Registered, Workspace, recipe};

type PathChange<'a> = &'a mut dyn FnMut(&Path) -> PathBuf;

/// What can be done with an operation that is known only by its command.
struct Performer {
    command: &'static str,
    perform: fn(&Job<'_>, &Recipe) -> Result<()>,
    complete: fn(&Recipe) -> Result<Recipe>,
    add_arguments: fn(clap::Command) -> clap::Command,
    parse: fn(&clap::ArgMatches) -> Result<Recipe>,
    change_paths: fn(&Recipe, PathChange<'_>) -> Result<Recipe>,
    run: fn(&Workspace, &Recipe) -> Result<Logged<()>>,
}

const fn performer<O: Operation + clap::Args>() -> Performer {
    Performer {
        command: O::COMMAND,
        perform: |job, recipe| serde_json::from_value::<O>(recipe.arguments.clone())?.make(job),
        complete: |stored| recipe(&O::deserialize(&stored.arguments)?),
        add_arguments: O::augment_args,
        parse: |matches| {
            let mut request = O::from_arg_matches(matches).map_err(|error| Error::usage(error.to_string()))?;
            request.take_more_values(matches)?;
            recipe(&request)
        },
        change_paths: |stored, change| {
            let mut request = O::deserialize(&stored.arguments)?;
            for path in request.paths() {
                *path = change(path);
            }
            recipe(&request)
        },
        run: |workspace, stored| {
            let Logged { run, rows_changed, warnings, .. } = workspace.run(&O::deserialize(&stored.arguments)?)?;
            Ok(Logged { run, rows_changed, output: (), warnings })
        },
    }
}

macro_rules! register {
    (
        commands: [$($($command:ident)::+),* $(,)?],
        dispatched_by_hand: [$($($by_hand:ident)::+),* $(,)?],
        unrepeatable: [$($($other:ident)::+),* $(,)?],
    ) => {
        const PERFORMERS: &[Performer] =
            &[$(performer::<crate::$($command)::+>(),)* $(performer::<crate::$($by_hand)::+>(),)*];
        $(impl Registered for crate::$($command)::+ {})*
        $(impl Registered for crate::$($by_hand)::+ {})*
        $(impl Registered for crate::$($other)::+ {})*
    };
}

with_operations!(register);

fn find(command: &str) -> Option<&'static Performer> {
    PERFORMERS.iter().find(|performer| performer.command == command)
}

fn performer_of(command: &str) -> Result<&'static Performer> {
    find(command).ok_or_else(|| Error::input(format!("`{command}` cannot be repeated from the log alone")))
}

/// The commands that have recipes.
pub fn commands() -> impl Iterator<Item = &'static str> {
    PERFORMERS.iter().map(|performer| performer.command)
}

/// Performs a recipe within another's run.
pub fn perform(job: &Job<'_>, recipe: &Recipe) -> Result<()> {
    (performer_of(&recipe.command)?.perform)(job, recipe)?;
    job.refresh_live_objects()
}

/// Performs a recipe as a run of its own.
pub fn run(workspace: &Workspace, recipe: &Recipe) -> Result<Logged<()>> {
    (performer_of(&recipe.command)?.run)(workspace, recipe)
}

/// Takes the arguments that the command's [`definition`] has parsed.
pub fn parsed(command: &str, matches: &clap::ArgMatches) -> Result<Recipe> {
    (performer_of(command)?.parse)(matches)
}

/// As [`completed`], with each path of a file replaced.
pub fn with_paths(stored: &Recipe, mut change: impl FnMut(&Path) -> PathBuf) -> Result<Recipe> {
    find(&stored.command).map_or_else(|| Ok(stored.clone()), |performer| (performer.change_paths)(stored, &mut change))
}

pub fn paths_of(recipe: &Recipe) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    with_paths(recipe, |path| {
        paths.push(path.to_owned());
        path.to_owned()
    })?;
    Ok(paths)
}

/// A stored recipe with the options that were added since, each as the recipe meant it.
pub fn completed(stored: &Recipe) -> Result<Recipe> {
    find(&stored.command).map_or_else(|| Ok(stored.clone()), |performer| (performer.complete)(stored))
}

/// Whether a recipe copies a file into the database, where it may be the only copy.
pub fn is_import(recipe: &Recipe) -> bool {
    [ImportCounts::COMMAND, ImportLm::COMMAND].contains(&&*recipe.command)
}

/// Whether a recipe reads files of which the database keeps nothing.
pub fn needs_its_files(recipe: &Recipe) -> bool {
    [BundleLm::COMMAND, Score::COMMAND, Correct::COMMAND, AddCounts::COMMAND, SubtractCounts::COMMAND]
        .contains(&&*recipe.command)
}

/// A command's arguments as the command line has them.
pub fn definition(command: &str) -> Option<clap::Command> {
    find(command).map(|performer| (performer.add_arguments)(clap::Command::new(performer.command)))
}
