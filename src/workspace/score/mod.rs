//! Scores a recogniser's output.

mod lines;
mod pairing;
mod reading;
mod recordings;
mod study;
mod texts;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use lines::{Comparison, ScoreLine};

pub(super) use reading::{TestFiles, references_by_id};
pub(super) use recordings::files_in;
pub use study::{AlignedUtterance, Scored};
pub use texts::error_rate;

use self::study::Study;
use super::corpus::with_user_entries;
use super::{Job, Operation, Source, require};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::evaluation::{Counting, TermCounter};
use crate::formats::utterances::{WordCutting, cut_text};
use crate::formats::{Edition, TranscriptOptions, user_dictionary, word_list};
use crate::japanese::Analyzer;
use crate::memory::Budget;
use crate::store::{Fingerprint, Kind, Recognition};

const CONFUSIONS_SHOWN: usize = 10;

/// Measure a recogniser's errors, with 95% intervals, and show what it confuses.
///
/// Each side is a file in any format that `corpus add` reads, or Julius's log, or sclite's trn or ctm, or a
/// folder of such files. Utterances are paired by id, by file name, or in order. A filler is written (F えー) or
/// えー+フィラー. Needs no database unless --keep or --model is given.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Score {
    /// What was said: a file or a folder
    #[arg(long, value_name = "FILE")]
    pub reference: PathBuf,
    /// What was recognised; a second file is compared with the first
    #[arg(long, value_name = "FILE", num_args = 1..=2, action = clap::ArgAction::Append)]
    pub hypothesis: PathBuf,
    /// Another recogniser's output for the same utterances, to compare with the first.
    #[arg(skip)]
    pub second_hypothesis: Option<PathBuf>,
    /// Take the first word of each plain line for its id, even if it does not look like one
    #[arg(long)]
    pub ids: bool,
    /// Score each recording as one utterance, for two sides that cut it differently
    #[arg(long)]
    #[serde(default)]
    pub join: bool,
    /// Cut the files with the built-in analyser even if they have spaces
    #[arg(long)]
    pub reanalyze: bool,
    /// Extra words for the analyser [default: those of the model's corpora]
    #[arg(long, alias = "user-dictionary", value_name = "FILE")]
    pub user_dict: Option<PathBuf>,
    /// What to count.
    #[command(flatten)]
    #[serde(flatten)]
    pub counting: Counting,
    /// Also give recall and precision on these words, one a line
    #[arg(long, value_name = "FILE")]
    pub terms: Option<PathBuf>,
    /// How many of the commonest confusions to print [default: 10]
    #[arg(long, value_name = "N")]
    pub confusions: Option<usize>,
    /// Print each utterance that has errors, with its differences marked
    #[arg(long)]
    #[serde(default)]
    pub alignments: bool,
    /// Keep the alignment under this name, in the views `utterance_errors` and `confusions`
    #[arg(long, value_name = "NAME")]
    pub keep: Option<String>,
    /// Log the errors in the view `recognition_errors` against these models, one for each hypothesis
    #[arg(long, num_args = 1..=2, value_name = "NAME")]
    pub model: Vec<String>,
    /// The corpus that the utterances are from, whose perplexity the view then shows
    #[arg(long, value_name = "CORPUS", requires = "model")]
    pub on: Option<String>,
    /// How to read the files.
    #[command(flatten, next_help_heading = "Reading")]
    #[serde(flatten)]
    pub reading: TranscriptOptions,
}

impl Score {
    /// Counts words, and pairs the utterances by their ids if both files have any.
    pub fn new(reference: impl Into<PathBuf>, hypothesis: impl Into<PathBuf>) -> Self {
        Score {
            reference: reference.into(),
            hypothesis: hypothesis.into(),
            second_hypothesis: None,
            ids: false,
            join: false,
            reanalyze: false,
            user_dict: None,
            counting: Counting::default(),
            terms: None,
            confusions: None,
            alignments: false,
            keep: None,
            model: Vec::new(),
            on: None,
            reading: TranscriptOptions::default(),
        }
    }

    /// Both scopes with fillers told apart, and then both without.
    pub fn run(&self) -> Result<Vec<ScoreLine>> {
        self.run_with_warnings().map(|(lines, _)| lines)
    }

    /// Gives the lines of [`Score::run`], and what the user should know of the files.
    pub fn run_with_warnings(&self) -> Result<(Vec<ScoreLine>, Vec<String>)> {
        self.study().map(|(scored, warnings)| (scored.lines, warnings))
    }

    /// Gives the error rates with the confusions, terms and alignments, and what the user should know of the files.
    pub fn study(&self) -> Result<(Scored, Vec<String>)> {
        self.study_within(Budget::of_machine())
    }

    pub(crate) fn study_within(&self, budget: Budget) -> Result<(Scored, Vec<String>)> {
        require(!self.is_logged(), "--keep and --model need a database; use Workspace::run")?;
        let mut study = self.align(Analyzer::new(), budget, |_| Ok(()))?;
        let warnings = std::mem::take(&mut study.test_set.warnings);
        Ok((study.report(self.confusions.unwrap_or(CONFUSIONS_SHOWN), self.alignments), warnings))
    }

    pub(crate) fn is_logged(&self) -> bool {
        self.keep.is_some() || !self.model.is_empty()
    }

    fn align(&self, mut analyzer: Analyzer, budget: Budget, record: impl Fn(&Source) -> Result<()>) -> Result<Study> {
        let open = |path: &PathBuf| Source::open(path, budget).and_then(|source| record(&source).map(|()| source));
        if let Some(path) = &self.user_dict {
            analyzer =
                with_user_entries(analyzer, Some(&user_dictionary::read(&open(path)?.input, Edition::CURRENT)?))?;
        }
        let cutting = WordCutting {
            reanalyze: self.reanalyze,
            respell_numbers: self.counting.respells_numbers(),
            is_first_edition: self.reading.is_first_edition(),
        };
        let mut terms = None;
        if let Some(path) = &self.terms {
            let mut worker = analyzer.worker();
            let mut listed = Vec::new();
            for term in word_list::read(&open(path)?.input)? {
                let words = cut_text(&term, cutting, &mut worker);
                listed.push((term, words.map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?));
            }
            terms = Some(TermCounter::new(listed));
        }
        let files = TestFiles {
            reference: &self.reference,
            hypotheses: std::iter::once(&*self.hypothesis).chain(self.second_hypothesis.as_deref()).collect(),
            options: &self.reading,
            has_ids: self.ids,
            join: self.join,
            cutting,
            budget,
        };
        Ok(Study::new(files.read(&analyzer, &record)?, self.counting, terms, &analyzer))
    }

    fn keep_as(&self, name: &str, study: &mut Study, job: &Job<'_>) -> Result<()> {
        let kept = job.define_empty(self, Kind::Alignment, name, &[])?;
        let confusions = study.confusions(usize::MAX);
        let digest = job.db.save_errors(kept.id, &study.rows(), &confusions)?;
        let mut details = serde_json::json!(study.lines[0][0]);
        details["utterances"] = study.test_set.said.len().into();
        job.db.save_details(kept.id, &details)?;
        job.finish(&kept, digest)
    }
}

impl Operation for Score {
    type Output = Scored;
    const COMMAND: &'static str = "score";

    fn perform(&self, job: &Job<'_>) -> Result<Scored> {
        let hypotheses = 1 + usize::from(self.second_hypothesis.is_some());
        let only_keeps = self.model.is_empty() && self.keep.is_some();
        require(only_keeps || self.model.len() == hypotheses, "give --model one name for each hypothesis")?;
        require(self.keep.is_none() || hypotheses == 1, "--keep takes one hypothesis; keep each under its own name")?;
        let models = self.model.iter().map(|name| job.input(Kind::Lm, name)).collect::<Result<Vec<_>>>()?;
        if let Some(corpus) = &self.on {
            job.peek(Kind::Corpus, corpus)?;
        }
        let analyzer = match (&self.user_dict, models.first()) {
            (None, Some(model)) => job.analyzer_of(&super::lm::training_corpora(job, model)?)?,
            _ => job.analyzer(),
        };
        let mut study = self.align(analyzer, job.db.budget, |source| job.record_file(source).map(drop))?;
        job.warn_all(std::mem::take(&mut study.test_set.warnings));
        for (model, lines) in models.iter().zip(&study.lines) {
            let result = serde_json::json!(lines[0]);
            let reference = self.reference.display().to_string();
            let recognition = Recognition {
                model,
                test_corpus: self.on.as_deref(),
                reference: &reference,
                counting: self.counting,
                utterances: study.test_set.said.len(),
                result: &result,
            };
            job.db.log_recognition(job.run, &recognition)?;
            job.record_output(Fingerprint::new("errors", &model.name, Digest::of_json(&result)));
        }
        if let Some(name) = &self.keep {
            self.keep_as(name, &mut study, job)?;
        }
        Ok(study.report(self.confusions.unwrap_or(CONFUSIONS_SHOWN), self.alignments))
    }

    fn take_more_values(&mut self, matches: &clap::ArgMatches) -> Result<()> {
        let mut later = matches.get_many::<PathBuf>("hypothesis").into_iter().flatten().skip(1).cloned();
        self.second_hypothesis = later.next();
        require(later.next().is_none(), "give --hypothesis at most two files")
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        let optional = self.second_hypothesis.iter_mut().chain(&mut self.user_dict).chain(&mut self.terms);
        [&mut self.reference, &mut self.hypothesis].into_iter().chain(optional).collect()
    }

    /// The log outlasts `compact --forget`, so it keeps the figures and none of the words.
    fn logged(output: &Scored) -> serde_json::Result<serde_json::Value> {
        serde_json::to_value(&output.lines)
    }

    fn can_start_database(&self) -> bool {
        self.model.is_empty()
    }
}
