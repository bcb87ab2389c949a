//! Matrix products, and loops in vector instructions.
//!
//! The loops add in a fixed order and never fuse, so they give the same bits on every processor.
//! A product's last bits depend on whether the processor fuses multiplying and adding.

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2};

use crate::augment::lanes::{self, LANES, Lanes};
use crate::digest::{Digest, Random};

/// Always laid out row by row.
pub type Matrix = Array2<f32>;

pub fn product(left: ArrayView2<'_, f32>, right: ArrayView2<'_, f32>) -> Matrix {
    let mut result = Matrix::zeros((left.nrows(), right.ncols()));
    general_mat_mul(1.0, &left, &right, 0.0, &mut result);
    result
}

pub fn values(matrix: &Matrix) -> &[f32] {
    matrix.as_slice().expect("matrices are laid out row by row")
}

pub fn values_mut(matrix: &mut Matrix) -> &mut [f32] {
    matrix.as_slice_mut().expect("matrices are laid out row by row")
}

pub fn row(matrix: &Matrix, index: usize) -> &[f32] {
    &values(matrix)[index * matrix.ncols()..][..matrix.ncols()]
}

pub fn row_mut(matrix: &mut Matrix, index: usize) -> &mut [f32] {
    let width = matrix.ncols();
    &mut values_mut(matrix)[index * width..][..width]
}

/// A copy of some rows.
pub fn rows_of(matrix: &Matrix, indices: impl Iterator<Item = usize>) -> Matrix {
    let mut copied = Vec::with_capacity(indices.size_hint().0 * matrix.ncols());
    for index in indices {
        copied.extend_from_slice(row(matrix, index));
    }
    Matrix::from_shape_vec((copied.len() / matrix.ncols(), matrix.ncols()), copied).expect("whole rows were copied")
}

/// Uniform around zero.
pub fn random_matrix(rows: usize, columns: usize, deviation: f32, random: &mut Random) -> Matrix {
    let range = deviation * 12f32.sqrt();
    Matrix::from_shape_simple_fn((rows, columns), || (random.uniform() as f32 - 0.5) * range)
}

/// The digest of a fixed product. Machines that agree on it train the same network.
pub fn arithmetic_signature() -> Digest {
    let mut random = Random::new(0, Digest::EMPTY);
    let [left, right] = [(); 2].map(|()| random_matrix(20, 800, 1.0, &mut random));
    let mut signature = Digest::EMPTY;
    for &value in values(&product(left.view(), right.t())) {
        // Mixing and pruning use the system's own functions.
        let power = f64::from(value).exp();
        signature = signature.with(value.to_bits().into()).with(power.to_bits()).with(power.ln_1p().ln().to_bits());
    }
    signature
}

/// Within 3 parts in 10 million, for arguments up to 80; smaller ones than −80 count as that.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding 1.5 · 2²³ rounds to a whole number, which is then in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    const LN_2_HIGH: f32 = 355.0 / 512.0;
    const LN_2_LOW: f32 = -2.121_944_4e-4;
    let x = x.clamp(-80.0, 80.0);
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
    let power = rounded - ROUNDER;
    let r = x - power * LN_2_HIGH - power * LN_2_LOW;
    let tail = 1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0)));
    (1.0 + r * (1.0 + r * (0.5 + r * tail))) * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// Folds each lane by itself, and then the lanes and the values that are left over.
#[inline(always)]
fn fold(values: &[f32], start: f32, join: impl Fn(f32, f32) -> f32) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut lanes: Lanes = [start; LANES];
    for chunk in chunks {
        lanes = std::array::from_fn(|lane| join(lanes[lane], chunk[lane]));
    }
    lanes.into_iter().chain(rest.iter().copied()).fold(start, join)
}

/// Turns each score into exp(score + bias − shift). Returns the shift, which is the largest
/// score + bias, and the sum.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn exponentiate(scores: &mut [f32], biases: &[f32]) -> (f32, f32) {
    for (score, bias) in scores.iter_mut().zip(biases) {
        *score += bias;
    }
    let shift = fold(scores, f32::MIN, |a, b| if a > b { a } else { b });
    for score in scores.iter_mut() {
        *score = exp(*score - shift);
    }
    (shift, fold(scores, 0.0, |a, b| a + b))
}

/// Where the values exceed a bar, which few of them do.
pub fn positions_above(values: &[f32], bar: f32) -> impl Iterator<Item = usize> {
    // Counting has no branch, so a whole chunk is tested at once.
    let has_any = move |(_, chunk): &(usize, &[f32])| chunk.iter().filter(|&&value| value > bar).count() > 0;
    values.chunks(2 * LANES).enumerate().filter(has_any).flat_map(move |(index, chunk)| {
        (index * 2 * LANES..).zip(chunk).filter(move |(_, value)| **value > bar).map(|(position, _)| position)
    })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a_chunks, a_rest) = a.as_chunks();
    let (b_chunks, b_rest) = b.as_chunks();
    a_rest.iter().zip(b_rest).fold(lanes::dot(a_chunks, b_chunks), |sum, (a, b)| sum + a * b)
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn add_scaled(sums: &mut [f32], scale: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += scale * value;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_that_of_the_standard_library() {
        for step in -800..=800 {
            let x = step as f32 * 0.0999;
            assert!((f64::from(super::exp(x)) / f64::from(x).exp() - 1.0).abs() < 3e-7, "{x}");
        }
    }
}
