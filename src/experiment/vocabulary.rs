//! The first study of *Adaptation*: training size × vocabulary size × cut-off.

use serde::{Deserialize, Serialize};

use super::sample::{require_valid_percentages, sample, word_counts};
use super::study::{Findings, Study};
use crate::error::Result;
use crate::ngram::{Estimation, Sentences, Smoothing, Vocabulary, VocabularyLimit, estimate};
use crate::store::Words;
use crate::workspace::lm::Counter;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_SIZES: [f64; 4] = [12.5, 25.0, 50.0, 100.0];
const DEFAULT_VOCAB_SIZES: [usize; 6] = [1000, 2000, 5000, 10_000, 20_000, 50_000];

/// (name, order, cut-offs)
const CUTOFFS: [(&str, usize, &[f64]); 4] = [
    ("none", 3, &[]),
    ("single trigrams", 3, &[0.0, 0.0, 1.0]),
    ("single bigrams and trigrams", 3, &[0.0, 1.0, 1.0]),
    ("bigram model", 2, &[]),
];

/// Sweep training size, vocabulary size and four cut-offs.
///
/// Fills the view `vocabulary_report`. Compare by adjusted perplexity: the plain one rewards small
/// vocabularies.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct VocabularyExperiment {
    /// The experiment
    pub name: String,
    /// The training corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// The corpus to measure perplexity on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// Training sizes, as percentages of the sentences
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_SIZES, value_name = "P,P…")]
    pub sizes: Vec<f64>,
    /// Vocabulary sizes; those beyond the training text's words count as all of them
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_VOCAB_SIZES, value_name = "N,N…")]
    pub vocab_sizes: Vec<usize>,
    /// The smoothing method
    #[arg(long, value_enum, default_value_t = Smoothing::Katz)]
    pub smoothing: Smoothing,
    /// The seed of the samples
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl VocabularyExperiment {
    /// Four training sizes and six vocabulary sizes, with Katz back-off.
    pub fn new(name: impl Into<String>, from: impl Into<String>, test: impl Into<String>) -> Self {
        let sizes = DEFAULT_SIZES.to_vec();
        let vocab_sizes = DEFAULT_VOCAB_SIZES.to_vec();
        VocabularyExperiment {
            name: name.into(),
            from: from.into(),
            test: test.into(),
            sizes,
            vocab_sizes,
            smoothing: Smoothing::Katz,
            seed: DEFAULT_SEED,
        }
    }

    fn sweep(
        &self,
        job: &Job<'_>,
        words: &Words,
        training_percent: f64,
        training: &Sentences,
        test: &Sentences,
    ) -> Vec<Line> {
        let ranked = VocabularyLimit::All.select(word_counts(training, words));
        let training_words = ranked.iter().map(|(_, count)| *count as u64).sum();
        let sizes: std::collections::BTreeSet<usize> =
            self.vocab_sizes.iter().map(|&size| size.min(ranked.len())).collect();
        let mut lines = Vec::new();
        for vocabulary_size in sizes {
            let counter = Counter::new(words, Vocabulary::new(ranked[..vocabulary_size].iter().map(|(word, _)| *word)));
            let counts = counter.count(training, 3, 1.0);
            for (cutoff, order, cutoffs) in CUTOFFS {
                let how = Estimation { cutoffs: cutoffs.to_vec(), ..self.smoothing.into() };
                let (model, warnings) = estimate(counts.up_to(order), &counter.vocabulary, &how);
                job.warn_all(warnings);
                let found = counter.evaluate(&model, test);
                let perplexity = found.perplexity;
                let adjusted_perplexity = found.adjusted_perplexity;
                let oov_rate = found.oov_rate;
                let ngrams = model.sizes().iter().sum();
                lines.push(Line {
                    training_percent,
                    training_words,
                    vocabulary_size,
                    cutoff,
                    ngrams,
                    perplexity,
                    adjusted_perplexity,
                    oov_rate,
                    best: false,
                });
            }
        }
        if let Some(line) = lines.iter_mut().min_by(|a, b| a.adjusted_perplexity.total_cmp(&b.adjusted_perplexity)) {
            line.best = true;
        }
        lines
    }
}

/// A row of `vocabulary_report`.
#[derive(Serialize)]
struct Line {
    training_percent: f64,
    training_words: u64,
    vocabulary_size: usize,
    cutoff: &'static str,
    ngrams: usize,
    perplexity: f64,
    adjusted_perplexity: f64,
    oov_rate: f64,
    /// For this training size.
    best: bool,
}

impl Operation for VocabularyExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment vocabulary";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require_valid_percentages(&self.sizes)?;
        require(
            !self.vocab_sizes.is_empty() && !self.vocab_sizes.contains(&0),
            "a vocabulary's size must be at least 1",
        )?;
        let training = job.input_text(&self.from)?;
        let test = job.input_text(&self.test)?;
        job.require_room_to_estimate("this experiment", [&training], 3)?;
        job.warn_of_mixed_analyzers(&[training.clone(), test.clone()])?;
        job.warn_of_leaks(&test, std::slice::from_ref(&training), &[])?;
        let inputs = [&training.object, &test.object];
        let study = Study::begin(job, self, &self.name, &inputs)?;
        for &percent in &self.sizes {
            study.step(&format!("{percent}% of {}", self.from), &inputs, || {
                Ok(self.sweep(
                    job,
                    &job.db.words()?,
                    percent,
                    &sample(job, &training, percent, self.seed)?,
                    &job.db.sentence_words(test.id())?,
                ))
            })?;
        }
        study.finish(&["vocabulary_report"])
    }
}
