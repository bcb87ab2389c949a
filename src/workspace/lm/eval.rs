//! Scores a corpus with a model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::network::is_network;
use super::test_text::{is_cut_anew, text_for_models};
use crate::decoding::scoring::SentenceScore;
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::FILLER_SUFFIX;
use crate::ngram::{Evaluation, LOG10_ZERO, Sentences, TokenScore, Vocabulary, WordId, evaluate};
use crate::store::{Corpus, Fingerprint, Kind, Lexemes, Link, Object, Words};
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Operation, needs};

/// Measure a model's perplexity on a corpus, and log it in the view `evaluations`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct EvalLm {
    /// The model; NAME@RUN is the model as it was after that run
    pub name: String,
    /// The test corpus, or NAME@RUN
    #[arg(long, value_name = "CORPUS")]
    pub on: String,
    /// Also report each sentence's score
    #[arg(long)]
    pub per_sentence: bool,
    /// Also report each sentence's score and each word's
    #[arg(long)]
    pub per_word: bool,
}

impl EvalLm {
    /// Reports the totals alone.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # for name in ["set-a", "test"] {
    /// #     workspace.run(&iikae::AddCorpus::new(name, [format!("fixtures/demo/{name}.txt")]))?;
    /// # }
    /// workspace.run(&iikae::BuildLm::new("trigram", ["set-a"]))?;
    /// let mut request = iikae::EvalLm::new("trigram", "test");
    /// request.per_sentence = true;
    /// let measured = workspace.run(&request)?.output;
    /// let worst = measured.sentence_scores.iter().map(|sentence| sentence.perplexity).fold(0.0, f64::max);
    /// assert!(worst > measured.evaluation.perplexity);
    /// # Ok(())
    /// # }
    /// ```
    pub fn new(name: impl Into<String>, on: impl Into<String>) -> Self {
        EvalLm { name: name.into(), on: on.into(), per_sentence: false, per_word: false }
    }
}

/// What [`EvalLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmEvaluated {
    /// The model.
    pub model: String,
    /// The test corpus.
    pub test_corpus: String,
    /// The totals.
    #[serde(flatten)]
    pub evaluation: Evaluation,
    /// Each sentence, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sentence_scores: Vec<SentenceScore>,
}

impl Operation for EvalLm {
    type Output = LmEvaluated;
    const COMMAND: &'static str = "lm eval";

    fn perform(&self, job: &Job<'_>) -> Result<LmEvaluated> {
        job.with_dated([(Kind::Lm, &self.name), (Kind::Corpus, &self.on)], |[model, test]| {
            let request = EvalLm { name: model.name(), on: test.name(), ..self.clone() };
            job.amend_request(&request)?;
            request.measure(job, model, test)
        })
    }

    fn logged(output: &LmEvaluated) -> serde_json::Result<serde_json::Value> {
        let model = output.model.clone();
        let test_corpus = output.test_corpus.clone();
        let evaluation = output.evaluation.clone();
        serde_json::to_value(LmEvaluated { model, test_corpus, evaluation, sentence_scores: Vec::new() })
    }
}

impl Job<'_> {
    /// Scores a corpus's sentences, and warns of whatever makes that a poor test. Also returns the
    /// model's vocabulary.
    pub(crate) fn score_test_text(
        &self,
        model: Dated<'_>,
        test: Dated<'_>,
        text: &Sentences,
        words: &Words,
    ) -> Result<(Arc<Vocabulary>, Vec<Vec<TokenScore>>)> {
        let object = model.object;
        self.db.budget.require(format!("scoring {}", test.object), needs::scoring(text.token_count()))?;
        let loaded = model.job.load_word_model(object, words, Some(text))?;
        self.stage("Scoring");
        let scores = loaded.score_all(text, &words.ids_in(loaded.vocabulary()));
        let training = training_corpora(model.job, object)?;
        self.warn_of_leaks_between(test, model.job, &training, &tuning_corpora(model.job, object)?)?;
        let mut analyzers = model.job.analyzers_of(&training)?;
        if !is_cut_anew(self, test, model)? {
            analyzers.extend(test.job.analyzers_of(&[test.text()?])?);
        }
        self.warn_of_several(&analyzers);
        if scores.iter().flatten().any(|score| score.unknown && score.log10_probability <= LOG10_ZERO) {
            self.warn(format!(
                "{object} has no <unk>, so unknown words are impossible; read perplexity_without_oov instead"
            ));
        }
        Ok((loaded.vocabulary().clone(), scores))
    }
}

impl EvalLm {
    fn measure(&self, job: &Job<'_>, model: Dated<'_>, test: Dated<'_>) -> Result<LmEvaluated> {
        let corpus = test.text()?;
        let text = text_for_models(job, test, &[model])?;
        let words = job.db.words()?;
        let (_, scores) = job.score_test_text(model, test, &text, &words)?;
        let evaluation = evaluate(&scores, |word| words.text(word).ends_with(FILLER_SUFFIX));

        job.db.log_evaluation(job.run, &model.measured(), &test.measured(), &evaluation)?;
        let figures = serde_json::json!([evaluation.perplexity, evaluation.oov_rate, evaluation.hit_rate]);
        job.record_output(Fingerprint::new(
            "evaluation",
            format!("{} on {}", self.name, self.on),
            Digest::of_json(&figures),
        ));
        let sentence_scores = self.sentence_scores(test.job, &corpus, &words, &scores)?;
        Ok(LmEvaluated { model: self.name.clone(), test_corpus: self.on.clone(), evaluation, sentence_scores })
    }

    fn sentence_scores(
        &self,
        job: &Job<'_>,
        test: &Corpus,
        words: &Words,
        scores: &[Vec<TokenScore>],
    ) -> Result<Vec<SentenceScore>> {
        if !self.per_sentence && !self.per_word {
            return Ok(Vec::new());
        }
        let spell: &dyn Fn(WordId) -> String = &|word| words.text(word).to_owned();
        let sentences = job.db.all_sentences(test, &mut Lexemes::default())?;
        let scored = sentences.into_iter().zip(scores);
        Ok(scored
            .map(|(sentence, scores)| {
                SentenceScore::of_stored(sentence.id.0, sentence.text, scores, self.per_word.then_some(spell))
            })
            .collect())
    }
}

/// The held-out corpora that chose the weights or settings of a model, or of any model within it.
pub(super) fn tuning_corpora(job: &Job<'_>, model: &Object) -> Result<Vec<Corpus>> {
    /// What the requests of `lm mix`, `lm convert` and `lm auto` share.
    #[derive(Deserialize)]
    struct Tuned {
        tune_on: Option<String>,
    }
    let mut corpora = Vec::new();
    if let Some(name) = Tuned::deserialize(&model.recipe.arguments)?.tune_on {
        corpora.push(job.db.corpus(job.peek(Kind::Corpus, &name)?)?);
    }
    for input in job.db.inputs(model.id)? {
        if input.link != Link::Learned && input.object.kind == Kind::Lm {
            corpora.extend(tuning_corpora(job, &input.object)?);
        }
    }
    Ok(corpora)
}

/// The corpora that a model, or any model within it, is estimated or trained from.
pub(crate) fn training_corpora(job: &Job<'_>, model: &Object) -> Result<Vec<Corpus>> {
    let mut corpora = Vec::new();
    // Only a network learns from its training text. The learned input of any other model is its tuning text.
    for input in job.db.inputs(model.id)?.into_iter().filter(|input| input.link != Link::Learned || is_network(model)) {
        match input.object.kind {
            Kind::Corpus => corpora.push(job.db.corpus(input.object)?),
            Kind::Lm => corpora.extend(training_corpora(job, &input.object)?),
            _ => {}
        }
    }
    Ok(corpora)
}
