//! Keeps a corpus of edits in step with its source.

use std::ops::Range;

use crate::error::Result;
use crate::japanese::{Morpheme, fold_text, fold_word};
use crate::store::{Corpus, Object, SentenceId};
use crate::workspace::Job;
use crate::workspace::corpus::{CorpusChanged, Tally};

pub struct EditWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    /// The caller adds to it all that it stores or deletes.
    pub tally: Tally,
}

impl<'a> EditWriter<'a> {
    /// Also returns the source sentences that are gone, and those that are new.
    pub fn begin(
        job: &'a Job<'a>,
        corpus: &'a Object,
        source: &Corpus,
    ) -> Result<(Self, Vec<SentenceId>, Vec<SentenceId>)> {
        let seen = job.db.origin_ids(corpus.id)?;
        let mut present = job.db.sentence_ids(source.id())?;
        present.sort_unstable();
        let only_in = |these: &[SentenceId], those: &[SentenceId]| {
            these.iter().copied().filter(|id| those.binary_search(id).is_err()).collect()
        };
        Ok((EditWriter { job, corpus, tally: Tally::default() }, only_in(&seen, &present), only_in(&present, &seen)))
    }

    pub fn finish(mut self) -> Result<CorpusChanged> {
        self.job.finish(self.corpus, self.tally.apply(self.job, self.corpus)?)?;
        CorpusChanged::new(self.job, &self.corpus.name, self.tally.turnover)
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
