//! Compiles a [`Model`], and makes one again of a compiled model.

use std::sync::Arc;

use rayon::prelude::*;

use super::table::Table;
use super::{
    BACKOFF, CompiledModel, CompiledWords, Level, PROBABILITY, ROWS_PER_SAMPLE, UNITS_PER_DECADE, WORD, log10_of,
};
use crate::ngram::trie::Trie;
use crate::ngram::{LOG10_ZERO, Model, Vocabulary, WordId};

/// The logarithm is `libm`'s, so that a model compiles to the same bytes on every system.
fn units_of(probability: f64) -> i64 {
    (libm::log10(probability).max(LOG10_ZERO) * UNITS_PER_DECADE).round() as i64
}

pub(super) fn probability_of(units: i64) -> f64 {
    match log10_of(units) {
        LOG10_ZERO => 0.0,
        logarithm => libm::exp10(logarithm),
    }
}

impl CompiledModel {
    pub fn new(model: &Model) -> CompiledModel {
        let levels: Vec<Level> = (0..model.order()).map(|index| compile_level(model, index)).collect();
        let sampled = |level: &Level| {
            Table::pack(level.len().div_ceil(ROWS_PER_SAMPLE), |sample| [level.get(sample * ROWS_PER_SAMPLE, WORD)])
        };
        let samples = levels.iter().map(sampled).collect();
        CompiledModel { words: CompiledWords::new(model.vocabulary()), levels, samples }
    }

    /// The model in its editable form. Returns `None` if the rows are no whole trie.
    pub fn to_model(&self) -> Option<Model> {
        let vocabulary = Arc::new(Vocabulary::new(self.words.words()));
        if vocabulary.len() != self.words.len() {
            return None;
        }
        let mut trie = Trie { levels: Vec::new() };
        let sizes = self.sizes();
        for (index, (level, &size)) in self.levels.iter().zip(&sizes).enumerate() {
            let words: Vec<WordId> = (0..size).map(|row| WordId(level.get(row, WORD) as u32)).collect();
            let mut contexts = Vec::with_capacity(size);
            match index.checked_sub(1) {
                None => contexts.resize(size, 0),
                Some(below) => {
                    for context in 0..sizes[below] {
                        contexts.resize(self.children(below, context).end.min(size), context as u32);
                    }
                }
            }
            if contexts.len() != size || words.iter().any(|word| word.index() >= vocabulary.len()) {
                return None;
            }
            trie.push(words, contexts)?;
        }
        let values = |level: &Level, column| {
            (0..level.len() - 1).into_par_iter().map(|row| probability_of(level.get(row, column))).collect()
        };
        Some(Model {
            vocabulary,
            trie,
            probabilities: self.levels.iter().map(|level| values(level, PROBABILITY)).collect(),
            backoffs: self.levels[..self.order() - 1].iter().map(|level| values(level, BACKOFF)).collect(),
            taught: Vec::new(),
        })
    }
}

fn compile_level(model: &Model, index: usize) -> Level {
    let level = &model.trie.levels[index];
    let above = model.trie.levels.get(index + 1);
    let in_units = |values: &Vec<f64>| values.par_iter().map(|&value| units_of(value)).collect::<Vec<i64>>();
    let probabilities = in_units(&model.probabilities[index]);
    let backoffs = model.backoffs.get(index).map(in_units);
    let Some(last) = level.len().checked_sub(1) else { return Table::pack(1, |_| [0; 5]) };
    Table::pack(level.len() + 1, |row| {
        // The closing row repeats the last one's values, which widens no column.
        let node = row.min(last);
        let children = above.map_or(0, |above| if row > last { above.len() } else { above.after(node).start });
        [
            level.words[node].0.into(),
            probabilities[node],
            backoffs.as_ref().map_or(0, |backoffs| backoffs[node]),
            children as i64,
            model.is_taught(index + 1, node).into(),
        ]
    })
}
