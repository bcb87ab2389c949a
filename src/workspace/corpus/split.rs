//! Splits a corpus into parts for training, tuning and testing.

use std::borrow::Cow;
use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::derive::{Derivation, Original, derive};

use crate::error::{Error, Result};
use crate::formats::Analysis;

use crate::store::{Corpus, CorpusKind, CorpusSummary, FileId, Place, StoredFile};
use crate::workspace::generate::Plan;
use crate::workspace::{DEFAULT_SEED, Job, Mode, Operation, require};

const DEFAULT_SHARE: f64 = 10.0;

/// Deals a corpus's documents at random into NAME-train, NAME-dev and NAME-test.
///
/// The parts are copies, which `update` keeps in step with the corpus.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct SplitCorpus {
    /// The corpus
    pub name: String,
    /// The percentage of documents for NAME-dev; 0 makes no such part
    #[arg(long, default_value_t = DEFAULT_SHARE, value_name = "PERCENT")]
    pub dev: f64,
    /// The percentage of documents for NAME-test; 0 makes no such part
    #[arg(long, default_value_t = DEFAULT_SHARE, value_name = "PERCENT")]
    pub test: f64,
    /// Begin the parts' names with this instead of NAME
    #[arg(long, value_name = "TEXT")]
    pub prefix: Option<String>,
    /// The seed of the shuffle
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
    /// Makes only this part. Each part's own recipe has it, so that one can be removed for good.
    #[arg(skip)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

impl SplitCorpus {
    /// Splits 80 : 10 : 10.
    pub fn new(name: impl Into<String>) -> Self {
        SplitCorpus {
            name: name.into(),
            dev: DEFAULT_SHARE,
            test: DEFAULT_SHARE,
            prefix: None,
            seed: DEFAULT_SEED,
            part: None,
        }
    }

    /// Documents are ranked by a hash of their content, so paths and order of adding play no part,
    /// and a new document moves at most one other across each boundary.
    fn shuffled_documents(&self, job: &Job<'_>, corpus: &Corpus) -> Result<Vec<(FileId, u32)>> {
        let mut ranked = job.db.document_digests(corpus.id())?;
        ranked.sort_by_key(|&(_, _, digest)| digest.with(self.seed.into()));
        Ok(ranked.into_iter().map(|(file, number, _)| (file, number)).collect())
    }
}

/// What [`SplitCorpus`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusSplit {
    /// The new corpora.
    pub parts: Vec<CorpusSummary>,
}

/// The documents of one part.
struct Part(HashSet<(FileId, u32)>);

impl Derivation for Part {
    fn includes(&self, file: &StoredFile, place: &Place) -> bool {
        self.0.contains(&(file.id, place.document))
    }

    fn make(&self, &Original { sentence: source, words, .. }: &Original<'_>) -> Option<Analysis> {
        let tokens = words.iter().map(|&word| Cow::Owned(word.clone())).collect();
        Some(Analysis {
            text: source.text.clone(),
            tokens,
            given_chunks: source.chunks.clone(),
            pairs: source.case_pairs(),
        })
    }
}

impl Operation for SplitCorpus {
    type Output = CorpusSplit;
    const COMMAND: &'static str = "corpus split";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusSplit> {
        let held_out = self.dev + self.test;
        require(
            self.dev >= 0.0 && self.test >= 0.0 && held_out > 0.0 && held_out < 100.0,
            "--dev and --test must leave some text for each part",
        )?;
        let source = job.source(&self.name)?;
        let documents = self.shuffled_documents(job, &source)?;
        let size = |percent: f64| {
            ((documents.len() as f64 * percent / 100.0).round() as usize).max(usize::from(percent > 0.0))
        };
        if size(self.dev) + size(self.test) >= documents.len() && job.mode.get() == Mode::Fresh {
            let remedy = "add more files, or add them again with --documents paragraph";
            return Err(Error::input(format!(
                "{} has {} document(s), too few to split; {remedy}",
                source.object,
                documents.len()
            )));
        }
        let (test, rest) = documents.split_at(size(self.test).min(documents.len()));
        let (train, dev) = rest.split_at(rest.len().saturating_sub(size(self.dev)));

        let mut parts = Vec::new();
        for (part, share, documents) in
            [("train", 100.0 - held_out, train), ("dev", self.dev, dev), ("test", self.test, test)]
        {
            if share > 0.0 && self.part.as_ref().is_none_or(|only| only == part) {
                let name = format!("{}-{part}", self.prefix.as_ref().unwrap_or(&self.name));
                let plan = Plan { kind: CorpusKind::Split, ..Plan::sentences(&name, &source, "split") };
                let target = job.define_generated(&SplitCorpus { part: Some(part.into()), ..self.clone() }, &plan)?;
                parts.push(derive(job, &source, &target, &Part(documents.iter().copied().collect()))?.corpus);
            }
        }
        Ok(CorpusSplit { parts })
    }
}
