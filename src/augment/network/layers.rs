//! From the embeddings of a context to the vector that scores the next word: rectified neurons, and a
//! linear path beside them.

use ndarray::{Axis, s};

use super::arithmetic::{Matrix, product, random_matrix, row, row_mut};
use crate::digest::Random;

/// The length of an embedding, and of the vector that scores words.
pub const WIDTH: usize = 128;
pub const NEURONS: usize = 384;

/// The multiplications that one context costs on the way forward.
pub const PRODUCTS: usize = 2 * WIDTH * (NEURONS + WIDTH) + NEURONS * WIDTH;

/// The weights, or their gradients.
#[derive(Clone)]
pub struct Layers {
    /// From two embeddings to the neurons, and in its last columns straight to the result.
    pub first: Matrix,
    pub first_bias: Matrix,
    /// From the neurons to the result.
    pub second: Matrix,
}

impl Layers {
    pub fn zeros() -> Layers {
        Layers {
            first: Matrix::zeros((2 * WIDTH, NEURONS + WIDTH)),
            first_bias: Matrix::zeros((1, NEURONS + WIDTH)),
            second: Matrix::zeros((NEURONS, WIDTH)),
        }
    }

    pub fn random(random: &mut Random) -> Layers {
        let mut weights = |rows: usize, columns| random_matrix(rows, columns, 1.0 / (rows as f32).sqrt(), random);
        Layers { first: weights(2 * WIDTH, NEURONS + WIDTH), second: weights(NEURONS, WIDTH), ..Layers::zeros() }
    }

    pub fn matrices(&mut self) -> [&mut Matrix; 3] {
        [&mut self.first, &mut self.first_bias, &mut self.second]
    }

    /// Takes the inputs times `first`, and leaves the activations in their place.
    pub fn finish(&self, sums: &mut Matrix) -> Matrix {
        for index in 0..sums.nrows() {
            let sums = row_mut(sums, index);
            for (sum, bias) in sums.iter_mut().zip(row(&self.first_bias, 0)) {
                *sum += bias;
            }
            for neuron in &mut sums[..NEURONS] {
                *neuron = neuron.max(0.0);
            }
        }
        let mut vectors = product(sums.slice(s![.., ..NEURONS]), self.second.view());
        vectors += &sums.slice(s![.., NEURONS..]);
        vectors
    }

    /// Takes a row of two embeddings for each context. Returns the activations and the vectors.
    pub fn forward(&self, inputs: &Matrix) -> (Matrix, Matrix) {
        let mut activations = product(inputs.view(), self.first.view());
        let vectors = self.finish(&mut activations);
        (activations, vectors)
    }

    /// Takes the gradient of the vectors, and returns those of the weights and of the inputs.
    pub fn backward(&self, inputs: &Matrix, mut activations: Matrix, of_vectors: &Matrix) -> (Layers, Matrix) {
        let second = product(activations.slice(s![.., ..NEURONS]).t(), of_vectors.view());
        let of_neurons = product(of_vectors.view(), self.second.t());
        for index in 0..activations.nrows() {
            let (neurons, linear) = row_mut(&mut activations, index).split_at_mut(NEURONS);
            for (neuron, &slope) in neurons.iter_mut().zip(row(&of_neurons, index)) {
                *neuron = if *neuron > 0.0 { slope } else { 0.0 };
            }
            linear.copy_from_slice(row(of_vectors, index));
        }
        let of_sums = activations;
        let first = product(inputs.t(), of_sums.view());
        let first_bias = of_sums.sum_axis(Axis(0)).insert_axis(Axis(0));
        (Layers { first, first_bias, second }, product(of_sums.view(), self.first.t()))
    }
}
