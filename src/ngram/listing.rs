//! What writing a model out needs of it, whether it is in memory or on disk.

use std::sync::Arc;

use rayon::prelude::*;

use super::assemble::Listed;
use super::gram::Gram;
use super::model::Model;
use super::vocabulary::Vocabulary;
use crate::error::Result;

pub(super) const ENTRIES_PER_BATCH: usize = 1 << 17;

/// Gives the next entries each time that it is called, and none at the end.
pub type Batches<'a> = Box<dyn FnMut() -> Result<Vec<Listed>> + Send + 'a>;

pub trait Listing: Sync {
    fn vocabulary(&self) -> &Arc<Vocabulary>;

    /// How many n-grams of each length are listed.
    fn sizes(&self) -> Vec<usize>;

    /// The n-grams of one length, in sorted order. At the top order, each back-off weight is 1.
    fn batches(&self, n: usize) -> Result<Batches<'_>>;
}

impl Listing for Model {
    fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    fn sizes(&self) -> Vec<usize> {
        Model::sizes(self)
    }

    fn batches(&self, n: usize) -> Result<Batches<'_>> {
        let level = &self.trie.levels[n - 1];
        // Neighbours mostly share their context, whose words are then not looked up again.
        let listed = move |known: &mut Option<(u32, Gram)>, node: usize| {
            let context = match *known {
                Some((context_node, gram)) if context_node == level.contexts[node] => gram,
                _ => Gram::empty(self.order()).followed_by(self.entry(n, node).words()[..n - 1].iter().copied()),
            };
            *known = Some((level.contexts[node], context));
            let backoff = self.backoffs.get(n - 1).map_or(1.0, |backoffs| backoffs[node]);
            (context.then(level.words[node]), self.probabilities[n - 1][node], backoff)
        };
        let mut start = 0;
        Ok(Box::new(move || {
            let indexes = start..level.len().min(start + ENTRIES_PER_BATCH);
            start = indexes.end;
            Ok(indexes.into_par_iter().with_min_len(4096).map_init(|| None, listed).collect())
        }))
    }
}
