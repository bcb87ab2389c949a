//! The comparisons of *Fillers*: its tables 3, 4 and 10, and its learning curve.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::filler_bench::{FillerBench, Kinds};
use super::filler_line::{Label, Line, Method};
use super::sample::{members, require_valid_percentages};
use super::study::{Findings, Lazy, Study};
use crate::augment::fillers::{FillerModel, FillerOptions, Insertion, OmitText, Selection, Utterance};
use crate::error::Result;
use crate::workspace::generate::GenerateFillers;
use crate::workspace::train::fillers::Transcripts;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_TRIALS: u32 = 10;
const DEFAULT_SAMPLES: u32 = 10;
const DEFAULT_SIZES: [f64; 5] = [6.25, 12.5, 25.0, 50.0, 100.0];

const ALL_SELECTIONS: &[Selection] = &[Selection::Word, Selection::Mora, Selection::Pos, Selection::Unigram];

/// Each insertion model of table 3, with the selection models that table 4 pairs it with.
const MODELS: [(Insertion, OmitText, &[Selection]); 6] = [
    (Insertion::Crf, OmitText::None, ALL_SELECTIONS),
    (Insertion::Crf, OmitText::Nouns, &[]),
    (Insertion::Crf, OmitText::Content, &[]),
    (Insertion::Word, OmitText::None, ALL_SELECTIONS),
    (Insertion::Pos, OmitText::None, &[Selection::Pos]),
    (Insertion::Unigram, OmitText::None, &[Selection::Unigram]),
];

/// Strip a transcript's fillers, restore them with each model, and compare trigrams trained on
/// the results with one trained on the true transcript.
///
/// Fills the views `filler_report`, `filler_accuracy` and `filler_curve`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct FillersExperiment {
    /// The experiment
    pub name: String,
    /// The transcripts to train the filler models on
    #[arg(long, value_name = "CORPUS")]
    pub train: String,
    /// The transcripts to strip and restore
    #[arg(long, value_name = "CORPUS")]
    pub restore: String,
    /// The transcripts to measure perplexity on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// How many times each restoration is drawn, for the mean and the deviation
    #[arg(long, default_value_t = DEFAULT_TRIALS, value_name = "N")]
    pub trials: u32,
    /// The number of weighted samples in the one line that has several
    #[arg(long, default_value_t = DEFAULT_SAMPLES, value_name = "K")]
    pub samples: u32,
    /// Training sizes for the learning curve, as percentages of the sentences
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_SIZES, value_name = "P,P…")]
    pub sizes: Vec<f64>,
    /// Measure with えーと and えっと as different words, instead of as one group
    #[arg(long)]
    pub no_grouping: bool,
    /// The seed of the first trial
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
    /// False in the recipes of releases that counted a sentence's draws as independent.
    #[arg(skip = true)]
    #[serde(default)]
    draws_are_alternatives: bool,
}

impl FillersExperiment {
    /// Ten trials.
    pub fn new(
        name: impl Into<String>,
        train: impl Into<String>,
        restore: impl Into<String>,
        test: impl Into<String>,
    ) -> Self {
        let name = name.into();
        let train = train.into();
        let restore = restore.into();
        let test = test.into();
        FillersExperiment {
            name,
            train,
            restore,
            test,
            trials: DEFAULT_TRIALS,
            samples: DEFAULT_SAMPLES,
            sizes: DEFAULT_SIZES.to_vec(),
            no_grouping: false,
            seed: DEFAULT_SEED,
            draws_are_alternatives: true,
        }
    }

    /// One row: a label, and the mean and deviation of each measure over the trials.
    fn row(&self, bench: &FillerBench<'_>, label: Label, model: &FillerModel) -> Line {
        let probabilities: Vec<Vec<f64>> =
            bench.stripped.par_iter().map(|(_, utterance)| model.probabilities(&utterance.words)).collect();
        let (samples, standalone) = match label {
            Label::Restored(method) => (method.samples, method.standalone),
            _ => (1, false),
        };
        let trial = |trial: u32| {
            bench.trial(model, &probabilities, u64::from(self.seed) + u64::from(trial), samples, standalone)
        };
        bench.summarise(label, &(0..self.trials).into_par_iter().map(trial).collect::<Vec<_>>())
    }
}

impl Operation for FillersExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment fillers";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require((1..=1000).contains(&self.trials), "--trials must be from 1 to 1000")?;
        GenerateFillers::require_valid_samples(self.samples)?;
        require_valid_percentages(&self.sizes)?;
        let corpora = [job.input_text(&self.train)?, job.input_text(&self.restore)?, job.input_text(&self.test)?];
        job.require_room_to_estimate("this experiment", &corpora, 3)?;
        job.warn_of_leaks(&corpora[2], &corpora[..2], &[])?;
        let [train, restore, test] =
            corpora.each_ref().map(|corpus| Transcripts::load(job, std::slice::from_ref(corpus)));
        let train = train?;
        let restore = restore?;
        let test = test?;
        let training = train.utterances();
        let inputs = corpora.each_ref().map(|corpus| &corpus.object);
        let study = Study::begin(job, self, &self.name, &inputs)?;
        let [one_kind, all_kinds] =
            [Kinds::One, if self.no_grouping { Kinds::Spellings } else { Kinds::Groups }].map(|kinds| {
                let mut bench = FillerBench::new(&training, &restore, &test.utterances(), kinds);
                bench.draws_are_alternatives = self.draws_are_alternatives;
                bench
            });

        study.step("transcripts", &inputs, || {
            Ok([&one_kind, &all_kinds].into_iter().flat_map(FillerBench::reference_rows).collect())
        })?;
        for (insertion, omit_text, selections) in MODELS {
            let model = Lazy::new();
            let model = || {
                model.get(|| {
                    Ok(FillerModel::train(
                        &training,
                        FillerOptions { insertion, omit_text, ..FillerOptions::default() },
                        &job.analyzer(),
                    ))
                })
            };
            study.step(&format!("{insertion:?} insertion, omitting {omit_text:?}").to_lowercase(), &inputs, || {
                let omit_text = (omit_text != OmitText::None).then_some(omit_text);
                let method = Method { insertion, omit_text, selection: None, standalone: false, samples: 1 };
                let mut rows = vec![self.row(&one_kind, Label::Restored(method), model()?)];
                for &selection in selections {
                    let model = model()?.clone().with_selection(&training, selection, &job.analyzer());
                    let method = Method { selection: Some(selection), ..method };
                    let row = |method| self.row(&all_kinds, Label::Restored(method), &model);
                    rows.push(row(method));
                    if (insertion, selection) == Default::default() {
                        rows.push(row(Method { standalone: true, ..method }));
                        if self.samples > 1 {
                            rows.push(row(Method { samples: self.samples, ..method }));
                        }
                    }
                }
                Ok(rows)
            })?;
        }
        let digests: Vec<_> = train.sentences.iter().map(|sentence| sentence.digest).collect();
        for &percent in &self.sizes {
            study.step(&format!("{percent}% of {}", self.train), &inputs, || {
                let sample: Vec<Utterance<'_>> = training
                    .iter()
                    .zip(members(&digests, percent, self.seed))
                    .filter(|(_, member)| *member)
                    .map(|(utterance, _)| utterance.clone())
                    .collect();
                let words: usize = sample.iter().map(|utterance| utterance.morphemes().count()).sum();
                let label = Label::Curve { training_percent: percent, training_words: words, samples: 1 };
                Ok(vec![self.row(
                    &one_kind,
                    label,
                    &FillerModel::train(&sample, FillerOptions::default(), &job.analyzer()),
                )])
            })?;
        }
        study.finish(&["filler_report", "filler_accuracy", "filler_curve"])
    }
}
