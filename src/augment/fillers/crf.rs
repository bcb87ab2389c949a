//! A linear-chain conditional random field with two labels (Lafferty, McCallum and Pereira 2001).
//!
//! A labelling scores the weights of the features at each position that it labels true, plus one
//! weight for each pair of adjacent labels.

use rayon::prelude::*;

use crate::minimize::{dot, minimize};

/// The weights begin with those of the transitions false→false, false→true, true→false, true→true.
pub const TRANSITIONS: usize = 4;

const MAX_ITERATIONS: usize = 300;

/// A fixed share of the work, so that sums do not depend on the number of threads.
const SEQUENCES_PER_TASK: usize = 256;

/// For each position, the indexes of its features' weights.
pub type Features = Vec<Vec<u32>>;

pub struct Example {
    pub features: Features,
    pub labels: Vec<bool>,
}

/// What forward-backward finds, added up over one or more sequences.
#[derive(Default)]
struct Posterior {
    log_partition: f64,
    /// P(true) at each position.
    marginals: Vec<f64>,
    transitions: [f64; TRANSITIONS],
}

impl Posterior {
    fn add(&mut self, weights: &[f64], features: &Features) {
        let pass: [f64; TRANSITIONS] = std::array::from_fn(|index| weights[index].exp());
        let potential = |features: &Vec<u32>| {
            features.iter().map(|&index| weights[index as usize]).sum::<f64>().clamp(-200.0, 200.0).exp()
        };
        // Each step is scaled to sum to 1, so nothing overflows: (potential, scale, forward).
        let mut steps: Vec<(f64, f64, [f64; 2])> = Vec::with_capacity(features.len());
        for potential in features.iter().map(potential) {
            let into = |label: usize| {
                steps.last().map_or(1.0, |(_, _, before)| before[0] * pass[label] + before[1] * pass[2 + label])
            };
            let forward = [into(0), into(1) * potential];
            let scale = forward[0] + forward[1];
            self.log_partition += scale.ln();
            steps.push((potential, scale, forward.map(|value| value / scale)));
        }
        let first = self.marginals.len();
        let mut backward = [1.0; 2];
        self.marginals.resize(first + steps.len(), 0.0);
        for (at, &(potential, scale, forward)) in steps.iter().enumerate().rev() {
            self.marginals[first + at] = forward[1] * backward[1];
            let onward = [backward[0] / scale, backward[1] * potential / scale];
            if let Some((_, _, before)) = steps[..at].last() {
                for (pair, sum) in self.transitions.iter_mut().enumerate() {
                    *sum += before[pair / 2] * pass[pair] * onward[pair % 2];
                }
            }
            backward = [0, 2].map(|from| pass[from] * onward[0] + pass[from + 1] * onward[1]);
        }
    }
}

/// P(true) at each position, summed over all labellings of the others.
pub fn marginals(weights: &[f64], features: &Features) -> Vec<f64> {
    let mut posterior = Posterior::default();
    posterior.add(weights, features);
    posterior.marginals
}

/// The training data, arranged for computing the objective.
struct Objective<'a> {
    examples: &'a [Example],
    /// How often each weight counts in the true labellings.
    observed: Vec<f64>,
    /// For each weight, the positions that have its feature, numbered through all examples.
    positions: Vec<Vec<u32>>,
    variance: f64,
}

impl<'a> Objective<'a> {
    fn new(examples: &'a [Example], size: usize, variance: f64) -> Self {
        let mut observed = vec![0.0; size];
        let mut positions = vec![Vec::new(); size];
        for (position, (features, &label)) in
            (0..).zip(examples.iter().flat_map(|example| example.features.iter().zip(&example.labels)))
        {
            for &index in features {
                observed[index as usize] += f64::from(label);
                positions[index as usize].push(position);
            }
        }
        for pair in examples.iter().flat_map(|example| example.labels.windows(2)) {
            observed[2 * usize::from(pair[0]) + usize::from(pair[1])] += 1.0;
        }
        Objective { examples, observed, positions, variance }
    }

    /// The negative log-likelihood plus the Gaussian prior's penalty.
    fn evaluate(&self, weights: &[f64], gradient: &mut [f64]) -> f64 {
        let task = |examples: &[Example]| {
            let mut posterior = Posterior::default();
            for example in examples.iter() {
                posterior.add(weights, &example.features);
            }
            posterior
        };
        let parts: Vec<Posterior> = self.examples.par_chunks(SEQUENCES_PER_TASK).map(task).collect();
        let marginals: Vec<f64> = parts.iter().flat_map(|part| &part.marginals).copied().collect();
        gradient.par_iter_mut().enumerate().with_min_len(1024).for_each(|(index, slope)| {
            let expected: f64 = match index {
                0..TRANSITIONS => parts.iter().map(|part| part.transitions[index]).sum(),
                _ => self.positions[index].iter().map(|&position| marginals[position as usize]).sum(),
            };
            *slope = expected - self.observed[index] + weights[index] / self.variance;
        });
        parts.iter().map(|part| part.log_partition).sum::<f64>() - dot(weights, &self.observed)
            + dot(weights, weights) / (2.0 * self.variance)
    }
}

/// `size` counts the transitions too.
pub fn train(examples: &[Example], size: usize, variance: f64) -> Vec<f64> {
    let objective = Objective::new(examples, size, variance);
    minimize(size, MAX_ITERATIONS, |weights, gradient| objective.evaluate(weights, gradient))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::digest::{Digest, Random};

    fn random_problem(seed: u64) -> (Vec<f64>, Example) {
        let mut random = Random::new(seed, Digest::EMPTY);
        let weights = (0..10).map(|_| 6.0 * random.uniform() - 3.0).collect();
        let features: Features =
            (0..=random.below(8)).map(|_| (4..10).filter(|_| random.uniform() < 0.4).collect()).collect();
        (weights, Example { labels: features.iter().map(|_| random.uniform() < 0.5).collect(), features })
    }

    #[test]
    fn marginals_match_enumerating_every_labelling() {
        for (weights, Example { features, .. }) in (0..50).map(random_problem) {
            let score = |labels: usize| {
                let on = |at: usize| labels >> at & 1;
                let states: f64 = features
                    .iter()
                    .enumerate()
                    .flat_map(|(at, features)| features.iter().map(move |&index| (at, index)))
                    .map(|(at, index)| on(at) as f64 * weights[index as usize])
                    .sum();
                (states + (1..features.len()).map(|at| weights[2 * on(at - 1) + on(at)]).sum::<f64>()).exp()
            };
            let all = 0..1usize << features.len();
            let partition: f64 = all.clone().map(score).sum();
            for (at, marginal) in marginals(&weights, &features).into_iter().enumerate() {
                assert!(
                    (marginal - all.clone().filter(|labels| labels >> at & 1 == 1).map(score).sum::<f64>() / partition)
                        .abs()
                        < 1e-12
                );
            }
        }
    }

    #[test]
    fn the_gradient_is_the_objectives_slope_and_training_ends_where_it_is_flat() {
        let weights = random_problem(0).0;
        let examples = (1..20).map(|seed| random_problem(seed).1).collect::<Vec<_>>();
        let objective = Objective::new(&examples, 10, 2.0);
        let mut gradient = [0.0; 10];
        let value = objective.evaluate(&weights, &mut gradient);
        for (index, slope) in gradient.into_iter().enumerate() {
            let mut moved = weights.clone();
            moved[index] += 1e-6;
            assert!(((objective.evaluate(&moved, &mut [0.0; 10]) - value) / 1e-6 - slope).abs() < 1e-3);
        }
        objective.evaluate(&train(&examples, 10, 2.0), &mut gradient);
        assert!(gradient.iter().all(|slope| slope.abs() < 1e-3));
    }
}
