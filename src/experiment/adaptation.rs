//! The second study of *Adaptation*: a small in-task text's counts, weighted, added to a
//! general corpus's. Interpolation is shown beside it.

use serde::{Deserialize, Serialize};

use super::sample::{require_valid_percentages, sample, word_counts};
use super::study::{Findings, Study};
use crate::error::{Error, Result};
use crate::ngram::{Counts, Mixture, Model, Sentences, Smoothing, Vocabulary, VocabularyLimit, estimate};
use crate::store::{Corpus, Kind};
use crate::workspace::lm::{Counter, WeightedCorpus};
use crate::workspace::train::vocab::require_valid_limit;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require, require_distinct};

const ORDER: usize = 3;
const DEFAULT_WEIGHTS: [f64; 6] = [1.0, 5.0, 20.0, 50.0, 100.0, 200.0];
const DEFAULT_SIZES: [f64; 2] = [25.0, 100.0];
const DEFAULT_LIMITS: [&str; 2] = ["min-count=3", "min-count=10"];

/// Sweep weight, vocabulary limit, general-corpus size and adaptation text.
///
/// Fills the view `adaptation_report`. The best weighted model is chosen by adjusted perplexity on
/// the held-out text, never on the test text.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct AdaptationExperiment {
    /// The experiment
    pub name: String,
    /// The large general corpus
    #[arg(long, value_name = "CORPUS")]
    pub general: String,
    /// The small in-task texts, each tried by itself
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub task: Vec<String>,
    /// The held-out corpus that chooses the weights
    #[arg(long, value_name = "CORPUS")]
    pub tune_on: String,
    /// The corpus to measure perplexity on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// Weights for the in-task counts
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_WEIGHTS, value_name = "W,W…")]
    pub weights: Vec<f64>,
    /// Sizes of the general corpus, as percentages of its sentences
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_SIZES, value_name = "P,P…")]
    pub sizes: Vec<f64>,
    /// Limits on the general corpus's words: min-count=K, size=N, coverage=PERCENT or all. Every
    /// in-task word is kept
    #[arg(long, value_delimiter = ',', default_values = DEFAULT_LIMITS, value_name = "LIMIT,LIMIT…")]
    pub vocab_limits: Vec<String>,
    /// Use this one vocabulary instead
    #[arg(long, value_name = "V", conflicts_with = "vocab_limits")]
    pub vocab: Option<String>,
    /// The smoothing of the weighted counts; the mixture is always of Kneser-Ney models
    #[arg(long, value_enum, default_value_t = Smoothing::WittenBell)]
    pub smoothing: Smoothing,
    /// The seed of the samples
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl AdaptationExperiment {
    /// Six weights, two vocabulary limits and two sizes, with Witten-Bell back-off.
    pub fn new(
        name: impl Into<String>,
        general: impl Into<String>,
        task: impl Into<String>,
        tune_on: impl Into<String>,
        test: impl Into<String>,
    ) -> Self {
        AdaptationExperiment {
            name: name.into(),
            general: general.into(),
            task: vec![task.into()],
            tune_on: tune_on.into(),
            test: test.into(),
            weights: DEFAULT_WEIGHTS.to_vec(),
            sizes: DEFAULT_SIZES.to_vec(),
            vocab_limits: DEFAULT_LIMITS.map(String::from).to_vec(),
            vocab: None,
            smoothing: Smoothing::WittenBell,
            seed: DEFAULT_SEED,
        }
    }
}

/// What the lines of one step share.
#[derive(Clone, Copy, Serialize)]
struct Setting<'a> {
    task_corpus: &'a str,
    general_percent: f64,
    vocabulary_limit: &'a str,
    vocabulary_size: usize,
}

/// A row of `adaptation_report`.
#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    setting: Setting<'a>,
    condition: &'static str,
    weight: Option<f64>,
    smoothing: Smoothing,
    /// Adjusted, so that vocabularies compare.
    tuning_perplexity: f64,
    perplexity: f64,
    adjusted_perplexity: f64,
    oov_rate: f64,
}

/// The texts of one step, under their stored ids.
struct Texts {
    general: Sentences,
    task: Sentences,
    held_out: Sentences,
    test: Sentences,
}

impl Operation for AdaptationExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment adaptation";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require_valid_percentages(&self.sizes)?;
        require(self.weights.iter().all(|&weight| WeightedCorpus::is_valid_weight(weight)), WeightedCorpus::RULE)?;
        let limits = self.vocab.as_ref().map_or(&self.vocab_limits[..], std::slice::from_ref);
        require_distinct(limits)?;
        for limit in self.vocab_limits.iter() {
            require_valid_limit(limit.parse().map_err(Error::usage)?)?;
        }
        let general = job.input_text(&self.general)?;
        let tasks = job.input_texts(&self.task)?;
        let held_out = job.input_text(&self.tune_on)?;
        let test = job.input_text(&self.test)?;
        let vocab = self.vocab.as_ref().map(|name| job.input(Kind::Vocab, name)).transpose()?;
        job.warn_of_mixed_analyzers(&[&tasks[..], &[general.clone(), test.clone()]].concat())?;
        let training = [&tasks[..], std::slice::from_ref(&general)].concat();
        job.require_room_to_estimate("this experiment", &training, 3)?;
        job.warn_of_leaks(&test, &training, std::slice::from_ref(&held_out))?;
        job.warn_of_leaks(&held_out, &training, &[])?;
        let shared: Vec<_> = [&general.object, &held_out.object, &test.object].into_iter().chain(&vocab).collect();
        let study = Study::begin(
            job,
            self,
            &self.name,
            &tasks.iter().map(|task| &task.object).chain(shared.iter().copied()).collect::<Vec<_>>(),
        )?;

        let whole = |corpus: &Corpus| job.db.sentence_words(corpus.id());
        let grid = tasks.iter().flat_map(|task| {
            self.sizes.iter().flat_map(move |&size| limits.iter().map(move |limit| (task, size, limit)))
        });
        for (task, general_percent, limit) in grid {
            let name = format!("{} with {general_percent}% of {}, {limit}", task.object.name, self.general);
            study.step(&name, &[&shared[..], &[&task.object]].concat(), || {
                let general = sample(job, &general, general_percent, self.seed)?;
                let texts = Texts { general, task: whole(task)?, held_out: whole(&held_out)?, test: whole(&test)? };
                let words = job.db.words()?;
                let vocabulary = match &vocab {
                    Some(vocab) => job.db.vocabulary(vocab.id)?,
                    None => {
                        let limited = limit
                            .parse::<VocabularyLimit>()
                            .map_err(Error::usage)?
                            .select(word_counts(&texts.general, &words));
                        Vocabulary::new(
                            limited.into_iter().chain(word_counts(&texts.task, &words)).map(|(word, _)| word),
                        )
                    }
                };
                let setting = Setting {
                    task_corpus: &task.object.name,
                    general_percent,
                    vocabulary_limit: limit,
                    vocabulary_size: vocabulary.words().count(),
                };
                Ok(self.compare(job, setting, &texts, &Counter::new(&words, vocabulary)))
            })?;
        }
        study.finish(&["adaptation_report"])
    }
}

impl AdaptationExperiment {
    fn compare<'a>(&self, job: &Job<'_>, setting: Setting<'a>, texts: &Texts, counter: &Counter) -> Vec<Line<'a>> {
        let model = |counts: Counts, smoothing: Smoothing| {
            let (model, warnings) = estimate(counts, &counter.vocabulary, &smoothing.into());
            job.warn_all(warnings);
            model
        };
        let line = |condition, weight, smoothing, model: Model| {
            let tuning_perplexity = counter.evaluate(&model, &texts.held_out).adjusted_perplexity;
            let found = counter.evaluate(&model, &texts.test);
            let perplexity = found.perplexity;
            let adjusted_perplexity = found.adjusted_perplexity;
            let oov_rate = found.oov_rate;
            Line { setting, condition, weight, smoothing, tuning_perplexity, perplexity, adjusted_perplexity, oov_rate }
        };
        let counted =
            |condition, weight, counts| line(condition, weight, self.smoothing, model(counts, self.smoothing));
        let task = counter.count(&texts.task, ORDER, 1.0);
        let general = counter.count(&texts.general, ORDER, 1.0);
        let mut lines = vec![counted("task-only", None, task.clone()), counted("general-only", None, general.clone())];
        for &weight in &self.weights {
            let counts = match self.smoothing {
                // Kneser-Ney reads a weight as a probability, so the largest must be 1.
                Smoothing::KneserNey if weight > 1.0 => counter.count(&texts.general, ORDER, 1.0 / weight).plus(&task),
                _ => general.plus(&counter.count(&texts.task, ORDER, weight)),
            };
            lines.push(counted("weighted", Some(weight), counts));
        }
        let models = [task, general].map(|counts| model(counts, Smoothing::KneserNey));
        let mixture = Mixture::tuned(&models.each_ref(), &texts.held_out.renumbered(&counter.ids), false);
        lines.push(line("mix", Some(mixture.weights[0]), Smoothing::KneserNey, mixture.merge(&models.each_ref())));
        lines
    }
}
