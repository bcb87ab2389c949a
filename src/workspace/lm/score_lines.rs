//! `lm score`.

use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;

use super::Scorer;
use crate::cancellation::Cancellation;
use crate::decoding::model::TEXTS_PER_TASK;
use crate::decoding::scoring::{SentenceScore, TextForm, perplexity_of};
use crate::error::{Error, Result};
use crate::formats::{Footprint, Holding, Input, Lines, is_blank};
use crate::memory::Budget;
use crate::ngram::LOG10_ZERO;
use crate::workspace::Source;

/// Lines are read until they have this many bytes, and then scored on all cores.
const BYTES_PER_BATCH: usize = 1 << 19;

/// Score each line of a text with a model, a compiled file or an ARPA file.
///
/// It prints a table separated by tabs, and logs nothing. `lm eval` scores a stored corpus and logs the result,
/// `lm rescore` ranks a recogniser's hypotheses, and `score` counts a recogniser's errors.
#[derive(Clone, Debug, clap::Args)]
pub struct ScoreLines {
    /// The name of a model, or a file from `lm compile` or `lm export`, which needs no database
    pub model: String,
    /// The text; blank lines are passed over [default: standard input]
    pub file: Option<PathBuf>,
    /// Take each line as one sentence that is already cut into the model's words by spaces
    #[arg(long)]
    pub tokens: bool,
    /// Give a row to each word
    #[arg(long)]
    pub per_word: bool,
    /// Give only the totals
    #[arg(long, conflicts_with = "per_word")]
    pub summary: bool,
    /// Keep an ARPA file's words as they are written, as a recogniser's tokens must be, instead of folding widths
    #[arg(long)]
    pub exact: bool,
    /// The text's encoding, such as shift_jis [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
}

#[derive(Serialize)]
pub struct LineScore {
    /// From 1.
    pub line: u64,
    #[serde(flatten)]
    pub score: SentenceScore,
}

/// The totals of a text, under the names that `lm eval` gives them.
#[derive(Default, Serialize)]
pub struct LinesScored {
    pub perplexity: f64,
    pub perplexity_without_oov: f64,
    pub oov_rate: f64,
    pub tokens: u64,
    pub log10_probability: f64,
    pub lines: u64,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Totals {
    lines: u64,
    tokens: u64,
    log10_probability: f64,
    oov_tokens: u64,
    oov_log10_probability: f64,
}

/// Lines end to end, which saves an allocation for each.
#[derive(Default)]
struct Batch {
    text: String,
    /// The number of each line, and where it ends.
    lines: Vec<(u64, usize)>,
}

impl ScoreLines {
    /// Calls `visit` with each line's score, in order. `load` is called once the text has been found.
    pub fn run(
        &self,
        load: impl FnOnce() -> Result<Scorer>,
        budget: Budget,
        cancellation: &Cancellation,
        mut visit: impl FnMut(LineScore) -> Result<()>,
    ) -> Result<LinesScored> {
        let form = if self.tokens { TextForm::Tokens } else { TextForm::RunningText };
        let source = Source::open(self.file.as_deref().unwrap_or("-".as_ref()), budget)?;
        let mut lines = Lines::open(&Input { encoding: self.encoding.clone(), ..source.input.clone() })?;
        let scorer = load()?;

        let mut totals = Totals::default();
        let mut batch = Batch::default();
        let mut held = Holding::new(&source.input, Footprint::SENTENCE);
        while batch.read(&mut lines, &mut held)? {
            cancellation.check()?;
            let score = |texts| scorer.score_each(texts, form, self.per_word);
            let scores: Vec<Vec<SentenceScore>> = batch.texts().par_chunks(TEXTS_PER_TASK).map(score).collect();
            for (score, &(line, _)) in scores.into_iter().flatten().zip(&batch.lines) {
                totals.add(&score);
                visit(LineScore { line, score })?;
            }
        }
        if totals.lines == 0 {
            return Err(Error::input(format!("{}: there is no text to score", source.input.name)));
        }
        let warnings = scorer.warnings_for(form).cloned().chain(lines.take_warnings()).chain(totals.warning(self));
        Ok(totals.report(warnings.collect()))
    }
}

impl Batch {
    /// Takes the next lines that have text in place of its own, and returns whether there are any.
    fn read(&mut self, lines: &mut Lines, held: &mut Holding) -> Result<bool> {
        self.text.clear();
        self.lines.clear();
        while self.text.len() < BYTES_PER_BATCH
            && let Some((number, line)) = lines.next()?
        {
            held.replace(number, line.len())?;
            if !is_blank(line) {
                self.text.push_str(line.trim());
                self.lines.push((number, self.text.len()));
            }
        }
        Ok(!self.lines.is_empty())
    }

    fn texts(&self) -> Vec<&str> {
        let mut start = 0;
        self.lines.iter().map(|&(_, end)| &self.text[std::mem::replace(&mut start, end)..end]).collect()
    }
}

impl Totals {
    fn add(&mut self, score: &SentenceScore) {
        self.lines += 1;
        self.tokens += score.tokens as u64;
        self.log10_probability += score.log10_probability;
        self.oov_tokens += score.oov_tokens as u64;
        self.oov_log10_probability += score.oov_log10_probability;
    }

    /// Says why the perplexity means little, if it does.
    fn warning(&self, request: &ScoreLines) -> Option<String> {
        let words = self.tokens - self.lines;
        if self.oov_tokens * 2 > words {
            let remedy = match request.tokens {
                true => "if the text is not cut into words by spaces, leave --tokens out",
                false => "if the model has another program's words, cut the text with that and add --tokens",
            };
            return Some(format!("the model lacks {} of the text's {words} words; {remedy}", self.oov_tokens));
        }
        (self.oov_tokens > 0 && self.oov_log10_probability <= LOG10_ZERO * self.oov_tokens as f64).then(|| {
            format!(
                "{} has no <unk>, so unknown words are impossible; read perplexity_without_oov instead",
                request.model
            )
        })
    }

    fn report(&self, warnings: Vec<String>) -> LinesScored {
        let known_log10_probability = self.log10_probability - self.oov_log10_probability;
        LinesScored {
            perplexity: perplexity_of(self.log10_probability, self.tokens),
            perplexity_without_oov: perplexity_of(known_log10_probability, self.tokens - self.oov_tokens),
            oov_rate: self.oov_tokens as f64 / self.tokens as f64,
            tokens: self.tokens,
            log10_probability: self.log10_probability,
            lines: self.lines,
            warnings,
        }
    }
}
