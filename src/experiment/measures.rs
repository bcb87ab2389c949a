//! Small statistics that several studies report.

/// How many things were found, how many there are, and how many are both.
#[derive(Clone, Copy, Debug, Default)]
pub struct Matches {
    pub found: usize,
    pub actual: usize,
    pub shared: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scores {
    pub precision: f64,
    pub recall: f64,
    /// Their harmonic mean.
    pub f: f64,
}

impl Matches {
    pub fn scores(self) -> Scores {
        let share = |part: usize, whole: usize| part as f64 / whole.max(1) as f64;
        Scores {
            precision: share(self.shared, self.found),
            recall: share(self.shared, self.actual),
            f: share(2 * self.shared, self.found + self.actual),
        }
    }
}

/// The mean and the sample standard deviation, if there are any values.
pub fn mean_and_deviation(values: &[f64]) -> Option<(f64, f64)> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (!values.is_empty()).then(|| (mean, (squares / (values.len() as f64 - 1.0).max(1.0)).sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn by_hand() {
        assert_eq!(
            Matches { found: 4, actual: 12, shared: 3 }.scores(),
            Scores { precision: 0.75, recall: 0.25, f: 0.375 }
        );
        assert_eq!((mean_and_deviation(&[1.0, 3.0, 5.0]), mean_and_deviation(&[])), (Some((3.0, 2.0)), None));
    }
}
