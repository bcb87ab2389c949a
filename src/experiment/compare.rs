//! Compares two models on one text, and finds where they differ.

use serde::{Deserialize, Serialize};

use super::study::StudyDetails;
use crate::augment::contrast::{Gained, PerplexityChange, TokenPair, gains_by, sentence_totals, token_pairs};
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::ngram::{Vocabulary, WordId, perplexity};
use crate::store::{Corpus, Fingerprint, Kind, Link, Object, Words};
use crate::workspace::job::past::Dated;
use crate::workspace::lm::text_for_models;
use crate::workspace::{Job, Operation, require, require_distinct};

const DEFAULT_TOP: usize = 10;

/// Compare two models' perplexities, with a bootstrap interval, and list what gained and lost most.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct CompareLm {
    /// The model to compare with; NAME@RUN is a model as it was after that run
    pub first: String,
    /// The model whose gains are shown
    pub second: String,
    /// The test corpus, or NAME@RUN
    #[arg(long, value_name = "CORPUS")]
    pub on: String,
    /// How many words and trigrams to list at each end
    #[arg(long, default_value_t = DEFAULT_TOP, value_name = "N")]
    pub top: usize,
    /// Keep the comparison as an experiment of this name, in the views `lm_comparisons` and `token_scores`
    #[arg(long, value_name = "NAME")]
    pub keep: Option<String>,
}

impl CompareLm {
    /// Lists ten of each, and keeps nothing.
    pub fn new(first: impl Into<String>, second: impl Into<String>, on: impl Into<String>) -> Self {
        CompareLm { first: first.into(), second: second.into(), on: on.into(), top: DEFAULT_TOP, keep: None }
    }
}

/// What [`CompareLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmCompared {
    /// The model that was compared with.
    pub first: String,
    /// The model whose gains are shown.
    pub second: String,
    /// The test corpus.
    pub test_corpus: String,
    /// With unknown words scored as `<unk>`.
    pub first_perplexity: f64,
    /// The same, of the second model.
    pub second_perplexity: f64,
    /// From the first to the second.
    #[serde(flatten)]
    pub change: PerplexityChange,
    /// The words that gained most, and then those that lost most, by falling gain.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<Gain>,
    /// The same for each word with the two before it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ngrams: Vec<Gain>,
}

/// What the second model gained on a word or an n-gram.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// Its words, with spaces between them.
    pub text: String,
    /// How often the test corpus has it.
    pub count: u64,
    /// In log10 probability, over all those times. A loss is below zero.
    pub gain: f64,
}

impl Operation for CompareLm {
    type Output = LmCompared;
    const COMMAND: &'static str = "lm compare";

    fn perform(&self, job: &Job<'_>) -> Result<LmCompared> {
        let names = [(Kind::Lm, &*self.first), (Kind::Lm, &*self.second), (Kind::Corpus, &*self.on)];
        require_distinct(&[&self.first, &self.second])?;
        for (kind, name) in names {
            let rule = "--keep needs present models and text, which `update` can follow; the log keeps the figures";
            require(self.keep.is_none() || job.name_and_run(kind, name)?.1.is_none(), rule)?;
        }
        job.with_dated(names, |[first, second, test]| {
            let request = CompareLm { first: first.name(), second: second.name(), on: test.name(), ..self.clone() };
            job.amend_request(&request)?;
            request.compare(job, [first, second], test)
        })
    }

    /// The log outlives text that is forgotten, so it keeps none of its words.
    fn logged(output: &LmCompared) -> serde_json::Result<serde_json::Value> {
        serde_json::to_value(LmCompared { words: Vec::new(), ngrams: Vec::new(), ..output.clone() })
    }
}

impl CompareLm {
    fn compare(&self, job: &Job<'_>, dated: [Dated<'_>; 2], dated_test: Dated<'_>) -> Result<LmCompared> {
        let models = dated.map(|model| model.object.clone());
        let test = dated_test.text()?;
        let kept = self.keep.as_ref().map(|name| self.define(job, name, &models, &test)).transpose()?;
        let text = text_for_models(job, dated_test, &dated)?;
        let words = job.db.words()?;
        let (first_vocabulary, first) = job.score_test_text(dated[0], dated_test, &text, &words)?;
        let (second_vocabulary, second) = job.score_test_text(dated[1], dated_test, &text, &words)?;
        self.warn_of_other_words(job, &first_vocabulary, &second_vocabulary);

        job.stage("Comparing");
        let mut compared = LmCompared {
            first: self.first.clone(),
            second: self.second.clone(),
            test_corpus: self.on.clone(),
            first_perplexity: perplexity(first.iter().flatten()).unwrap_or(1.0),
            second_perplexity: perplexity(second.iter().flatten()).unwrap_or(1.0),
            change: PerplexityChange::between(&sentence_totals(&first), &sentence_totals(&second)),
            words: Vec::new(),
            ngrams: Vec::new(),
        };
        let summary = serde_json::to_value(&compared)?;
        let digest = Digest::of_json(&summary);
        let tokens = token_pairs(&first, &second);
        match kept {
            Some(object) => {
                job.db.save_token_scores(object.id, &job.db.sentence_ids(test.id())?, &tokens)?;
                job.db.save_step(object.id, "comparison", 0, &[&models[0], &models[1], &test.object], &[summary])?;
                job.db.save_details(object.id, &StudyDetails::new(&["lm_comparisons"], 1))?;
                job.finish(&object, digest)?;
            }
            None => {
                let name = format!("{} and {} on {}", self.first, self.second, self.on);
                job.record_output(Fingerprint::new("comparison", name, digest));
            }
        }
        compared.words = self.extremes(&tokens, &words, |token| [None, None, Some(token.first.word)]);
        compared.ngrams =
            self.extremes(&tokens, &words, |token| [token.context.0, Some(token.context.1), Some(token.first.word)]);
        Ok(compared)
    }

    fn define(&self, job: &Job<'_>, name: &str, models: &[Object; 2], test: &Corpus) -> Result<Object> {
        if let Some(other) = job.db.find_object(Kind::Experiment, name)?
            && other.recipe.command != Self::COMMAND
            && job.is_asked_for()
        {
            return Err(Error::new(ErrorKind::InUse, format!("{other} is no comparison; give --keep another name")));
        }
        let inputs = [&models[0], &models[1], &test.object].map(|input| (input, Link::Read));
        let object = job.define_empty(self, Kind::Experiment, name, &inputs)?;
        job.db.follow_arrangement(object.id, test.id())?;
        Ok(object)
    }

    fn warn_of_other_words(&self, job: &Job<'_>, first: &Vocabulary, second: &Vocabulary) {
        if first.len() != second.len() || first.words().any(|word| !second.contains(word)) {
            job.warn(format!(
                "{} and {} have different vocabularies, and the smaller one is flattered; build both with one --vocab",
                self.first, self.second
            ));
        }
    }

    /// The n-grams that gained and lost most.
    fn extremes(&self, tokens: &[TokenPair], words: &Words, ngram: fn(&TokenPair) -> [Option<WordId>; 3]) -> Vec<Gain> {
        let spelled = |(ids, gained): ([Option<WordId>; 3], Gained)| Gain {
            text: ids.into_iter().flatten().map(|id| words.text(id)).collect::<Vec<_>>().join(" "),
            count: gained.tokens,
            gain: gained.log10_probability,
        };
        let mut gains: Vec<Gain> = gains_by(tokens, ngram).into_iter().map(spelled).collect();
        gains.sort_unstable_by(|a, b| b.gain.total_cmp(&a.gain).then_with(|| a.text.cmp(&b.text)));
        let gainers = gains.iter().take(self.top).take_while(|entry| entry.gain > 0.0).count();
        let losers = gains.iter().rev().take(self.top).take_while(|entry| entry.gain < 0.0).count();
        gains.drain(gainers..gains.len() - losers);
        gains
    }
}
