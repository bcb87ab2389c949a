//! The probabilities of the words after one context. Estimation in memory and on disk share this
//! arithmetic, and so agree bit for bit.

use super::discount::Discount;
use super::gram::WordId;
use super::tally::Tally;

/// A smaller remainder would make a back-off weight too large for an ARPA file's precision.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

/// What all the words after one context share.
pub(super) struct Context {
    denominator: f64,
    pub backoff: f64,
    interpolated: bool,
}

/// A word after a context.
#[derive(Clone, Copy)]
pub(super) struct Follower {
    /// What the discount and the cut-off leave of its count.
    pub kept_count: f64,
    /// Its probability one order down.
    pub lower_probability: f64,
}

impl Context {
    /// `follower` takes an index into `tallies`.
    #[inline]
    pub fn new(
        discount: &Discount,
        interpolate: bool,
        tallies: &[Tally],
        follower: impl Fn(usize) -> Follower,
    ) -> Context {
        let followers = || (0..tallies.len()).map(&follower);
        let denominator = discount.denominator(tallies);
        let kept: f64 = followers().map(|word| word.kept_count).sum();
        let rest = if kept > 0.0 { (1.0 - kept / denominator).max(f64::EPSILON) } else { 1.0 };
        if !interpolate {
            let seen = followers().filter(|word| word.kept_count > 0.0);
            let lower_rest = 1.0 - seen.map(|word| word.lower_probability).sum::<f64>();
            // When every word has been seen there is none to back off to, so all share the rest.
            if lower_rest > NEGLIGIBLE {
                return Context { denominator, backoff: rest / lower_rest, interpolated: false };
            }
        }
        Context { denominator, backoff: rest, interpolated: true }
    }

    #[inline]
    pub fn probability(&self, word: Follower) -> f64 {
        let backed_off = self.backoff * word.lower_probability;
        match (word.kept_count > 0.0, self.interpolated) {
            (false, _) => backed_off,
            (true, false) => word.kept_count / self.denominator,
            (true, true) => word.kept_count / self.denominator + backed_off,
        }
    }
}

/// Kneser and Ney (1995): below the top order, a gram counts the distinct words before it.
///
/// A gram that nothing precedes starts a sentence and keeps its count, or else comes from a table
/// that was cut off, and then some word must have preceded it.
#[inline]
pub(super) fn continuation_count(own: Tally, predecessors: Tally, first_word: impl FnOnce() -> WordId) -> Tally {
    if predecessors.expected > 0.0 {
        predecessors
    } else if first_word() == WordId::START {
        own
    } else {
        Tally::possible(f64::from(own.present))
    }
}
