//! Mixes models of any kind exactly, token by token. Unlike a merged mixture, it has no ARPA form.

use std::ops::Deref;
use std::sync::Arc;

use super::context_fit::{Examples, context_weights};
use super::counting::Sentences;
use super::gram::WordId;
use super::mix::plain_weights;
use super::perplexity::LOG10_ZERO;
use super::vocabulary::Vocabulary;
use super::word_model::{Predicted, WordModel};

pub struct Interpolation<Part> {
    /// The union of the parts'. A part finds a word that it lacks impossible.
    vocabulary: Arc<Vocabulary>,
    parts: Vec<Part>,
    pub weights: Vec<f64>,
    /// If not empty, they turn what the parts know of a context into a factor for each part's weight.
    pub coefficients: Vec<f64>,
}

impl<'a, Part: Deref<Target = dyn WordModel + 'a>> Interpolation<Part> {
    /// With equal weights.
    pub fn new(parts: Vec<Part>) -> Self {
        let vocabulary = Arc::new(Vocabulary::new(parts.iter().flat_map(|part| part.vocabulary().words())));
        let weights = vec![1.0 / parts.len() as f64; parts.len()];
        Interpolation { vocabulary, parts, weights, coefficients: Vec::new() }
    }

    /// Learns the weights, and returns the text's perplexity with them.
    pub fn tune(&mut self, text: &Sentences, by_context: bool) -> f64 {
        let tokens: Vec<_> = self.features(text).into_iter().zip(self.predictions(text)).collect();
        let mut examples = Examples::new(tokens.first().map_or(1, |(features, _)| features.len()));
        let mut probabilities = Vec::new();
        for (features, parts) in &tokens {
            let own = parts.iter().map(|part| part.probability);
            if own.clone().any(|probability| probability > 0.0) {
                probabilities.extend(own.clone());
                let context = examples.add_context(features);
                examples.add_token(context, own);
            }
        }
        self.weights = plain_weights(self.parts.len(), &probabilities);
        self.coefficients =
            if by_context && !probabilities.is_empty() { examples.fit(&self.weights) } else { Vec::new() };
        let scores = tokens.iter().map(|(features, parts)| self.mixed(parts, features).probability.log10());
        10f64.powf(-scores.map(|score| score.max(LOG10_ZERO)).sum::<f64>() / tokens.len() as f64)
    }

    fn ids_in(&self, part: &dyn WordModel) -> Vec<WordId> {
        (0..self.vocabulary.len() as u32).map(|id| part.vocabulary().id(self.vocabulary.word(WordId(id)))).collect()
    }

    /// The text under a part's ids.
    fn as_seen_by(&self, part: &dyn WordModel, text: &Sentences) -> Sentences {
        if part.vocabulary().len() == self.vocabulary.len() {
            text.clone()
        } else {
            text.renumbered(&self.ids_in(part))
        }
    }

    /// For each token, what each part says of it.
    fn predictions(&self, text: &Sentences) -> Vec<Vec<Predicted>> {
        let mut tokens = vec![Vec::new(); text.predicted().count()];
        for part in &self.parts {
            let seen = self.as_seen_by(&**part, text);
            let words = text.predicted().zip(seen.predicted());
            for ((token, mut predicted), (word, seen)) in tokens.iter_mut().zip(part.predict_text(&seen)).zip(words) {
                if seen == WordId::UNKNOWN && word != WordId::UNKNOWN {
                    predicted.probability = 0.0;
                }
                token.push(predicted);
            }
        }
        tokens
    }

    /// For each token, a constant and then what each part knows of its context.
    fn features(&self, text: &Sentences) -> Vec<Vec<f64>> {
        let mut tokens = vec![vec![1.0]; text.predicted().count()];
        for part in &self.parts {
            for (token, features) in tokens.iter_mut().zip(part.familiarity(&self.as_seen_by(&**part, text))) {
                token.extend(features);
            }
        }
        tokens
    }

    fn mixed(&self, parts: &[Predicted], features: &[f64]) -> Predicted {
        // A part that was made anew with another order has other features than those that were tuned.
        let weights = if self.coefficients.len() == features.len() * parts.len() {
            context_weights(&self.weights, &self.coefficients, features)
        } else {
            self.weights.clone()
        };
        Predicted {
            probability: parts.iter().zip(weights).map(|(part, weight)| weight * part.probability).sum(),
            matched: parts.iter().map(|part| part.matched).max().unwrap_or(0),
            taught: false,
        }
    }
}

impl<'a, Part: Deref<Target = dyn WordModel + 'a> + Send + Sync> WordModel for Interpolation<Part> {
    fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    fn order(&self) -> usize {
        self.parts.iter().map(|part| part.order()).max().unwrap_or(1)
    }

    fn predict_text(&self, text: &Sentences) -> Vec<Predicted> {
        let tokens = self.predictions(text).into_iter().zip(self.features(text));
        tokens.map(|(parts, features)| self.mixed(&parts, &features)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Smoothing;
    use super::super::tests::{text, train};
    use super::*;

    #[test]
    fn every_token_gets_the_weighted_sum_even_across_vocabularies() {
        let first = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
        let second = train("a d", &["a d"], 1, Smoothing::WittenBell);
        let mut mixed = Interpolation::new(vec![&first as &dyn WordModel, &second]);
        mixed.weights = vec![0.75, 0.25];
        // The second model gives a, d and </s> each 7/24.
        let expected = [0.75 * 2.0 / 3.0 + 0.25 * 7.0 / 24.0, 0.25 * 7.0 / 24.0, 0.75 * 0.28 + 0.25 * 7.0 / 24.0];
        let found = mixed.predict_text(&text(&mixed.vocabulary, &["a d"]));
        assert_eq!(found.len(), 3);
        assert!(found.iter().zip(expected).all(|(found, expected)| (found.probability - expected).abs() < 1e-9));
    }
}
