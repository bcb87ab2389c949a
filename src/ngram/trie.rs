//! The shape of a model: which n-grams it lists, as sorted arrays with links between the orders.

use std::ops::Range;

use rayon::prelude::*;

use super::gram::{Gram, WordId};
use crate::sorting::sort;

/// The n-grams of one length, in sorted order. A node is an index into these arrays.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    /// The last word of each gram.
    pub words: Vec<WordId>,
    /// The node one level down without the last word; 0 for unigrams.
    pub contexts: Vec<u32>,
    /// The node one level down without the first word; 0 for unigrams.
    pub suffixes: Vec<u32>,
    /// Where the grams of each context begin, and then where the last ones end.
    starts: Vec<u32>,
}

impl Level {
    fn new(words: Vec<WordId>, contexts: Vec<u32>, context_count: usize) -> Level {
        let mut starts = vec![0u32; context_count + 1];
        for &context in contexts.iter() {
            starts[context as usize + 1] += 1;
        }
        for context in 0..context_count {
            starts[context + 1] += starts[context];
        }
        Level { words, contexts, suffixes: Vec::new(), starts }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn context_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The nodes that continue a context.
    pub fn after(&self, context: usize) -> Range<usize> {
        self.starts[context] as usize..self.starts[context + 1] as usize
    }

    pub fn find(&self, context: usize, word: WordId) -> Option<usize> {
        let nodes = self.after(context);
        self.words[nodes.clone()].binary_search(&word).ok().map(|offset| nodes.start + offset)
    }
}

/// Holds the context and the suffix of each of its grams, and every word as a unigram.
#[derive(Clone, Debug)]
pub(super) struct Trie {
    /// Unigrams first; a word's node there is its id.
    pub levels: Vec<Level>,
}

impl Trie {
    /// Links sorted lists of grams, the first of which is the whole vocabulary. Fails if a context
    /// or a suffix is missing.
    fn link(lists: &[&[Gram]]) -> Option<Trie> {
        let last_words = |grams: &[Gram]| grams.par_iter().map(|gram| gram.last()).collect();
        let mut trie = Trie { levels: Vec::new() };
        trie.push(last_words(lists[0]), vec![0; lists[0].len()])?;
        for (lower, grams) in lists.iter().zip(&lists[1..]) {
            trie.push(last_words(grams), context_nodes(lower, grams)?)?;
        }
        Some(trie)
    }

    /// Adds a level, given each of its grams' last word and context. Fails if a suffix is missing.
    pub fn push(&mut self, words: Vec<WordId>, contexts: Vec<u32>) -> Option<()> {
        let mut level = Level::new(words, contexts, self.levels.last().map_or(1, Level::len));
        level.suffixes = match &self.levels[..] {
            [] => vec![0; level.len()],
            [_] => level.words.iter().map(|word| word.0).collect(),
            [.., below] => suffix_nodes(below, &level)?,
        };
        self.levels.push(level);
        Some(())
    }

    /// Links sorted lists after adding every word, context and suffix that they lack, and returns
    /// them as they then are.
    pub fn covering(mut lists: Vec<Vec<Gram>>, vocabulary_size: usize) -> (Trie, Vec<Vec<Gram>>) {
        let link = |lists: &[Vec<Gram>]| Trie::link(&lists.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let empty = Gram::empty(lists.len());
        lists[0] = (0..vocabulary_size as u32).map(|id| empty.then(WordId(id))).collect();
        // Whole sentences leave no gaps; cut-off tables, pruned models and changed n-grams may.
        let trie = link(&lists).unwrap_or_else(|| {
            for n in (3..=lists.len()).rev() {
                let mut parts: Vec<Gram> =
                    lists[n - 1].iter().flat_map(|gram| [gram.context(), gram.suffix(n)]).collect();
                sort(&mut parts);
                lists[n - 2] = union(std::mem::take(&mut lists[n - 2]), parts);
            }
            link(&lists).expect("every context and suffix was just listed")
        });
        (trie, lists)
    }

    /// The sorted grams of each level, up to an order and packed for it.
    pub fn grams(&self, order: usize) -> Vec<Vec<Gram>> {
        let mut lists: Vec<Vec<Gram>> = Vec::new();
        for level in self.levels.iter().take(order) {
            let context = |node: u32| lists.last().map_or(Gram::empty(order), |lower| lower[node as usize]);
            lists.push(
                level.contexts.par_iter().zip(&level.words).map(|(&node, &word)| context(node).then(word)).collect(),
            );
        }
        lists
    }

    /// The words of a node, last first.
    pub fn words_backwards(&self, level: usize, mut node: usize) -> impl Iterator<Item = WordId> {
        self.levels[..=level].iter().rev().map(move |level| {
            let word = level.words[node];
            node = level.contexts[node] as usize;
            word
        })
    }

    /// Raises each node's value to the largest among the longer grams that need it, so that any
    /// threshold on the values leaves a whole trie.
    pub fn raise_to_dependants<T: Copy + PartialOrd>(&self, values: &mut [Vec<T>]) {
        for (index, level) in self.levels.iter().enumerate().skip(1).rev() {
            let (lower, upper) = values.split_at_mut(index);
            let lower = &mut lower[index - 1];
            for (node, &value) in upper[0].iter().enumerate() {
                for needed in [level.contexts[node] as usize, level.suffixes[node] as usize] {
                    if lower[needed] < value {
                        lower[needed] = value;
                    }
                }
            }
        }
    }

    /// The trie of the kept nodes, which include all unigrams and all that kept nodes need.
    pub fn keeping(&self, kept: &[Vec<bool>]) -> Trie {
        let mut levels = vec![self.levels[0].clone()];
        for (index, old) in self.levels.iter().enumerate().skip(1) {
            let kept_before = |count: &mut u32, &keep: &bool| Some(std::mem::replace(count, *count + u32::from(keep)));
            let new_nodes: Vec<u32> = kept[index - 1].iter().scan(0, kept_before).collect();
            let relink =
                |links| only(links, &kept[index]).into_iter().map(|old: u32| new_nodes[old as usize]).collect();
            let mut level = Level::new(only(&old.words, &kept[index]), relink(&old.contexts), levels[index - 1].len());
            level.suffixes = relink(&old.suffixes);
            levels.push(level);
        }
        Trie { levels }
    }
}

/// Merges two sorted lists, without repeats.
pub(super) fn union(mut grams: Vec<Gram>, others: Vec<Gram>) -> Vec<Gram> {
    grams.extend(others);
    // The stable sort finds the two runs and merges them in one pass.
    grams.sort();
    grams.dedup();
    grams
}

/// Takes each model's sorted n-grams of each length, up to an order.
pub(super) fn union_of_levels(models: impl IntoIterator<Item = Vec<Vec<Gram>>>, order: usize) -> Vec<Vec<Gram>> {
    let mut lists = vec![Vec::new(); order];
    for levels in models {
        lists.par_iter_mut().zip(levels).for_each(|(list, grams)| *list = union(std::mem::take(list), grams));
    }
    lists
}

/// The values whose flag is set.
pub(super) fn only<T: Copy>(values: &[T], kept: &[bool]) -> Vec<T> {
    values.iter().zip(kept).filter(|(_, keep)| **keep).map(|(value, _)| *value).collect()
}

fn context_nodes(lower: &[Gram], grams: &[Gram]) -> Option<Vec<u32>> {
    const GRAMS_PER_PIECE: usize = 1 << 16;
    let mut nodes = vec![0; grams.len()];
    nodes.par_chunks_mut(GRAMS_PER_PIECE).zip(grams.par_chunks(GRAMS_PER_PIECE)).try_for_each(|(nodes, grams)| {
        let mut at = lower.partition_point(|&other| other < grams[0].context());
        for (node, gram) in nodes.iter_mut().zip(grams) {
            while *lower.get(at)? < gram.context() {
                at += 1;
            }
            *node = (lower[at] == gram.context()).then_some(at as u32)?;
        }
        Some(())
    })?;
    Some(nodes)
}

fn suffix_nodes(below: &Level, level: &Level) -> Option<Vec<u32>> {
    const MISSING: u32 = u32::MAX;
    let find = |(&context, &word): (&u32, &WordId)| {
        below.find(below.suffixes[context as usize] as usize, word).map_or(MISSING, |node| node as u32)
    };
    let nodes: Vec<u32> = level.contexts.par_iter().zip(&level.words).map(find).collect();
    (!nodes.contains(&MISSING)).then_some(nodes)
}
