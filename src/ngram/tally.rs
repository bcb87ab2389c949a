//! A count that may be uncertain.
//!
//! Zhang and Chiang (2014) read an occurrence of weight p as present with probability p.
//! A count is then a random variable, of which smoothing needs the mean and the lowest values.

use crate::memory::Packed;

/// The distribution of one n-gram's count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub expected: f64,
    /// P(count > 0), kept in place of P(count = 0) because it may be tiny.
    pub present: f32,
    /// P(count = 1) to P(count = 4).
    pub exactly: [f32; 4],
    /// The chance that no real sentence has it, if alternative draws of sentences are all that do; else 0.
    pub doubt: f32,
}

impl Tally {
    pub fn sure(count: u64) -> Self {
        let is = |k| f32::from(u8::from(count == k));
        Tally { expected: count as f64, present: 1.0 - is(0), exactly: [is(1), is(2), is(3), is(4)], doubt: 0.0 }
    }

    /// One occurrence, present with the given probability.
    pub fn possible(probability: f64) -> Self {
        Tally {
            expected: probability,
            present: probability as f32,
            exactly: [probability as f32, 0.0, 0.0, 0.0],
            doubt: 0.0,
        }
    }

    /// `times` occurrences of the given weight; a fraction of an occurrence is one of less weight.
    pub fn weighted(times: f64, weight: f64) -> Self {
        let (times, weight) = if weight > 1.0 { (times * weight, 1.0) } else { (times, weight) };
        if times == 1.0 {
            return Tally::possible(weight);
        }
        let whole = times.floor();
        let tally = if weight == 1.0 { Tally::sure(whole as u64) } else { Tally::binomial(whole, weight) };
        if whole == times { tally } else { tally + Tally::possible((times - whole) * weight) }
    }

    /// An n-gram that the alternative draws of one sentence have `mean` times each. It is sure if all have it.
    pub fn of_draws(mean: f64, weight: f64) -> Self {
        Tally { doubt: (1.0 - mean).max(0.0) as f32, ..Tally::weighted(mean, weight) }
    }

    /// One occurrence in an edited sentence. Stored runs were counted with weights of single precision.
    pub fn of_edit(pseudo_count: f64, weight: f64) -> Self {
        Tally::weighted(1.0, f64::from((pseudo_count * weight) as f32))
    }

    fn binomial(trials: f64, probability: f64) -> Self {
        let log_absent = trials * (-probability).ln_1p();
        let mut term = log_absent.exp();
        let exactly = [1.0, 2.0, 3.0, 4.0].map(|k: f64| {
            term *= (trials - k + 1.0).max(0.0) / k * probability / (1.0 - probability);
            term as f32
        });
        Tally { expected: trials * probability, present: -log_absent.exp_m1() as f32, exactly, doubt: 0.0 }
    }
}

/// The distribution of the sum of two independent counts.
impl std::ops::Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        let a0 = 1.0 - self.present;
        let [a1, a2, a3, a4] = self.exactly;
        let b0 = 1.0 - other.present;
        let [b1, b2, b3, b4] = other.exactly;
        Tally {
            expected: self.expected + other.expected,
            present: self.present + a0 * other.present,
            exactly: [
                a0 * b1 + a1 * b0,
                a0 * b2 + a1 * b1 + a2 * b0,
                a0 * b3 + a1 * b2 + a2 * b1 + a3 * b0,
                a0 * b4 + a1 * b3 + a2 * b2 + a3 * b1 + a4 * b0,
            ],
            doubt: self.doubt * other.doubt,
        }
    }
}

/// Most counts are sure, and are written as one small number, which is otherwise 0.
impl Packed for Tally {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        let count = self.expected as u64;
        if count > 0 && self == Tally::sure(count) {
            return count.pack(bytes);
        }
        (0u64, self.expected).pack(bytes);
        (self.present, self.doubt).pack(bytes);
        for probability in self.exactly {
            probability.pack(bytes);
        }
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Tally {
        let count = u64::unpack(bytes);
        if count > 0 {
            return Tally::sure(count);
        }
        let expected = f64::unpack(bytes);
        let (present, doubt) = Packed::unpack(bytes);
        Tally { expected, present, exactly: std::array::from_fn(|_| f32::unpack(bytes)), doubt }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_coin_tosses_either_way() {
        let expected = Tally { expected: 1.5, present: 0.875, exactly: [0.375, 0.375, 0.125, 0.0], doubt: 0.0 };
        assert_eq!(Tally::possible(0.5) + Tally::possible(0.5) + Tally::possible(0.5), expected);
        assert_eq!(Tally::weighted(3.0, 0.5), expected);
    }

    #[test]
    fn a_fraction_is_one_possible_occurrence() {
        assert_eq!(
            Tally::weighted(2.25, 1.0),
            Tally { expected: 2.25, present: 1.0, exactly: [0.0, 0.75, 0.25, 0.0], doubt: 0.0 }
        );
    }
}
