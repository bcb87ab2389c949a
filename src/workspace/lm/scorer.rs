//! Scores sentences that are not stored, with a model of any kind or from any place.

use std::path::Path;

use super::segmentation::segmentation_of;
use crate::decoding::model::Model;
use crate::decoding::scoring::{SentenceScore, TextForm, score_texts};
use crate::decoding::segmenter::Segmenter;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::ngram::{CompiledModel, WordModel};
use crate::store::{Kind, RunId};
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Workspace, needs};

/// A language model in memory, as it was when it was loaded. Unlike a [`Model`], it may be a network.
pub struct Scorer {
    model: Form,
    pub(super) segmenter: Segmenter,
    /// Of a stored model.
    fingerprint: Option<Digest>,
    /// The run after which the model was taken, if it is from the past.
    after: Option<RunId>,
    warnings: Vec<String>,
    /// How many of them, at the start, say that an input is stale.
    staleness_warnings: usize,
    /// The one of them that only concerns raw text.
    raw_text_warning: Option<String>,
}

enum Form {
    Estimated(Box<dyn WordModel>),
    Compiled(Box<CompiledModel>),
}

impl Scorer {
    fn load(job: &Job<'_>, name: &str) -> Result<Scorer> {
        job.with_dated([(Kind::Lm, name)], |[model]| Scorer::estimate(model))
    }

    fn estimate(Dated { job, object, after }: Dated<'_>) -> Result<Scorer> {
        let staleness_warnings = job.warnings_so_far().len();
        let model = job.load_word_model(object, &job.db.words()?, None)?;
        let segmentation = segmentation_of(job, object, model.vocabulary())?;
        let raw_text_warning = segmentation.warning(object);
        Ok(Scorer {
            model: Form::Estimated(model),
            segmenter: Segmenter::new(segmentation).map_err(Error::input)?,
            fingerprint: Some(object.fingerprint),
            after,
            warnings: job.warnings_so_far().into_iter().chain(raw_text_warning.clone()).collect(),
            staleness_warnings,
            raw_text_warning,
        })
    }

    /// Loads the model of that name, or else the file of that name, for a job that will give it text of this form.
    pub(super) fn of_name_or_file(job: &Job<'_>, name: &str, form: TextForm) -> Result<Scorer> {
        let scorer = match job.names_file(Kind::Lm, name)? {
            true => Scorer::open(Path::new(name), false, job.db.budget)?,
            false => Scorer::load(job, name)?,
        };
        job.warn_all(scorer.warnings_for(form).cloned());
        Ok(scorer)
    }

    /// Opens a compiled or an ARPA file. With `is_exact`, the words of the latter are not folded.
    pub(crate) fn open(path: &Path, is_exact: bool, budget: Budget) -> Result<Scorer> {
        let require_room = |ngrams| budget.require(format!("reading {}", path.display()), needs::reshaping(ngrams));
        let model = Model::open_with(path, is_exact, require_room)?;
        let Model { ngrams, segmenter, warnings, raw_text_warning, .. } = model;
        Ok(Scorer {
            model: Form::Compiled(Box::new(ngrams)),
            segmenter,
            fingerprint: None,
            after: None,
            warnings,
            staleness_warnings: 0,
            raw_text_warning,
        })
    }

    /// What the user should know before trusting its scores, such as that the model is stale.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn warnings_for(&self, form: TextForm) -> impl Iterator<Item = &String> {
        let needless = self.raw_text_warning.as_ref().filter(|_| form == TextForm::Tokens);
        self.warnings.iter().filter(move |&warning| Some(warning) != needless)
    }

    /// Cuts a sentence as the model's corpora were cut, and scores it.
    pub fn score(&self, sentence: &str) -> SentenceScore {
        self.score_each(&[sentence], TextForm::Sentence, true).remove(0)
    }

    /// Scores a sentence whose words are already cut by spaces.
    pub fn score_tokens(&self, sentence: &str) -> SentenceScore {
        self.score_each(&[sentence], TextForm::Tokens, true).remove(0)
    }

    /// See [`score_texts`].
    pub(crate) fn score_each(
        &self,
        texts: &[impl AsRef<str>],
        form: TextForm,
        lists_words: bool,
    ) -> Vec<SentenceScore> {
        match &self.model {
            Form::Estimated(model) => score_texts(model, &self.segmenter, texts, form, lists_words),
            Form::Compiled(model) => score_texts(&**model, &self.segmenter, texts, form, lists_words),
        }
    }
}

impl Workspace {
    /// Estimates a model once, to score many sentences with it.
    pub fn scorer(&self, name: &str) -> Result<Scorer> {
        Scorer::load(&Job::read(self)?, name)
    }

    /// Whether a scorer is what the named model now gives, with the same warnings of staleness.
    pub(crate) fn is_current(&self, scorer: &Scorer, name: &str) -> Result<bool> {
        let job = Job::read(self)?;
        // The service keeps a model under the name that it was asked for, and a tag can be moved.
        if let (_, Some(run)) = job.name_and_run(Kind::Lm, name)? {
            return Ok(scorer.after == Some(run) && job.db.state_after(run)?.is_some());
        }
        let is_same = Some(job.input(Kind::Lm, name)?.fingerprint) == scorer.fingerprint;
        Ok(is_same && job.take_warnings() == scorer.warnings[..scorer.staleness_warnings])
    }
}
