//! A model that is estimated from its corpora: in memory if that is sure to fit, and otherwise on disk.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Counter;
use super::kind::ModelKind;
use super::loaded::{Loaded, Wanted};
use crate::error::{Error, Result};
use crate::formats::tokenizer::Tokenizer;
use crate::ngram::{
    Counts, Direction, DiskCounts, DiskModel, Estimation, GeneratedCounting, Gram, Smoothing, Vocabulary, estimate,
};
use crate::store::{Corpus, Object, Words};
use crate::workspace::train::vocab::word_counts;
use crate::workspace::{Job, needs};

/// A corpus whose counts are multiplied by a weight, written `NAME` or `NAME:WEIGHT`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub struct WeightedCorpus {
    /// The corpus.
    pub corpus: String,
    /// Above zero.
    pub weight: f64,
}

impl WeightedCorpus {
    /// A corpus with a weight.
    pub fn new(corpus: impl Into<String>, weight: f64) -> Self {
        WeightedCorpus { corpus: corpus.into(), weight }
    }

    pub(crate) const RULE: &str = "a weight is a number from 1e-9 to 1e9";

    pub(crate) fn is_valid_weight(weight: f64) -> bool {
        (1e-9..=1e9).contains(&weight)
    }
}

impl FromStr for WeightedCorpus {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (corpus, weight) = text.split_once(':').unwrap_or((text, "1"));
        let weight = weight.parse().ok().filter(|&weight| WeightedCorpus::is_valid_weight(weight));
        Ok(WeightedCorpus::new(corpus, weight.ok_or(WeightedCorpus::RULE)?))
    }
}

impl TryFrom<String> for WeightedCorpus {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<WeightedCorpus> for String {
    fn from(WeightedCorpus { corpus, weight }: WeightedCorpus) -> String {
        if weight == 1.0 { corpus } else { format!("{corpus}:{weight}") }
    }
}

/// A model that is estimated from counts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimated {
    pub from: Vec<WeightedCorpus>,
    pub vocab: Option<String>,
    pub order: usize,
    pub smoothing: Smoothing,
    pub cutoff: Vec<f64>,
    pub extra_discount: f64,
    pub prune_to: Option<usize>,
    pub generated: GeneratedCounting,
}

impl ModelKind for Estimated {
    fn load(&self, wanted: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        Loaded::pruned(wanted, self.prune_to, direction, |direction| self.estimate(wanted.job, wanted.words, direction))
    }

    fn smoothing(&self, _job: &Job<'_>, _object: &Object) -> Result<Smoothing> {
        Ok(self.smoothing)
    }
}

impl Estimated {
    pub fn corpora(&self, job: &Job<'_>) -> Result<Vec<Corpus>> {
        self.from.iter().map(|source| job.input_corpus(&source.corpus)).collect()
    }

    /// What the weights are divided by. Kneser-Ney reads one as a probability, so the largest must be 1.
    pub fn scale(&self) -> f64 {
        match self.smoothing {
            Smoothing::KneserNey => self.from.iter().map(|source| source.weight).fold(0.0, f64::max),
            _ => 1.0,
        }
    }

    pub(super) fn estimate(&self, job: &Job<'_>, words: &Words, direction: Direction) -> Result<Loaded> {
        let corpora = self.corpora(job)?;
        let vocabulary = match job.input_vocabulary(self.vocab.as_deref())? {
            Some((_, vocabulary)) => vocabulary,
            None => open_vocabulary(job, words, &corpora)?,
        };
        Gram::require_room(self.order, vocabulary.len()).map_err(Error::input)?;
        let counter = Counter::new(words, vocabulary);
        // A cut-off is a weighted count, so it is scaled with them.
        let cutoffs = self.cutoff.iter().map(|cutoff| cutoff / self.scale()).collect();
        let how = Estimation { smoothing: self.smoothing, cutoffs, extra_discount: self.extra_discount };

        let budget = job.db.budget;
        let mut most_ngrams = 0;
        for corpus in &corpora {
            most_ngrams += needs::most_ngrams(job, corpus, self.order, self.generated)?;
        }
        let counts = if budget.holds(needs::estimating(most_ngrams)) {
            self.count(job, &counter, &corpora)?
        } else {
            let counts = self.count_on_disk(job, &counter, &corpora)?;
            if !budget.holds(needs::estimating(counts.size() as u64)) {
                return estimate_on_disk(job, counts, &counter, &how, direction);
            }
            counts.load()?
        };
        job.stage("Estimating the model");
        let counts = if direction == Direction::Backward { counts.reversed() } else { counts };
        let (model, warnings) = estimate(counts, &counter.vocabulary, &how);
        job.warn_all(warnings);
        Ok(Loaded::InMemory(model))
    }

    fn count(&self, job: &Job<'_>, counter: &Counter, corpora: &[Corpus]) -> Result<Counts> {
        let mut total: Option<Counts> = None;
        for (corpus, source) in corpora.iter().zip(&self.from) {
            job.stage(&format!("Counting {}", source.corpus));
            let counts = counter.count_corpus(job, corpus, self.order, source.weight / self.scale(), self.generated)?;
            total = Some(if let Some(earlier) = total { earlier.plus(&counts) } else { counts });
        }
        total.filter(|counts| !counts.is_empty()).ok_or_else(|| self.emptiness())
    }

    fn count_on_disk(&self, job: &Job<'_>, counter: &Counter, corpora: &[Corpus]) -> Result<DiskCounts> {
        let mut total: Option<DiskCounts> = None;
        for (corpus, source) in corpora.iter().zip(&self.from) {
            job.stage(&format!("Counting {} on disk", source.corpus));
            let counts =
                counter.count_on_disk(job, corpus, self.order, source.weight / self.scale(), self.generated)?;
            total = Some(if let Some(earlier) = total { earlier.plus(counts)? } else { counts });
        }
        total.filter(|counts| counts.size() > 0).ok_or_else(|| self.emptiness())
    }

    fn emptiness(&self) -> Error {
        let names = self.from.iter().map(|source| &*source.corpus).collect::<Vec<_>>().join(", ");
        Error::input(format!("corpus {names} is empty, so there is nothing to estimate from; add text to it"))
    }
}

fn estimate_on_disk(
    job: &Job<'_>,
    counts: DiskCounts,
    counter: &Counter,
    how: &Estimation,
    direction: Direction,
) -> Result<Loaded> {
    job.stage("Estimating the model on disk");
    let memory = job.db.budget.for_sorting();
    let counts = if direction == Direction::Backward { counts.reversed(memory)? } else { counts };
    let (model, warnings) = DiskModel::estimate(counts, &counter.vocabulary, how, memory)?;
    job.warn_all(warnings);
    Ok(Loaded::OnDisk(model))
}

/// Every word of the corpora. Edits bring the words of their source along as context, and a corpus
/// that was cut for a recogniser brings just the tokens that the recogniser has.
fn open_vocabulary(job: &Job<'_>, words: &Words, corpora: &[Corpus]) -> Result<Vocabulary> {
    let mut counted = Vec::new();
    let mut listed = Vec::new();
    for corpus in corpora {
        let tokenizer = job.tokenizer_behind(corpus)?;
        if let Some(inventory) = tokenizer.as_ref().and_then(Tokenizer::inventory) {
            listed.extend(inventory.map(String::from));
            continue;
        }
        counted.push(corpus.clone());
        if corpus.has_edits() && tokenizer.is_none() {
            counted.extend(job.source_of(corpus)?);
        }
    }
    let counted = word_counts(job, words, &counted)?.into_iter().map(|(word, _)| word);
    Ok(Vocabulary::new(counted.chain(listed.iter().map(String::as_str))))
}
