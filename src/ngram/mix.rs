//! The weights of a mixture, and learning them on held-out text.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::counting::Sentences;
use super::gram::WordId;
use super::model::{Model, State};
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
    let mut features = Vec::new();
    write_features(models, states, length, &mut features);
    features
}

pub(super) fn write_features(
    models: &[&Model],
    states: impl Iterator<Item = State>,
    length: usize,
    features: &mut Vec<f64>,
) {
    features.clear();
    features.resize(1 + 2 * length * models.len(), 0.0);
    features[0] = 1.0;
    for (index, (model, mut state)) in models.iter().zip(states).enumerate() {
        while state.length > 0 {
            let at = 1 + 2 * (index * length + state.length - 1);
            features[at] = model.backoffs[state.length - 1][state.node].ln().clamp(-10.0, 10.0);
            features[at + 1] = (model.trie.levels[state.length].after(state.node).len() as f64).ln_1p();
            state = model.shortened(state);
        }
    }
}

pub(super) fn context_weights(plain: &[f64], coefficients: &[f64], features: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; plain.len()];
    write_context_weights(plain, coefficients, features, &mut weights);
    weights
}

pub(super) fn write_context_weights(plain: &[f64], coefficients: &[f64], features: &[f64], weights: &mut [f64]) {
    for ((weight, plain), row) in weights.iter_mut().zip(plain).zip(coefficients.chunks(features.len())) {
        *weight = plain * dot(row, features).clamp(-30.0, 30.0).exp();
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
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
}

/// Expectation-maximisation (Jelinek and Mercer 1980), given each token's probabilities.
pub(super) fn plain_weights(count: usize, tokens: &[Vec<f64>]) -> Vec<f64> {
    let mut weights = vec![1.0 / count as f64; count];
    if tokens.is_empty() {
        return weights;
    }
    for _ in 0..MAX_EM_ITERATIONS {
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
    // For each example: the slope of its loss by each model's log-weight, and its log-likelihood.
    let mut slopes = vec![0.0; examples.len() * plain.len()];
    let mut likelihoods = vec![0.0; examples.len()];
    minimize(width * plain.len(), MAX_CONTEXT_ITERATIONS, |coefficients, gradient| {
        let results = slopes.par_chunks_mut(plain.len()).zip(&mut likelihoods);
        results.zip(examples).with_min_len(1024).for_each(|((slopes, likelihood), (features, probabilities))| {
            write_context_weights(plain, coefficients, features, slopes);
            let total = dot(slopes, probabilities);
            *likelihood = total.ln();
            for (weight, probability) in slopes.iter_mut().zip(probabilities) {
                *weight *= 1.0 - probability / total;
            }
        });

        // The sums run in order, so that threads change nothing.
        gradient.iter_mut().zip(coefficients).for_each(|(slope, value)| *slope = CONTEXT_PRIOR * value);
        for ((features, _), slopes) in examples.iter().zip(slopes.chunks(plain.len())) {
            for (row, slope) in gradient.chunks_mut(width).zip(slopes) {
                row.iter_mut().zip(features).for_each(|(sum, feature)| *sum += slope * feature);
            }
        }
        let prior = CONTEXT_PRIOR * dot(coefficients, coefficients) / 2.0;
        likelihoods.iter().fold(prior, |loss, likelihood| loss - likelihood)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn em_finds_the_weights_that_made_the_text() {
        // Three tokens that only the first model explains, and one that only the second does.
        let weights =
            plain_weights(2, &[vec![0.5, 0.0], vec![0.1, 0.0], vec![0.2, 0.0], vec![0.0, 0.3], vec![0.4, 0.4]]);
        assert!((weights[0] - 0.75).abs() < 1e-6);
    }
}
