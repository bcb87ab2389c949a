//! Makes the index of a corpus's words, and keeps it current.

use serde::{Deserialize, Serialize};

use super::SENTENCES_PER_BATCH;
use crate::error::{Error, Result};
use crate::store::{Content, Indexer, Kind, Object, SentenceId};
use crate::workspace::{Job, Operation};

/// Index a corpus's words, so that SQL and the search page find their places at once.
///
/// The index serves the views `occurrences` and `dependency_pairs`, and follows every change to the corpus.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct IndexCorpus {
    /// The corpus
    pub name: String,
    /// Remove the index instead
    #[arg(long)]
    pub drop: bool,
}

impl IndexCorpus {
    /// Makes the index, or makes it again.
    pub fn new(name: impl Into<String>) -> Self {
        IndexCorpus { name: name.into(), drop: false }
    }
}

/// What [`IndexCorpus`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusIndexed {
    /// The corpus.
    pub name: String,
    /// Whether it now has an index.
    pub indexed: bool,
    /// How many words it has.
    pub words: u64,
}

impl Operation for IndexCorpus {
    type Output = CorpusIndexed;
    const COMMAND: &'static str = "corpus index";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusIndexed> {
        let corpus = job.db.corpus(job.peek(Kind::Corpus, &self.name)?)?;
        if self.drop && !job.db.wants_index(corpus.id())? {
            job.warn(format!("{} had no index", corpus.object));
        }
        if !self.drop && corpus.shape.content != Content::Sentences {
            return Err(Error::input(format!(
                "{} has no sentences of its own to index; the view `ngrams` finds its words",
                corpus.object
            )));
        }
        job.db.set_wants_index(corpus.id(), !self.drop)?;
        reindex(job, &corpus.object)?;
        Ok(CorpusIndexed { name: self.name.clone(), indexed: !self.drop, words: corpus.words })
    }
}

/// Writes the index anew if one is wanted, and otherwise leaves none.
pub fn reindex(job: &Job<'_>, corpus: &Object) -> Result<()> {
    job.db.delete_index(corpus.id)?;
    if !job.db.wants_index(corpus.id)? {
        return Ok(());
    }
    let mut sentences = job.db.sentence_ids(corpus.id)?;
    sentences.sort_unstable();
    post(job, corpus, &sentences)
}

/// Takes the first and last sentence that have just come, and those that have gone, once the corpus's totals have changed.
pub fn keep_index_current(
    job: &Job<'_>,
    corpus: &Object,
    added: Option<(SentenceId, SentenceId)>,
    removed: &[SentenceId],
) -> Result<()> {
    if !job.db.wants_index(corpus.id)? {
        return Ok(());
    }
    let dead = job.db.unposted_sentences(corpus.id)? + removed.len() as u64;
    if !job.db.has_index(corpus.id)? || dead > job.db.corpus(corpus.clone())?.sentences {
        return reindex(job, corpus);
    }
    job.db.unpost(corpus.id, removed)?;
    let added: Vec<SentenceId> = added.into_iter().flat_map(|(first, last)| first.0..=last.0).map(SentenceId).collect();
    post(job, corpus, &added)
}

fn post(job: &Job<'_>, corpus: &Object, sentences: &[SentenceId]) -> Result<()> {
    let progress = job.progress(&format!("Indexing {}", corpus.name), sentences.len());
    job.db.in_bulk(sentences.len(), || {
        let mut indexer = Indexer::new(&job.db, corpus.id)?;
        for batch in sentences.chunks(SENTENCES_PER_BATCH) {
            indexer.add(batch)?;
            progress.advance(batch.len());
        }
        indexer.finish()
    })
}
