//! Interned words, and the interner that gives ids to words and morphemes.

use rusqlite::params;
use rustc_hash::FxHashMap;

use super::faults::damaged;
use super::{Db, LexemeId};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::japanese::Morpheme;
use crate::ngram::{Vocabulary, WordId};

/// The text of every word id.
pub struct Words(Vec<Box<str>>);

impl Words {
    pub fn text(&self, id: WordId) -> &str {
        self.0.get(id.index()).map_or("<unk>", |text| text)
    }

    /// In the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|text| &**text)
    }

    /// For each stored id, the word's id in the vocabulary.
    pub fn ids_in(&self, vocabulary: &Vocabulary) -> Vec<WordId> {
        self.0.iter().map(|word| vocabulary.id(word)).collect()
    }
}

impl Db {
    pub fn words(&self) -> Result<Words> {
        let words = self.all("SELECT text FROM _word ORDER BY id", [], |row| row.get(0))?;
        if self.one("SELECT max(id) + 1 FROM _word", [], |row| row.get::<_, u32>(0))? as usize != words.len() {
            return Err(damaged("words are missing"));
        }
        Ok(Words(words))
    }
}

/// Finds or makes ids, asking the database once for each distinct word. It loads nothing in
/// advance, so a small change to a large database stays cheap.
pub struct Interner<'a> {
    db: &'a Db,
    words: FxHashMap<Box<str>, WordId>,
    lexemes: FxHashMap<u64, (LexemeId, WordId)>,
}

impl<'a> Interner<'a> {
    pub fn new(db: &'a Db) -> Self {
        Interner { db, words: FxHashMap::default(), lexemes: FxHashMap::default() }
    }

    pub fn word(&mut self, text: &str) -> Result<WordId> {
        if let Some(&id) = self.words.get(text) {
            return Ok(id);
        }
        let id = match self.db.optional("SELECT id FROM _word WHERE text = ?", [text], |row| row.get(0))? {
            Some(id) => id,
            None => WordId(self.db.insert("INSERT INTO _word (text) VALUES (?)", [text])? as u32),
        };
        if id.0 >= WordId::LIMIT {
            return Err(Error::input(
                "one database holds at most 33 million distinct words; limit them, or use another database",
            ));
        }
        self.words.insert(text.into(), id);
        Ok(id)
    }

    pub fn lexeme(&mut self, morpheme: &Morpheme) -> Result<(LexemeId, WordId)> {
        if let Some(&ids) = self.lexemes.get(&morpheme.digest()) {
            return Ok(ids);
        }
        let digest = Digest(morpheme.digest());
        let ids = match self
            .db
            .optional("SELECT id, word_id FROM _lexeme WHERE digest = ?", [digest], |row| row.try_into())?
        {
            Some(ids) => ids,
            None => self.insert_lexeme(morpheme)?,
        };
        self.lexemes.insert(digest.0, ids);
        Ok(ids)
    }

    fn insert_lexeme(&mut self, morpheme: &Morpheme) -> Result<(LexemeId, WordId)> {
        let word = self.word(&morpheme.word())?;
        let fields = morpheme.fields();
        let id = self.db.insert(
            "INSERT INTO _lexeme VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                word,
                Digest(morpheme.digest()),
                morpheme.mark() as u8,
                morpheme.is_filler(),
                fields.surface,
                fields.lemma,
                fields.pos,
                fields.pos_detail,
                fields.pos_subdetail,
                fields.conjugation_type,
                fields.conjugation_form,
                fields.reading,
                fields.pronunciation,
            ],
        )?;
        Ok((LexemeId(id as u32), word))
    }
}
