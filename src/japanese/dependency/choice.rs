//! What the rules of attachment and of coordination both look at.

use super::phrase::Phrase;

/// One dependent with the heads open to it.
pub struct Choice<'a> {
    pub phrases: &'a [Phrase<'a>],
    pub index: usize,
    pub dependent: &'a Phrase<'a>,
    /// Nearest first, and never empty.
    pub candidates: &'a [usize],
}

impl Choice<'_> {
    /// The nearest candidate.
    pub fn next(&self) -> &Phrase<'_> {
        &self.phrases[self.candidates[0]]
    }

    pub fn head_of(&self, phrase: &Phrase<'_>) -> Option<&Phrase<'_>> {
        phrase.head.map(|at| &self.phrases[at])
    }

    pub fn nearest(&self, suits: impl Fn(&Phrase<'_>) -> bool) -> Option<usize> {
        self.candidates.iter().copied().find(|&at| suits(&self.phrases[at]))
    }
}
