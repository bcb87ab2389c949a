//! Finds the words of a sentence within its text.

use std::ops::Range;

use crate::japanese::{Morpheme, fold_text, fold_word};

/// A sentence's text with the characters of each word, so that a view can show any edit in place.
pub struct SpelledText {
    pub text: String,
    words: Vec<Range<usize>>,
}

impl SpelledText {
    /// Uses the text as it was written if its characters line up with the words, and else the words.
    pub fn new(written: &str, words: &[&Morpheme]) -> SpelledText {
        let folded: Vec<char> = fold_word(&fold_text(written)).chars().collect();
        let mut at = 0;
        let mut locate = |word: &&Morpheme| {
            at += folded[at..].iter().take_while(|&&c| c == ' ').count();
            let length = word.surface().chars().count();
            let found = folded.get(at..at + length)?.iter().copied().eq(word.surface().chars());
            at += length;
            found.then_some(at - length..at)
        };
        let located: Option<Vec<_>> = words.iter().map(&mut locate).collect();
        // Tokens read better without their spaces, which an edit of several words would lack.
        match located.filter(|_| folded.len() == written.chars().count() && !written.contains('\0')) {
            Some(words) if words.len() < 2 || words.windows(2).any(|pair| pair[0].end == pair[1].start) => {
                SpelledText { text: written.to_owned(), words }
            }
            _ => {
                let next = |at: &mut usize, word: &&Morpheme| {
                    let end = *at + word.surface().chars().count();
                    Some(std::mem::replace(at, end)..end)
                };
                SpelledText {
                    text: words.iter().map(|word| word.surface()).collect(),
                    words: words.iter().scan(0, next).collect(),
                }
            }
        }
    }

    /// The characters of a span of at least one word.
    pub fn characters(&self, span: &Range<usize>) -> Range<usize> {
        self.words[span.start].start..self.words[span.end - 1].end
    }
}
