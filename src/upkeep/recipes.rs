//! Performs a stored request again.

use crate::error::{Error, Result};
use crate::experiment::*;
use crate::store::Recipe;
use crate::workspace::corpus::{AddCorpus, SplitCorpus};
use crate::workspace::counts::ImportCounts;
use crate::workspace::fillers::TrainFillers;
use crate::workspace::generate::*;
use crate::workspace::lm::*;
use crate::workspace::neighbours::TrainNeighbours;
use crate::workspace::plsa::TrainPlsa;
use crate::workspace::units::TrainUnits;
use crate::workspace::vocab::BuildVocab;
use crate::workspace::{Job, Operation};

type Performer = fn(&Job<'_>, &Recipe) -> Result<()>;

const fn performer<O: Operation>() -> (&'static str, Performer) {
    (O::COMMAND, |job, recipe| serde_json::from_value::<O>(recipe.arguments.clone())?.make(job))
}

/// Every operation that computes something from what the log records.
const PERFORMERS: &[(&str, Performer)] = &[
    performer::<AddCorpus>(),
    performer::<SplitCorpus>(),
    performer::<BuildVocab>(),
    performer::<TrainPlsa>(),
    performer::<GenerateReplace>(),
    performer::<BuildLm>(),
    performer::<EvalLm>(),
    performer::<ImportCounts>(),
    performer::<TrainFillers>(),
    performer::<TrainUnits>(),
    performer::<StripFillers>(),
    performer::<GenerateFillers>(),
    performer::<GenerateUnits>(),
    performer::<GenerateTopic>(),
    performer::<FillersExperiment>(),
    performer::<UnitsExperiment>(),
    performer::<TopicExperiment>(),
    performer::<MixLm>(),
    performer::<AutoLm>(),
    performer::<ImportLm>(),
    performer::<TrainNeighbours>(),
    performer::<GenerateNeighbours>(),
    performer::<VocabularyExperiment>(),
    performer::<AdaptationExperiment>(),
    performer::<ReplacementExperiment>(),
];

pub fn perform(job: &Job<'_>, recipe: &Recipe) -> Result<()> {
    let known = PERFORMERS.iter().find(|(command, _)| *command == recipe.command);
    let (_, perform) =
        known.ok_or_else(|| Error::input(format!("`{}` cannot be repeated from the log alone", recipe.command)))?;
    perform(job, recipe)?;
    job.refresh_live_objects()
}
