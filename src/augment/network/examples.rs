//! Turns text into training examples.
//!
//! The cost of an example is in its context, so one example holds several words that followed the
//! same context. Examples depend on the text's n-gram counts alone, not on the order of its sentences.

use std::ops::Range;

use rayon::prelude::*;

use super::Context;
use crate::digest::Random;
use crate::ngram::{Sentences, WordId};

/// The share of distinct trigrams that also give an example with both words hidden.
const BOTH_HIDDEN: f64 = 0.03;

/// How examples are made.
#[derive(Clone, Copy, Debug)]
pub struct Drawing {
    pub most_targets: usize,
    /// The share of distinct trigrams that also give an example with the far word hidden. Counting each
    /// once makes the lower order fit for backing off, as Kneser-Ney's is.
    pub far_hidden: f64,
}

pub struct Example {
    pub context: Context,
    targets: Range<usize>,
}

/// Every context with a word that followed it and how often, sorted.
pub struct Observations(Vec<(Context, WordId, u32)>);

/// The examples of one pass, in random order.
#[derive(Default)]
pub struct Examples {
    pub all: Vec<Example>,
    targets: Vec<WordId>,
}

impl Observations {
    pub fn of(text: &Sentences) -> Observations {
        let mut observed = Vec::new();
        text.count(3, |n, gram, count| {
            let near = gram.context().last();
            let count = count.min(u32::MAX.into()) as u32;
            if n == 3 {
                observed.push((Context([gram.context().context().last(), near]), gram.last(), count));
            } else if n == 2 && near == WordId::START {
                observed.push((Context::after(near), gram.last(), count));
            }
        });
        observed.par_sort_unstable();
        Observations(observed)
    }

    /// Indexed by word.
    pub fn word_counts(&self, words: usize) -> Vec<f64> {
        let mut counts = vec![0.0; words];
        for &(_, word, count) in &self.0 {
            counts[word.index()] += f64::from(count);
        }
        counts
    }

    pub fn draw(&self, drawing: Drawing, random: &mut Random) -> Examples {
        let mut hidden = Vec::new();
        for &(Context([far, near]), word, _) in &self.0 {
            if far != Context::HIDDEN && random.uniform() < drawing.far_hidden {
                hidden.push((Context::after(near), word, 1));
            }
            if random.uniform() < BOTH_HIDDEN {
                hidden.push((Context::EMPTY, word, 1));
            }
        }
        hidden.par_sort_unstable();

        let mut examples = Examples::default();
        let mut tokens = Vec::new();
        for observed in [&self.0, &hidden] {
            for group in observed.chunk_by(|a, b| a.0 == b.0) {
                tokens.clear();
                tokens.extend(group.iter().flat_map(|&(_, word, count)| std::iter::repeat_n(word, count as usize)));
                shuffle(&mut tokens, random);
                for words in tokens.chunks(drawing.most_targets) {
                    examples.add(group[0].0, words);
                }
            }
        }
        shuffle(&mut examples.all, random);
        examples
    }
}

impl Examples {
    pub fn add(&mut self, context: Context, words: &[WordId]) {
        let start = self.targets.len();
        self.targets.extend(words);
        self.all.push(Example { context, targets: start..self.targets.len() });
    }

    pub fn targets(&self, example: &Example) -> &[WordId] {
        &self.targets[example.targets.clone()]
    }
}

/// Fisher and Yates.
fn shuffle<T>(items: &mut [T], random: &mut Random) {
    for last in (1..items.len()).rev() {
        items.swap(last, random.below(last + 1));
    }
}
