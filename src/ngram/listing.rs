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
        let listed = move |index| {
            let entry = self.entry(n, index);
            let gram = Gram::empty(self.order()).followed_by(entry.words().iter().copied());
            (gram, entry.probability, entry.backoff.unwrap_or(1.0))
        };
        let mut start = 0;
        Ok(Box::new(move || {
            let indexes = start..self.trie.levels[n - 1].len().min(start + ENTRIES_PER_BATCH);
            start = indexes.end;
            Ok(indexes.into_par_iter().with_min_len(4096).map(listed).collect())
        }))
    }
}
