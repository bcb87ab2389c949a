//! Interpolates models that share a vocabulary into one back-off model.
//!
//! Every n-gram that any of them lists gets the weighted sum of their probabilities, and the
//! back-off weights are then set so that each context sums to 1.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::counting::Sentences;
use super::gram::{Gram, WordId};
use super::model::{Model, State};
use super::trie::Trie;
use crate::minimize::{dot, minimize};

const MAX_EM_ITERATIONS: usize = 500;
const EM_TOLERANCE: f64 = 1e-7;

/// No model is ruled out, or a word that only it knows would be impossible.
const LEAST_WEIGHT: f64 = 1e-6;

const MAX_CONTEXT_ITERATIONS: usize = 100;

/// The precision of a Gaussian prior that holds context weights at the plain ones on little text.
const CONTEXT_PRIOR: f64 = 10.0;

/// How much each model counts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mixture {
    /// One for each model, summing to 1.
    pub weights: Vec<f64>,
    /// If not empty: for each context length, a row of coefficients for each model, which turn
    /// what the models know of a context into a factor for that model's weight.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub context_coefficients: Vec<Vec<f64>>,
}

/// What the models know of a context: a constant, then for each model and each end of the context
/// the logarithms of its back-off weight and of one more than its number of followers.
pub(super) fn features(models: &[&Model], states: impl Iterator<Item = State>, length: usize) -> Vec<f64> {
    let mut features = vec![0.0; 1 + 2 * length * models.len()];
    features[0] = 1.0;
    for (index, (model, mut state)) in models.iter().zip(states).enumerate() {
        while state.length > 0 {
            let at = 1 + 2 * (index * length + state.length - 1);
            features[at] = model.backoffs[state.length - 1][state.node].ln().clamp(-10.0, 10.0);
            features[at + 1] = (model.trie.levels[state.length].after(state.node).len() as f64).ln_1p();
            state = model.shortened(state);
        }
    }
    features
}

pub(super) fn context_weights(plain: &[f64], coefficients: &[f64], features: &[f64]) -> Vec<f64> {
    let factor = |row: &[f64]| dot(row, features).clamp(-30.0, 30.0).exp();
    normalised(
        plain.iter().zip(coefficients.chunks(features.len())).map(|(weight, row)| weight * factor(row)).collect(),
    )
}

fn normalised(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}

/// A held-out token: each model's state before it.
struct Token {
    states: Vec<State>,
    word: WordId,
}

impl Token {
    /// The states and the probabilities with the context cut to `length` words.
    fn seen_from(&self, models: &[&Model], length: usize) -> (Vec<State>, Vec<f64>) {
        let one = |(model, &(mut state)): (&&Model, &State)| {
            while state.length > length {
                state = model.shortened(state);
            }
            (state, model.predict(state, self.word).probability)
        };
        models.iter().zip(&self.states).map(one).unzip()
    }
}

impl Mixture {
    pub fn fixed(weights: &[f64]) -> Mixture {
        Mixture { weights: normalised(weights.to_vec()), context_coefficients: Vec::new() }
    }

    /// Learns weights on text that is under the models' ids.
    pub fn tuned(models: &[&Model], text: &Sentences, by_context: bool) -> Mixture {
        let mut tokens = Vec::new();
        for sentence in text.iter() {
            let mut states: Vec<State> = models.iter().map(|model| model.start()).collect();
            for &word in sentence.iter().chain([&WordId::END]) {
                let next = models.iter().zip(&states).map(|(model, &state)| model.predict(state, word).next).collect();
                tokens.push(Token { states: std::mem::replace(&mut states, next), word });
            }
        }
        let order = models.iter().map(|model| model.order()).max().unwrap_or(1);
        let possible = |probabilities: &Vec<f64>| probabilities.iter().any(|&probability| probability > 0.0);
        let weights = plain_weights(
            models.len(),
            &tokens.iter().map(|token| token.seen_from(models, order).1).filter(possible).collect::<Vec<_>>(),
        );
        let lengths = 0..if by_context { order } else { 0 };
        let context_coefficients =
            lengths.into_par_iter().map(|length| coefficients(models, &weights, &tokens, length)).collect();
        Mixture { weights, context_coefficients }
    }

    pub fn merge(&self, models: &[&Model]) -> Model {
        let order = models.iter().map(|model| model.order()).max().unwrap_or(1);
        let mut lists = vec![Vec::new(); order];
        for model in models {
            lists
                .iter_mut()
                .zip(model.trie.grams(order))
                .for_each(|(list, grams)| *list = super::trie::union(std::mem::take(list), grams));
        }
        self.listing(models, lists)
    }

    /// The back-off model that lists some sorted n-grams of each length, with all that they need.
    pub(super) fn listing(&self, models: &[&Model], lists: Vec<Vec<Gram>>) -> Model {
        let trie = Trie::covering(lists, models[0].vocabulary.len()).0;
        self.filling(models, trie)
    }

    /// As [`Mixture::merge`], for when one model is known to list all the others' n-grams.
    pub fn merge_in_shape_of(&self, models: &[&Model], shape: &Model) -> Model {
        self.filling(models, shape.trie.clone())
    }

    fn filling(&self, models: &[&Model], trie: Trie) -> Model {
        let order = trie.levels.len();
        // For each model, its state after each gram of the level below.
        let mut states: Vec<Vec<State>> = vec![vec![State::default()]; models.len()];
        let mut probabilities = Vec::new();
        for (length, level) in trie.levels.iter().enumerate() {
            let of_context = |context: usize| {
                let states = states.iter().map(move |states| states[context]);
                let weights = match self.context_coefficients.get(length).filter(|_| !level.after(context).is_empty()) {
                    Some(coefficients) => {
                        context_weights(&self.weights, coefficients, &features(models, states.clone(), length)).into()
                    }
                    None => std::borrow::Cow::from(&self.weights),
                };
                level.words[level.after(context)].iter().map(move |&word| {
                    models
                        .iter()
                        .zip(states.clone())
                        .zip(&*weights)
                        .map(|((model, state), weight)| weight * model.predict(state, word).probability)
                        .sum::<f64>()
                })
            };
            probabilities.push((0..level.context_count()).into_par_iter().flat_map_iter(of_context).collect());
            for (model, states) in models.iter().zip(&mut states).filter(|_| length + 1 < order) {
                *states = level
                    .contexts
                    .par_iter()
                    .zip(&level.words)
                    .map(|(&context, &word)| model.predict(states[context as usize], word).next)
                    .collect();
            }
        }
        Model::normalised(models[0].vocabulary.clone(), trie, probabilities)
    }
}

/// Expectation-maximisation (Jelinek and Mercer 1980), given each token's probabilities.
pub(super) fn plain_weights(count: usize, tokens: &[Vec<f64>]) -> Vec<f64> {
    let mut weights = vec![1.0 / count as f64; count];
    for _ in 0..MAX_EM_ITERATIONS * usize::from(!tokens.is_empty()) {
        let mut shares = vec![0.0; count];
        for probabilities in tokens {
            let total = dot(&weights, probabilities);
            shares.iter_mut().zip(probabilities).for_each(|(share, probability)| *share += probability / total);
        }
        let next = normalised(
            weights
                .iter()
                .zip(shares)
                .map(|(weight, share)| (weight * share / tokens.len() as f64).max(LEAST_WEIGHT))
                .collect(),
        );
        let settled = next.iter().zip(&weights).all(|(new, old)| (new - old).abs() < EM_TOLERANCE);
        weights = next;
        if settled {
            break;
        }
    }
    weights
}

/// Fits the coefficients of one context length on the tokens for which the merged model uses it:
/// some model lists the context, and none lists a longer n-gram.
fn coefficients(models: &[&Model], plain: &[f64], tokens: &[Token], length: usize) -> Vec<f64> {
    let example = |token: &Token| {
        let longer = models
            .iter()
            .zip(&token.states)
            .any(|(model, &state)| model.predict(state, token.word).matched > length + 1);
        let (states, probabilities) = token.seen_from(models, length);
        let used =
            !longer && states.iter().any(|state| state.length == length) && probabilities.iter().any(|&p| p > 0.0);
        used.then(|| (features(models, states.into_iter(), length), probabilities))
    };
    let examples: Vec<(Vec<f64>, Vec<f64>)> = tokens.iter().filter_map(example).collect();
    fit_coefficients(plain, &examples, 1 + 2 * length * models.len())
}

/// Takes each token's `width` features and its probabilities.
pub(super) fn fit_coefficients(plain: &[f64], examples: &[(Vec<f64>, Vec<f64>)], width: usize) -> Vec<f64> {
    minimize(width * plain.len(), MAX_CONTEXT_ITERATIONS, |coefficients, gradient| {
        gradient.iter_mut().zip(coefficients).for_each(|(slope, value)| *slope = CONTEXT_PRIOR * value);
        let mut loss = CONTEXT_PRIOR * dot(coefficients, coefficients) / 2.0;
        for (features, probabilities) in examples {
            let weights = context_weights(plain, coefficients, features);
            let total = dot(&weights, probabilities);
            loss -= total.ln();
            for ((row, weight), probability) in gradient.chunks_mut(width).zip(&weights).zip(probabilities) {
                row.iter_mut()
                    .zip(features)
                    .for_each(|(slope, feature)| *slope += weight * (1.0 - probability / total) * feature);
            }
        }
        loss
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::tests::{assert_normalised, assert_probability, random_counts, text, train};
    use super::super::{Smoothing, Vocabulary, estimate};
    use super::*;
    use crate::digest::{Digest, Random};

    #[test]
    fn em_finds_the_weights_that_made_the_text() {
        // Three tokens that only the first model explains, and one that only the second does.
        let weights =
            plain_weights(2, &[vec![0.5, 0.0], vec![0.1, 0.0], vec![0.2, 0.0], vec![0.0, 0.3], vec![0.4, 0.4]]);
        assert!((weights[0] - 0.75).abs() < 1e-6);
    }

    #[test]
    fn listed_grams_get_the_weighted_sum_even_across_vocabularies() {
        let first = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
        let second = train("a d", &["a d"], 1, Smoothing::WittenBell);
        let all = Arc::new(Vocabulary::new(["a", "b", "c", "d"]));
        let mixed = Mixture::fixed(&[3.0, 1.0]).merge(&[&first.widened(&all), &second.widened(&all)]);
        // The second model gives a, d and </s> each 1/6 + 1/8.
        assert_probability(&mixed, "<s> a", 0.75 * 2.0 / 3.0 + 0.25 * 7.0 / 24.0);
        assert_probability(&mixed, "a b", 0.75 * 0.25);
        assert_probability(&mixed, "d", 0.25 * 7.0 / 24.0);
        assert_normalised(&mixed);
    }

    #[test]
    fn mixtures_of_tiny_models_are_distributions() {
        let mut random = Random::new(3, Digest::default());
        let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
        for round in 0..30 {
            let models = [Smoothing::WittenBell, Smoothing::Katz, Smoothing::KneserNey].map(|smoothing| {
                let order = 1 + random.below(4);
                estimate(random_counts(&mut random, &vocabulary, order), &vocabulary, &smoothing.into()).0
            });
            let models = models.each_ref();
            assert_normalised(
                &Mixture::tuned(&models, &text(&vocabulary, &["a b c", "c c x"]), round % 2 == 0).merge(&models),
            );
        }
    }
}
