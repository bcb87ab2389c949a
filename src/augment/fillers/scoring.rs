//! Scores a recogniser's output against a reference, overall and around fillers.

use serde::Serialize;

/// How many words on either side of a filler count as near it.
const NEAR: usize = 2;

/// Aligning takes a byte for each pair of words.
pub const MAX_WORDS: usize = 10_000;

/// A word of a reference or of a hypothesis.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub is_filler: bool,
    /// Whether the filler あの and the word あの can be told apart on both sides.
    pub marks_fillers: bool,
}

/// The outcome of aligning some reference words.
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

/// Adds one utterance to the totals: over all words, and over those near a filler.
pub fn score(reference: &[Word], hypothesis: &[Word], tell_fillers_apart: bool, totals: &mut [WordErrors; 2]) {
    let near = |at: usize| {
        reference[at.saturating_sub(NEAR)..reference.len().min(at + NEAR + 1)].iter().any(|word| word.is_filler)
    };
    let same = |a: &Word, b: &Word| {
        (a.text == b.text && (a.is_filler == b.is_filler || !a.marks_fillers))
            || (a.is_filler && b.is_filler && !tell_fillers_apart)
    };
    for (step, at) in align(reference, hypothesis, same) {
        // An insertion stands before word `at`, and is near if the words beside it are.
        let is_near = match step {
            Step::Insert => !reference.is_empty() && near(at.saturating_sub(1)) && near(at.min(reference.len() - 1)),
            _ => near(at),
        };
        for errors in &mut totals[..1 + usize::from(is_near)] {
            *match step {
                Step::Correct => &mut errors.correct,
                Step::Substitute => &mut errors.substitutions,
                Step::Delete => &mut errors.deletions,
                Step::Insert => &mut errors.insertions,
            } += 1;
        }
    }
}

/// The steps with the fewest errors, and among those the most correct words, each with its index
/// in the reference.
fn align(reference: &[Word], hypothesis: &[Word], same: impl Fn(&Word, &Word) -> bool) -> Vec<(Step, usize)> {
    // An error outweighs all correct words together.
    const ERROR: i64 = MAX_WORDS as i64 + 1;
    let width = hypothesis.len() + 1;
    let (mut steps, mut costs) = (
        vec![Step::Insert; (reference.len() + 1) * width],
        (0..width as i64).map(|count| count * ERROR).collect::<Vec<_>>(),
    );
    for (row, word) in (1..).zip(reference) {
        let mut diagonal = costs[0];
        (costs[0], steps[row * width]) = (diagonal + ERROR, Step::Delete);
        for (column, heard) in (1..).zip(hypothesis) {
            let paired =
                if same(word, heard) { (diagonal - 1, Step::Correct) } else { (diagonal + ERROR, Step::Substitute) };
            let others = [(costs[column] + ERROR, Step::Delete), (costs[column - 1] + ERROR, Step::Insert)];
            diagonal = costs[column];
            (costs[column], steps[row * width + column]) =
                others.into_iter().fold(paired, |best, other| if other.0 < best.0 { other } else { best });
        }
    }
    let (mut row, mut column, mut path) = (reference.len(), hypothesis.len(), Vec::new());
    while row + column > 0 {
        let step = steps[row * width + column];
        row -= usize::from(!matches!(step, Step::Insert));
        column -= usize::from(!matches!(step, Step::Delete));
        path.push((step, row));
    }
    path
}
