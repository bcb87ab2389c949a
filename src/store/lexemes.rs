//! Reads morpheme types back.

use rusqlite::{Connection, Row};

use super::{Db, sql_number};
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::{Fields, Mark, Morpheme};
use crate::ngram::WordId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LexemeId(pub(super) u32);
sql_number!(LexemeId);

macro_rules! morpheme_columns {
    () => {
        "surface, lemma, pos, pos_detail, pos_subdetail, conjugation_type, conjugation_form, reading, pronunciation, mark"
    };
}

/// The morphemes of the sentences loaded so far.
#[derive(Default)]
pub struct Lexemes(Vec<Option<Box<(Morpheme, WordId)>>>);

impl Lexemes {
    pub(super) fn get(&self, id: LexemeId) -> &(Morpheme, WordId) {
        self.0[id.0 as usize].as_deref().expect("loaded with its sentence")
    }

    pub(super) fn load(&mut self, db: &Db, id: LexemeId) -> Result<()> {
        let index = id.0 as usize;
        if self.0.get(index).is_some_and(Option::is_some) {
            return Ok(());
        }
        let lexeme = db.lexeme(id)?;
        if self.0.len() <= index {
            self.0.resize_with(index + 1, || None);
        }
        self.0[index] = Some(Box::new(lexeme));
        Ok(())
    }
}

impl Db {
    pub fn lexeme(&self, id: LexemeId) -> Result<(Morpheme, WordId)> {
        let sql = concat!("SELECT ", morpheme_columns!(), ", word_id FROM _lexeme WHERE id = ?");
        self.one(sql, [id], |row| Ok((morpheme(row)?, row.get(10)?)))
    }

    /// Names the first morpheme that differs from its digest or from its word.
    pub(super) fn lexeme_problems(&self) -> Result<Option<String>> {
        let sql = concat!(
            "SELECT ",
            morpheme_columns!(),
            ", digest, (SELECT text FROM _word w WHERE w.id = word_id) FROM _lexeme"
        );
        let mut problem = None;
        self.for_each(sql, [], |row| {
            let (found, digest, word) = (morpheme(row)?, row.get::<_, Digest>(10)?, row.get::<_, Option<String>>(11)?);
            if found.digest() != digest.0 || word.as_deref() != Some(&found.word()) {
                problem.get_or_insert_with(|| format!("the morpheme {} is not what was saved", found.surface()));
            }
            Ok(())
        })?;
        Ok(problem)
    }
}

/// Every morpheme, at the index of its id.
pub(super) fn all_morphemes(connection: &Connection) -> Result<Vec<Option<Morpheme>>> {
    let mut statement = connection.prepare(concat!("SELECT ", morpheme_columns!(), ", id FROM _lexeme ORDER BY id"))?;
    let mut morphemes = Vec::new();
    for found in statement.query_map([], |row| Ok((morpheme(row)?, row.get::<_, LexemeId>(10)?)))? {
        let (morpheme, LexemeId(id)) = found?;
        morphemes.resize_with(id as usize, || None);
        morphemes.push(Some(morpheme));
    }
    Ok(morphemes)
}

fn morpheme(row: &Row<'_>) -> rusqlite::Result<Morpheme> {
    let text = |column| Ok::<_, rusqlite::Error>(row.get_ref(column)?.as_str()?);
    let fields = Fields {
        surface: text(0)?,
        lemma: text(1)?,
        pos: text(2)?,
        pos_detail: text(3)?,
        pos_subdetail: text(4)?,
        conjugation_type: text(5)?,
        conjugation_form: text(6)?,
        reading: text(7)?,
        pronunciation: text(8)?,
    };
    Ok(Morpheme::new(fields, Mark::ALL.get(usize::from(row.get::<_, u8>(9)?)).copied().unwrap_or_default()))
}
