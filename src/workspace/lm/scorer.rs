//! Scores sentences that are not stored.

use super::SentenceScore;
use super::cutter::Cutter;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::marker;
use crate::japanese::{fold_text, fold_word};
use crate::ngram::{Direction, Model, Vocabulary, WordId};
use crate::store::Kind;
use crate::workspace::{Job, Workspace};

/// A language model in memory, as it was when it was loaded.
pub struct Scorer {
    model: Model,
    pub(super) cutter: Cutter,
    fingerprint: Digest,
}

impl Scorer {
    pub(super) fn load(job: &Job<'_>, name: &str) -> Result<Scorer> {
        let object = job.input(Kind::Lm, name)?;
        let model = job.load_model(&object, &job.db.words()?, Direction::Forward)?;
        Ok(Scorer { cutter: Cutter::of(job, &object, model.vocabulary())?, model, fingerprint: object.fingerprint })
    }

    /// Cuts a sentence as the model's corpora were cut, and scores it.
    pub fn score(&self, sentence: &str) -> SentenceScore {
        let words = self.cutter.cut(sentence, self.model.vocabulary());
        self.score_words(sentence, &words.iter().flat_map(|word| self.spelled(word)).collect::<Vec<_>>())
    }

    /// Scores a sentence whose words are already cut by spaces.
    pub fn score_tokens(&self, sentence: &str) -> SentenceScore {
        let words = sentence.split_whitespace().flat_map(|word| self.spelled(word));
        let is_boundary = |word: &str| marker(word).is_some_and(|id| id != WordId::UNKNOWN);
        self.score_words(sentence, &words.filter(|word| !is_boundary(word)).collect::<Vec<_>>())
    }

    /// A recogniser's tokens are known as they are written, and other words as they are folded.
    fn spelled(&self, word: &str) -> Vec<String> {
        if self.model.vocabulary().contains(word) || self.cutter.is_exact() {
            return vec![word.to_owned()];
        }
        fold_text(word).split_whitespace().map(|word| fold_word(word).into_owned()).collect()
    }

    fn score_words(&self, sentence: &str, words: &[String]) -> SentenceScore {
        let own = Vocabulary::new(words.iter().map(String::as_str));
        let model_ids: Vec<WordId> =
            (0..own.len() as u32).map(|id| self.model.vocabulary().id(own.word(WordId(id)))).collect();
        let scores = self.model.score(&words.iter().map(|word| own.id(word)).collect::<Vec<_>>(), &model_ids);
        SentenceScore::new(None, sentence.to_owned(), &scores, Some(&|word| own.word(word).to_owned()))
    }
}

impl Workspace {
    /// Estimates a model once, to score many sentences with it.
    pub fn scorer(&self, name: &str) -> Result<Scorer> {
        Scorer::load(&Job::read(self)?, name)
    }

    /// Whether a scorer is what the named model now gives.
    pub(crate) fn is_current(&self, scorer: &Scorer, name: &str) -> Result<bool> {
        Ok(Job::read(self)?.find(Kind::Lm, name)?.fingerprint == scorer.fingerprint)
    }
}
