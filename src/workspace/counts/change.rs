//! Adds a later batch of counts to an imported table, or takes one from it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ImportCounts;
use super::batch::{Batch, CountFiles, require_storable};
use super::writer::{CountsDetails, counts_digest};
use crate::error::{Error, Result};
use crate::ngram::Vocabulary;
use crate::store::{Corpus, CountTable, Fingerprint, Kind, STORED_ORDER};
use crate::workspace::{Job, Operation};

/// What is left of a total after taking all of it away is below this share of it.
const ROUNDING: f64 = 1e-12;

macro_rules! change_of_counts {
    ($(#[$documentation:meta])* $request:ident, $command:literal, $sign:literal) => {
        $(#[$documentation])*
        #[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
        #[non_exhaustive]
        pub struct $request {
            /// The table, which `counts import` made
            pub name: String,
            /// Files or folders, as `counts import` takes them
            #[arg(required = true, value_name = "PATH")]
            pub paths: Vec<PathBuf>,
            /// The files' encoding, such as euc-jp [default: detected]
            #[arg(long, value_name = "E")]
            pub encoding: Option<String>,
            /// Count and pass over lines that cannot be read, instead of stopping
            #[arg(long)]
            pub skip_bad_lines: bool,
            /// Take a job's parts even though it left no `_SUCCESS`
            #[arg(long)]
            pub allow_unfinished: bool,
        }

        impl $request {
            /// Detects the encoding.
            pub fn new(name: impl Into<String>, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
                let paths = paths.into_iter().map(Into::into).collect();
                $request { name: name.into(), paths, encoding: None, skip_bad_lines: false, allow_unfinished: false }
            }
        }

        impl Operation for $request {
            type Output = CountsChanged;
            const COMMAND: &'static str = $command;

            fn perform(&self, job: &Job<'_>) -> Result<CountsChanged> {
                let table = imported_table(job, &self.name)?;
                let files = CountFiles::open(job, &self.paths, self.allow_unfinished)?;
                let mut batch = Batch::new(job, vocabulary_of(job, &table)?, table.shape.denominator);
                files.read_into(&mut batch, self.encoding.as_deref(), self.skip_bad_lines)?;
                change(job, &table, batch, $sign)
            }

            fn paths(&mut self) -> Vec<&mut PathBuf> {
                self.paths.iter_mut().collect()
            }
        }
    };
}

change_of_counts!(
    /// Add a batch of counts to an imported table, through the vocabulary that it was imported with.
    AddCounts,
    "counts add",
    1
);

change_of_counts!(
    /// Take a batch of counts from an imported table. No count may fall below zero.
    SubtractCounts,
    "counts subtract",
    -1
);

/// What [`AddCounts`] and [`SubtractCounts`] report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CountsChanged {
    /// The table.
    pub name: String,
    /// How many lines the batch has.
    pub lines: u64,
    /// How many of them changed the table.
    pub kept: u64,
    /// How many of those are case frames.
    pub frames: u64,
    /// The table's sums of the counts of each order, afterwards.
    pub totals: [f64; STORED_ORDER],
}

fn imported_table(job: &Job<'_>, name: &str) -> Result<Corpus> {
    let object = job.peek(Kind::Corpus, name)?;
    if object.recipe.command != ImportCounts::COMMAND {
        return Err(Error::input(format!("{object} is no imported table of counts; see `iikae counts list`")));
    }
    job.db.corpus(object)
}

/// The vocabulary that the table was imported with. Under another, taking a batch away would not undo adding it.
fn vocabulary_of(job: &Job<'_>, table: &Corpus) -> Result<Option<Vocabulary>> {
    let Some(input) = job.db.inputs(table.id())?.pop() else { return Ok(None) };
    if input.changed {
        return Err(Error::input(format!(
            "{} has changed since {} was imported through it; import all the batches again, with --replace",
            input.object, table.object
        )));
    }
    Ok(job.input_vocabulary(Some(&input.object.name))?.map(|(_, vocabulary)| vocabulary))
}

fn change(job: &Job<'_>, table: &Corpus, mut batch: Batch<'_>, sign: i64) -> Result<CountsChanged> {
    let mut details = CountsDetails::of(job, table)?;
    let before = details.totals.unwrap_or_default();
    let mut totals = before;
    for (total, more) in totals.iter_mut().zip(batch.totals) {
        let sum = *total + sign as f64 * more;
        *total = if sum > ROUNDING * *total { sum } else { 0.0 };
        require_storable(*total, batch.denominator)?;
    }
    let name = table.object.name.clone();
    job.record_output(Fingerprint::new("batch", &name, batch.digest));
    let changed = CountsChanged { name, lines: batch.lines, kept: batch.kept, frames: batch.frames, totals };
    // A replay compares what the files hold, as that of `corpus add` does.
    if job.replayed.is_some() {
        return Ok(changed);
    }

    let times = details.batches.remove(&batch.digest).unwrap_or(0) + sign;
    if times.abs() > 1 {
        let state = if sign > 0 { "are already in" } else { "have already been taken from" };
        return Err(Error::input(format!("these very counts {state} {}; nothing was changed", table.object)));
    }
    if times != 0 {
        details.batches.insert(batch.digest, times);
    }
    let [with_batch, without_batch] = if sign > 0 { [totals, before] } else { [before, totals] };
    require_same_sums(table, batch.totals, with_batch, without_batch)?;
    job.db.recording_counts(|| {
        if batch.denominator != table.shape.denominator {
            job.db.scale_counts(table.id(), batch.denominator)?;
        }
        batch.apply(table.id(), sign, with_batch.map(|total| total > 0.0))
    })?;
    if sign < 0 {
        require_none_negative(job, table)?;
    }
    let has_frames = details.has_frames || batch.frames > 0;
    job.db
        .save_details(table.id(), &CountsDetails { totals: Some(totals), has_frames, is_changed: true, ..details })?;
    job.db.save_fingerprint(table.id(), counts_digest(job, &job.db.words()?, &table.object)?)?;
    Ok(changed)
}

/// A table that is given no counts of some order has them summed from its longer n-grams. The sums are not kept apart
/// from given counts, so no batch may turn one into the other. Takes the totals of each order.
fn require_same_sums(
    table: &Corpus,
    batch: [f64; STORED_ORDER],
    with_batch: [f64; STORED_ORDER],
    without_batch: [f64; STORED_ORDER],
) -> Result<()> {
    for n in 1..STORED_ORDER {
        let is_summed = without_batch[n - 1] == 0.0 && without_batch[n..].iter().any(|&total| total > 0.0);
        if batch[n - 1] > 0.0 && (is_summed || with_batch[n - 1] == 0.0) {
            return Err(Error::input(format!(
                "the batch has {n}-grams, and the rest of {} has none but those that are summed from its longer \
                 n-grams, so nothing was changed; import all that the table should hold at once, with --replace",
                table.object
            )));
        }
    }
    Ok(())
}

fn require_none_negative(job: &Job<'_>, corpus: &Corpus) -> Result<()> {
    for table in CountTable::ALL {
        if let Some(key) = job.db.negative_count(corpus.id(), table)? {
            return Err(Error::input(format!(
                "the batch has {} more often than {} does, so nothing was changed; take away only what was added",
                table.describe(key, &job.db.words()?),
                corpus.object
            )));
        }
    }
    Ok(())
}
