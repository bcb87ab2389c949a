//! Applies a batch's gradient by Adagrad (Duchi et al. 2011).

use multiversion::multiversion;

use super::Network;
use super::arithmetic::{Matrix, add_scaled, dot, row, row_mut, values, values_mut};
use super::examples::Example;
use super::gradient::Gradient;
use super::layers::{Layers, WIDTH};
use super::sampler::Candidates;
use crate::ngram::WordId;

/// What the sums of squares start from, so that a first slight gradient does not make a full step.
const FIRST_ROW_SQUARES: f32 = 0.1;
const FIRST_WEIGHT_SQUARES: f32 = 1.0;

#[derive(Clone, Copy, Debug)]
pub struct Rates {
    pub input: f32,
    /// Also of the biases.
    pub output: f32,
    pub layers: f32,
}

impl Rates {
    pub fn times(self, factor: f32) -> Rates {
        Rates { input: factor * self.input, output: factor * self.output, layers: factor * self.layers }
    }
}

/// Sums of squared gradients: one for each dense weight, and one for each row of an embedding.
pub struct Adagrad {
    layers: Layers,
    input: Vec<f32>,
    output: Vec<f32>,
    bias: Vec<f32>,
}

/// A part of the gradient of a word's row: a scale, and a row to multiply by it.
type RowTerm<'a> = (WordId, f32, &'a [f32]);

impl Adagrad {
    pub fn new(words: usize) -> Adagrad {
        let mut layers = Layers::zeros();
        for matrix in layers.matrices() {
            matrix.fill(FIRST_WEIGHT_SQUARES);
        }
        let squares = vec![FIRST_ROW_SQUARES; words];
        Adagrad { layers, input: squares.clone(), output: squares.clone(), bias: squares }
    }

    pub fn step(
        &mut self,
        network: &mut Network,
        batch: &[Example],
        candidates: &Candidates,
        mut shards: Vec<Gradient>,
        rates: Rates,
    ) {
        let mut dense: Vec<&mut Layers> = Vec::new();
        let mut inputs: Vec<RowTerm<'_>> = Vec::new();
        let mut outputs: Vec<RowTerm<'_>> = Vec::new();
        let mut biases: Vec<RowTerm<'_>> = Vec::new();
        let mut context_words = batch.iter().flat_map(|example| example.context.0);
        for shard in &mut shards {
            dense.push(&mut shard.layers);
            inputs.extend(
                values(&shard.inputs).chunks(WIDTH).zip(&mut context_words).map(|(row, word)| (word, 1.0, row)),
            );
            for (column, &word) in candidates.words.iter().enumerate() {
                outputs.push((word, 1.0, row(&shard.output, column)));
                biases.push((word, 1.0, row(&shard.bias, column)));
            }
            for target in &shard.rare_targets {
                outputs.push((target.word, target.slope, row(&shard.vectors, target.example)));
                biases.push((target.word, target.slope, &[1.0]));
            }
        }
        let Network { input, output, bias, layers, .. } = network;
        rayon::scope(|scope| {
            scope.spawn(|_| update_layers(layers, &mut self.layers, dense, rates.layers));
            scope.spawn(|_| update_rows(output, &mut self.output, outputs, rates.output));
            scope.spawn(|_| update_rows(input, &mut self.input, inputs, rates.input));
            scope.spawn(|_| update_rows(bias, &mut self.bias, biases, rates.output));
        });
    }
}

fn update_layers(layers: &mut Layers, squares: &mut Layers, mut shards: Vec<&mut Layers>, rate: f32) {
    let Some((total, others)) = shards.split_first_mut() else { return };
    for other in others {
        for (sum, term) in total.matrices().into_iter().zip(other.matrices()) {
            add_scaled(values_mut(sum), 1.0, values(term));
        }
    }
    for ((weights, squares), gradient) in layers.matrices().into_iter().zip(squares.matrices()).zip(total.matrices()) {
        update_weights(values_mut(weights), values_mut(squares), values(gradient), rate);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn update_weights(weights: &mut [f32], squares: &mut [f32], gradient: &[f32], rate: f32) {
    for ((weight, square), slope) in weights.iter_mut().zip(squares).zip(gradient) {
        *square += slope * slope;
        *weight -= rate * slope / square.sqrt();
    }
}

fn update_rows(matrix: &mut Matrix, squares: &mut [f32], mut terms: Vec<RowTerm<'_>>, rate: f32) {
    terms.sort_by_key(|&(word, ..)| word);
    let mut gradient = vec![0.0; matrix.ncols()];
    for terms in terms.chunk_by(|a, b| a.0 == b.0) {
        let word = terms[0].0.index();
        gradient.fill(0.0);
        for &(_, scale, row) in terms {
            add_scaled(&mut gradient, scale, row);
        }
        squares[word] += dot(&gradient, &gradient) / gradient.len() as f32;
        add_scaled(row_mut(matrix, word), -rate / squares[word].sqrt(), &gradient);
    }
}
