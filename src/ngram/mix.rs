//! The weights of a mixture, and learning them on held-out text.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::context_fit::{ContextId, Examples};
use super::counting::Sentences;
use super::model::{Model, Reading, State};
use crate::minimize::dot;

const MAX_EM_ITERATIONS: usize = 500;
const EM_TOLERANCE: f64 = 1e-7;

/// No model is ruled out, or a word that only it knows would be impossible.
const LEAST_WEIGHT: f64 = 1e-6;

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

fn normalised(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    for value in values.iter_mut() {
        *value /= total;
    }
    values
}

impl Mixture {
    pub fn fixed(weights: &[f64]) -> Mixture {
        Mixture { weights: normalised(weights.to_vec()), context_coefficients: Vec::new() }
    }

    /// Learns weights on text that is under the models' ids.
    pub fn tuned(models: &[&Model], text: &Sentences, by_context: bool) -> Mixture {
        let readings: Vec<_> = models.iter().map(|model| model.read(text)).collect();
        let mut probabilities = Vec::new();
        for token in 0..readings[0].len() {
            let own = readings.iter().map(|reading| reading[token].1.probability);
            if own.clone().any(|probability| probability > 0.0) {
                probabilities.extend(own);
            }
        }
        let weights = plain_weights(models.len(), &probabilities);
        let order = models.iter().map(|model| model.order()).max().unwrap_or(1);
        let lengths = 0..if by_context { order } else { 0 };
        let context_coefficients =
            lengths.into_par_iter().map(|length| examples(models, &readings, text, length).fit(&weights)).collect();
        Mixture { weights, context_coefficients }
    }
}

/// Expectation-maximisation (Jelinek and Mercer 1980), given each token's `count` probabilities in turn.
pub(super) fn plain_weights(count: usize, probabilities: &[f64]) -> Vec<f64> {
    let mut weights = vec![1.0 / count as f64; count];
    if probabilities.is_empty() {
        return weights;
    }
    let tokens = probabilities.chunks_exact(count);
    for _ in 0..MAX_EM_ITERATIONS {
        let mut shares = vec![0.0; count];
        for probabilities in tokens.clone() {
            let total = dot(&weights, probabilities);
            for (share, probability) in shares.iter_mut().zip(probabilities) {
                *share += probability / total;
            }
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

/// The tokens for which the merged model uses a context of this length: some model lists the
/// context, and none lists a longer n-gram.
fn examples(models: &[&Model], readings: &[Reading], text: &Sentences, length: usize) -> Examples {
    let mut examples = Examples::new(1 + 2 * length * models.len());
    // A context is known by its node in the first model that lists it.
    let mut contexts: FxHashMap<(usize, usize), ContextId> = FxHashMap::default();
    let mut states = Vec::new();
    let mut probabilities = Vec::new();
    for (token, word) in text.predicted().enumerate() {
        if readings.iter().any(|reading| reading[token].1.matched > length + 1) {
            continue;
        }
        let Some(first) = readings.iter().position(|reading| reading[token].0.length >= length) else { continue };
        states.clear();
        probabilities.clear();
        for (model, reading) in models.iter().zip(readings) {
            let (mut state, mut prediction) = reading[token];
            if state.length > length {
                while state.length > length {
                    state = model.shortened(state);
                }
                prediction = model.predict(state, word);
            }
            states.push(state);
            probabilities.push(prediction.probability);
        }
        if probabilities.iter().any(|&probability| probability > 0.0) {
            let context = *contexts
                .entry((first, states[first].node))
                .or_insert_with(|| examples.add_context(&features(models, states.iter().copied(), length)));
            examples.add_token(context, probabilities.iter().copied());
        }
    }
    examples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn em_finds_the_weights_that_made_the_text() {
        // Three tokens that only the first model explains, and one that only the second does.
        let weights = plain_weights(2, [[0.5, 0.0], [0.1, 0.0], [0.2, 0.0], [0.0, 0.3], [0.4, 0.4]].as_flattened());
        assert!((weights[0] - 0.75).abs() < 1e-6);
    }
}
