//! Keeps a corpus of edits in step with its source.

use std::ops::Range;

use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::{Morpheme, fold_text, fold_word};
use crate::store::{Corpus, Object, Origin, SentenceId};
use crate::workspace::Job;
use crate::workspace::corpus::{CorpusChanged, CountDelta, Turnover};

pub struct EditWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    delta: CountDelta,
    turnover: Turnover,
    net_words: i64,
    fingerprint: Digest,
}

impl<'a> EditWriter<'a> {
    /// Drops what came from sentences that are gone, and returns the sentences that are new.
    pub fn begin(job: &'a Job<'a>, corpus: &'a Object, source: &Corpus) -> Result<(Self, Vec<SentenceId>)> {
        let (delta, turnover) = (CountDelta::default(), Turnover::default());
        let mut writer = EditWriter { job, corpus, delta, turnover, net_words: 0, fingerprint: corpus.fingerprint };
        let seen = job.db.origin_ids(corpus.id)?;
        let mut present = job.db.sentence_ids(source.id())?;
        present.sort_unstable();
        for &gone in seen.iter().filter(|id| present.binary_search(id).is_err()) {
            let origin = job.db.origin(corpus.id, gone)?;
            job.db.delete_origin(corpus.id, gone)?;
            writer.delta.add_edits(&origin, -1);
            writer.turnover.removed += origin.edits.len() as u64;
            writer.net_words -= origin.edited_words() as i64;
            writer.fingerprint -= origin.digest;
        }
        present.retain(|id| seen.binary_search(id).is_err());
        Ok((writer, present))
    }

    /// Counts an origin that the caller has stored.
    pub fn added(&mut self, origin: &Origin) {
        self.delta.add_edits(origin, 1);
        self.turnover.added += origin.edits.len() as u64;
        self.net_words += origin.edited_words() as i64;
        self.fingerprint += origin.digest;
    }

    pub fn finish(mut self) -> Result<CorpusChanged> {
        let (job, Turnover { added, removed }) = (self.job, self.turnover);
        job.stage("Storing counts");
        self.delta.apply(&job.db, self.corpus.id)?;
        job.db.add_to_totals(self.corpus.id, added as i64 - removed as i64, self.net_words)?;
        job.finish(self.corpus, self.fingerprint)?;
        CorpusChanged::new(job, &self.corpus.name, self.turnover)
    }
}

/// A sentence's text with the characters of each word, so that a view can show any edit in place.
pub struct Layout {
    pub text: String,
    words: Vec<Range<usize>>,
}

impl Layout {
    /// Uses the text as it was written if its characters line up with the words, and else the words.
    pub fn new(written: &str, words: &[&Morpheme]) -> Layout {
        let folded: Vec<char> = fold_word(&fold_text(written)).chars().collect();
        let mut at = 0;
        let mut locate = |word: &&Morpheme| {
            at += folded[at..].iter().take_while(|&&c| c == ' ').count();
            let length = word.surface().chars().count();
            let found = folded.get(at..at + length)?.iter().copied().eq(word.surface().chars());
            at += length;
            found.then_some(at - length..at)
        };
        let located: Option<Vec<_>> = words.iter().map(&mut locate).collect();
        // Tokens read better without their spaces, which an edit of several words would lack.
        match located.filter(|_| folded.len() == written.chars().count() && !written.contains('\0')) {
            Some(words) if words.len() < 2 || words.windows(2).any(|pair| pair[0].end == pair[1].start) => {
                Layout { text: written.to_owned(), words }
            }
            _ => {
                let next = |at: &mut usize, word: &&Morpheme| {
                    let end = *at + word.surface().chars().count();
                    Some(std::mem::replace(at, end)..end)
                };
                Layout {
                    text: words.iter().map(|word| word.surface()).collect(),
                    words: words.iter().scan(0, next).collect(),
                }
            }
        }
    }

    /// The characters of a span of at least one word.
    pub fn characters(&self, span: &Range<usize>) -> Range<usize> {
        self.words[span.start].start..self.words[span.end - 1].end
    }
}
