//! Truncated SVD by subspace iteration (Halko, Martinsson and Tropp 2011), and nearest vectors.
//!
//! Written out because BLAS-backed crates round differently from one processor to the next.

use multiversion::multiversion;
use rayon::prelude::*;

use crate::augment::lanes::{LANES, Lanes, add_scaled};
use crate::digest::{Digest, Random};

const WIDTH: usize = 8;
const DIMENSIONS: usize = WIDTH * LANES;
const POWER_ITERATIONS: usize = 3;

/// A direction with less than this share of the largest variance is rounding error.
const NEGLIGIBLE_VARIANCE: f64 = 1e-6;

pub type Vector = [Lanes; WIDTH];
const ZERO: Vector = [[0.0; LANES]; WIDTH];

/// (column, value) for each row.
pub type SparseRows = Vec<Vec<(u32, f32)>>;

/// A unit vector for each row: its coordinates along the leading singular directions, each scaled
/// by the root of its singular value.
pub fn embed(rows: &SparseRows, column_count: usize, seed: u64) -> Vec<Vector> {
    let mut columns: SparseRows = vec![Vec::new(); column_count];
    for (index, row) in rows.iter().enumerate() {
        for &(column, value) in row.iter() {
            columns[column as usize].push((index as u32, value));
        }
    }
    let mut random = Random::new(seed, Digest::EMPTY);
    let mut vectors: Vec<Vector> =
        rows.iter().map(|_| ZERO.map(|lanes| lanes.map(|_| random.uniform() as f32 - 0.5))).collect();
    for iteration in 1..=POWER_ITERATIONS {
        // M Mᵀ scales each direction by σ², so its variance is σ⁴.
        let exponent = if iteration < POWER_ITERATIONS { -0.5 } else { -0.5 + 1.0 / 8.0 };
        vectors = rescale(&multiply(rows, &multiply(&columns, &vectors)), exponent);
    }
    for vector in &mut vectors {
        let length = vector.as_flattened().iter().map(|value| value * value).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
        for value in vector.as_flattened_mut().iter_mut() {
            *value /= length;
        }
    }
    vectors
}

fn multiply(sparse: &SparseRows, dense: &[Vector]) -> Vec<Vector> {
    sparse.par_iter().map(|row| combine(row.iter().map(|&(index, value)| (value, &dense[index as usize])))).collect()
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn combine<'a, Terms: Iterator<Item = (f32, &'a Vector)>>(terms: Terms) -> Vector {
    let mut sum = ZERO;
    for (scale, vector) in terms {
        add_scaled(&mut sum, scale, vector);
    }
    sum
}

/// Turns the vectors onto their principal axes, and multiplies each axis by its variance raised to
/// `exponent`; −½ makes the columns orthonormal.
fn rescale(vectors: &[Vector], exponent: f64) -> Vec<Vector> {
    let mut gram = vec![[0.0f64; DIMENSIONS]; DIMENSIONS];
    for block in vectors.chunks(1024) {
        gram.par_iter_mut().enumerate().for_each(|(axis, row)| {
            let sums = combine(block.iter().map(|vector| (vector.as_flattened()[axis], vector)));
            for (total, &sum) in row.iter_mut().zip(sums.as_flattened()) {
                *total += f64::from(sum);
            }
        });
    }
    let (variances, axes) = diagonalise(gram);
    let least = NEGLIGIBLE_VARIANCE * variances.iter().copied().fold(0.0, f64::max);
    let scale = |axis: usize| if variances[axis] > least { variances[axis].powf(exponent) } else { 0.0 };
    let row = |old: usize| {
        std::array::from_fn(|block| {
            std::array::from_fn(|lane| (axes[block * LANES + lane][old] * scale(block * LANES + lane)) as f32)
        })
    };
    let transform: Vec<Vector> = (0..DIMENSIONS).map(row).collect();
    vectors.par_iter().map(|vector| combine(vector.as_flattened().iter().copied().zip(&transform))).collect()
}

/// The eigenvalues of a symmetric matrix with an eigenvector for each, by Jacobi's rotations.
fn diagonalise<const N: usize>(mut matrix: Vec<[f64; N]>) -> (Vec<f64>, Vec<[f64; N]>) {
    let mut vectors: Vec<[f64; N]> = (0..N).map(|row| std::array::from_fn(|column| f64::from(row == column))).collect();
    let negligible = 1e-12 * (0..N).map(|axis| matrix[axis][axis].abs()).sum::<f64>();
    for _sweep in 0..12 {
        for (p, q) in (0..N).flat_map(|p| (p + 1..N).map(move |q| (p, q))) {
            if matrix[p][q].abs() <= negligible {
                continue;
            }
            let theta = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
            let tangent = theta.signum() / (theta.abs() + (theta * theta + 1.0).sqrt());
            let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
            let rotate = |a: f64, b: f64| (cosine * (a - tangent * b), cosine * (tangent * a + b));
            for row in matrix.iter_mut() {
                (row[p], row[q]) = rotate(row[p], row[q]);
            }
            for rows in [&mut matrix, &mut vectors] {
                let (earlier, later) = rows.split_at_mut(q);
                for (a, b) in earlier[p].iter_mut().zip(&mut later[0]) {
                    (*a, *b) = rotate(*a, *b);
                }
            }
        }
    }
    ((0..N).map(|axis| matrix[axis][axis]).collect(), vectors)
}

/// How many vectors a block of an [`Index`] has, and how many queries meet it at once. The sums then
/// fill the registers, and the block stays in the first-level cache.
const BLOCK: usize = 2 * LANES;
const QUERIES: usize = 3;

type Block = [[f32; BLOCK]; DIMENSIONS];

/// Vectors stored axis by axis in blocks, so that one pass compares a query with many.
pub struct Index {
    blocks: Vec<Block>,
    size: usize,
}

impl Index {
    pub fn new(vectors: &[&Vector]) -> Index {
        let block = |vectors: &[&Vector]| {
            let mut block = [[0.0; BLOCK]; DIMENSIONS];
            for (slot, vector) in vectors.iter().enumerate() {
                for (axis, &value) in block.iter_mut().zip(vector.as_flattened()) {
                    axis[slot] = value;
                }
            }
            block
        };
        Index { blocks: vectors.chunks(BLOCK).map(block).collect(), size: vectors.len() }
    }

    /// For each query, its cosine with every vector.
    pub fn cosines(&self, queries: &[Vector]) -> Vec<Vec<f32>> {
        let mut padded = queries.to_vec();
        padded.resize(queries.len().next_multiple_of(QUERIES), ZERO);
        let mut all: Vec<Vec<f32>> = queries.iter().map(|_| Vec::with_capacity(self.blocks.len() * BLOCK)).collect();
        for block in &self.blocks {
            for (cosines, queries) in all.chunks_mut(QUERIES).zip(padded.as_chunks().0) {
                for (cosines, products) in cosines.iter_mut().zip(&products(queries, block)) {
                    cosines.extend_from_slice(products);
                }
            }
        }
        for cosines in all.iter_mut() {
            cosines.truncate(self.size);
        }
        all
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn products(queries: &[Vector; QUERIES], block: &Block) -> [[f32; BLOCK]; QUERIES] {
    let mut sums = [[0.0; BLOCK]; QUERIES];
    for (axis, values) in block.iter().enumerate() {
        for (sums, query) in sums.iter_mut().zip(queries) {
            let scale = query.as_flattened()[axis];
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += scale * value;
            }
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenvalues_by_hand() {
        let (values, vectors) = diagonalise(vec![[2.0, 1.0], [1.0, 2.0]]);
        assert!((values[0] - 1.0).abs() < 1e-12 && (values[1] - 3.0).abs() < 1e-12);
        assert!((vectors[0][0] + vectors[0][1]).abs() < 1e-12 && (vectors[1][0] - vectors[1][1]).abs() < 1e-12);
    }

    #[test]
    fn cosines_are_those_of_the_root_scaled_svd() {
        // [[2, 1], [1, 2]] has σ = 3 and 1, so U √Σ has the rows (√3, ±1) / √2, at cosine 1/2.
        let vectors = embed(&vec![vec![(0, 2.0), (1, 1.0)], vec![(0, 1.0), (1, 2.0)], vec![(2, 2.0)]], 3, 1);
        let cosines = &Index::new(&vectors.iter().collect::<Vec<_>>()).cosines(&vectors[..1])[0];
        assert!(
            cosines.iter().zip([1.0, 0.5, 0.0]).all(|(found, expected)| (found - expected).abs() < 1e-3),
            "{cosines:?}"
        );
    }
}
