//! Scores a whole text one n-gram length at a time.
//!
//! The searches for different tokens then do not wait for each other, so the processor can fetch the rows of many at
//! once. Most of the time of a query is spent waiting for memory.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{
    BACKOFF, CompiledModel, LogPrediction, PROBABILITY, TAUGHT, WORD, log10_of, rows_before_sample, samples_within,
};
use crate::ngram::{Sentences, WordId};

/// How many binary searches advance in step.
const SEARCHES_IN_STEP: usize = 32;

/// The longest listed n-gram that ends at a token, as far as the search has come.
#[derive(Clone, Copy)]
struct Match {
    row: u32,
    length: u32,
    /// The back-off weights of the longer contexts, which lack the token.
    backoffs: i64,
}

/// The search for one token among the rows that continue its context.
struct Search {
    position: usize,
    word: i64,
    children: Range<usize>,
    /// The part of a table in which the last row that is not above the word lies, if there is one.
    first: usize,
    rows: usize,
    /// The context's back-off weight, which the token gets if the search fails.
    backoff: i64,
}

/// Halves each search's rows in turn, until none has more than one.
#[inline]
fn narrow(searches: &mut [Search], word_of: impl Fn(usize) -> i64) {
    let most = searches.iter().map(|search| search.rows).max().unwrap_or(0);
    for _ in 0..most.next_power_of_two().ilog2() {
        for search in searches.iter_mut() {
            let half = search.rows / 2;
            let is_later = word_of(search.first + half) <= search.word;
            search.first = select_unpredictable(is_later, search.first + half, search.first);
            search.rows -= half;
        }
    }
}

impl CompiledModel {
    /// Predicts each word of a text and each sentence's end, as [`CompiledModel::next_word`] does.
    pub fn predict_text(&self, text: &Sentences) -> Vec<LogPrediction> {
        let tokens = text.tokens();
        let mut matches: Vec<Match> = tokens.iter().map(|word| Match { row: word.0, length: 1, backoffs: 0 }).collect();
        let mut searches = Vec::with_capacity(tokens.len());
        for length in 1..self.order() {
            self.begin_searches(length, tokens, &mut matches, &mut searches);
            let level = &self.levels[length];
            for group in searches.chunks_mut(SEARCHES_IN_STEP) {
                narrow(group, |sample| self.samples[length].get(sample, 0));
                for search in group.iter_mut() {
                    let is_later = search.rows > 0 && self.samples[length].get(search.first, 0) <= search.word;
                    let rows = rows_before_sample(search.first + usize::from(is_later), search.children.clone());
                    search.first = rows.start;
                    search.rows = rows.len();
                }
                narrow(group, |row| level.get(row, WORD));
            }
            for search in searches.drain(..) {
                let found = &mut matches[search.position];
                if level.get(search.first, WORD) == search.word {
                    *found = Match { row: search.first as u32, length: found.length + 1, backoffs: 0 };
                } else {
                    found.backoffs += search.backoff;
                }
            }
        }
        let predicted = tokens.iter().zip(matches).filter(|(word, _)| **word != WordId::START);
        predicted.map(|(_, found)| self.prediction_of(found)).collect()
    }

    /// Lists the tokens that may continue a context of `length` words, and backs the others off from it.
    fn begin_searches(&self, length: usize, tokens: &[WordId], matches: &mut [Match], searches: &mut Vec<Search>) {
        for position in 1..tokens.len() {
            let context = matches[position - 1];
            if context.length as usize != length || tokens[position] == WordId::START {
                continue;
            }
            let backoff = self.levels[length - 1].get(context.row as usize, BACKOFF);
            let rows = self.children(length - 1, context.row as usize);
            if matches[position].length as usize == length && !rows.is_empty() {
                let word = tokens[position].0.into();
                let samples = samples_within(&rows);
                searches.push(Search {
                    position,
                    word,
                    children: rows,
                    first: samples.start,
                    rows: samples.len(),
                    backoff,
                });
            } else {
                matches[position].backoffs += backoff;
            }
        }
    }

    fn prediction_of(&self, Match { row, length, backoffs }: Match) -> LogPrediction {
        let level = &self.levels[length as usize - 1];
        LogPrediction {
            log10_probability: log10_of(backoffs + level.get(row as usize, PROBABILITY)),
            matched: length as usize,
            taught: level.get(row as usize, TAUGHT) != 0,
        }
    }
}
