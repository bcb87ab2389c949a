//! Scores sentences that are not stored.

use super::SentenceScore;
use super::cutter::Cutter;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::marker;
use crate::japanese::{fold_text, fold_word};
use crate::ngram::{Sentences, Vocabulary, WordId, WordModel};
use crate::store::Kind;
use crate::workspace::{Job, Workspace};

/// A language model in memory, as it was when it was loaded.
pub struct Scorer {
    model: Box<dyn WordModel>,
    pub(super) cutter: Cutter,
    fingerprint: Digest,
}

impl Scorer {
    pub(super) fn load(job: &Job<'_>, name: &str) -> Result<Scorer> {
        let object = job.input(Kind::Lm, name)?;
        let model = job.load_word_model(&object, &job.db.words()?, None)?;
        Ok(Scorer { cutter: Cutter::of(job, &object, model.vocabulary())?, model, fingerprint: object.fingerprint })
    }

    /// Cuts a sentence as the model's corpora were cut, and scores it.
    pub fn score(&self, sentence: &str) -> SentenceScore {
        self.score_each(&[sentence], false).remove(0)
    }

    /// Scores a sentence whose words are already cut by spaces.
    pub fn score_tokens(&self, sentence: &str) -> SentenceScore {
        self.score_each(&[sentence], true).remove(0)
    }

    /// A network scores many sentences at once far faster than one by one.
    pub(crate) fn score_each(&self, sentences: &[impl AsRef<str>], are_cut: bool) -> Vec<SentenceScore> {
        let words: Vec<Vec<String>> = sentences.iter().map(|sentence| self.words(sentence.as_ref(), are_cut)).collect();
        let own = Vocabulary::new(words.iter().flatten().map(String::as_str));
        let model_ids: Vec<WordId> =
            (0..own.len() as u32).map(|id| self.model.vocabulary().id(own.word(WordId(id)))).collect();
        let mut text = Sentences::default();
        for words in &words {
            text.push(words.iter().map(|word| own.id(word)));
        }
        let spell = |word| own.word(word).to_owned();
        let scored = sentences.iter().zip(self.model.score_all(&text, &model_ids));
        scored
            .map(|(sentence, scores)| SentenceScore::new(None, sentence.as_ref().into(), &scores, Some(&spell)))
            .collect()
    }

    fn words(&self, sentence: &str, is_cut: bool) -> Vec<String> {
        let cut = match is_cut {
            true => sentence.split_whitespace().map(String::from).collect(),
            false => self.cutter.cut(sentence, self.model.vocabulary()),
        };
        let is_boundary = |word: &str| marker(word).is_some_and(|id| id != WordId::UNKNOWN);
        cut.iter().flat_map(|word| self.spelled(word)).filter(|word| !is_boundary(word)).collect()
    }

    /// A recogniser's tokens are known as they are written, and other words as they are folded.
    fn spelled(&self, word: &str) -> Vec<String> {
        if self.model.vocabulary().contains(word) || self.cutter.is_exact() {
            return vec![word.to_owned()];
        }
        fold_text(word).split_whitespace().map(|word| fold_word(word).into_owned()).collect()
    }
}

impl Workspace {
    /// Estimates a model once, to score many sentences with it.
    pub fn scorer(&self, name: &str) -> Result<Scorer> {
        Scorer::load(&Job::read(self)?, name)
    }

    /// Whether a scorer is what the named model now gives.
    pub(crate) fn is_current(&self, scorer: &Scorer, name: &str) -> Result<bool> {
        Ok(Job::read(self)?.peek(Kind::Lm, name)?.fingerprint == scorer.fingerprint)
    }
}
