//! The words of vocabularies.

use super::{Db, ObjectId};
use crate::error::Result;
use crate::ngram::Vocabulary;

impl Db {
    /// Takes the words in rank order, with their counts.
    pub fn save_vocabulary(&self, id: ObjectId, words: &[(&str, f64)]) -> Result<()> {
        for (rank, (word, count)) in (1..).zip(words) {
            self.execute("INSERT INTO _vocabulary_word VALUES (?, ?, ?, ?)", (id, rank, word, count))?;
        }
        Ok(())
    }

    pub fn vocabulary(&self, id: ObjectId) -> Result<Vocabulary> {
        let words: Vec<String> =
            self.all("SELECT word FROM _vocabulary_word WHERE vocabulary_id = ?", [id], |row| row.get(0))?;
        Ok(Vocabulary::new(words.iter().map(String::as_str)))
    }
}
