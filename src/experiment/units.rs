//! The study of *Units*: how well the tree cuts, and what its units do for a vocabulary and
//! a language model.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::measures::Matches;
use super::study::{Findings, Study};
use super::unit_text::{Measured, UnitText};
use crate::augment::units::{LEVELS, LevelUse, NO_NODE, UnitModel, boundaries};
use crate::digest::Random;
use crate::error::Result;
use crate::japanese::{Morpheme, Worker};
use crate::store::{Corpus, Kind, Lexemes, StoredSentence};
use crate::workspace::train::units::{DEFAULT_MIN_COUNT, TrainUnits, morphemes_of};
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_COVERAGE: f64 = 95.0;

/// Compare morphemes with learned word units.
///
/// Fills the views `unit_report`, `unit_coverage` and `unit_levels`, and keeps the model NAME.units.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct UnitsExperiment {
    /// The experiment
    pub name: String,
    /// Text that people cut, to learn from
    #[arg(long, value_name = "CORPUS")]
    pub train: String,
    /// Text that people cut, to measure on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// A large corpus to cut and to train the language models on [default: the training text]
    #[arg(long, value_name = "CORPUS")]
    pub corpus: Option<String>,
    /// Keep the nodes of the back-off tree that were seen at least this often
    #[arg(long, default_value_t = DEFAULT_MIN_COUNT, value_name = "K")]
    pub min_count: u64,
    /// The percentage of the corpus that each vocabulary covers, numbers and personal names aside
    #[arg(long, default_value_t = DEFAULT_COVERAGE, value_name = "PERCENT")]
    pub coverage: f64,
    /// Score the units' models on the test text as people cut it, and not as the tree cuts it
    #[arg(long)]
    #[serde(default)]
    pub as_cut: bool,
    /// Add the numerals of one or two characters to each vocabulary, such as 一 and 二百
    #[arg(long)]
    #[serde(default)]
    pub number_words: bool,
    /// The seed of the draws
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl UnitsExperiment {
    /// The settings of *Units*.
    pub fn new(name: impl Into<String>, train: impl Into<String>, test: impl Into<String>) -> Self {
        UnitsExperiment {
            name: name.into(),
            train: train.into(),
            test: test.into(),
            corpus: None,
            min_count: DEFAULT_MIN_COUNT,
            coverage: DEFAULT_COVERAGE,
            as_cut: false,
            number_words: false,
            seed: DEFAULT_SEED,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Segmentation {
    Morphemes,
    MostLikely,
    Drawn,
}

/// A row of `unit_report`, `unit_coverage` or `unit_levels`.
#[derive(Serialize)]
#[serde(untagged)]
enum Line {
    Summary {
        #[serde(flatten)]
        measured: Measured,
        segmentation: Segmentation,
        boundary_precision: f64,
        boundary_recall: f64,
        boundary_f1: f64,
    },
    Coverage {
        segmentation: Segmentation,
        vocabulary_size: usize,
        coverage: f64,
    },
    Level {
        level: &'static str,
        places: u64,
    },
}

struct Cutter<'a> {
    model: &'a UnitModel,
    segmentation: Segmentation,
    seed: u32,
}

impl Cutter<'_> {
    fn cut(
        &self,
        sentence: &StoredSentence,
        lexemes: &Lexemes,
        recut: bool,
        worker: &mut Worker,
        used: &mut LevelUse,
    ) -> Vec<Morpheme> {
        let stored = lexemes.morphemes(sentence);
        let tokens = recut.then(|| morphemes_of(&stored, worker));
        let words = tokens.as_ref().map_or(stored, |tokens| tokens.iter().map(|token| &**token).collect());
        match self.segmentation {
            Segmentation::Morphemes => words.into_iter().cloned().collect(),
            Segmentation::MostLikely => self.model.cut(&words, None, worker, used),
            Segmentation::Drawn => {
                self.model.cut(&words, Some(Random::new(self.seed.into(), sentence.digest.with(0))), worker, used)
            }
        }
    }

    fn cut_corpus(&self, job: &Job<'_>, corpus: &Corpus) -> Result<UnitText> {
        let analyzer = job.analyzer();
        let recut = !job.is_cut_by_built_in_analyzer(corpus)?;
        let mut text = UnitText::default();
        job.for_each_batch(
            &format!("Cutting {}", corpus.object.name),
            &job.db.sentence_ids(corpus.id())?,
            |sentences, lexemes| {
                let cut = |worker: &mut Worker, sentence| {
                    self.cut(sentence, lexemes, recut, worker, &mut LevelUse::default())
                };
                let units: Vec<Vec<Morpheme>> = sentences.par_iter().map_init(|| analyzer.worker(), cut).collect();
                for (sentence, units) in sentences.iter().zip(units) {
                    text.push(&units, sentence.digest.with(self.seed.into()));
                }
                Ok(())
            },
        )?;
        Ok(text)
    }

    fn rows(&self, job: &Job<'_>, corpus: &Corpus, test: &Corpus, request: &UnitsExperiment) -> Result<Vec<Line>> {
        let mut lexemes = Lexemes::default();
        let mut worker = job.analyzer().worker();
        let mut matches = Matches::default();
        let mut used = LevelUse::default();
        let mut test_text = Vec::new();
        for sentence in job.db.all_sentences(test, &mut lexemes)? {
            let units = self.cut(&sentence, &lexemes, true, &mut worker, &mut used);
            let found = boundaries(units.iter().map(Morpheme::surface));
            let actual = boundaries(lexemes.morphemes(&sentence).into_iter().map(Morpheme::surface));
            matches.shared += found.iter().filter(|cut| actual.binary_search(cut).is_ok()).count();
            (matches.found, matches.actual) = (matches.found + found.len(), matches.actual + actual.len());
            if request.as_cut && self.segmentation != Segmentation::Morphemes {
                test_text.push(lexemes.morphemes(&sentence).into_iter().cloned().collect());
            } else {
                test_text.push(units);
            }
        }
        let text = self.cut_corpus(job, corpus)?;
        let segmentation = self.segmentation;
        let scores = matches.scores();
        let mut lines = vec![Line::Summary {
            measured: text.measure(request.coverage, request.number_words, &test_text),
            segmentation,
            boundary_precision: scores.precision,
            boundary_recall: scores.recall,
            boundary_f1: scores.f,
        }];
        for (vocabulary_size, coverage) in text.coverage_curve() {
            lines.push(Line::Coverage { segmentation, vocabulary_size, coverage });
        }
        if segmentation == Segmentation::Drawn {
            lines.extend(LEVELS.iter().chain(&NO_NODE).zip(used).map(|(level, places)| Line::Level { level, places }));
        }
        Ok(lines)
    }
}

impl Operation for UnitsExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment units";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require(self.coverage > 0.0 && self.coverage <= 100.0, "--coverage is a percentage above 0, up to 100")?;
        let [train, test, corpus] = [
            job.input_text(&self.train)?,
            job.input_text(&self.test)?,
            job.input_text(self.corpus.as_ref().unwrap_or(&self.train))?,
        ];
        job.require_room_to_estimate("this experiment", [&train, &corpus], 3)?;
        job.warn_of_leaks(&test, &[train.clone(), corpus.clone()], &[])?;
        let study = Study::begin(job, self, &self.name, &[&train.object, &test.object, &corpus.object])?;
        let learn =
            TrainUnits { min_count: self.min_count, ..TrainUnits::new(study.part_name("units"), [&self.train]) };
        let tree = study.part(&learn, Kind::Units, &learn.name)?;
        let model = UnitModel::from_parameters(&job.db.parameters(tree.id)?);
        for (name, segmentation) in [
            ("morphemes", Segmentation::Morphemes),
            ("most likely units", Segmentation::MostLikely),
            ("drawn units", Segmentation::Drawn),
        ] {
            let cutter = Cutter { model: &model, segmentation, seed: self.seed };
            study.step(name, &[&tree, &test.object, &corpus.object], || cutter.rows(job, &corpus, &test, self))?;
        }
        study.finish(&["unit_report", "unit_levels", "unit_coverage"])
    }
}
