//! The gradient of some examples' loss under a sampled softmax.

use ndarray::Axis;

use super::Network;
use super::arithmetic::{Matrix, add_scaled, dot, exp, exponentiate, product, row, row_mut, rows_of, values_mut};
use super::examples::{Example, Examples};
use super::layers::{Layers, WIDTH};
use super::sampler::Candidates;
use crate::digest::Random;
use crate::ngram::WordId;

/// What all the examples of a batch share.
pub struct Batch<'a> {
    pub network: &'a Network,
    pub examples: &'a Examples,
    pub candidates: &'a Candidates,
    /// The share of the inputs that are set to zero.
    dropout: f64,
    /// The candidates' output embeddings, and their biases plus their log weights.
    output: Matrix,
    biases: Vec<f32>,
}

/// A word that an example predicts, and that is not among the frequent candidates.
pub struct RareTarget {
    pub word: WordId,
    pub example: usize,
    /// The gradient of its score.
    pub slope: f32,
}

pub struct Gradient {
    pub layers: Layers,
    /// For each example, of its two input embeddings.
    pub inputs: Matrix,
    /// For each candidate.
    pub output: Matrix,
    pub bias: Matrix,
    pub rare_targets: Vec<RareTarget>,
    /// Each example's vector. Times a rare target's slope, it is the gradient of that word's embedding.
    pub vectors: Matrix,
}

impl<'a> Batch<'a> {
    pub fn new(network: &'a Network, examples: &'a Examples, candidates: &'a Candidates, dropout: f64) -> Batch<'a> {
        let words = || candidates.words.iter().map(|word| word.index());
        let biases = words().zip(&candidates.log_weights).map(|(word, weight)| network.bias[[word, 0]] + weight);
        Batch {
            network,
            examples,
            candidates,
            dropout,
            output: rows_of(&network.output, words()),
            biases: biases.collect(),
        }
    }

    pub fn gradient(&self, examples: &[Example], random: &mut Random) -> Gradient {
        let network = self.network;
        let mut inputs = network.inputs(examples.iter().map(|example| example.context));
        let mask = self.dropout_mask(examples.len(), random);
        if let Some(mask) = &mask {
            inputs *= mask;
        }
        let (activations, vectors) = network.layers.forward(&inputs);

        let mut of_scores = product(vectors.view(), self.output.t());
        let mut rare_targets = Vec::new();
        for (index, example) in examples.iter().enumerate() {
            let scores = row_mut(&mut of_scores, index);
            self.differentiate(index, self.examples.targets(example), &vectors, scores, &mut rare_targets);
        }

        let mut of_vectors = product(of_scores.view(), self.output.view());
        for &RareTarget { word, example, slope } in &rare_targets {
            add_scaled(row_mut(&mut of_vectors, example), slope, row(&network.output, word.index()));
        }
        let (layers, mut of_inputs) = network.layers.backward(&inputs, activations, &of_vectors);
        if let Some(mask) = &mask {
            of_inputs *= mask;
        }
        Gradient {
            layers,
            inputs: of_inputs,
            output: product(of_scores.t(), vectors.view()),
            bias: of_scores.sum_axis(Axis(0)).insert_axis(Axis(1)),
            rare_targets,
            vectors,
        }
    }

    fn dropout_mask(&self, examples: usize, random: &mut Random) -> Option<Matrix> {
        if self.dropout == 0.0 {
            return None;
        }
        let mut mask = Matrix::zeros((examples, 2 * WIDTH));
        let kept = (1.0 / (1.0 - self.dropout)) as f32;
        values_mut(&mut mask).fill_with(|| f32::from(random.uniform() >= self.dropout) * kept);
        Some(mask)
    }

    /// Turns one example's scores into their gradient.
    ///
    /// A rare target's softmax holds the target once, with weight 1, whether or not it was drawn.
    fn differentiate(
        &self,
        example: usize,
        targets: &[WordId],
        vectors: &Matrix,
        scores: &mut [f32],
        rare_targets: &mut Vec<RareTarget>,
    ) {
        let (shift, shared_total) = exponentiate(scores, &self.biases);
        let mut scale = 0.0;
        let mut corrections: Vec<(usize, f32)> = Vec::new();
        for &word in targets {
            let column = self.candidates.column_of(word);
            let total = match column {
                Some(column) if column < self.candidates.frequent => {
                    corrections.push((column, 1.0));
                    shared_total
                }
                _ => {
                    let own = exp(self.network.score(row(vectors, example), word) - shift);
                    let drawn = column.map_or(0.0, |column| scores[column]);
                    // The floor is the rounding error of the subtraction.
                    let total = (shared_total - drawn).max(shared_total * 1e-4) + own;
                    corrections.extend(column.map(|column| (column, drawn / total)));
                    rare_targets.push(RareTarget { word, example, slope: own / total - 1.0 });
                    total
                }
            };
            scale += 1.0 / total;
        }
        for score in scores.iter_mut() {
            *score *= scale;
        }
        for (column, amount) in corrections {
            scores[column] -= amount;
        }
    }
}

impl Network {
    pub(super) fn score(&self, vector: &[f32], word: WordId) -> f32 {
        dot(vector, row(&self.output, word.index())) + self.bias[[word.index(), 0]]
    }
}
