//! The training loop.
//!
//! A batch is always cut into the same shards, whose gradients are added in order, so the result
//! does not depend on the number of threads.

use std::sync::Arc;

use rayon::prelude::*;

use super::Network;
use super::adagrad::{Adagrad, Rates};
use super::examples::{Drawing, Observations};
use super::gradient::Batch;
use super::layers::{self, WIDTH};
use super::sampler::Sampler;
use super::waking::with_waking_threads;
use crate::digest::{Digest, Random};
use crate::error::Result;
use crate::ngram::{Sentences, Vocabulary};

const SHARDS: usize = 4;

/// Shards are as large as leaves a pass this many steps, within these limits.
const STEPS_PER_PASS: usize = 2000;
const SHARD_EXAMPLES: (usize, usize) = (64, 256);

/// The rates fall to nothing over this last share of the steps.
const DECAY: f64 = 0.4;

/// How long and how boldly to train.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub passes: u32,
    rates: Rates,
    /// The share of the inputs that are set to zero.
    dropout: f64,
    drawing: Drawing,
}

impl Schedule {
    /// A smaller text is read more often.
    pub fn from_nothing(tokens: usize, passes: Option<u32>) -> Schedule {
        const TOKENS_WANTED: usize = 40_000_000;
        let passes = passes.unwrap_or((TOKENS_WANTED / tokens.max(1)).clamp(1, 4) as u32);
        Schedule {
            passes,
            rates: Rates { input: 0.1, output: 0.1, layers: 0.02 },
            dropout: if passes > 1 { 0.125 } else { 0.0 },
            drawing: Drawing { most_targets: 12, far_hidden: 0.2 },
        }
    }

    pub fn tuning(passes: Option<u32>) -> Schedule {
        Schedule {
            passes: passes.unwrap_or(3),
            rates: Rates { input: 0.018, output: 0.03, layers: 0.006 },
            dropout: 0.3,
            drawing: Drawing { most_targets: 8, far_hidden: 1.0 },
        }
    }
}

pub struct Training {
    pub network: Network,
    /// The multiplications and additions in its matrix products.
    pub operations: u64,
}

impl Training {
    pub const TICKS: usize = 1000;

    /// Starts from `base` if there is one. `advance` is called [`Training::TICKS`] times at most, and its
    /// failure ends the training.
    pub fn run(
        text: &Sentences,
        vocabulary: &Arc<Vocabulary>,
        base: Option<&Network>,
        schedule: Schedule,
        seed: u64,
        advance: &(dyn Fn() -> Result<()> + Sync),
    ) -> Result<Training> {
        with_waking_threads(SHARDS, || Training::run_in_pool(text, vocabulary, base, schedule, seed, advance))
    }

    fn run_in_pool(
        text: &Sentences,
        vocabulary: &Arc<Vocabulary>,
        base: Option<&Network>,
        schedule: Schedule,
        seed: u64,
        advance: &dyn Fn() -> Result<()>,
    ) -> Result<Training> {
        let observations = Observations::of(text);
        let base = base.map(|base| base.with_vocabulary(vocabulary));
        let unigrams = smoothed(observations.word_counts(vocabulary.len()), base.as_ref());
        let network = base.unwrap_or_else(|| Network::untrained(vocabulary.clone(), &unigrams, seed));
        let sampler = Sampler::new(&unigrams);
        let mut optimiser = Adagrad::new(vocabulary.len());
        let mut training = Training { network, operations: 0 };
        let mut reported = 0;
        for pass in 0..schedule.passes {
            let mut random = Random::new(seed, Digest::of("pass").with(pass.into()));
            let examples = observations.draw(schedule.drawing, &mut random);
            let shard = (examples.all.len() / STEPS_PER_PASS / SHARDS).clamp(SHARD_EXAMPLES.0, SHARD_EXAMPLES.1);
            let steps = examples.all.len().div_ceil(shard * SHARDS);
            for (step, batch) in examples.all.chunks(shard * SHARDS).enumerate() {
                let candidates = sampler.draw(&mut random);
                let shared = Batch::new(&training.network, &examples, &candidates, schedule.dropout);
                let dropout_seed = random.below(u32::MAX as usize) as u64;
                let of_shard =
                    |(index, shard)| shared.gradient(shard, &mut Random::new(dropout_seed, Digest(index as u64)));
                let gradients = batch.par_chunks(shard).enumerate().map(of_shard).collect();

                let done = (f64::from(pass) + step as f64 / steps as f64) / f64::from(schedule.passes);
                let rates = schedule.rates.times(((1.0 - done) / DECAY).min(1.0) as f32);
                optimiser.step(&mut training.network, batch, &candidates, gradients, rates);
                // One product forward and two back, each of multiplications and additions.
                training.operations += (6 * batch.len() * (layers::PRODUCTS + WIDTH * candidates.words.len())) as u64;
                while reported < (done * Training::TICKS as f64) as usize {
                    reported += 1;
                    advance()?;
                }
            }
        }
        Ok(training)
    }
}

/// Unigram probabilities in which no word is impossible. The words that a base network expects must
/// be drawn too, or it could not unlearn them.
fn smoothed(mut counts: Vec<f64>, base: Option<&Network>) -> Vec<f64> {
    const BASE_SHARE: f64 = 0.2;
    const LEAST_COUNT: f64 = 0.1;
    let tokens: f64 = counts.iter().sum();
    let expected = base.map(Network::unigrams);
    for (word, count) in counts.iter_mut().enumerate() {
        *count += expected.as_ref().map_or(0.0, |expected| BASE_SHARE * tokens * expected[word]) + LEAST_COUNT;
    }
    let total: f64 = counts.iter().sum();
    counts.into_iter().map(|count| count / total).collect()
}
