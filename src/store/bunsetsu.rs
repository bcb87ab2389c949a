//! The bunsetsu of sentences, which are stored only for the views to read.

use rusqlite::Connection;

use super::lexemes::all_morphemes;
use super::sentences::{given_chunks, numbers};
use super::{Db, Json, SentenceId};
use crate::error::Result;
use crate::japanese::{Bunsetsu, Morpheme, parse};

const SENTENCES_PER_BATCH: u32 = 4096;

/// For each bunsetsu, where its words end, and how many bunsetsu later its head is.
pub(super) fn encoded(bunsetsu: &[Bunsetsu]) -> Json<Vec<i64>> {
    let mut numbers = Vec::with_capacity(2 * bunsetsu.len());
    for (index, Bunsetsu { span, head }) in (0..).zip(bunsetsu) {
        numbers.extend([span.end as i64, head.map_or(0, |head| head as i64 - index)]);
    }
    Json(numbers)
}

struct Unparsed {
    id: SentenceId,
    lexemes: Vec<u32>,
    given: Option<Vec<Bunsetsu>>,
    /// Characters and a recogniser's pieces make no bunsetsu.
    is_of_tokens: bool,
}

impl Unparsed {
    /// `None` in a damaged file, which `check` reports.
    fn bunsetsu(&self, morphemes: &[Option<Morpheme>]) -> Option<Vec<Bunsetsu>> {
        if self.is_of_tokens {
            return Some(Vec::new());
        }
        let words: Option<Vec<&Morpheme>> =
            self.lexemes.iter().map(|&id| morphemes.get(id as usize)?.as_ref()).collect();
        self.given.clone().or_else(|| Some(parse(&words?)))
    }
}

/// Gives their bunsetsu to the sentences that a format before 10 stored.
pub(super) fn parse_unparsed(connection: &Connection) -> Result<()> {
    let mut select = connection.prepare(include_str!("unparsed_sentences.sql"))?;
    let mut update = connection.prepare("UPDATE _sentence SET bunsetsu = ? WHERE id = ?")?;
    let morphemes = all_morphemes(connection)?;
    let mut last = SentenceId(0);
    loop {
        let rows = select.query_map((last, SENTENCES_PER_BATCH), |row| {
            let lexemes = numbers(row, 1)?.collect();
            Ok(Unparsed { id: row.get(0)?, lexemes, given: given_chunks(row, 2)?, is_of_tokens: row.get(3)? })
        })?;
        let batch = rows.collect::<Result<Vec<_>, _>>()?;
        let Some(end) = batch.last() else { return Ok(()) };
        last = end.id;
        for sentence in &batch {
            update.execute((sentence.bunsetsu(&morphemes).as_deref().map(encoded), sentence.id))?;
        }
    }
}

impl Db {
    /// History brings a sentence back as it was removed, which may have been before bunsetsu were stored.
    pub fn parse_restored_sentences(&self) -> Result<()> {
        parse_unparsed(&self.connection)
    }
}
