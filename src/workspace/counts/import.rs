//! Imports count files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::batch::{Batch, CountFiles};
use super::writer::{CountsDetails, counts_digest};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Content, CorpusKind, CorpusShape, Kind, Link, STORED_ORDER};
use crate::workspace::{Job, Operation};

/// Import `w1 w2 w3<TAB>count` files, in any order and of any size, as a corpus of counts.
///
/// It can be a source of `lm build`, and the outside table of `generate topic`. With case frames, it also serves
/// `plsa train`, `neighbours train` and `--frames`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ImportCounts {
    /// The new corpus
    pub name: String,
    /// Files, or folders as Google's Web N-gram, Spark and Hadoop lay them out
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Keep only n-grams of this vocabulary's words; the totals still count all
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// The files' encoding, such as euc-jp [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
    /// Count and pass over lines that cannot be read, instead of stopping
    #[arg(long)]
    pub skip_bad_lines: bool,
    /// Replace what was imported under this name from other files
    #[arg(long)]
    #[serde(default)]
    pub replace: bool,
    /// Take a job's parts even though it left no `_SUCCESS`
    #[arg(long)]
    #[serde(default = "predates_refusal")]
    pub allow_unfinished: bool,
}

fn predates_refusal() -> bool {
    true
}

impl ImportCounts {
    /// Keeps every n-gram up to order 3.
    pub fn new(name: impl Into<String>, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        ImportCounts {
            name: name.into(),
            paths: paths.into_iter().map(Into::into).collect(),
            vocab: None,
            encoding: None,
            skip_bad_lines: false,
            replace: false,
            allow_unfinished: false,
        }
    }
}

/// What [`ImportCounts`] reports.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CountsImported {
    /// The new corpus.
    pub name: String,
    /// How many lines were read.
    pub lines: u64,
    /// How many of them were kept.
    pub kept: u64,
    /// How many of those are case frames.
    pub frames: u64,
    /// The sum of the counts of each order, kept or not.
    pub totals: [f64; STORED_ORDER],
}

impl Operation for ImportCounts {
    type Output = CountsImported;
    const COMMAND: &'static str = "counts import";

    fn perform(&self, job: &Job<'_>) -> Result<CountsImported> {
        let files = CountFiles::open(job, &self.paths, self.allow_unfinished)?;
        if !self.replace {
            job.require_nothing_lost(Kind::Corpus, &self.name, Self::COMMAND, &files.digests)?;
            self.require_no_later_batches(job)?;
        }
        if job.db.find_object(Kind::Corpus, &self.name)?.is_none() {
            job.begin_load()?;
        }
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let inputs: Vec<_> = vocab.iter().map(|vocab| (vocab, Link::Learned)).collect();
        let corpus = job.define_empty(self, Kind::Corpus, &self.name, &inputs)?;
        let mut batch = Batch::new(job, vocabulary, 1);
        files.read_into(&mut batch, self.encoding.as_deref(), self.skip_bad_lines)?;
        batch.apply(corpus.id, 1, batch.totals.map(|total| total > 0.0))?;
        job.db.end_load();

        let Batch { denominator, lines, kept, frames, totals, digest, .. } = batch;
        let shape =
            CorpusShape { kind: CorpusKind::Counts, content: Content::Counts, method: None, source: None, denominator };
        job.db.create_corpus(corpus.id, &shape)?;
        let details = CountsDetails {
            totals: Some(totals),
            has_frames: frames > 0,
            batches: BTreeMap::from([(digest, 1)]),
            is_changed: false,
        };
        job.db.save_details(corpus.id, &details)?;
        job.finish(&corpus, counts_digest(job, &job.db.words()?, &corpus)?)?;
        Ok(CountsImported { name: self.name.clone(), lines, kept, frames, totals })
    }

    fn can_start_database(&self) -> bool {
        true
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.paths.iter_mut().collect()
    }
}

impl ImportCounts {
    /// Refuses a table that later batches have changed, since importing its first files again would undo those.
    fn require_no_later_batches(&self, job: &Job<'_>) -> Result<()> {
        let Some(old) = job.db.find_object(Kind::Corpus, &self.name)? else { return Ok(()) };
        if job.is_asked_for()
            && old.recipe.command == Self::COMMAND
            && job.db.details::<CountsDetails>(old.id)?.is_changed
        {
            let message = format!(
                "counts have since been added to {old} or taken from it; choose another name, or add --replace"
            );
            return Err(Error::new(ErrorKind::InUse, message));
        }
        Ok(())
    }
}
