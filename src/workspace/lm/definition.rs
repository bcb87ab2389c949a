//! What is stored of a language model, and how it becomes a model again.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Counter;
use super::imported::Imported;
use super::mixed::Mixed;
use crate::error::{Error, Result};
use crate::formats::tokenizer::Tokenizer;
use crate::ngram::{Counts, Direction, Estimation, GeneratedCounting, Gram, Model, Smoothing, Vocabulary, estimate};
use crate::store::{Corpus, Kind, Object, Words};
use crate::workspace::Job;
use crate::workspace::vocab::word_counts;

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

/// The details of a language model object.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub enum Definition {
    Estimated(Estimated),
    Mixed(Mixed),
    Imported(Imported),
}

impl Definition {
    fn prune_to(&self) -> Option<usize> {
        match self {
            Definition::Estimated(estimated) => estimated.prune_to,
            Definition::Mixed(mixed) => mixed.prune_to,
            Definition::Imported(_) => None,
        }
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

impl Job<'_> {
    /// The smoothing of a model, or of the first model of a mixture.
    pub(crate) fn smoothing_of(&self, object: &Object) -> Result<Smoothing> {
        match self.db.details(object.id)? {
            Definition::Estimated(estimated) => Ok(estimated.smoothing),
            Definition::Mixed(mixed) => self.smoothing_of(&self.find(Kind::Lm, &mixed.of[0])?),
            Definition::Imported(_) => Err(Error::input(format!("{object} was imported, so its smoothing is unknown"))),
        }
    }

    /// Whether a model has both Kneser-Ney cut-offs and weights that are scaled.
    pub(crate) fn has_scaled_cutoffs(&self, object: &Object) -> Result<bool> {
        let Definition::Estimated(estimated) = self.db.details(object.id)? else { return Ok(false) };
        Ok(estimated.scale() != 1.0 && estimated.cutoff.iter().any(|&cutoff| cutoff > 0.0))
    }

    /// Works a model out from what is stored of it.
    pub(crate) fn load_model(&self, object: &Object, words: &Words, direction: Direction) -> Result<Model> {
        let definition: Definition = self.db.details(object.id)?;
        let unpruned = |direction| match &definition {
            Definition::Estimated(estimated) => estimated.load(self, words, direction),
            Definition::Mixed(mixed) => mixed.load(self, words, direction),
            Definition::Imported(imported) => imported.load(self, object, direction),
        };
        let model = unpruned(direction)?;
        Ok(match (definition.prune_to(), direction) {
            (None, _) => model,
            (Some(size), Direction::Forward) => model.pruned(size),
            // Julius needs the same bigrams both ways, and pruning each alone would give others.
            (Some(size), Direction::Backward) => model.mirroring(&unpruned(Direction::Forward)?.pruned(size)),
        })
    }

    /// Whether a model was imported, or has a part that was. Those have no counts to reverse.
    pub(crate) fn has_imported_part(&self, object: &Object) -> Result<bool> {
        match self.db.details(object.id)? {
            Definition::Estimated(_) => Ok(false),
            Definition::Imported(_) => Ok(true),
            Definition::Mixed(mixed) => {
                for name in &mixed.of {
                    if self.has_imported_part(&self.find(Kind::Lm, name)?)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}

impl Estimated {
    pub fn corpora(&self, job: &Job<'_>) -> Result<Vec<Corpus>> {
        self.from.iter().map(|source| job.corpus(&source.corpus)).collect()
    }

    /// What the weights are divided by. Kneser-Ney reads one as a probability, so the largest must be 1.
    fn scale(&self) -> f64 {
        match self.smoothing {
            Smoothing::KneserNey => self.from.iter().map(|source| source.weight).fold(0.0, f64::max),
            _ => 1.0,
        }
    }

    fn load(&self, job: &Job<'_>, words: &Words, direction: Direction) -> Result<Model> {
        let corpora = self.corpora(job)?;
        let vocabulary = match job.vocabulary(self.vocab.as_deref())? {
            Some((_, vocabulary)) => vocabulary,
            None => open_vocabulary(job, words, &corpora)?,
        };
        Gram::require_room(self.order, vocabulary.len()).map_err(Error::input)?;
        let counter = Counter::new(words, vocabulary);
        let scale = self.scale();
        let mut total: Option<Counts> = None;
        for (corpus, source) in corpora.iter().zip(&self.from) {
            job.stage(&format!("Counting {}", source.corpus));
            let counts = counter.count_corpus(job, corpus, self.order, source.weight / scale, self.generated)?;
            total = Some(if let Some(earlier) = total { earlier.plus(&counts) } else { counts });
        }
        let names = || self.from.iter().map(|source| &*source.corpus).collect::<Vec<_>>().join(", ");
        let counts = total.filter(|counts| !counts.is_empty());
        let counts = counts.ok_or_else(|| {
            Error::input(format!("corpus {} is empty, so there is nothing to estimate from; add text to it", names()))
        })?;

        job.stage("Estimating the model");
        let counts = if direction == Direction::Backward { counts.reversed() } else { counts };
        // A cut-off is a weighted count, so it is scaled with them.
        let cutoffs = self.cutoff.iter().map(|cutoff| cutoff / scale).collect();
        let how = Estimation { smoothing: self.smoothing, cutoffs, extra_discount: self.extra_discount };
        let (model, warnings) = estimate(counts, &counter.vocabulary, &how);
        job.warn_all(warnings);
        Ok(model)
    }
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
