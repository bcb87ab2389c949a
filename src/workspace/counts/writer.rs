//! Stores a stream of counts in bounded memory.

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{Gram, WordId};
use crate::store::{CountTable, Interner, Object, STORED_ORDER, Words};
use crate::workspace::Job;
use crate::workspace::corpus::CountDelta;

/// About 250 MB of entries, which are then sorted and written in key order.
const ENTRIES_PER_FLUSH: usize = 8 << 20;

/// What is stored of a corpus of counts beside them.
#[derive(Serialize, Deserialize)]
pub struct CountsDetails {
    /// The sum of the counts of each order, kept or not. Only an imported table has them.
    pub totals: Option<[f64; STORED_ORDER]>,
}

pub struct CountWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    interner: Interner<'a>,
    delta: CountDelta,
    waiting: usize,
}

impl<'a> CountWriter<'a> {
    pub fn new(job: &'a Job<'a>, corpus: &'a Object) -> Self {
        CountWriter { job, corpus, interner: Interner::new(&job.db), delta: CountDelta::default(), waiting: 0 }
    }

    pub fn word(&mut self, text: &str) -> Result<WordId> {
        self.interner.word(text)
    }

    /// Takes one to three words.
    pub fn add(&mut self, words: &[WordId], count: i64) -> Result<()> {
        self.delta.add(CountTable::NGRAMS[words.len() - 1], Gram::of(words), count);
        self.waiting += 1;
        if self.waiting < ENTRIES_PER_FLUSH { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<()> {
        (self.waiting, self.interner) = (0, Interner::new(&self.job.db));
        self.delta.apply(&self.job.db, self.corpus.id)
    }

    /// Returns the digest of all that is stored.
    pub fn finish(mut self) -> Result<Digest> {
        self.flush()?;
        counts_digest(self.job, &self.job.db.words()?, &self.job.db.object(self.corpus.id)?)
    }
}

/// Covers a corpus of counts: its n-grams, its totals, and the words that it was chosen by.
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
    Ok(digest)
}
