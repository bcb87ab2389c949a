//! Sums up the errors of a test set.

use serde::Serialize;

use super::pairing::TestSet;
use crate::augment::recognition::{
    Counting, ErrorUnit, Fillers, MAX_SYMBOLS, WordErrors, count_errors, interval_of_ratio,
};
use crate::error::{Error, Result};

const SCOPES: [&str; 2] = ["all", "near-fillers"];

/// One way of counting the errors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScoreLine {
    /// `all` or `near-fillers`.
    pub scope: &'static str,
    /// Whether one filler recognised as another is an error.
    pub fillers_told_apart: bool,
    /// The reference words in scope; or characters, here and below, if those are the unit.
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
    /// The lower end of its 95% bootstrap interval over utterances.
    pub error_rate_low: Option<f64>,
    /// The upper end.
    pub error_rate_high: Option<f64>,
    /// What was counted.
    pub unit: ErrorUnit,
    /// How a second hypothesis does, if one was given.
    #[serde(flatten)]
    pub comparison: Option<Comparison>,
}

/// A second recogniser's errors against the first's. Each interval is of 95%.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Its own error rate.
    pub second_error_rate: Option<f64>,
    /// The lower end of that rate's interval.
    pub second_error_rate_low: Option<f64>,
    /// The upper end.
    pub second_error_rate_high: Option<f64>,
    /// Its error rate minus the first's: below 0 if it is better.
    pub difference: Option<f64>,
    /// The lower end of the difference's interval, from drawing the same utterances for both.
    pub difference_low: Option<f64>,
    /// The upper end.
    pub difference_high: Option<f64>,
}

pub struct Scores {
    /// For each file of hypotheses, its lines.
    pub each: Vec<Vec<ScoreLine>>,
    /// For each file and each line, the errors of each utterance.
    utterances: Vec<Vec<Vec<WordErrors>>>,
}

pub fn of(test_set: &TestSet, counting: Counting) -> Result<Scores> {
    let mut scores = Scores { each: Vec::new(), utterances: Vec::new() };
    for heard in &test_set.heard {
        let fillers = Fillers::new(test_set.said.iter().flat_map(|said| &said.words), heard.iter().flatten());
        let mut lines = Vec::new();
        let mut utterances = Vec::new();
        for told_apart in [true, false] {
            let mut in_scope = [Vec::new(), Vec::new()];
            for (said, heard) in test_set.said.iter().zip(heard) {
                let [reference, hypothesis] =
                    [&said.words, heard].map(|words| counting.symbols(words, &fillers, told_apart));
                if reference.len().max(hypothesis.len()) > MAX_SYMBOLS {
                    let cause =
                        format!("the utterance is over the limit of {MAX_SYMBOLS} words or characters; split it");
                    return Err(Error::at_line(&test_set.name, said.line, cause));
                }
                for (all, errors) in in_scope.iter_mut().zip(count_errors(&reference, &hypothesis)) {
                    all.push(errors);
                }
            }
            for (scope, errors) in SCOPES.into_iter().zip(in_scope) {
                lines.push(ScoreLine::new(scope, told_apart, counting.unit, &errors));
                utterances.push(errors);
            }
        }
        scores.each.push(lines);
        scores.utterances.push(utterances);
    }
    Ok(scores)
}

impl ScoreLine {
    fn new(scope: &'static str, fillers_told_apart: bool, unit: ErrorUnit, utterances: &[WordErrors]) -> ScoreLine {
        let errors = WordErrors::sum(utterances);
        let words = errors.said();
        let share = |count: f64| (words > 0).then(|| count / words as f64);
        let fractions: Vec<_> = utterances.iter().map(|errors| (errors.total() as f64, errors.said() as f64)).collect();
        let interval = interval_of_ratio(&fractions);
        ScoreLine {
            scope,
            fillers_told_apart,
            words,
            errors,
            correctness: share(errors.correct as f64),
            accuracy: share(errors.correct as f64 - errors.insertions as f64),
            error_rate: share(errors.total() as f64),
            error_rate_low: interval.map(|interval| interval.low),
            error_rate_high: interval.map(|interval| interval.high),
            unit,
            comparison: None,
        }
    }
}

impl Scores {
    /// The first file's lines, each with how a second file compares.
    pub fn compared(mut self) -> Vec<ScoreLine> {
        let mut lines = self.each.remove(0);
        let Some(second_lines) = self.each.pop() else { return lines };
        for (index, (line, second)) in lines.iter_mut().zip(second_lines).enumerate() {
            let pairs = self.utterances[0][index].iter().zip(&self.utterances[1][index]);
            let differences: Vec<_> =
                pairs.map(|(a, b)| (b.total() as f64 - a.total() as f64, a.said() as f64)).collect();
            let interval = interval_of_ratio(&differences);
            line.comparison = Some(Comparison {
                second_error_rate: second.error_rate,
                second_error_rate_low: second.error_rate_low,
                second_error_rate_high: second.error_rate_high,
                difference: second.error_rate.zip(line.error_rate).map(|(second, first)| second - first),
                difference_low: interval.map(|interval| interval.low),
                difference_high: interval.map(|interval| interval.high),
            });
        }
        lines
    }
}
