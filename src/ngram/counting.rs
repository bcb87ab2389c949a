//! Sentences of word ids, and the n-grams that replacing some of their words makes.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::gram::{Gram, WordId};

/// Sentences laid end to end, each between its markers.
#[derive(Clone, Debug, Default)]
pub struct Sentences {
    tokens: Vec<WordId>,
}

impl Sentences {
    pub fn push(&mut self, words: impl IntoIterator<Item = WordId>) {
        self.tokens.push(WordId::START);
        self.tokens.extend(words);
        self.tokens.push(WordId::END);
    }

    /// How many tokens can be held and counted in so much memory.
    pub fn tokens_counted_in(bytes: usize) -> usize {
        // Each is held in a list that doubles as it grows, and becomes a window of up to 128 bits.
        bytes / (2 * size_of::<WordId>() + size_of::<u128>())
    }

    /// With the markers.
    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    pub fn append(&mut self, other: &Sentences) {
        self.tokens.extend(&other.tokens);
    }

    /// Each sentence, without its markers.
    pub fn iter(&self) -> impl Iterator<Item = &[WordId]> {
        self.tokens.split_inclusive(|&word| word == WordId::END).map(|marked| &marked[1..marked.len() - 1])
    }

    /// The tokens that a model predicts: every word, and each sentence's end.
    pub fn predicted(&self) -> impl Iterator<Item = WordId> {
        self.tokens.iter().copied().filter(|&word| word != WordId::START)
    }

    /// The same sentences under other ids; `new_ids` is indexed by the present ones.
    pub fn renumbered(&self, new_ids: &[WordId]) -> Sentences {
        Sentences { tokens: self.tokens.par_iter().map(|word| new_ids[word.index()]).collect() }
    }

    /// With their markers.
    pub(super) fn tokens(&self) -> &[WordId] {
        &self.tokens
    }
}

impl<'a> FromIterator<&'a [WordId]> for Sentences {
    fn from_iter<I: IntoIterator<Item = &'a [WordId]>>(sentences: I) -> Sentences {
        let mut all = Sentences::default();
        for sentence in sentences {
            all.push(sentence.iter().copied());
        }
        all
    }
}

/// Which n-grams of a generated sentence are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GeneratedCounting {
    /// Only those that overlap the replaced words
    #[default]
    Changed,
    /// All of them, which doubles every n-gram that the replacement left alone
    Whole,
}

/// Replaces the words in `span` of some sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Range<usize>,
    pub words: Vec<WordId>,
    /// The pseudo-count of the edited sentence.
    pub weight: f64,
}

/// Calls `found` with each n-gram of length `n` that the edited sentence contributes to a model
/// of some order.
pub fn edited_grams(
    sentence: &[WordId],
    edit: &Edit,
    n: usize,
    model_order: usize,
    counting: GeneratedCounting,
    mut found: impl FnMut(Gram),
) {
    let before = &sentence[..edit.span.start];
    let after = &sentence[edit.span.end..];
    let reach = match counting {
        GeneratedCounting::Changed => n - 1,
        GeneratedCounting::Whole => usize::MAX,
    };
    let start = (before.len() < reach).then_some(&WordId::START);
    let end = (after.len() < reach).then_some(&WordId::END);
    let stretch = start
        .into_iter()
        .chain(&before[before.len().saturating_sub(reach)..])
        .chain(&edit.words)
        .chain(&after[..after.len().min(reach)])
        .chain(end);
    let mut gram = Gram::empty(model_order);
    for (index, &word) in stretch.enumerate() {
        gram = gram.suffix(n).then(word);
        if index + 1 >= n {
            found(gram);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(numbers: &[u32]) -> Vec<WordId> {
        numbers.iter().copied().map(WordId).collect()
    }

    #[test]
    fn changed_counting_takes_only_grams_that_overlap_the_edit() {
        let edit = Edit { span: 0..1, words: ids(&[9]), weight: 1.0 };
        let grams = |n, counting| {
            let mut all: Vec<Vec<u32>> = Vec::new();
            edited_grams(&ids(&[3, 4, 5]), &edit, n, 3, counting, |gram| {
                all.push(gram.words(n).map(|w| w.0).collect())
            });
            all
        };
        assert_eq!(grams(1, GeneratedCounting::Changed), [[9]]);
        assert_eq!(grams(2, GeneratedCounting::Changed), [[0, 9], [9, 4]]);
        assert_eq!(grams(3, GeneratedCounting::Changed), [[0, 9, 4], [9, 4, 5]]);
        assert_eq!(grams(3, GeneratedCounting::Whole), [[0, 9, 4], [9, 4, 5], [4, 5, 1]]);
    }
}
