//! Small statistics that several studies report.

/// How many things were found, how many there are, and how many are both.
#[derive(Clone, Copy, Debug, Default)]
pub struct Matches {
    pub found: usize,
    pub actual: usize,
    pub shared: usize,
}

impl Matches {
    /// Precision, recall and their harmonic mean.
    pub fn scores(self) -> [f64; 3] {
        [(self.shared, self.found), (self.shared, self.actual), (2 * self.shared, self.found + self.actual)]
            .map(|(part, whole)| part as f64 / whole.max(1) as f64)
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
        assert_eq!(Matches { found: 4, actual: 12, shared: 3 }.scores(), [0.75, 0.25, 0.375]);
        assert_eq!((mean_and_deviation(&[1.0, 3.0, 5.0]), mean_and_deviation(&[])), (Some((3.0, 2.0)), None));
    }
}
