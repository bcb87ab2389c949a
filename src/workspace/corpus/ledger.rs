//! The net effect of adding and removing sentences on all that a corpus derives from them.
//! Writers apply it, and `check` compares it with what is stored.

use super::CountDelta;
use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{Edit, WordId};
use crate::store::{CorpusDelta, Object, Origin, Slots, SlottedSentence, StoredPair};
use crate::workspace::Job;

/// In every method, `sign` is 1 for what comes and −1 for what goes.
pub struct Ledger {
    pub counts: CountDelta,
    pub turnover: CorpusDelta,
    pub fingerprint: Digest,
}

impl Ledger {
    pub fn new(job: &Job<'_>) -> Self {
        Ledger { counts: CountDelta::new(job.db.budget), turnover: CorpusDelta::default(), fingerprint: Digest::EMPTY }
    }

    pub fn add_sentence(&mut self, words: Vec<WordId>, pairs: &[StoredPair], digest: Digest, sign: i64) {
        self.add_totals(1, words.len(), digest, sign);
        self.counts.add_pairs(pairs, sign);
        self.counts.add_sentence(words, sign);
    }

    pub fn add_origin(&mut self, origin: &Origin, sign: i64) {
        self.counts.add_edits(origin, sign);
        self.add_totals(origin.edits.len(), edited_words(&origin.words, &origin.edits), origin.digest, sign);
    }

    /// Counts are left to the caller, which can add each slot's once.
    pub fn add_slotted(&mut self, sentence: &SlottedSentence, slots: &Slots, sign: i64) {
        let edits = || sentence.places.iter().map(|&(_, _, slot)| slots.edits(slot));
        let words = edits().map(|edits| edited_words(&sentence.words, edits)).sum();
        self.add_totals(edits().map(<[Edit]>::len).sum(), words, sentence.digest, sign);
    }

    fn add_totals(&mut self, sentences: usize, words: usize, digest: Digest, sign: i64) {
        if sign > 0 {
            self.turnover.sentences_added += sentences as u64;
            self.turnover.words_added += words as u64;
            self.fingerprint += digest;
        } else {
            self.turnover.sentences_removed += sentences as u64;
            self.turnover.words_removed += words as u64;
            self.fingerprint -= digest;
        }
    }

    /// Writes the totals, and returns the corpus's new fingerprint.
    pub fn save_totals(&self, job: &Job<'_>, corpus: &Object) -> Result<Digest> {
        job.db.change_totals(corpus.id, self.turnover)?;
        let fingerprint = [corpus.fingerprint, self.fingerprint].into_iter().sum();
        job.db.save_fingerprint(corpus.id, fingerprint)?;
        Ok(fingerprint)
    }
}

/// The total length of the edited sentences.
fn edited_words(source: &[WordId], edits: &[Edit]) -> usize {
    edits.iter().map(|edit| source.len() - edit.span.len() + edit.words.len()).sum()
}
