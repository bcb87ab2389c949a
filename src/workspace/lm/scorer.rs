//! Scores sentences that are not stored.

use super::SentenceScore;
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::{Analyzer, fold_text, fold_word};
use crate::ngram::{Direction, Model, Vocabulary, WordId};
use crate::store::Kind;
use crate::workspace::{Job, Workspace};

/// A language model in memory, as it was when it was loaded.
pub struct Scorer {
    model: Model,
    fingerprint: Digest,
}

impl Scorer {
    /// Cuts a sentence with the built-in analyser, and scores it.
    pub fn score(&self, sentence: &str) -> SentenceScore {
        self.score_words(
            sentence,
            &Analyzer::new().worker().cut(sentence).iter().map(|token| token.word().into_owned()).collect::<Vec<_>>(),
        )
    }

    /// Scores a sentence whose words are already cut by spaces.
    pub fn score_tokens(&self, sentence: &str) -> SentenceScore {
        let folded = fold_text(sentence);
        let words = folded.split_whitespace().map(|word| fold_word(word).into_owned());
        self.score_words(sentence, &words.filter(|word| word != "<s>" && word != "</s>").collect::<Vec<_>>())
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
        let job = Job::read(self)?;
        let object = job.input(Kind::Lm, name)?;
        Ok(Scorer {
            model: job.load_model(&object, &job.db.words()?, Direction::Forward)?,
            fingerprint: object.fingerprint,
        })
    }

    /// Whether a scorer is what the named model now gives.
    pub(crate) fn is_current(&self, scorer: &Scorer, name: &str) -> Result<bool> {
        Ok(Job::read(self)?.find(Kind::Lm, name)?.fingerprint == scorer.fingerprint)
    }
}
