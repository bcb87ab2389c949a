//! Turns a corpus of changes to words into one of changes to tokens.
//!
//! A change may move the cuts around it, so each changed sentence is cut whole and compared with
//! its source.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::edits::EditWriter;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::tokenizer::Tokenizer;
use crate::ngram::{Edit, WordId};
use crate::store::{
    Content, Corpus, Interner, Object, Origin, SentenceId, SlotId, SlotRecord, Slots, SlottedSentence, StoredChoice,
    Words,
};
use crate::workspace::Job;
use crate::workspace::corpus::CorpusChanged;

const SENTENCES_PER_BATCH: usize = 256;

/// A change to the characters of a text.
struct TextEdit {
    characters: Range<usize>,
    text: String,
}

/// The same change to its tokens. It has at least one new token.
struct TokenEdit {
    span: Range<usize>,
    tokens: Vec<String>,
}

/// A source sentence with its changes, in the order in which they are stored.
struct Changes {
    source: SentenceId,
    digest: Digest,
    text: String,
    edits: Vec<TextEdit>,
    /// For substitutions, the slot of each place.
    slots: Vec<SlotId>,
}

impl Changes {
    fn cut(&self, tokenizer: &Tokenizer) -> (Vec<String>, Vec<TokenEdit>) {
        let tokens = tokenizer.cut(&self.text);
        let offsets: Vec<usize> = self.text.char_indices().map(|(at, _)| at).collect();
        let offset = |character: usize| offsets.get(character).copied().unwrap_or(self.text.len());
        let cut_edit = |TextEdit { characters, text }: &TextEdit| {
            let edited = [&self.text[..offset(characters.start)], text, &self.text[offset(characters.end)..]].concat();
            difference(&tokens, tokenizer.cut(&edited))
        };
        let edits = self.edits.iter().map(cut_edit).collect();
        (tokens, edits)
    }
}

fn difference(old: &[String], mut new: Vec<String>) -> TokenEdit {
    let same_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let start = same_start.min(new.len().saturating_sub(1));
    let same_end = old[start..].iter().rev().zip(new[start..].iter().skip(1).rev()).take_while(|(a, b)| a == b).count();
    new.truncate(new.len() - same_end);
    TokenEdit { span: start..old.len() - same_end, tokens: new.split_off(start) }
}

/// Cuts the sentences of `edits` that are new or have changed, and drops those that are gone.
pub fn follow(job: &Job<'_>, edits: &Corpus, corpus: &Object, tokenizer: &Tokenizer) -> Result<CorpusChanged> {
    // A stale corpus may get other sentence ids and no other content, which nothing else would show.
    if job.db.is_outdated(edits.id())? {
        job.db.lose_arrangement(corpus.id)?;
    }
    let mut follower = Follower {
        job,
        edits,
        corpus,
        words: job.db.words()?,
        interner: Interner::new(&job.db),
        writer: EditWriter::new(job, corpus),
        records: BTreeMap::new(),
        slots: Slots::default(),
    };
    // An origin here has the digest of the one that it was cut from.
    let mut new: BTreeMap<SentenceId, Digest> = job.db.origin_digests(edits.id())?.into_iter().collect();
    for (source, digest) in job.db.origin_digests(corpus.id)? {
        if new.get(&source) == Some(&digest) {
            new.remove(&source);
        } else {
            follower.remove(source)?;
        }
    }
    let new: Vec<(SentenceId, Digest)> = new.into_iter().collect();
    let progress = job.progress(&format!("Making {}", corpus.name), new.len());
    for batch in new.chunks(SENTENCES_PER_BATCH) {
        let changes =
            batch.iter().map(|&(source, digest)| follower.read(source, digest)).collect::<Result<Vec<_>>>()?;
        let cut: Vec<_> = changes.par_iter().map(|changes| changes.cut(tokenizer)).collect();
        for (changes, (tokens, token_edits)) in changes.iter().zip(cut) {
            follower.insert(changes, &tokens, &token_edits)?;
        }
        progress.advance(batch.len());
    }
    follower.writer.finish_slots(&follower.slots)?;
    follower.writer.finish()
}

struct Follower<'a> {
    job: &'a Job<'a>,
    edits: &'a Corpus,
    corpus: &'a Object,
    words: Words,
    interner: Interner<'a>,
    writer: EditWriter<'a>,
    /// The slots of the corpus of words.
    records: BTreeMap<SlotId, SlotRecord>,
    /// Those of the corpus of tokens.
    slots: Slots,
}

impl Follower<'_> {
    fn has_slots(&self) -> bool {
        self.edits.shape.content == Content::Slots
    }

    fn remove(&mut self, source: SentenceId) -> Result<()> {
        let db = &self.job.db;
        if self.has_slots() {
            let sentence = db.slotted(self.corpus.id, source, &mut self.slots)?;
            self.writer.count_slotted(&sentence, &self.slots, -1);
        } else {
            self.writer.tally.add_origin(&db.origin(self.corpus.id, source)?, -1);
        }
        db.delete_origin(self.corpus.id, source)
    }

    fn read(&mut self, source: SentenceId, digest: Digest) -> Result<Changes> {
        let db = &self.job.db;
        let text = db.origin_text(self.edits.id(), source)?;
        let mut changes = Changes { source, digest, text, edits: Vec::new(), slots: Vec::new() };
        if !self.has_slots() {
            let variants = db.variant_texts(self.edits.id(), source)?;
            changes.edits = variants.into_iter().map(|(characters, text)| TextEdit { characters, text }).collect();
            return Ok(changes);
        }
        for (_, character, slot) in db.slot_places(self.edits.id(), source)? {
            if let std::collections::btree_map::Entry::Vacant(entry) = self.records.entry(slot) {
                entry.insert(db.slot_record(slot)?);
            }
            for StoredChoice(_, _, _, words, _, replaced) in &self.records[&slot].choices {
                let text = words.iter().map(|&word| self.words.text(WordId(word))).collect();
                changes.edits.push(TextEdit { characters: character..character + replaced, text });
            }
            changes.slots.push(slot);
        }
        Ok(changes)
    }

    fn ids(&mut self, tokens: &[String]) -> Result<Vec<WordId>> {
        tokens.iter().map(|token| self.interner.word(token)).collect()
    }

    fn insert(&mut self, changes: &Changes, tokens: &[String], edits: &[TokenEdit]) -> Result<()> {
        if self.has_slots() {
            return self.insert_slotted(changes, tokens, edits);
        }
        let db = &self.job.db;
        let mut origin = Origin { words: self.ids(tokens)?, ..db.origin(self.edits.id(), changes.source)? };
        for (edit, TokenEdit { span, tokens }) in origin.edits.iter_mut().zip(edits) {
            *edit = Edit { span: span.clone(), words: self.ids(tokens)?, weight: edit.weight };
        }
        db.insert_origin(self.corpus.id, &origin, &changes.text)?;
        db.copy_variants(self.edits.id(), self.corpus.id, &origin)?;
        self.writer.tally.add_origin(&origin, 1);
        Ok(())
    }

    /// A slot's choices all begin at one place, so those of a word may become several slots. The
    /// views put a choice into the text by characters, which are here those of the tokens.
    fn insert_slotted(&mut self, changes: &Changes, tokens: &[String], edits: &[TokenEdit]) -> Result<()> {
        let length = |tokens: &[String]| tokens.iter().map(|token| token.chars().count()).sum::<usize>();
        let mut sentence = SlottedSentence {
            source: changes.source,
            digest: changes.digest,
            words: self.ids(tokens)?,
            places: Vec::new(),
        };
        let mut edits = edits.iter();
        for slot in &changes.slots {
            let record = &self.records[slot];
            let mut by_start: BTreeMap<usize, (Digest, Vec<StoredChoice>)> = BTreeMap::new();
            for (rank, (&StoredChoice(weight, cosine, replacement, ..), edit)) in
                record.choices.iter().zip(&mut edits).enumerate()
            {
                let ids = edit.tokens.iter().map(|token| Ok(self.interner.word(token)?.0)).collect::<Result<_>>()?;
                let characters = length(&tokens[edit.span.clone()]);
                let (digest, choices) = by_start.entry(edit.span.start).or_insert((record.digest, Vec::new()));
                let placed = digest.with(rank as u64).with(edit.span.len() as u64).with(characters as u64);
                *digest = edit.tokens.iter().fold(placed, Digest::with_bytes);
                choices.push(StoredChoice(weight, cosine, replacement, ids, edit.span.len(), characters));
            }
            for (start, (digest, choices)) in by_start {
                let id = self.job.db.slot_id(self.corpus.id, digest, &record.original, record.case, &choices)?;
                if self.slots.edits(id).is_empty() {
                    self.slots.remember(id, &choices);
                }
                sentence.places.push((start, length(&tokens[..start]), id));
            }
        }
        self.job.db.insert_slotted(self.corpus.id, &sentence, &tokens.concat())?;
        self.writer.count_slotted(&sentence, &self.slots, 1);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_as_short_as_one_new_token_allows() {
        let tokens = |text: &str| text.chars().map(String::from).collect::<Vec<_>>();
        for (old, new, span, changed) in [
            ("abcd", "axyd", 1..3, "xy"),
            ("abcd", "abxcd", 2..2, "x"),
            ("abcd", "abd", 2..4, "d"),
            ("abc", "ab", 1..3, "b"),
        ] {
            let edit = difference(&tokens(old), tokens(new));
            assert_eq!((edit.span, edit.tokens.concat()), (span, changed.to_owned()));
        }
    }
}
