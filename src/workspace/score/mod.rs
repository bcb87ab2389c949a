//! Scores a recogniser's output.

mod lines;
mod pairing;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use lines::{Comparison, ScoreLine};

use self::pairing::TestSet;
use super::corpus::with_user_entries;
use super::{Job, Operation, Source, require};
use crate::augment::recognition::Counting;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{Edition, Recognised, user_dictionary};
use crate::japanese::Analyzer;
use crate::store::{Fingerprint, Kind, Recognition};

/// Measure a recogniser's errors, overall and within two words of a filler, with 95% intervals.
///
/// A file may be Julius's log, sclite's trn or ctm, Kaldi's text, JSON Lines, or one utterance a
/// line. A filler is written (F えー) or えー+フィラー. Needs no database unless --model is given.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Score {
    /// What was said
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
    /// Log the errors in the view `recognition_errors` against these models, one for each hypothesis
    #[arg(long, num_args = 1..=2, value_name = "NAME")]
    pub model: Vec<String>,
    /// The corpus that the utterances are from, whose perplexity the view then shows
    #[arg(long, value_name = "CORPUS", requires = "model")]
    pub on: Option<String>,
}

/// What [`Score`] reports when it is logged.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scored {
    /// As [`Score::run`] gives them.
    pub lines: Vec<ScoreLine>,
}

impl Score {
    /// Counts words, and pairs the utterances by their ids if both files have any.
    pub fn new(reference: impl Into<PathBuf>, hypothesis: impl Into<PathBuf>) -> Self {
        Score {
            reference: reference.into(),
            hypothesis: hypothesis.into(),
            second_hypothesis: None,
            ids: false,
            reanalyze: false,
            user_dict: None,
            counting: Counting::default(),
            model: Vec::new(),
            on: None,
        }
    }

    /// Both scopes with fillers told apart, and then both without.
    pub fn run(&self) -> Result<Vec<ScoreLine>> {
        self.run_with_warnings().map(|(lines, _)| lines)
    }

    /// Also returns what the user should know of the files.
    pub fn run_with_warnings(&self) -> Result<(Vec<ScoreLine>, Vec<String>)> {
        require(self.model.is_empty(), "logging against a model needs a database; use Workspace::run")?;
        let test_set = self.read(Analyzer::new(), |_| Ok(()))?;
        Ok((lines::of(&test_set, self.counting)?.compared(), test_set.warnings))
    }

    fn read(&self, mut analyzer: Analyzer, record: impl Fn(&Source) -> Result<()>) -> Result<TestSet> {
        let open = |path: &PathBuf| Source::open(path).and_then(|source| record(&source).map(|()| source));
        if let Some(path) = &self.user_dict {
            analyzer =
                with_user_entries(analyzer, Some(&user_dictionary::read(&open(path)?.input, Edition::CURRENT)?))?;
        }
        let mut files = Vec::new();
        for path in [&self.reference, &self.hypothesis].into_iter().chain(&self.second_hypothesis) {
            files.push(Recognised::read(&open(path)?.input)?);
        }
        TestSet::new(files, self.ids, self.reanalyze, &mut analyzer.worker())
    }
}

impl Operation for Score {
    type Output = Scored;
    const COMMAND: &'static str = "score";

    fn perform(&self, job: &Job<'_>) -> Result<Scored> {
        let hypotheses = 1 + usize::from(self.second_hypothesis.is_some());
        require(self.model.len() == hypotheses, "give --model one name for each hypothesis")?;
        let models = self.model.iter().map(|name| job.input(Kind::Lm, name)).collect::<Result<Vec<_>>>()?;
        if let Some(corpus) = &self.on {
            job.peek(Kind::Corpus, corpus)?;
        }
        let analyzer = match self.user_dict {
            Some(_) => job.analyzer(),
            None => job.analyzer_of(&super::lm::training_corpora(job, &models[0])?)?,
        };
        let test_set = self.read(analyzer, |source| job.record_file(source).map(drop))?;
        let scores = lines::of(&test_set, self.counting)?;
        job.warn_all(test_set.warnings);
        for (model, lines) in models.iter().zip(&scores.each) {
            let result = serde_json::json!(lines[0]);
            let reference = self.reference.display().to_string();
            let recognition = Recognition {
                model,
                test_corpus: self.on.as_deref(),
                reference: &reference,
                counting: self.counting,
                utterances: test_set.said.len(),
                result: &result,
            };
            job.db.log_recognition(job.run, &recognition)?;
            job.record_output(Fingerprint::new("errors", &model.name, Digest::of_json(&result)));
        }
        Ok(Scored { lines: scores.compared() })
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        let optional = self.second_hypothesis.iter_mut().chain(&mut self.user_dict);
        [&mut self.reference, &mut self.hypothesis].into_iter().chain(optional).collect()
    }
}
