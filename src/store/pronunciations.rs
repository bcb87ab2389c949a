//! What corpora show of how words are said, and the dictionaries of bundles.

use super::{Db, Object, ObjectId, SentenceId, sql_name};
use crate::error::Result;
use crate::japanese::pronunciation::{DictionaryWord, Pronunciation, Source};

sql_name!(Source);

impl Db {
    pub fn sentences_with_readings(&self, corpus: ObjectId) -> Result<Vec<SentenceId>> {
        // Most databases have none, which an index shows at once.
        let sql = r#"SELECT EXISTS (SELECT 1 FROM _sentence WHERE given GLOB '{"transcribed":*')"#;
        if !self.one(sql, [], |row| row.get::<_, bool>(0))? {
            return Ok(Vec::new());
        }
        self.all(include_str!("sentences_with_readings.sql"), [corpus], |row| row.get(0))
    }

    /// Replaces that of the model's last bundle.
    pub fn save_dictionary(&self, model: &Object, words: &[DictionaryWord]) -> Result<()> {
        self.execute("DELETE FROM _bundle WHERE model_id = ?", [model.id])?;
        self.execute("INSERT INTO _bundle VALUES (?, ?)", (model.id, model.fingerprint))?;
        for DictionaryWord { word, pronunciations } in words {
            for Pronunciation { kana, phones, fitted_from, source, probability } in pronunciations {
                let values = (model.id, word, phones, kana, source, probability, fitted_from);
                self.execute("INSERT INTO _pronunciation VALUES (?, ?, ?, ?, ?, ?, ?)", values)?;
            }
        }
        Ok(())
    }

    /// The dictionaries of models that have changed since may hold the words of removed text.
    pub fn erase_stale_dictionaries(&self) -> Result<()> {
        let sql = "DELETE FROM _bundle WHERE fingerprint <> (SELECT fingerprint FROM _object WHERE id = model_id)";
        self.execute(sql, []).map(drop)
    }
}
