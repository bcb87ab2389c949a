//! Fits the coefficients that turn what models know of a context into their weights.

use multiversion::multiversion;
use rayon::prelude::*;

use crate::minimize::{dot, minimize};

const MAX_ITERATIONS: usize = 100;

/// The precision of a Gaussian prior that holds context weights at the plain ones on little text.
const PRIOR: f64 = 10.0;

/// Rows are padded to a multiple of this, so that the sums over them are whole vectors.
const LANES: usize = 8;

pub fn context_weights(plain: &[f64], coefficients: &[f64], features: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; plain.len()];
    write_context_weights(plain, coefficients, features, &mut weights);
    weights
}

pub fn write_context_weights(plain: &[f64], coefficients: &[f64], features: &[f64], weights: &mut [f64]) {
    for ((weight, plain), row) in weights.iter_mut().zip(plain).zip(coefficients.chunks(features.len())) {
        *weight = plain * dot(row, features).clamp(-30.0, 30.0).exp();
    }
    let total: f64 = weights.iter().sum();
    for weight in weights.iter_mut() {
        *weight /= total;
    }
}

/// Identifies a context among those of some [`Examples`].
#[derive(Clone, Copy)]
pub struct ContextId(u32);

/// Held-out tokens. Those that share a context share its features, and the work on them.
pub struct Examples {
    width: usize,
    /// Context by context, each padded.
    features: Vec<f64>,
    contexts: Vec<ContextId>,
    /// Token by token, one for each model.
    probabilities: Vec<f64>,
}

impl Examples {
    /// Takes the number of features.
    pub fn new(width: usize) -> Examples {
        Examples { width, features: Vec::new(), contexts: Vec::new(), probabilities: Vec::new() }
    }

    fn padded_width(&self) -> usize {
        self.width.next_multiple_of(LANES)
    }

    pub fn add_context(&mut self, features: &[f64]) -> ContextId {
        let start = self.features.len();
        self.features.extend(features);
        self.features.resize(start + self.padded_width(), 0.0);
        ContextId((start / self.padded_width()) as u32)
    }

    pub fn add_token(&mut self, context: ContextId, probabilities: impl IntoIterator<Item = f64>) {
        self.contexts.push(context);
        self.probabilities.extend(probabilities);
    }

    /// A row of coefficients for each model, by maximum a posteriori estimation.
    pub fn fit(&self, plain: &[f64]) -> Vec<f64> {
        let models = plain.len();
        let padded = self.padded_width();
        let mut weights = vec![0.0; self.features.len() / padded * models];
        // For each token: the slope of its loss by each model's log-weight, and its log-likelihood.
        let mut slopes = vec![0.0; self.probabilities.len()];
        let mut likelihoods = vec![0.0; self.contexts.len()];
        minimize(self.width * models, MAX_ITERATIONS, |coefficients, gradient| {
            let contexts = weights.par_chunks_mut(models).zip(self.features.par_chunks(padded));
            contexts.with_min_len(1024).for_each(|(weights, features)| {
                write_context_weights(plain, coefficients, &features[..self.width], weights);
            });
            let tokens = self.contexts.par_iter().zip(self.probabilities.par_chunks(models));
            let results = slopes.par_chunks_mut(models).zip(&mut likelihoods);
            results.zip(tokens).with_min_len(4096).for_each(|((slopes, likelihood), (context, probabilities))| {
                let weights = &weights[context.0 as usize * models..][..models];
                let total = dot(weights, probabilities);
                *likelihood = total.ln();
                for ((slope, weight), probability) in slopes.iter_mut().zip(weights).zip(probabilities) {
                    *slope = weight * (1.0 - probability / total);
                }
            });

            let mut sums = vec![0.0; padded * models];
            for (sums, row) in sums.chunks_mut(padded).zip(coefficients.chunks(self.width)) {
                for (sum, coefficient) in sums.iter_mut().zip(row) {
                    *sum = PRIOR * coefficient;
                }
            }
            add_slopes(sums.as_chunks_mut().0, self.features.as_chunks().0, &self.contexts, &slopes, models);
            for (row, sums) in gradient.chunks_mut(self.width).zip(sums.chunks(padded)) {
                row.copy_from_slice(&sums[..self.width]);
            }
            let prior = PRIOR * dot(coefficients, coefficients) / 2.0;
            likelihoods.iter().fold(prior, |loss, likelihood| loss - likelihood)
        })
    }
}

/// Adds each token's features, times each model's slope, to that model's row. The sums run in
/// order, so that threads and the width of vectors change nothing.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_slopes(
    sums: &mut [[f64; LANES]],
    features: &[[f64; LANES]],
    contexts: &[ContextId],
    slopes: &[f64],
    models: usize,
) {
    let width = sums.len() / models;
    for (context, slopes) in contexts.iter().zip(slopes.chunks_exact(models)) {
        let features = &features[context.0 as usize * width..][..width];
        for (model, slope) in slopes.iter().enumerate() {
            for (sum, feature) in sums[model * width..][..width].iter_mut().zip(features) {
                *sum = std::array::from_fn(|lane| sum[lane] + slope * feature[lane]);
            }
        }
    }
}
