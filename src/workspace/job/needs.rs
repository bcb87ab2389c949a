//! Estimates of the memory that steps need, in bytes. `benches/memory.py` sets them beside measured peaks.
//!
//! Those that are made from a number of words assume as many distinct n-grams as 17M words of written
//! Japanese have. A larger corpus repeats itself more, and so needs less.

use crate::error::Result;
use crate::ngram::{GeneratedCounting, Listing};
use crate::store::{Content, Corpus, CountTable};
use crate::workspace::Job;

/// Distinct n-grams of each length, for each word of text. Longer ones are nearly all distinct.
const DISTINCT_SHARES: [f64; 5] = [0.01, 0.14, 0.42, 0.64, 0.76];

/// No corpus gives a model more n-grams than this.
pub fn most_ngrams(job: &Job<'_>, corpus: &Corpus, order: usize, generated: GeneratedCounting) -> Result<u64> {
    let order = order as u64;
    Ok(match corpus.shape.content {
        Content::Counts => listed_ngrams(job, corpus)?,
        // A new word lies in n grams of each length n.
        Content::Variants | Content::Slots if generated == GeneratedCounting::Changed => {
            corpus.sentences * order * (order + 1) / 2
        }
        // Unigrams are too few to matter.
        _ => (corpus.words + corpus.sentences) * (order - 1).max(1),
    })
}

/// About how many n-grams some corpora of text or of counts have.
pub fn usual_ngrams<'c>(job: &Job<'_>, corpora: impl IntoIterator<Item = &'c Corpus>, order: usize) -> Result<u64> {
    let per_word: f64 = (0..order).map(|index| DISTINCT_SHARES.get(index).unwrap_or(&1.0)).sum();
    let mut ngrams = 0;
    for corpus in corpora {
        ngrams += match corpus.shape.content {
            Content::Counts => listed_ngrams(job, corpus)?,
            _ => (corpus.words as f64 * per_word) as u64,
        };
    }
    Ok(ngrams)
}

fn listed_ngrams(job: &Job<'_>, corpus: &Corpus) -> Result<u64> {
    CountTable::NGRAMS.into_iter().map(|table| job.db.count_rows(corpus.id(), table)).sum()
}

/// Counting and estimating in memory.
pub fn estimating(ngrams: u64) -> u64 {
    135 * ngrams
}

/// A finished model, with the lists that grow while it is read.
pub fn holding(ngrams: usize) -> u64 {
    50 * ngrams as u64
}

/// A model and its compiled form, with the columns from which that is packed.
pub fn compiling(ngrams: usize) -> u64 {
    75 * ngrams as u64
}

/// Loading a model that is stored as an array.
pub fn unpacking(ngrams: usize) -> u64 {
    50 * ngrams as u64
}

/// A model and the lists from which another is made of it.
pub fn reshaping(ngrams: usize) -> u64 {
    130 * ngrams as u64
}

pub fn mixing(models: &[&dyn Listing]) -> u64 {
    140 * models.iter().flat_map(|model| model.sizes()).sum::<usize>() as u64
}

pub fn reading_arpa(ngrams: usize) -> u64 {
    (ngrams as u64).saturating_mul(100)
}

pub fn scoring(tokens: usize) -> u64 {
    250 * tokens as u64
}

pub fn network(weights: usize) -> u64 {
    12 * weights as u64
}

pub fn training_network(tokens: u64, vocabulary_size: usize) -> u64 {
    30 * tokens + 6000 * vocabulary_size as u64
}

/// `ngrams` are those of the result and of the back-off models that it is mixed with.
pub fn converting(ngrams: usize) -> u64 {
    (ngrams as u64).saturating_mul(150)
}

pub fn training_plsa(frames: usize, terms: usize, topics: u16) -> u64 {
    120 * frames as u64 + 26 * terms as u64 * u64::from(topics)
}

pub fn training_neighbours(job: &Job<'_>, corpora: &[Corpus]) -> Result<u64> {
    Ok(60 * usual_ngrams(job, corpora, 3)?)
}

/// The search of `lm auto`, most of which is the task's words with their substitutes.
pub fn searching(job: &Job<'_>, task: &[Corpus], background: &[Corpus], order: usize) -> Result<u64> {
    let words: u64 = task.iter().map(|corpus| corpus.words).sum();
    let substituted = 260 * words * (order * (order + 1) / 2) as u64;
    let ngrams = usual_ngrams(job, background, order)?;
    // The background is estimated first, and then only held.
    Ok((150 * ngrams).max(substituted + 50 * ngrams))
}

impl Job<'_> {
    /// For a method that estimates models of these corpora in memory.
    pub(crate) fn require_room_to_estimate<'c>(
        &self,
        step: &str,
        corpora: impl IntoIterator<Item = &'c Corpus>,
        order: usize,
    ) -> Result<()> {
        self.db.budget.require(step, estimating(usual_ngrams(self, corpora, order)?))
    }
}
