//! Keeps a corpus of edits in step with its source.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::error::Result;
use crate::japanese::{Morpheme, fold_text, fold_word};
use crate::store::{Corpus, Object, SentenceId, SlotId, Slots, SlottedSentence};
use crate::workspace::Job;
use crate::workspace::corpus::{CorpusChanged, Tally};

pub struct EditWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    /// The caller adds to it all that it stores or deletes.
    pub tally: Tally,
    /// How many more places use each slot.
    slot_uses: BTreeMap<SlotId, i64>,
}

impl<'a> EditWriter<'a> {
    pub fn new(job: &'a Job<'a>, corpus: &'a Object) -> Self {
        EditWriter { job, corpus, tally: Tally::new(job), slot_uses: BTreeMap::new() }
    }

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
        Ok((EditWriter::new(job, corpus), only_in(&seen, &present), only_in(&present, &seen)))
    }

    /// `sign` is 1 for a sentence that comes, and −1 for one that goes.
    pub fn count_slotted(&mut self, sentence: &SlottedSentence, slots: &Slots, sign: i64) {
        for &(_, _, slot) in &sentence.places {
            *self.slot_uses.entry(slot).or_default() += sign;
        }
        self.tally.add_slotted(sentence, slots, sign);
    }

    /// Counts each slot's words once, however many places have come to use it.
    pub fn finish_slots(&mut self, slots: &Slots) -> Result<()> {
        for (slot, change) in std::mem::take(&mut self.slot_uses).into_iter().filter(|(_, change)| *change != 0) {
            self.tally.counts.add_replacements(slots.edits(slot), change);
            self.job.db.change_slot_uses(slot, change)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<CorpusChanged> {
        self.job.stage("Storing counts");
        self.tally.counts.apply(&self.job.db, self.corpus.id)?;
        self.job.finish(self.corpus, self.tally.save_totals(self.job, self.corpus)?)?;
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
