//! What evaluating, mixing and rescoring need of any kind of language model.

use std::sync::Arc;

use super::counting::Sentences;
use super::gram::WordId;
use super::mix::features;
use super::model::Model;
use super::perplexity::{LOG10_ZERO, TokenScore};
use super::vocabulary::Vocabulary;

/// What a model says of one token.
#[derive(Clone, Copy, Debug)]
pub struct Predicted {
    pub probability: f64,
    /// The length of the listed n-gram that was used; 0 if the model lists none.
    pub matched: usize,
    /// Whether a network supplied that n-gram, and no corpus has it.
    pub taught: bool,
}

/// Scores words in context. Texts are under the model's own ids, and a sentence's end is a token.
pub trait WordModel: Send + Sync {
    fn vocabulary(&self) -> &Arc<Vocabulary>;

    /// One more than the number of words that it looks back.
    fn order(&self) -> usize;

    /// Takes a whole text, so that a model can share work between its tokens.
    fn predict_text(&self, text: &Sentences) -> Vec<Predicted>;

    /// For each token, some measures of how well the model knows its context.
    fn familiarity(&self, text: &Sentences) -> Vec<Vec<f64>> {
        vec![Vec::new(); text.predicted().count()]
    }

    /// Scores every sentence of a text under other ids, by which `model_ids` is indexed.
    fn score_all(&self, text: &Sentences, model_ids: &[WordId]) -> Vec<Vec<TokenScore>> {
        let mut predictions = self.predict_text(&text.renumbered(model_ids)).into_iter();
        let mut sentences = Vec::new();
        for sentence in text.iter() {
            let tokens = sentence.iter().chain([&WordId::END]).zip(&mut predictions).enumerate();
            let scores = tokens.map(|(position, (&word, predicted))| TokenScore {
                word,
                log10_probability: predicted.probability.log10().max(LOG10_ZERO),
                matched: predicted.matched,
                hit: predicted.matched == self.order().min(position + 2),
                unknown: model_ids[word.index()] == WordId::UNKNOWN,
                taught: predicted.taught,
            });
            sentences.push(scores.collect());
        }
        sentences
    }
}

impl WordModel for Model {
    fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    fn order(&self) -> usize {
        Model::order(self)
    }

    fn predict_text(&self, text: &Sentences) -> Vec<Predicted> {
        self.walk(text, |state, word| {
            let found = self.predict(state, word);
            let taught = self.is_taught(found.matched, found.node);
            (Predicted { probability: found.probability, matched: found.matched, taught }, found.next)
        })
    }

    fn familiarity(&self, text: &Sentences) -> Vec<Vec<f64>> {
        self.walk(text, |state, word| {
            let without_constant = features(&[self], [state].into_iter(), self.order() - 1).split_off(1);
            (without_constant, self.predict(state, word).next)
        })
    }
}
