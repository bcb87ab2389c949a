//! A back-off model that is kept in temporary files. It can be listed, but must be loaded to score text.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::adjust::adjust;
use super::counts::DiskCounts;
use super::interpolate::{Backoffs, Lower, Probabilities, interpolate};
use crate::error::Result;
use crate::memory::Reader;
use crate::ngram::discount::Discount;
use crate::ngram::listing::{Batches, ENTRIES_PER_BATCH, Listing};
use crate::ngram::trie::Trie;
use crate::ngram::{Estimation, Gram, Listed, Model, Sentences, Smoothing, Vocabulary, WordId};

pub struct DiskModel {
    vocabulary: Arc<Vocabulary>,
    /// For each length, as are the next.
    sizes: Vec<usize>,
    probabilities: Vec<Probabilities>,
    /// The top order has none.
    backoffs: Vec<Backoffs>,
}

impl DiskModel {
    /// As [`estimate`](crate::ngram::estimate), sorting in `memory` bytes.
    pub fn estimate(
        counts: DiskCounts,
        vocabulary: &Arc<Vocabulary>,
        how: &Estimation,
        memory: usize,
    ) -> Result<(DiskModel, Vec<String>)> {
        let (levels, counts_of_counts) = adjust(counts, vocabulary.len(), how, memory)?;
        let (discounts, warnings) = Discount::of_each_order(how.smoothing, &counts_of_counts);
        let sizes = levels.iter().map(|level| level.kept).collect();
        let mut probabilities: Vec<Probabilities> = Vec::new();
        let mut backoffs = Vec::new();
        for (level, discount) in levels.into_iter().zip(discounts) {
            let is_lowest = probabilities.is_empty();
            // Unigrams back off to the uniform distribution over all words but `<s>`.
            let uniform = Lower::Uniform(1.0 / (vocabulary.len() - 1) as f64);
            let lower = probabilities.last().map_or(uniform, Lower::Order);
            let is_interpolated = is_lowest || how.smoothing == Smoothing::KneserNey;
            let (own, of_contexts) =
                interpolate(level, lower, &discount.raised(how.extra_discount), is_interpolated, memory)?;
            probabilities.push(own);
            if !is_lowest {
                backoffs.push(of_contexts);
            }
        }
        Ok((DiskModel { vocabulary: vocabulary.clone(), sizes, probabilities, backoffs }, warnings))
    }

    fn entries(&self, n: usize) -> Result<Entries> {
        let backoffs = self.backoffs.get(n - 1).map(Backoffs::read).transpose()?;
        Ok(Entries { n, probabilities: self.probabilities[n - 1].read()?, backoffs })
    }

    pub fn load(&self) -> Result<Model> {
        self.load_where(self.sizes.len(), |_, _| true)
    }

    pub fn load_unigrams(&self) -> Result<Model> {
        self.load_where(1, |_, _| true)
    }

    /// A model that gives `text` the very probabilities of the whole, and is good for nothing else.
    pub fn load_for(&self, text: &Sentences) -> Result<Model> {
        let mut wanted = vec![FxHashSet::default(); self.sizes.len()];
        text.count(self.sizes.len(), |n, gram, _| {
            wanted[n - 1].insert(gram);
        });
        self.load_where(self.sizes.len(), |n, gram| n == 1 || wanted[n - 1].contains(&gram))
    }

    /// The wanted grams must include every unigram, and the context and the suffix of each.
    fn load_where(&self, order: usize, is_wanted: impl Fn(usize, Gram) -> bool) -> Result<Model> {
        let mut trie = Trie { levels: Vec::new() };
        let mut probabilities = Vec::new();
        let mut backoffs = Vec::new();
        let mut lower_grams = vec![Gram::empty(self.sizes.len())];
        for n in 1..=order {
            let mut grams = Vec::new();
            let mut words = Vec::new();
            let mut contexts = Vec::new();
            let mut level_probabilities = Vec::new();
            let mut level_backoffs = Vec::new();
            let mut context = 0;
            let mut entries = self.entries(n)?;
            while let Some((gram, probability, backoff)) = entries.next()? {
                if !is_wanted(n, gram) {
                    continue;
                }
                while lower_grams[context] < gram.context() {
                    context += 1;
                }
                words.push(gram.last());
                contexts.push(context as u32);
                level_probabilities.push(probability);
                if n < order {
                    grams.push(gram);
                    level_backoffs.push(backoff);
                }
            }
            lower_grams = grams;
            trie.push(words, contexts).expect("every suffix is listed");
            probabilities.push(level_probabilities);
            backoffs.push(level_backoffs);
        }
        backoffs.pop();
        Ok(Model { vocabulary: self.vocabulary.clone(), trie, probabilities, backoffs, taught: Vec::new() })
    }
}

impl Listing for DiskModel {
    fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.vocabulary
    }

    fn sizes(&self) -> Vec<usize> {
        self.sizes.clone()
    }

    fn batches(&self, n: usize) -> Result<Batches<'_>> {
        let mut entries = self.entries(n)?;
        Ok(Box::new(move || {
            let mut batch = Vec::new();
            while batch.len() < ENTRIES_PER_BATCH
                && let Some(entry) = entries.next()?
            {
                batch.push(entry);
            }
            Ok(batch)
        }))
    }
}

/// Reads the listed grams of one length.
struct Entries {
    n: usize,
    probabilities: Reader<Gram, (f64, bool)>,
    backoffs: Option<Reader<Gram, f64>>,
}

impl Entries {
    #[inline]
    fn next(&mut self) -> Result<Option<Listed>> {
        while let Some((gram, (probability, is_kept))) = self.probabilities.next()? {
            let backoff = match &mut self.backoffs {
                Some(backoffs) => backoffs.next_at(gram)?.unwrap_or(1.0),
                None => 1.0,
            };
            if self.n == 1 && gram.last() == WordId::START {
                return Ok(Some((gram, 0.0, backoff)));
            }
            if is_kept || self.n == 1 {
                return Ok(Some((gram, probability, backoff)));
            }
        }
        Ok(None)
    }
}
