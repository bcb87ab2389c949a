//! Stores a stream of counts in bounded memory.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{Gram, WordId};
use crate::store::{Corpus, CountTable, Interner, Object, STORED_ORDER, Words};
use crate::workspace::Job;
use crate::workspace::corpus::CountDelta;

/// What is stored of a corpus of counts beside them.
#[derive(Serialize, Deserialize)]
pub struct CountsDetails {
    /// The sum of the counts of each order, kept or not. Only an imported table has them.
    pub totals: Option<[f64; STORED_ORDER]>,
    /// Whether it has ever been given case frames.
    #[serde(default)]
    pub has_frames: bool,
    /// By the digest of its lines, each batch that is in the table (1) or was taken from it (−1).
    #[serde(default)]
    pub batches: BTreeMap<Digest, i64>,
    /// Whether any batch came or went after the import.
    #[serde(default)]
    pub is_changed: bool,
}

impl CountsDetails {
    pub fn of(job: &Job<'_>, corpus: &Corpus) -> Result<CountsDetails> {
        job.db.details(corpus.id())
    }
}

/// For counts that are generated.
pub struct CountWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    interner: Interner<'a>,
    delta: CountDelta,
}

impl<'a> CountWriter<'a> {
    pub fn new(job: &'a Job<'a>, corpus: &'a Object) -> Self {
        CountWriter { job, corpus, interner: Interner::new(&job.db), delta: CountDelta::new(job.db.budget) }
    }

    pub fn word(&mut self, text: &str) -> Result<WordId> {
        self.interner.word(text)
    }

    /// Takes one to three words.
    pub fn add(&mut self, words: &[WordId], count: i64) {
        self.delta.add(CountTable::NGRAMS[words.len() - 1], Gram::of(words), count);
    }

    /// Returns the digest of all that is stored.
    pub fn finish(mut self) -> Result<Digest> {
        self.delta.apply(&self.job.db, self.corpus.id)?;
        counts_digest(self.job, &self.job.db.words()?, &self.job.db.object(self.corpus.id)?)
    }
}

/// Covers a corpus of counts: its n-grams and case frames, its totals, and the words that it was chosen by.
pub fn counts_digest(job: &Job<'_>, words: &Words, corpus: &Object) -> Result<Digest> {
    let details: CountsDetails = job.db.details(corpus.id)?;
    let mut digest = Digest::of_json(&serde_json::to_value(details.totals)?);
    digest += job.db.parameters(corpus.id)?.iter().map(crate::augment::Parameter::digest).sum();
    for (n, table) in (1..).zip(CountTable::NGRAMS) {
        job.db.for_each_count(corpus.id, table, |gram, count| {
            digest += gram.words(n).map(|word| words.text(word)).fold(Digest(count as u64), Digest::with_bytes);
            Ok(())
        })?;
    }
    job.db.for_each_count(corpus.id, CountTable::Frames, |frame, count| {
        let start = Digest(count as u64).with(frame.first(3).0.into());
        digest += frame.words(2).map(|word| words.text(word)).fold(start, Digest::with_bytes);
        Ok(())
    })?;
    Ok(digest)
}
