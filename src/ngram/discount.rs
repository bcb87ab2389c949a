//! How much of each count a smoothing method keeps.

use serde::{Deserialize, Serialize};

use super::tally::Tally;

/// A way to move probability from seen n-grams to unseen ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Smoothing {
    /// Witten-Bell back-off
    WittenBell,
    /// Katz back-off with Good-Turing discounts
    Katz,
    /// Interpolated modified Kneser-Ney, on expected counts
    #[default]
    KneserNey,
}

impl std::fmt::Display for Smoothing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Smoothing::WittenBell => "witten-bell",
            Smoothing::Katz => "katz",
            Smoothing::KneserNey => "kneser-ney",
        })
    }
}

/// Katz (1987) trusts counts above this.
const KATZ_RANGE: usize = 5;

/// What is taken from counts of 1, 2 and 3 or more when the data cannot tell. KenLM's choice.
const FALLBACK_DISCOUNTS: [f64; 3] = [0.5, 1.0, 1.5];

/// The rule for one order.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Discount {
    WittenBell,
    /// The share that is kept of counts 1, 2, …; larger counts are kept whole.
    GoodTuring(Vec<f64>),
    /// What is taken from counts of 1, 2 and 3 or more.
    Absolute([f64; 3]),
}

/// How many n-grams of one order have each small count: the n_r from which discounts are found.
#[derive(Default)]
pub(super) struct CountsOfCounts {
    /// By the nearest whole count.
    rounded: [f64; KATZ_RANGE + 2],
    /// Expected numbers, for counts of 1 to 4.
    expected: [f64; 4],
}

impl CountsOfCounts {
    pub fn of(smoothing: Smoothing, tallies: &[Tally]) -> Self {
        let mut n = CountsOfCounts::default();
        for tally in tallies {
            n.add(smoothing, tally);
        }
        n
    }

    /// Keeps only what the method needs.
    #[inline]
    pub fn add(&mut self, smoothing: Smoothing, tally: &Tally) {
        if smoothing == Smoothing::KneserNey {
            for (sum, probability) in self.expected.iter_mut().zip(tally.exactly) {
                *sum += f64::from(probability);
            }
        } else if smoothing == Smoothing::Katz
            && tally.expected > 0.0
            && let Some(n) = self.rounded.get_mut(count_class(tally))
        {
            *n += 1.0;
        }
    }
}

impl Discount {
    /// Finds the rule of each order, and a warning for each that fell back.
    pub fn of_each_order(smoothing: Smoothing, orders: &[CountsOfCounts]) -> (Vec<Discount>, Vec<String>) {
        let mut discounts = Vec::new();
        let mut warnings = Vec::new();
        for (order, n) in (1..).zip(orders) {
            let (discount, fallback) = Discount::estimate(smoothing, n);
            discounts.push(discount);
            if let Some(fallback) = fallback {
                warnings.push(format!("the {order}-gram counts are too few or uneven for {smoothing}: {fallback}"));
            }
        }
        (discounts, warnings)
    }

    /// Finds the rule from one order's counts. If they are degenerate, also says what was done.
    fn estimate(smoothing: Smoothing, n: &CountsOfCounts) -> (Discount, Option<String>) {
        let found = match smoothing {
            Smoothing::WittenBell => Some((Discount::WittenBell, None)),
            Smoothing::Katz => good_turing(n.rounded),
            Smoothing::KneserNey => kneser_ney(n.expected).map(|discounts| (Discount::Absolute(discounts), None)),
        };
        found.unwrap_or_else(|| {
            let [one, two, more] = FALLBACK_DISCOUNTS;
            let notice = format!("using the fallback discounts {one}, {two} and {more}");
            (Discount::Absolute(FALLBACK_DISCOUNTS), Some(notice))
        })
    }

    /// Text from another task repeats its n-grams less than the training text does itself, so it
    /// is better served by discounts above the estimated ones.
    pub fn raised(self, share: f64) -> Discount {
        let Discount::Absolute(discounts) = self else { return self };
        Discount::Absolute([0, 1, 2].map(|class| discounts[class] + share * (class as f64 + 1.0 - discounts[class])))
    }

    /// The part of a count that stays with its n-gram.
    pub fn kept(&self, tally: &Tally) -> f64 {
        match self {
            Discount::WittenBell => tally.expected,
            Discount::GoodTuring(shares) => tally.expected * shares.get(count_class(tally) - 1).unwrap_or(&1.0),
            Discount::Absolute(discounts) => {
                let taken: f64 =
                    size_classes(tally).iter().zip(discounts).map(|(share, discount)| share * discount).sum();
                (tally.expected - taken).max(0.0)
            }
        }
    }

    /// What a context's kept counts are divided by, given the counts of the words after it.
    pub fn denominator(&self, followers: &[Tally]) -> f64 {
        let total: f64 = followers.iter().map(|tally| tally.expected).sum();
        let seen = followers.iter().filter(|tally| tally.expected > 0.0);
        match self {
            // Witten and Bell (1991), method C: one escape for each distinct word.
            Discount::WittenBell => total + seen.map(|tally| 1.0 - f64::from(tally.doubt)).sum::<f64>(),
            // With nothing discounted, unseen words would be impossible; one more event mends that.
            Discount::GoodTuring(shares) if seen.clone().all(|tally| count_class(tally) > shares.len()) => total + 1.0,
            _ => total,
        }
    }
}

/// P(count = 1), P(count = 2) and P(count ≥ 3).
fn size_classes(tally: &Tally) -> [f64; 3] {
    let [one, two, ..] = tally.exactly.map(f64::from);
    [one, two, (f64::from(tally.present) - one - two).max(0.0)]
}

/// Good-Turing needs whole counts: a fractional one joins the nearest, and at least 1.
fn count_class(tally: &Tally) -> usize {
    (tally.expected.round() as usize).max(1)
}

/// Katz (1987): d_r = (r*/r − A) / (1 − A), with r* = (r + 1) n_{r+1} / n_r and
/// A = (k + 1) n_{k+1} / n_1. Narrows the range k until every share lies between 0 and 1.
fn good_turing(n: [f64; KATZ_RANGE + 2]) -> Option<(Discount, Option<String>)> {
    (2..=KATZ_RANGE).rev().find_map(|range| {
        let common = (range + 1) as f64 * n[range + 1] / n[1];
        let share = |r: usize| ((r + 1) as f64 * n[r + 1] / (r as f64 * n[r]) - common) / (1.0 - common);
        let shares: Vec<f64> = (1..=range).map(share).collect();
        let notice = (range < KATZ_RANGE).then(|| format!("as a fallback, discounting only counts up to {range}"));
        shares.iter().all(|&share| share > 0.0 && share < 1.0).then_some((Discount::GoodTuring(shares), notice))
    })
}

/// Chen and Goodman (1998): D_k = k − (k + 1) Y n_{k+1} / n_k, with Y = n_1 / (n_1 + 2 n_2),
/// on expected counts of counts.
fn kneser_ney(n: [f64; 4]) -> Option<[f64; 3]> {
    let y = n[0] / (n[0] + 2.0 * n[1]);
    let discounts = [1, 2, 3].map(|k: usize| k as f64 - (k + 1) as f64 * y * n[k] / n[k - 1]);
    discounts.iter().zip([1.0, 2.0, 3.0]).all(|(&discount, k)| discount > 0.0 && discount <= k).then_some(discounts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(smoothing: Smoothing, n: &[usize]) -> (Discount, Option<String>) {
        let tallies: Vec<Tally> = n.iter().zip(1..).flat_map(|(&grams, r)| vec![Tally::sure(r); grams]).collect();
        Discount::estimate(smoothing, &CountsOfCounts::of(smoothing, &tallies))
    }

    #[test]
    fn kneser_ney_discounts_by_hand() {
        // Y = 8 / 16; D1 = 1 − 2 Y 4/8, D2 = 2 − 3 Y 2/4, D3 = 3 − 4 Y 1/2.
        let found = estimate(Smoothing::KneserNey, &[8, 4, 2, 1]);
        assert_eq!(found, (Discount::Absolute([0.5, 1.25, 2.0]), None));
    }

    #[test]
    fn good_turing_shares_by_hand() {
        // A = 6 · 2/120 = 0.1; r*/r = 2/3, 3/4, 4/5, 5/6 · 3/4, 6/5 · 1/3.
        let (discount, notice) = estimate(Smoothing::Katz, &[120, 40, 20, 12, 6, 2]);
        let Discount::GoodTuring(shares) = discount else { panic!("fell back: {notice:?}") };
        for (share, ratio) in shares.iter().zip([2.0 / 3.0, 0.75, 0.8, 0.625, 0.4]) {
            assert!((share - (ratio - 0.1) / 0.9).abs() < 1e-12);
        }
        assert_eq!((shares.len(), notice), (5, None));
    }

    #[test]
    fn holes_in_the_counts_of_counts_fall_back() {
        for smoothing in [Smoothing::Katz, Smoothing::KneserNey] {
            let (discount, notice) = estimate(smoothing, &[0, 0, 0, 0, 7]);
            assert_eq!(discount, Discount::Absolute(FALLBACK_DISCOUNTS));
            assert!(notice.unwrap().contains("fallback"));
        }
    }
}
