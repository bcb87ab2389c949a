//! Minimises smooth functions by L-BFGS (Nocedal 1980) with a backtracking line search.
//!
//! Trained weights are fingerprinted and replayed, so the arithmetic must not change with a
//! dependency's version.

use std::collections::VecDeque;

/// How many past steps shape the next.
const MEMORY: usize = 6;

/// Stops when ten iterations have gained less than this share, as CRFsuite does.
const TOLERANCE: f64 = 1e-5;
const PERIOD: usize = 10;

/// Armijo's condition: a step must give this share of the gain that the slope promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MAX_HALVINGS: i32 = 40;

/// One past iteration: its step s, the change y of the gradient over it, and their product yᵀs.
struct Correction {
    s: Vec<f64>,
    y: Vec<f64>,
    ys: f64,
}

/// Starts from zero. `objective` returns the value at its first argument, and writes the gradient
/// to its second.
pub fn minimize(size: usize, max_iterations: usize, mut objective: impl FnMut(&[f64], &mut [f64]) -> f64) -> Vec<f64> {
    let mut x = vec![0.0; size];
    let mut gradient = vec![0.0; size];
    let mut values = vec![objective(&x, &mut gradient)];
    let mut next_x = x.clone();
    let mut next_gradient = gradient.clone();
    let mut corrections: VecDeque<Correction> = VecDeque::new();
    for iteration in 0..max_iterations {
        let value = values[iteration];
        // The step goes against this direction.
        let direction = two_loop_recursion(&gradient, &corrections);
        let slope = dot(&direction, &gradient);
        let mut accepted = None;
        for halvings in 0..MAX_HALVINGS {
            let step_length = 0.5f64.powi(halvings);
            for ((next, now), up) in next_x.iter_mut().zip(&x).zip(&direction) {
                *next = now - step_length * up;
            }
            let next_value = objective(&next_x, &mut next_gradient);
            if next_value < value - SUFFICIENT_DECREASE * step_length * slope {
                accepted = Some(next_value);
                break;
            }
        }
        // No step is accepted once the remaining gain is smaller than the rounding error.
        let Some(next_value) = accepted else { break };

        let s = difference(&next_x, &x);
        let y = difference(&next_gradient, &gradient);
        let ys = dot(&s, &y);
        // Only a positive curvature keeps the inverse Hessian positive definite.
        if ys > 0.0 {
            corrections.truncate(MEMORY - 1);
            corrections.push_front(Correction { s, y, ys });
        }
        std::mem::swap(&mut x, &mut next_x);
        std::mem::swap(&mut gradient, &mut next_gradient);
        values.push(next_value);
        if iteration >= PERIOD && values[iteration - PERIOD] - next_value < TOLERANCE * next_value.abs() {
            break;
        }
    }
    x
}

/// The gradient times the estimated inverse Hessian (Nocedal 1980). The newest correction comes first.
fn two_loop_recursion(gradient: &[f64], corrections: &VecDeque<Correction>) -> Vec<f64> {
    let mut q = gradient.to_vec();
    let mut alphas = Vec::new();
    for Correction { s, y, ys } in corrections {
        let alpha = dot(s, &q) / ys;
        add_scaled(&mut q, -alpha, y);
        alphas.push(alpha);
    }
    // The first estimate is γI, with γ = yᵀs / yᵀy. With no correction yet, the step is at most 1 long.
    let gamma = match corrections.front() {
        Some(Correction { y, ys, .. }) => ys / dot(y, y),
        None => 1.0 / dot(gradient, gradient).sqrt().max(1.0),
    };
    for value in &mut q {
        *value *= gamma;
    }
    for (Correction { s, y, ys }, alpha) in corrections.iter().zip(alphas).rev() {
        let beta = dot(y, &q) / ys;
        add_scaled(&mut q, alpha - beta, s);
    }
    q
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn add_scaled(sums: &mut [f64], scale: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += scale * value;
    }
}

/// Four running sums, which a processor can keep going at once.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<4>();
    let (b, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_bottom_of_a_bowl() {
        let found = super::minimize(2, 100, |x, gradient| {
            gradient.copy_from_slice(&[2.0 * (x[0] - 3.0), 20.0 * (x[1] + 1.0)]);
            (x[0] - 3.0).powi(2) + 10.0 * (x[1] + 1.0).powi(2) + 1.0
        });
        assert!((found[0] - 3.0).abs() < 1e-4 && (found[1] + 1.0).abs() < 1e-4);
    }
}
