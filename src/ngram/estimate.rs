//! Turns counts into a back-off model.

use std::sync::Arc;

use rayon::prelude::*;

use super::context::{Context, Follower, NEGLIGIBLE, continuation_count};
use super::counts::Counts;
use super::discount::{CountsOfCounts, Discount, Smoothing};
use super::gram::WordId;
use super::model::Model;
use super::tally::Tally;
use super::trie::{Level, Trie, only};
use super::vocabulary::Vocabulary;

/// How to estimate.
#[derive(Clone, Debug, Default)]
pub struct Estimation {
    pub smoothing: Smoothing,
    /// For each order, the count up to which n-grams are left out. The last value also serves
    /// higher orders.
    pub cutoffs: Vec<f64>,
    /// Moves each Kneser-Ney discount this share of the way to its whole count.
    pub extra_discount: f64,
}

impl Estimation {
    /// The count that a gram of length `n` must exceed. `None` if no order has a cut-off.
    pub(super) fn threshold(&self, n: usize) -> Option<f64> {
        if !self.cutoffs.iter().any(|&cutoff| cutoff > 0.0) {
            return None;
        }
        let cutoff = self.cutoffs.get(n - 1).or(self.cutoffs.last())?;
        // The margin absorbs rounding: ten counts of 0.1 must not exceed a cut-off of 1.
        Some(cutoff * (1.0 + NEGLIGIBLE))
    }
}

impl From<Smoothing> for Estimation {
    fn from(smoothing: Smoothing) -> Self {
        Estimation { smoothing, ..Estimation::default() }
    }
}

/// Returns the model, and a warning for each order whose discounts fell back.
pub fn estimate(counts: Counts, vocabulary: &Arc<Vocabulary>, how: &Estimation) -> (Model, Vec<String>) {
    let estimator = Estimator::new(counts, vocabulary, how);
    let values = estimator.values(how.extra_discount);
    let warnings = estimator.warnings.clone();
    if estimator.kept.is_some() {
        return (estimator.assemble(values), warnings);
    }
    let Values { probabilities, backoffs } = values;
    (
        Model { vocabulary: estimator.vocabulary, trie: estimator.trie, probabilities, backoffs, taught: Vec::new() },
        warnings,
    )
}

/// All of an estimation that does not depend on the extra discount.
pub struct Estimator {
    vocabulary: Arc<Vocabulary>,
    smoothing: Smoothing,
    trie: Trie,
    /// For each level and node, as are the next.
    tallies: Vec<Vec<Tally>>,
    /// Whether it survives the cut-offs, if there are any.
    kept: Option<Vec<Vec<bool>>>,
    discounts: Vec<Discount>,
    warnings: Vec<String>,
}

/// The probabilities and back-off weights of a [`Model`], for every node that was counted.
struct Values {
    probabilities: Vec<Vec<f64>>,
    backoffs: Vec<Vec<f64>>,
}

impl Estimator {
    pub fn new(counts: Counts, vocabulary: &Arc<Vocabulary>, how: &Estimation) -> Estimator {
        let (trie, mut tallies) = counts.arrange(vocabulary.len());
        let kept = above_cutoffs(&trie, &tallies, how);
        if how.smoothing == Smoothing::KneserNey {
            count_continuations(&trie, &mut tallies);
        }
        let orders: Vec<_> = tallies.iter().map(|tallies| CountsOfCounts::of(how.smoothing, tallies)).collect();
        let (discounts, warnings) = Discount::of_each_order(how.smoothing, &orders);
        Estimator { vocabulary: vocabulary.clone(), smoothing: how.smoothing, trie, tallies, kept, discounts, warnings }
    }

    pub fn model(&self, extra_discount: f64) -> Model {
        self.assemble(self.values(extra_discount))
    }

    fn values(&self, extra_discount: f64) -> Values {
        let mut probabilities: Vec<Vec<f64>> = Vec::new();
        let mut backoffs = Vec::new();
        // Unigrams back off to the uniform distribution over all words but `<s>`.
        let uniform = vec![1.0 / (self.vocabulary.len() - 1) as f64];
        for (index, level) in self.trie.levels.iter().enumerate() {
            let step = Step {
                level,
                tallies: &self.tallies[index],
                kept: self.kept.as_ref().map(|kept| &kept[index][..]),
                discount: self.discounts[index].clone().raised(extra_discount),
                lower: probabilities.last().unwrap_or(&uniform),
                interpolate: index == 0 || self.smoothing == Smoothing::KneserNey,
            };
            let (level_probabilities, context_backoffs) = step.run();
            probabilities.push(level_probabilities);
            if index > 0 {
                backoffs.push(context_backoffs);
            }
        }
        probabilities[0][WordId::START.index()] = 0.0;
        Values { probabilities, backoffs }
    }

    fn assemble(&self, Values { mut probabilities, mut backoffs }: Values) -> Model {
        let trie = match self.kept.clone() {
            None => self.trie.clone(),
            Some(mut kept) => {
                // A word below the cut-off loses its count but stays in the vocabulary.
                kept[0].fill(true);
                for (values, kept) in probabilities.iter_mut().zip(&kept).chain(backoffs.iter_mut().zip(&kept)) {
                    *values = only(values, kept);
                }
                self.trie.keeping(&kept)
            }
        };
        Model { vocabulary: self.vocabulary.clone(), trie, probabilities, backoffs, taught: Vec::new() }
    }
}

/// Which nodes survive the cut-offs, if there are any.
fn above_cutoffs(trie: &Trie, tallies: &[Vec<Tally>], how: &Estimation) -> Option<Vec<Vec<bool>>> {
    let mut kept: Vec<Vec<bool>> = Vec::new();
    for (n, tallies) in (1..).zip(tallies) {
        let threshold = how.threshold(n)?;
        kept.push(tallies.iter().map(|tally| tally.expected > threshold).collect());
    }
    trie.raise_to_dependants(&mut kept);
    Some(kept)
}

/// Gives each gram below the top order its [`continuation_count`].
fn count_continuations(trie: &Trie, tallies: &mut [Vec<Tally>]) {
    for (index, upper) in trie.levels.iter().enumerate().skip(1) {
        let (lower_tallies, upper_tallies) = tallies.split_at_mut(index);
        let lower_tallies = &mut lower_tallies[index - 1];
        let mut sure = vec![0u32; lower_tallies.len()];
        let mut possible: Vec<Tally> = Vec::new();
        for (tally, &suffix) in upper_tallies[0].iter().zip(&upper.suffixes) {
            if tally.present == 1.0 {
                sure[suffix as usize] += 1;
            } else {
                possible.resize(sure.len(), Tally::default());
                possible[suffix as usize] = possible[suffix as usize] + Tally::possible(f64::from(tally.present));
            }
        }
        lower_tallies.par_iter_mut().enumerate().for_each(|(node, tally)| {
            let sure = Tally::sure(u64::from(sure[node]));
            let predecessors = possible.get(node).map_or(sure, |&possible| sure + possible);
            let first_word = || trie.words_backwards(index - 1, node).last().unwrap_or_default();
            *tally = continuation_count(*tally, predecessors, first_word);
        });
    }
}

/// The estimation of one order from the one below.
struct Step<'a> {
    level: &'a Level,
    tallies: &'a [Tally],
    kept: Option<&'a [bool]>,
    discount: Discount,
    lower: &'a [f64],
    interpolate: bool,
}

impl Step<'_> {
    /// Returns the probability of each node and the back-off weight of each context.
    fn run(&self) -> (Vec<f64>, Vec<f64>) {
        let contexts: Vec<Context> =
            (0..self.level.context_count()).into_par_iter().map(|at| self.context(at)).collect();
        let probability = |node: usize| contexts[self.level.contexts[node] as usize].probability(self.follower(node));
        let probabilities = (0..self.level.len()).into_par_iter().map(probability).collect();
        (probabilities, contexts.iter().map(|context| context.backoff).collect())
    }

    fn context(&self, context: usize) -> Context {
        let nodes = self.level.after(context);
        let first = nodes.start;
        Context::new(&self.discount, self.interpolate, &self.tallies[nodes], |offset| self.follower(first + offset))
    }

    // Most callers use only the count, and must not pay for fetching the probability.
    #[inline(always)]
    fn follower(&self, node: usize) -> Follower {
        let is_cut_off = self.kept.is_some_and(|kept| !kept[node]);
        Follower {
            kept_count: if is_cut_off { 0.0 } else { self.discount.kept(&self.tallies[node]) },
            lower_probability: self.lower[self.level.suffixes[node] as usize],
        }
    }
}
