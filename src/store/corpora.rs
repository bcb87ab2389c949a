//! What kind of corpus an object is, and its totals.

use rusqlite::{Row, params};
use serde::{Deserialize, Serialize};

use super::{CorpusDelta, CountTable, Db, Kind, Object, ObjectId, sql_name, unsigned};
use crate::error::Result;

/// Where a corpus came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CorpusKind {
    /// Added from files.
    Text,
    /// Some documents of another corpus.
    Split,
    /// Made by one of the methods.
    Generated,
    /// An imported table of n-gram counts.
    Counts,
}
sql_name!(CorpusKind);

/// How a corpus is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Content {
    Sentences,
    /// Each generated sentence as a change to its source.
    Variants,
    /// Lists of replacements that many places share.
    Slots,
    /// N-gram counts alone.
    Counts,
}
sql_name!(Content);

/// What is fixed about a corpus.
#[derive(Clone, Debug)]
pub struct CorpusShape {
    pub kind: CorpusKind,
    pub content: Content,
    pub method: Option<String>,
    pub source: Option<ObjectId>,
    /// Stored counts are divided by this, so it is the stored count of one occurrence. Its column is `unit`.
    pub denominator: u64,
}

#[derive(Clone, Debug)]
pub struct Corpus {
    pub object: Object,
    pub shape: CorpusShape,
    pub sentences: u64,
    pub words: u64,
}

impl Corpus {
    pub fn has_text(&self) -> bool {
        self.shape.content == Content::Sentences && self.sentences > 0
    }

    /// Whether it holds changes to the sentences of its source.
    pub fn has_edits(&self) -> bool {
        matches!(self.shape.content, Content::Variants | Content::Slots)
    }

    pub fn id(&self) -> ObjectId {
        self.object.id
    }
}

/// A row of the `corpora` view.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusSummary {
    /// Its name.
    pub name: String,
    /// Where it came from.
    pub kind: CorpusKind,
    /// The corpus that it was made from.
    pub source: Option<String>,
    /// How many documents it has.
    pub documents: u64,
    /// How many sentences it has, whatever their weights.
    pub sentences: u64,
    /// How many words those have.
    pub words: u64,
    /// Whether `update` would change it.
    pub stale: bool,
}

impl Db {
    pub fn corpus(&self, object: Object) -> Result<Corpus> {
        let sql = "SELECT kind, content, method, source_id, unit, sentences, words FROM _corpus WHERE id = ?";
        self.one(sql, [object.id], |row| {
            let shape = CorpusShape {
                kind: row.get(0)?,
                content: row.get(1)?,
                method: row.get(2)?,
                source: row.get(3)?,
                denominator: unsigned(row, 4)?,
            };
            Ok(Corpus { object, shape, sentences: unsigned(row, 5)?, words: unsigned(row, 6)? })
        })
    }

    /// Every corpus, oldest first.
    pub fn corpora(&self) -> Result<Vec<Corpus>> {
        let objects = self.objects()?.into_iter().filter(|object| object.kind == Kind::Corpus);
        objects.map(|object| self.corpus(object)).collect()
    }

    /// Makes an object a corpus, unless it is one.
    pub fn create_corpus(&self, id: ObjectId, shape: &CorpusShape) -> Result<()> {
        self.execute(
            "INSERT OR IGNORE INTO _corpus (id, kind, content, method, source_id, unit) VALUES (?, ?, ?, ?, ?, ?)",
            params![id, shape.kind, shape.content, shape.method, shape.source, shape.denominator as i64],
        )
        .map(drop)
    }

    /// Records and logs the loss of all that an object holds as a corpus, if it is one.
    pub(super) fn empty_corpus(&self, id: ObjectId) -> Result<()> {
        let sql = "SELECT content, sentences, words FROM _corpus WHERE id = ?";
        let found = self.optional(sql, [id], |row| Ok((row.get(0)?, unsigned(row, 1)?, unsigned(row, 2)?)))?;
        let Some((content, sentences_removed, words_removed)) = found else { return Ok(()) };
        if Content::Counts == content {
            self.record_counts(id)?;
        }
        self.delete_counts(id, &CountTable::ALL)?;
        self.delete_index(id)?;
        self.change_totals(id, CorpusDelta { sentences_removed, words_removed, ..CorpusDelta::default() })
    }

    /// The corpora of sentences that are made from this one file by file, directly or not.
    pub fn derived_corpora(&self, id: ObjectId) -> Result<Vec<Corpus>> {
        let sql = "WITH RECURSIVE derived (id) AS (
                       SELECT ?1 UNION SELECT c.id FROM derived d JOIN _corpus c ON c.source_id = d.id AND c.content = 'sentences')
                   SELECT id FROM derived WHERE id <> ?1";
        self.all(sql, [id], |row| row.get(0))?.into_iter().map(|id| self.corpus(self.object(id)?)).collect()
    }

    /// How many of a corpus's sentences were made from one that no longer exists.
    pub fn orphaned_sentences(&self, id: ObjectId) -> Result<u64> {
        self.one(include_str!("orphaned_sentences.sql"), [id], |row| unsigned(row, 0))
    }

    pub fn corpus_summary(&self, name: &str) -> Result<CorpusSummary> {
        self.one(&format!("{SUMMARIES} WHERE name = ?"), [name], summary)
    }

    pub fn corpus_summaries(&self) -> Result<Vec<CorpusSummary>> {
        self.all(&format!("{SUMMARIES} ORDER BY name"), [], summary)
    }
}

const SUMMARIES: &str = "SELECT name, kind, source, documents, sentences, words, stale FROM corpora";

fn summary(row: &Row<'_>) -> rusqlite::Result<CorpusSummary> {
    Ok(CorpusSummary {
        name: row.get(0)?,
        kind: row.get(1)?,
        source: row.get(2)?,
        documents: unsigned(row, 3)?,
        sentences: unsigned(row, 4)?,
        words: unsigned(row, 5)?,
        stale: row.get(6)?,
    })
}
