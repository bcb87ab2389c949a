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
const MAX_HALVINGS: usize = 40;

/// A past step, the change of gradient over it, and their product.
struct Step {
    moved: Vec<f64>,
    turned: Vec<f64>,
    curvature: f64,
}

/// Starts from zero. `objective` returns the value at its first argument, and writes the gradient
/// to its second.
pub fn minimize(size: usize, max_iterations: usize, mut objective: impl FnMut(&[f64], &mut [f64]) -> f64) -> Vec<f64> {
    let (mut point, mut gradient) = (vec![0.0; size], vec![0.0; size]);
    let mut values = vec![objective(&point, &mut gradient)];
    let (mut next, mut next_gradient) = (point.clone(), gradient.clone());
    let mut history: VecDeque<Step> = VecDeque::new();
    for iteration in 0..max_iterations {
        let (value, ascent) = (values[iteration], ascent(&gradient, &history));
        let slope = dot(&ascent, &gradient);
        let mut try_length = |length: f64| {
            next.iter_mut().zip(&point).zip(&ascent).for_each(|((next, now), up)| *next = now - length * up);
            Some(objective(&next, &mut next_gradient))
                .filter(|&reached| reached < value - SUFFICIENT_DECREASE * length * slope)
        };
        // No step gains anything once rounding hides what is left.
        let Some(reached) = (0..MAX_HALVINGS).find_map(|halvings| try_length(0.5f64.powi(halvings as i32))) else {
            break;
        };
        let difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>();
        let (moved, turned) = (difference(&next, &point), difference(&next_gradient, &gradient));
        let curvature = dot(&moved, &turned);
        if curvature > 0.0 {
            history.truncate(MEMORY - 1);
            history.push_front(Step { moved, turned, curvature });
        }
        std::mem::swap(&mut point, &mut next);
        std::mem::swap(&mut gradient, &mut next_gradient);
        values.push(reached);
        if iteration >= PERIOD && values[iteration - PERIOD] - reached < TOLERANCE * reached.abs() {
            break;
        }
    }
    point
}

/// The gradient times the estimated inverse Hessian, by the two-loop recursion.
fn ascent(gradient: &[f64], history: &VecDeque<Step>) -> Vec<f64> {
    let add = |sum: &mut [f64], scale: f64, values: &[f64]| {
        sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value)
    };
    let mut direction = gradient.to_vec();
    let mut shares = Vec::new();
    for step in history {
        let share = dot(&step.moved, &direction) / step.curvature;
        add(&mut direction, -share, &step.turned);
        shares.push(share);
    }
    let scale = history.front().map_or_else(
        || 1.0 / dot(gradient, gradient).sqrt().max(1.0),
        |last| last.curvature / dot(&last.turned, &last.turned),
    );
    direction.iter_mut().for_each(|value| *value *= scale);
    for (step, share) in history.iter().zip(shares).rev() {
        let correction = share - dot(&step.turned, &direction) / step.curvature;
        add(&mut direction, correction, &step.moved);
    }
    direction
}

/// Four running sums, which a processor can keep going at once.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a
        .iter()
        .zip(b)
        .fold([0.0; 4], |sums: [f64; 4], (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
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
