//! Generated sentences that are stored as changes to their sources.

use std::ops::Range;

use rusqlite::params;

use super::faults::damaged;
use super::sentences::numbers;
use super::{Db, Json, ObjectId, SentenceId, unsigned};
use crate::augment::replace::{PSEUDO_COUNT_DENOMINATOR, Variant};
use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{Edit, WordId};

/// A source sentence with the edits made of it.
#[derive(Clone, Debug)]
pub struct Origin {
    pub source: SentenceId,
    /// Covers the source sentence and its edits.
    pub digest: Digest,
    pub words: Vec<WordId>,
    pub edits: Vec<Edit>,
}

/// What is stored of a generated sentence beside its edit.
pub struct NewVariant<'a> {
    pub variant: &'a Variant,
    /// The characters of the origin's text that it replaces.
    pub characters: Range<usize>,
}

fn ids(words: &[WordId]) -> Json<Vec<u32>> {
    Json(words.iter().map(|word| word.0).collect())
}

impl Db {
    pub fn insert_origin(&self, corpus: ObjectId, origin: &Origin, text: &str) -> Result<()> {
        let sql = "INSERT INTO _origin (corpus_id, source_id, digest, words, text) VALUES (?, ?, ?, ?, ?)";
        self.execute(sql, (corpus, origin.source, origin.digest, ids(&origin.words), text)).map(drop)
    }

    /// Takes one variant for each edit of the origin.
    pub fn insert_variants(&self, corpus: ObjectId, origin: &Origin, variants: &[NewVariant<'_>]) -> Result<()> {
        for (rank, (edit, NewVariant { variant, characters })) in (1..).zip(origin.edits.iter().zip(variants)) {
            self.execute(
                "INSERT INTO _variant VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                params![
                    corpus,
                    origin.source,
                    rank,
                    edit.span.start as i64,
                    edit.span.end as i64,
                    ids(&edit.words),
                    (edit.weight * PSEUDO_COUNT_DENOMINATOR as f64) as i64,
                    characters.start as i64,
                    characters.end as i64,
                    variant.rewrite.words.concat(),
                    variant.original,
                    variant.replacement,
                    variant.role.name(),
                    variant.case as u8,
                    variant.topic,
                    variant.confidence,
                ],
            )?;
        }
        Ok(())
    }

    /// Stores the variants that another corpus has of a sentence, with the edits of `origin` for theirs.
    pub fn copy_variants(&self, from: ObjectId, corpus: ObjectId, origin: &Origin) -> Result<()> {
        let sql = "INSERT INTO _variant
                   SELECT ?, source_id, rank, ?, ?, ?, pseudo_count, text_start, text_end, text, original, replacement,
                          role, case_id, topic, confidence
                   FROM _variant WHERE corpus_id = ? AND source_id = ? AND rank = ?";
        for (rank, Edit { span, words, .. }) in (1..).zip(&origin.edits) {
            self.execute(sql, (corpus, span.start as i64, span.end as i64, ids(words), from, origin.source, rank))?;
        }
        Ok(())
    }

    /// For each variant of a sentence, the characters that it replaces and its own.
    pub fn variant_texts(&self, corpus: ObjectId, source: SentenceId) -> Result<Vec<(Range<usize>, String)>> {
        let sql = "SELECT text_start, text_end, text FROM _variant WHERE corpus_id = ? AND source_id = ? ORDER BY rank";
        self.all(sql, (corpus, source), |row| Ok((unsigned(row, 0)?..unsigned(row, 1)?, row.get(2)?)))
    }

    pub fn origin_text(&self, corpus: ObjectId, source: SentenceId) -> Result<String> {
        self.one("SELECT text FROM _origin WHERE corpus_id = ? AND source_id = ?", (corpus, source), |row| row.get(0))
    }

    pub fn origin_digests(&self, corpus: ObjectId) -> Result<Vec<(SentenceId, Digest)>> {
        self.all("SELECT source_id, digest FROM _origin WHERE corpus_id = ?", [corpus], |row| row.try_into())
    }

    pub fn delete_origin(&self, corpus: ObjectId, source: SentenceId) -> Result<()> {
        self.execute("DELETE FROM _origin WHERE corpus_id = ? AND source_id = ?", (corpus, source)).map(drop)
    }

    /// The source sentences that a corpus has seen, in id order.
    pub fn origin_ids(&self, corpus: ObjectId) -> Result<Vec<SentenceId>> {
        self.all("SELECT source_id FROM _origin WHERE corpus_id = ? ORDER BY source_id", [corpus], |row| row.get(0))
    }

    /// The text of each sentence that was made of one source, in the order of its edits.
    pub fn generated_texts(&self, corpus: &str, source: SentenceId) -> Result<Vec<String>> {
        self.all(
            "SELECT text FROM generated_sentences WHERE corpus = ? AND source_sentence_id = ?",
            (corpus, source),
            |row| row.get(0),
        )
    }

    pub fn origin(&self, corpus: ObjectId, source: SentenceId) -> Result<Origin> {
        let sql = "SELECT digest, words FROM _origin WHERE corpus_id = ? AND source_id = ?";
        let (digest, words) =
            self.one(sql, (corpus, source), |row| Ok((row.get(0)?, numbers(row, 1)?.map(WordId).collect::<Vec<_>>())))?;
        let sql = "SELECT word_start, word_end, words, pseudo_count FROM _variant \
                 WHERE corpus_id = ? AND source_id = ? ORDER BY rank";
        let edits = self.all(sql, (corpus, source), |row| {
            let weight = row.get::<_, i64>(3)? as f64 / PSEUDO_COUNT_DENOMINATOR as f64;
            Ok(Edit {
                span: unsigned(row, 0)?..unsigned(row, 1)?,
                words: numbers(row, 2)?.map(WordId).collect(),
                weight,
            })
        })?;
        if edits.iter().any(|edit| words.get(edit.span.clone()).is_none()) {
            return Err(damaged("a replacement lies outside its sentence"));
        }
        Ok(Origin { source, digest, words, edits })
    }
}
