//! What a model gives each sentence of a corpus, as `scores store` keeps it.

use rusqlite::params;

use super::{Db, ObjectId, SentenceId};
use crate::digest::Digest;
use crate::error::Result;

pub struct SentenceScoreRow {
    /// For an edit, its source.
    pub sentence: SentenceId,
    pub edit: Option<ScoredEdit>,
    pub words: usize,
    pub unknown_words: usize,
    pub log10_probability: f64,
    pub perplexity: f64,
}

/// Tells a generated sentence from the others that were made of its source.
#[derive(Clone, Copy)]
pub struct ScoredEdit {
    /// The index of the first word that is replaced.
    pub word: usize,
    /// Counts from 1.
    pub rank: usize,
    /// Covers the source and all its edits.
    pub origin: Digest,
    pub source_log10_probability: f64,
}

impl Db {
    pub fn save_sentence_score(&self, scores: ObjectId, row: &SentenceScoreRow) -> Result<()> {
        let values = params![
            scores,
            row.sentence,
            row.edit.map_or(0, |edit| edit.word as i64 + 1),
            row.edit.map_or(0, |edit| edit.rank as i64),
            row.edit.map_or(Digest::EMPTY, |edit| edit.origin),
            row.words as i64,
            row.unknown_words as i64,
            row.log10_probability,
            row.perplexity,
            row.edit.map(|edit| row.log10_probability - edit.source_log10_probability),
        ];
        self.execute("INSERT INTO _sentence_score VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }
}
