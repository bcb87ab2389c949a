//! The files of a corpus, and the documents within them.

use std::collections::BTreeMap;

use rusqlite::Row;

use super::{Db, Json, ObjectId, json, sql_number};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::ReadOptions;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(i64);
sql_number!(FileId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DocumentId(i64);
sql_number!(DocumentId);

#[derive(Clone, Debug)]
pub struct StoredFile {
    pub id: FileId,
    pub path: String,
    /// Covers its bytes and how they were read.
    pub digest: Digest,
    pub analyzer: String,
    /// Files that were made from another corpus's have none.
    pub origin: Option<FileOrigin>,
}

/// Where a file came from and how it was read, to know it again.
#[derive(Clone, Debug, PartialEq)]
pub struct FileOrigin {
    /// The digest of its bytes alone.
    pub content: Digest,
    pub reading: ReadOptions,
    /// Text from a pipe or from a program is not.
    pub on_disk: bool,
    /// Its path from the database's folder. Files that were added to format 2 have none.
    pub relative: Option<String>,
    /// The digest of the first letters of its text, unless that is very short or was added to format 2.
    pub incipit: Option<Digest>,
}

impl FileId {
    pub fn digest(self) -> Digest {
        Digest(self.0 as u64)
    }
}

fn file(row: &Row<'_>) -> rusqlite::Result<StoredFile> {
    let content = row.get::<_, Option<String>>(4)?.and_then(|digits| Digest::try_from(digits).ok());
    let origin = match content {
        Some(content) => Some(FileOrigin {
            content,
            reading: json(row, 5)?,
            on_disk: row.get(6)?,
            relative: row.get(7)?,
            incipit: row.get(8)?,
        }),
        None => None,
    };
    Ok(StoredFile { id: row.get(0)?, path: row.get(1)?, digest: row.get(2)?, analyzer: row.get(3)?, origin })
}

#[derive(Clone, Debug)]
pub struct StoredDocument {
    pub id: DocumentId,
    pub metadata: Option<String>,
}

impl Db {
    /// A corpus's files in path order, which is the order of a corpus.
    pub fn files(&self, corpus: ObjectId) -> Result<Vec<StoredFile>> {
        let sql = "SELECT id, path, digest, analyzer, content, reading, on_disk, relative, incipit
                   FROM _file WHERE corpus_id = ? ORDER BY path";
        self.all(sql, [corpus], file)
    }

    pub fn analyzers(&self, corpus: ObjectId) -> Result<Vec<String>> {
        self.all("SELECT DISTINCT analyzer FROM _file WHERE corpus_id = ?", [corpus], |row| row.get(0))
    }

    /// The file's id, creating it if it is new.
    pub fn file_id(&self, corpus: ObjectId, path: &str) -> Result<FileId> {
        match self
            .optional("SELECT id FROM _file WHERE corpus_id = ? AND path = ?", (corpus, path), |row| row.get(0))?
        {
            Some(id) => Ok(id),
            None => self
                .insert("INSERT INTO _file (corpus_id, path, digest, analyzer) VALUES (?, ?, 0, '')", (corpus, path))
                .map(FileId),
        }
    }

    pub fn describe_file(&self, file: FileId, digest: Digest, analyzer: &str) -> Result<()> {
        let sql = "UPDATE _file SET digest = ?2, analyzer = ?3 WHERE id = ?1 AND (digest, analyzer) <> (?2, ?3)";
        self.execute(sql, (file, digest, analyzer)).map(drop)
    }

    pub fn save_origin(&self, file: FileId, origin: &FileOrigin) -> Result<()> {
        let sql = "UPDATE _file SET content = ?, reading = ?, on_disk = ?, relative = ?, incipit = ? WHERE id = ?";
        let values =
            (origin.content.to_string(), Json(&origin.reading), origin.on_disk, &origin.relative, origin.incipit, file);
        self.uncounted(|| self.execute(sql, values).map(drop))
    }

    /// Does nothing if the corpus has no such file, or one of the new name, as a stale one may.
    pub fn rename_file(&self, corpus: ObjectId, old: &str, new: &str) -> Result<()> {
        self.execute("UPDATE OR IGNORE _file SET path = ? WHERE corpus_id = ? AND path = ?", (new, corpus, old))
            .map(drop)
    }

    /// The file's sentences must have been subtracted from the counts.
    pub fn delete_file(&self, file: FileId) -> Result<()> {
        self.execute("DELETE FROM _file WHERE id = ?", [file]).map(drop)
    }

    /// By their number within the file.
    pub fn documents(&self, file: FileId) -> Result<BTreeMap<u32, StoredDocument>> {
        let documents = self.all("SELECT number, id, metadata FROM _document WHERE file_id = ?", [file], |row| {
            Ok((row.get(0)?, StoredDocument { id: row.get(1)?, metadata: row.get(2)? }))
        });
        Ok(documents?.into_iter().collect())
    }

    pub fn find_document(&self, file: FileId, number: u32) -> Result<Option<StoredDocument>> {
        let sql = "SELECT id, metadata FROM _document WHERE file_id = ? AND number = ?";
        self.optional(sql, (file, number), |row| Ok(StoredDocument { id: row.get(0)?, metadata: row.get(1)? }))
    }

    pub fn save_document(&self, file: FileId, number: u32, metadata: Option<&str>) -> Result<DocumentId> {
        self.one(
            "INSERT INTO _document (file_id, number, metadata) VALUES (?, ?, ?)
             ON CONFLICT DO UPDATE SET metadata = excluded.metadata RETURNING id",
            (file, number, metadata),
            |row| row.get(0),
        )
    }

    /// The document's sentences must have been subtracted from the counts.
    pub fn delete_document(&self, document: DocumentId) -> Result<()> {
        self.execute("DELETE FROM _document WHERE id = ?", [document]).map(drop)
    }
}
