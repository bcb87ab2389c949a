//! Turns a corpus of changes to words into one of changes to tokens.
//!
//! A change may move the cuts around it, so each changed sentence is cut whole and compared with
//! its source.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::edits::{Due, EditWriter};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::tokenizer::Tokenizer;
use crate::ngram::{Edit, WordId};
use crate::store::{
    Content, Corpus, Object, Origin, SentenceId, SlotId, SlotRecord, SlottedSentence, StoredChoice, Words,
};
use crate::workspace::Job;
use crate::workspace::corpus::CorpusChanged;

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
    // Updating a stale source may change its sentence ids and not its fingerprint, so this corpus is marked stale now.
    if job.db.is_outdated(edits.id())? {
        job.db.lose_arrangement(corpus.id)?;
    }
    // An origin here has the digest of the one that it was cut from.
    let mut digests: BTreeMap<SentenceId, Digest> = job.db.origin_digests(edits.id())?.into_iter().collect();
    let mut gone = Vec::new();
    for (source, digest) in job.db.origin_digests(corpus.id)? {
        if digests.get(&source) == Some(&digest) {
            digests.remove(&source);
        } else {
            gone.push(source);
        }
    }
    let mut recutter = Recutter { job, edits, words: job.db.words()?, records: BTreeMap::new() };
    Due { gone, new: digests.keys().copied().collect() }.follow(job, corpus, |ids, writer| {
        let changes = ids.iter().map(|id| recutter.read(*id, digests[id])).collect::<Result<Vec<_>>>()?;
        let cut: Vec<_> = changes.par_iter().map(|changes| changes.cut(tokenizer)).collect();
        for (changes, (tokens, token_edits)) in changes.iter().zip(cut) {
            recutter.insert(changes, &tokens, &token_edits, writer)?;
        }
        Ok(())
    })
}

struct Recutter<'a> {
    job: &'a Job<'a>,
    /// The corpus of words.
    edits: &'a Corpus,
    words: Words,
    /// Its slots.
    records: BTreeMap<SlotId, SlotRecord>,
}

fn ids(tokens: &[String], writer: &mut EditWriter<'_>) -> Result<Vec<WordId>> {
    tokens.iter().map(|token| writer.word(token)).collect()
}

impl Recutter<'_> {
    fn has_slots(&self) -> bool {
        self.edits.shape.content == Content::Slots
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

    fn insert(
        &self,
        changes: &Changes,
        tokens: &[String],
        edits: &[TokenEdit],
        writer: &mut EditWriter<'_>,
    ) -> Result<()> {
        if self.has_slots() {
            return self.insert_slotted(changes, tokens, edits, writer);
        }
        let db = &self.job.db;
        let mut origin = Origin { words: ids(tokens, writer)?, ..db.origin(self.edits.id(), changes.source)? };
        for (edit, TokenEdit { span, tokens }) in origin.edits.iter_mut().zip(edits) {
            *edit = Edit { span: span.clone(), words: ids(tokens, writer)?, weight: edit.weight };
        }
        writer.add_origin(&origin, &changes.text)?;
        db.copy_variants(self.edits.id(), writer.corpus.id, &origin)
    }

    /// A slot's choices all begin at one place, so those of a word may become several slots. The
    /// views put a choice into the text by characters, which are here those of the tokens.
    fn insert_slotted(
        &self,
        changes: &Changes,
        tokens: &[String],
        edits: &[TokenEdit],
        writer: &mut EditWriter<'_>,
    ) -> Result<()> {
        let length = |tokens: &[String]| tokens.iter().map(|token| token.chars().count()).sum::<usize>();
        let mut sentence = SlottedSentence {
            source: changes.source,
            digest: changes.digest,
            words: ids(tokens, writer)?,
            places: Vec::new(),
        };
        let mut edits = edits.iter();
        for slot in &changes.slots {
            let record = &self.records[slot];
            let mut by_start: BTreeMap<usize, (Digest, Vec<StoredChoice>)> = BTreeMap::new();
            for (rank, (&StoredChoice(weight, cosine, replacement, ..), edit)) in
                record.choices.iter().zip(&mut edits).enumerate()
            {
                let ids = edit.tokens.iter().map(|token| Ok(writer.word(token)?.0)).collect::<Result<_>>()?;
                let characters = length(&tokens[edit.span.clone()]);
                let (digest, choices) = by_start.entry(edit.span.start).or_insert((record.digest, Vec::new()));
                let placed = digest.with(rank as u64).with(edit.span.len() as u64).with(characters as u64);
                *digest = edit.tokens.iter().fold(placed, Digest::with_bytes);
                choices.push(StoredChoice(weight, cosine, replacement, ids, edit.span.len(), characters));
            }
            for (start, (digest, choices)) in by_start {
                let id = writer.slot(digest, &record.original, record.case, |_| Ok(choices))?;
                sentence.places.push((start, length(&tokens[..start]), id));
            }
        }
        writer.add_slotted(&sentence, &tokens.concat())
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
