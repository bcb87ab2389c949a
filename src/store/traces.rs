//! Finds where the database still spells some words, and strikes them from its log.

use memchr::memmem::Finder;
use rusqlite::types::ValueRef;
use serde_json::Value;

use super::history::decompress;
use super::{Db, Object, ObjectId};
use crate::error::Result;
use crate::ngram::WordId;

/// The columns of the log in which users' own names and notes stand, and whether each is JSON.
const LOG_COLUMNS: [(&str, &str, bool); 15] = [
    ("_run", "arguments", true),
    ("_run", "inputs", true),
    ("_run", "outputs", true),
    ("_run", "result", true),
    ("_run", "note", false),
    ("_tag", "name", false),
    ("_corpus_change", "corpus", false),
    ("_evaluation", "model", false),
    ("_evaluation", "test_corpus", false),
    ("_past_line", "experiment", false),
    ("_past_line", "training_set", false),
    ("_past_line", "test_corpus", false),
    ("_recognition", "model", false),
    ("_recognition", "test_corpus", false),
    ("_recognition", "reference", false),
];

/// What stands in the log in place of a word.
const REDACTED: &str = "〓";

/// How a row of these tables names its object, which their keys do not show.
const OWNERS: [(&str, &str); 6] = [
    ("_object", "id"),
    ("_document", "(SELECT corpus_id FROM _file WHERE id = file_id)"),
    ("_sentence", "(SELECT f.corpus_id FROM _document d JOIN _file f ON f.id = d.file_id WHERE d.id = document_id)"),
    ("_variant", "corpus_id"),
    ("_pronunciation", "model_id"),
    ("_lm_word", "model_id"),
];

/// Something that spells a word.
pub enum Holder {
    Object(Object),
    Log,
    /// The words and morphemes that all corpora share.
    Words,
    Table(String),
}

impl Db {
    /// Reads every value of every table, so that no new kind of data can be overlooked.
    pub fn holders_of(&self, words: &[String]) -> Result<Vec<Holder>> {
        let finders: Vec<Finder<'_>> = words.iter().map(Finder::new).collect();
        let has_word = |bytes: &[u8]| finders.iter().any(|finder| finder.find(bytes).is_some());
        let mut objects: Vec<ObjectId> = Vec::new();
        let mut holders = Vec::new();
        let tables: Vec<String> =
            self.all("SELECT name FROM sqlite_schema WHERE type = 'table'", [], |row| row.get(0))?;
        for table in tables {
            let mut is_held_by_table = false;
            self.for_each(&format!("SELECT {}, * FROM \"{table}\"", self.owner_in(&table)?), [], |row| {
                let mut values = (1..).map_while(|column| row.get_ref(column).ok());
                let is_found = values.any(|value| match value {
                    ValueRef::Blob(bytes) if table == "_undo" => decompress(bytes).is_ok_and(|steps| has_word(&steps)),
                    ValueRef::Text(bytes) | ValueRef::Blob(bytes) => has_word(bytes),
                    _ => false,
                });
                if is_found {
                    match row.get(0)? {
                        Some(object) if objects.contains(&object) => {}
                        Some(object) => objects.push(object),
                        None => is_held_by_table = true,
                    }
                }
                Ok(())
            })?;
            if is_held_by_table {
                holders.push(match &*table {
                    "_word" | "_lexeme" => Holder::Words,
                    name if LOG_COLUMNS.iter().any(|(log, ..)| *log == name) => Holder::Log,
                    _ => Holder::Table(table),
                });
            }
        }
        let all_words: Vec<(WordId, String)> = self.all("SELECT id, text FROM _word", [], |row| row.try_into())?;
        let found = all_words.iter().filter(|(_, text)| has_word(text.as_bytes())).map(|&(id, _)| id);
        let found: Vec<WordId> = found.collect();
        if !found.is_empty() {
            objects.extend(self.counts_with_any_of(&found)?);
        }
        for id in objects {
            holders.push(Holder::Object(self.object(id)?));
        }
        Ok(holders)
    }

    /// An expression for the object that a row of a table belongs to, which may be NULL.
    fn owner_in(&self, table: &str) -> Result<String> {
        if let Some((_, owner)) = OWNERS.iter().find(|(known, _)| *known == table) {
            return Ok((*owner).to_owned());
        }
        let sql = "SELECT \"from\" FROM pragma_foreign_key_list(?) WHERE \"table\" IN ('_object', '_corpus')";
        Ok(self.optional(sql, [table], |row| row.get(0))?.unwrap_or_else(|| "NULL".to_owned()))
    }

    /// Replaces some words wherever the log has them.
    pub fn redact_log(&self, words: &[String]) -> Result<()> {
        for (table, column, is_json) in LOG_COLUMNS {
            let sql = format!("SELECT DISTINCT {column} FROM {table} WHERE {column} IS NOT NULL");
            for text in self.all(&sql, [], |row| row.get::<_, String>(0))? {
                if redacted(&text, words) == text {
                    continue;
                }
                let new = match is_json {
                    true => redacted_json(serde_json::from_str(&text)?, words).to_string(),
                    false => redacted(&text, words),
                };
                self.uncounted(|| {
                    self.execute(&format!("UPDATE {table} SET {column} = ? WHERE {column} = ?"), [new, text])
                })?;
            }
        }
        Ok(())
    }
}

fn redacted(text: &str, words: &[String]) -> String {
    words.iter().fold(text.to_owned(), |text, word| text.replace(word, REDACTED))
}

/// The names of fields and fingerprints are iikae's own, and must stay readable. Only a path is ever a user's key.
fn redacted_json(value: Value, words: &[String]) -> Value {
    match value {
        Value::String(text) => redacted(&text, words).into(),
        Value::Array(items) => items.into_iter().map(|item| redacted_json(item, words)).collect(),
        Value::Object(fields) => {
            let field = |(key, item): (String, Value)| match &*key {
                "fingerprint" => (key, item),
                path if path.contains(['/', '\\']) => (redacted(path, words), redacted_json(item, words)),
                _ => (key, redacted_json(item, words)),
            };
            fields.into_iter().map(field).collect()
        }
        other => other,
    }
}
