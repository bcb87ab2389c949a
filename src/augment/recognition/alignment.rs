//! Scores a recogniser's output against a reference, overall and around fillers.

use serde::Serialize;

use super::counting::Symbol;

/// Aligning takes a byte for each pair of symbols.
pub const MAX_SYMBOLS: usize = 10_000;

/// The outcome of aligning some reference words, or characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WordErrors {
    /// Reference words that were recognised.
    pub correct: u64,
    /// Reference words that became others.
    pub substitutions: u64,
    /// Reference words that were lost.
    pub deletions: u64,
    /// Words that were added.
    pub insertions: u64,
}

#[derive(Clone, Copy)]
enum Step {
    Correct,
    Substitute,
    Delete,
    Insert,
}

impl WordErrors {
    pub(crate) fn total(&self) -> u64 {
        self.substitutions + self.deletions + self.insertions
    }

    /// The length of the reference.
    pub(crate) fn said(&self) -> u64 {
        self.correct + self.substitutions + self.deletions
    }

    fn add(&mut self, step: Step) {
        match step {
            Step::Correct => self.correct += 1,
            Step::Substitute => self.substitutions += 1,
            Step::Delete => self.deletions += 1,
            Step::Insert => self.insertions += 1,
        }
    }

    pub(crate) fn sum(all: &[WordErrors]) -> WordErrors {
        let total = |count: fn(&WordErrors) -> u64| all.iter().map(count).sum();
        WordErrors {
            correct: total(|errors| errors.correct),
            substitutions: total(|errors| errors.substitutions),
            deletions: total(|errors| errors.deletions),
            insertions: total(|errors| errors.insertions),
        }
    }
}

/// One utterance's errors: all of them, and those near a filler.
pub fn count_errors(reference: &[Symbol<'_>], hypothesis: &[Symbol<'_>]) -> [WordErrors; 2] {
    let near = |at: usize| reference[at].is_near_filler;
    let mut all = WordErrors::default();
    let mut near_fillers = WordErrors::default();
    for (step, at) in align(reference, hypothesis) {
        // An insertion stands before symbol `at`, and is near if the symbols beside it are.
        let is_near = match step {
            Step::Insert => !reference.is_empty() && near(at.saturating_sub(1)) && near(at.min(reference.len() - 1)),
            _ => near(at),
        };
        all.add(step);
        if is_near {
            near_fillers.add(step);
        }
    }
    [all, near_fillers]
}

/// The steps with the fewest errors, and among those the most correct words, each with its index
/// in the reference.
fn align(reference: &[Symbol<'_>], hypothesis: &[Symbol<'_>]) -> Vec<(Step, usize)> {
    // An error outweighs all correct words together.
    const ERROR: i64 = MAX_SYMBOLS as i64 + 1;
    let width = hypothesis.len() + 1;
    let mut steps = vec![Step::Insert; (reference.len() + 1) * width];
    let mut costs = (0..width as i64).map(|count| count * ERROR).collect::<Vec<_>>();
    for (row, word) in (1..).zip(reference) {
        let mut diagonal = costs[0];
        costs[0] = diagonal + ERROR;
        steps[row * width] = Step::Delete;
        for (column, heard) in (1..).zip(hypothesis) {
            let paired =
                if word.matches(heard) { (diagonal - 1, Step::Correct) } else { (diagonal + ERROR, Step::Substitute) };
            let others = [(costs[column] + ERROR, Step::Delete), (costs[column - 1] + ERROR, Step::Insert)];
            diagonal = costs[column];
            (costs[column], steps[row * width + column]) =
                others.into_iter().fold(paired, |best, other| if other.0 < best.0 { other } else { best });
        }
    }
    let mut row = reference.len();
    let mut column = hypothesis.len();
    let mut path = Vec::new();
    while row + column > 0 {
        let step = steps[row * width + column];
        if !matches!(step, Step::Insert) {
            row -= 1;
        }
        if !matches!(step, Step::Delete) {
            column -= 1;
        }
        path.push((step, row));
    }
    path
}
