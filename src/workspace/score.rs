//! Scores a recogniser's output.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Source;
use crate::augment::fillers::scoring::{MAX_WORDS, Word, WordErrors, score};
use crate::error::{Error, Result};
use crate::formats::{Transcribed, read_utterances};
use crate::japanese::FILLER_SUFFIX;

/// Measures word correctness, accuracy and error rate, overall and within two words of a filler.
///
/// Each line is one utterance. A filler is written (F えー) or えー+フィラー. Needs no database.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct Score {
    /// What was said
    #[arg(long, value_name = "FILE")]
    pub reference: PathBuf,
    /// What was recognised
    #[arg(long, value_name = "FILE")]
    pub hypothesis: PathBuf,
    /// Pair the lines by the id that begins each, as in Kaldi's files, instead of in order
    #[arg(long)]
    pub ids: bool,
    /// Cut both files with the built-in analyser even if they have spaces
    #[arg(long)]
    pub reanalyze: bool,
}

/// One way of counting the errors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScoreLine {
    /// `all` or `near-fillers`.
    pub scope: &'static str,
    /// Whether one filler recognised as another is an error.
    pub fillers_told_apart: bool,
    /// The reference words in scope.
    pub words: u64,
    /// What became of them.
    #[serde(flatten)]
    pub errors: WordErrors,
    /// Correct words over all, from 0 to 1.
    pub correctness: Option<f64>,
    /// The same, less the insertions.
    pub accuracy: Option<f64>,
    /// One minus the accuracy.
    pub error_rate: Option<f64>,
}

impl Score {
    /// Pairs the lines in order.
    pub fn new(reference: impl Into<PathBuf>, hypothesis: impl Into<PathBuf>) -> Self {
        Score { reference: reference.into(), hypothesis: hypothesis.into(), ids: false, reanalyze: false }
    }

    /// Both scopes with fillers told apart, and then both without.
    pub fn run(&self) -> Result<Vec<ScoreLine>> {
        let (references, hypotheses) = (self.read(&self.reference)?, self.read(&self.hypothesis)?);
        if references.iter().all(|utterance| utterance.words.is_empty()) {
            return Err(Error::input(format!(
                "{}: the reference has no words; check the file",
                self.reference.display()
            )));
        }
        let pairs = self.paired(&references, &hypotheses)?;
        // A recogniser that marks no filler is taken to mean one wherever the reference only has it so.
        let unmarked =
            hypotheses.iter().flat_map(|utterance| &utterance.words).all(|word| !word.ends_with(FILLER_SUFFIX));
        let (fillers, others): (BTreeSet<&str>, BTreeSet<&str>) = references
            .iter()
            .flat_map(|utterance| &utterance.words)
            .map(String::as_str)
            .partition(|word| word.ends_with(FILLER_SUFFIX));
        let word = |text: &String| {
            let implied = unmarked && fillers.contains(&*format!("{text}{FILLER_SUFFIX}")) && !others.contains(&**text);
            Word {
                text: text.strip_suffix(FILLER_SUFFIX).unwrap_or(text).to_owned(),
                is_filler: implied || text.ends_with(FILLER_SUFFIX),
                marks_fillers: !unmarked,
            }
        };
        let mut lines = Vec::new();
        for fillers_told_apart in [true, false] {
            let mut totals = [WordErrors::default(); 2];
            for &(said, heard) in &pairs {
                score(
                    &said.iter().map(word).collect::<Vec<_>>(),
                    &heard.iter().map(word).collect::<Vec<_>>(),
                    fillers_told_apart,
                    &mut totals,
                );
            }
            lines.extend(["all", "near-fillers"].into_iter().zip(totals).map(|(scope, errors)| {
                let words = errors.correct + errors.substitutions + errors.deletions;
                let share = |count: f64| (words > 0).then(|| count / words as f64);
                let (correctness, accuracy) =
                    (share(errors.correct as f64), share(errors.correct as f64 - errors.insertions as f64));
                ScoreLine {
                    scope,
                    fillers_told_apart,
                    words,
                    errors,
                    correctness,
                    accuracy,
                    error_rate: share((words - errors.correct + errors.insertions) as f64),
                }
            }));
        }
        Ok(lines)
    }

    fn read(&self, path: &Path) -> Result<Vec<Transcribed>> {
        let source = Source::open(path)?;
        let mut utterances = read_utterances(&source.input, self.ids, self.reanalyze)?;
        utterances.retain(|utterance| !self.ids || !utterance.id.is_empty());
        match utterances.iter().find(|utterance| utterance.words.len() > MAX_WORDS) {
            Some(long) => Err(Error::at_line(
                &source.input.name,
                long.line,
                format!("the utterance is over the limit of {MAX_WORDS} words; split it"),
            )),
            None => Ok(utterances),
        }
    }

    fn paired<'a>(
        &self,
        references: &'a [Transcribed],
        hypotheses: &'a [Transcribed],
    ) -> Result<Vec<(&'a [String], &'a [String])>> {
        if !self.ids {
            let shorter = references.len().min(hypotheses.len());
            if references[shorter..].iter().chain(&hypotheses[shorter..]).any(|extra| !extra.words.is_empty()) {
                let (said, heard) = (references.len(), hypotheses.len());
                return Err(Error::input(format!(
                    "the reference has {said} lines and the hypothesis {heard}; \
                 give an empty line where nothing was recognised, or use --ids"
                )));
            }
            return Ok(references.iter().zip(hypotheses).map(|(said, heard)| (&*said.words, &*heard.words)).collect());
        }
        let mut pairs: BTreeMap<&str, [Option<&[String]>; 2]> = BTreeMap::new();
        for (side, (path, utterances)) in
            [(&self.reference, references), (&self.hypothesis, hypotheses)].into_iter().enumerate()
        {
            for Transcribed { line, id, words } in utterances {
                let pair = pairs.entry(id).or_default();
                if pair[side].replace(words).is_some() || pair[0].is_none() {
                    return Err(Error::at_line(
                        &path.display().to_string(),
                        *line,
                        format!("the id {id} is repeated, or is not in the reference; check the ids"),
                    ));
                }
            }
        }
        Ok(pairs.into_values().map(|[said, heard]| (said.unwrap_or_default(), heard.unwrap_or_default())).collect())
    }
}
