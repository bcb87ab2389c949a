//! Intervals from drawing utterances again with replacement (Bisani and Ney 2004).

use crate::digest::{Digest, Random};

const RESAMPLES: usize = 2000;

/// The share of the resamples that lies beyond each end of a 95% interval.
const TAIL: f64 = 0.025;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// The 95% interval of the sum of the numerators over that of the denominators. One utterance alone gives none.
pub fn interval_of_ratio(fractions: &[(f64, f64)]) -> Option<Interval> {
    if fractions.len() < 2 {
        return None;
    }
    // Sorting makes the draws the same in whatever order the utterances come.
    let mut fractions = fractions.to_vec();
    fractions.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut random = Random::new(0, Digest::EMPTY);
    let mut ratios = Vec::with_capacity(RESAMPLES);
    for _ in 0..RESAMPLES {
        let mut numerator = 0.0;
        let mut denominator = 0.0;
        for _ in 0..fractions.len() {
            let drawn = fractions[random.below(fractions.len())];
            numerator += drawn.0;
            denominator += drawn.1;
        }
        if denominator > 0.0 {
            ratios.push(numerator / denominator);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let beyond = (ratios.len() as f64 * TAIL) as usize;
    Some(Interval { low: *ratios.get(beyond)?, high: ratios[ratios.len() - 1 - beyond] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fair_coin_has_the_interval_of_the_normal_approximation() {
        // 1.96 × √(0.25 / 400) = 0.049.
        let tosses: Vec<(f64, f64)> = (0..400).map(|toss| (f64::from(toss % 2), 1.0)).collect();
        let Interval { low, high } = interval_of_ratio(&tosses).unwrap();
        assert!((low - 0.451).abs() < 0.006 && (high - 0.549).abs() < 0.006, "{low} to {high}");
        assert_eq!(interval_of_ratio(&[(0.0, 0.0), (0.0, 0.0)]), None);
    }
}
