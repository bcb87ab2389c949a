//! Keeps a corpus of edits in step with its source, as `corpus/derive.rs` does a corpus of sentences.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::augment::spelled_text::SpelledText;
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::{Case, Morpheme};
use crate::ngram::WordId;
use crate::store::{
    Content, Corpus, Interner, Lexemes, Object, Origin, SentenceId, SlotId, Slots, SlottedSentence, StoredChoice,
    StoredSentence,
};
use crate::workspace::Job;
use crate::workspace::corpus::{CorpusChanged, Ledger};

/// A sentence may have hundreds of edits.
const SENTENCES_PER_BATCH: usize = 512;

/// How the edits of one source sentence are made and stored.
pub trait Editing: Sync {
    type Edits: Send;

    /// Is called on all cores.
    fn make(&self, source: &SourceSentence<'_>) -> Self::Edits;

    fn store(&self, source: &SourceSentence<'_>, edits: Self::Edits, writer: &mut EditWriter<'_>) -> Result<()>;
}

pub struct SourceSentence<'a> {
    pub stored: &'a StoredSentence,
    pub morphemes: Vec<&'a Morpheme>,
    pub words: Vec<WordId>,
    pub spelled: SpelledText,
}

/// The source sentences whose edits must go, and those that have none yet.
pub struct Due {
    pub gone: Vec<SentenceId>,
    pub new: Vec<SentenceId>,
}

impl Due {
    /// For a corpus that edits the sentences of `source`.
    pub fn of(job: &Job<'_>, corpus: &Object, source: &Corpus) -> Result<Due> {
        let seen = job.db.origin_ids(corpus.id)?;
        let mut present = job.db.sentence_ids(source.id())?;
        present.sort_unstable();
        let only_in = |these: &[SentenceId], those: &[SentenceId]| {
            these.iter().copied().filter(|id| those.binary_search(id).is_err()).collect()
        };
        Ok(Due { gone: only_in(&seen, &present), new: only_in(&present, &seen) })
    }

    /// Edits the new sentences, and drops the edits of those that are gone.
    pub fn edit(self, job: &Job<'_>, corpus: &Object, how: &impl Editing) -> Result<CorpusChanged> {
        let mut lexemes = Lexemes::default();
        self.follow(job, corpus, |ids, writer| {
            let sentences = job.db.sentences(ids, &mut lexemes)?;
            let make = |stored| {
                let morphemes = lexemes.morphemes(stored);
                let spelled = SpelledText::new(&stored.text, &morphemes);
                let source = SourceSentence { stored, morphemes, words: lexemes.words(stored), spelled };
                (how.make(&source), source)
            };
            for (edits, source) in sentences.par_iter().map(make).collect::<Vec<_>>() {
                how.store(&source, edits, writer)?;
            }
            Ok(())
        })
    }

    /// As [`Due::edit`], for edits that are not made from stored sentences. `add` stores those of a batch.
    pub fn follow(
        self,
        job: &Job<'_>,
        corpus: &Object,
        mut add: impl FnMut(&[SentenceId], &mut EditWriter<'_>) -> Result<()>,
    ) -> Result<CorpusChanged> {
        let mut writer = EditWriter::new(job, corpus)?;
        for source in self.gone {
            writer.remove(source)?;
        }
        let progress = job.progress(&format!("Making {}", corpus.name), self.new.len());
        for batch in self.new.chunks(SENTENCES_PER_BATCH) {
            add(batch, &mut writer)?;
            progress.advance(batch.len());
        }
        writer.finish()
    }
}

/// Stores edits, and keeps their corpus's counts, totals and fingerprint in step.
pub struct EditWriter<'a> {
    pub job: &'a Job<'a>,
    pub corpus: &'a Object,
    content: Content,
    interner: Interner<'a>,
    ledger: Ledger,
    /// Those that were met in this run.
    slots: Slots,
    slot_ids: FxHashMap<Digest, SlotId>,
    /// How many more places use each slot.
    slot_uses: BTreeMap<SlotId, i64>,
}

impl<'a> EditWriter<'a> {
    fn new(job: &'a Job<'a>, corpus: &'a Object) -> Result<Self> {
        Ok(EditWriter {
            job,
            corpus,
            content: job.db.corpus(corpus.clone())?.shape.content,
            interner: Interner::new(&job.db),
            ledger: Ledger::new(job),
            slots: Slots::default(),
            slot_ids: FxHashMap::default(),
            slot_uses: BTreeMap::new(),
        })
    }

    pub fn word(&mut self, text: &str) -> Result<WordId> {
        self.interner.word(text)
    }

    /// The caller then stores a variant for each of its edits.
    pub fn add_origin(&mut self, origin: &Origin, text: &str) -> Result<()> {
        self.ledger.add_origin(origin, 1);
        self.job.db.insert_origin(self.corpus.id, origin, text)
    }

    /// Finds the slot with this digest. `choices` is called only for one that this run has not met.
    pub fn slot(
        &mut self,
        digest: Digest,
        original: &str,
        case: Option<Case>,
        choices: impl FnOnce(&mut Self) -> Result<Vec<StoredChoice>>,
    ) -> Result<SlotId> {
        if let Some(&id) = self.slot_ids.get(&digest) {
            return Ok(id);
        }
        let choices = choices(self)?;
        let id = self.job.db.slot_id(self.corpus.id, digest, original, case, &choices)?;
        self.slots.remember(id, &choices);
        self.slot_ids.insert(digest, id);
        Ok(id)
    }

    pub fn add_slotted(&mut self, sentence: &SlottedSentence, text: &str) -> Result<()> {
        self.count_slotted(sentence, 1);
        self.job.db.insert_slotted(self.corpus.id, sentence, text)
    }

    fn remove(&mut self, source: SentenceId) -> Result<()> {
        let db = &self.job.db;
        if self.content == Content::Slots {
            let sentence = db.slotted(self.corpus.id, source, &mut self.slots)?;
            self.count_slotted(&sentence, -1);
        } else {
            self.ledger.add_origin(&db.origin(self.corpus.id, source)?, -1);
        }
        db.delete_origin(self.corpus.id, source)
    }

    /// `sign` is 1 for a sentence that comes, and −1 for one that goes.
    fn count_slotted(&mut self, sentence: &SlottedSentence, sign: i64) {
        for &(_, _, slot) in &sentence.places {
            *self.slot_uses.entry(slot).or_default() += sign;
        }
        self.ledger.add_slotted(sentence, &self.slots, sign);
    }

    fn finish(mut self) -> Result<CorpusChanged> {
        // Each slot's words are counted once, however many places have come to use it.
        for (&slot, &change) in self.slot_uses.iter().filter(|(_, change)| **change != 0) {
            self.ledger.counts.add_replacements(self.slots.edits(slot), change);
            self.job.db.change_slot_uses(slot, change)?;
        }
        self.job.stage("Storing counts");
        self.ledger.counts.apply(&self.job.db, self.corpus.id)?;
        self.job.finish(self.corpus, self.ledger.save_totals(self.job, self.corpus)?)?;
        CorpusChanged::new(self.job, &self.corpus.name, self.ledger.turnover)
    }
}
