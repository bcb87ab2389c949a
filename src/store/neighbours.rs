//! Models of neighbouring words.

use rusqlite::params;

use super::faults::damaged;
use super::{Db, Json, ObjectId, json};
use crate::augment::neighbours::{Neighbours, Term};
use crate::error::Result;

impl Db {
    pub fn save_neighbours(&self, id: ObjectId, model: &Neighbours) -> Result<()> {
        for (number, term) in (0..).zip(&model.terms) {
            self.execute(
                "INSERT INTO _neighbour_term VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                params![
                    id,
                    number,
                    term.class,
                    term.word,
                    term.conjugation_type,
                    term.count,
                    Json(&term.neighbours),
                    Json(&term.frames)
                ],
            )?;
        }
        Ok(())
    }

    pub fn neighbours(&self, id: ObjectId) -> Result<Neighbours> {
        let sql = "SELECT class, word, conjugation_type, count, neighbours, frames \
                 FROM _neighbour_term WHERE model_id = ? ORDER BY number";
        let terms = self.all(sql, [id], |row| {
            let class = row.get(0)?;
            let word = row.get(1)?;
            let conjugation_type = row.get(2)?;
            let count = row.get(3)?;
            Ok(Term { class, word, conjugation_type, count, neighbours: json(row, 4)?, frames: json(row, 5)? })
        })?;
        if terms.iter().flat_map(|term| &term.neighbours).any(|&(number, _)| number as usize >= terms.len()) {
            return Err(damaged("a word's neighbour is missing"));
        }
        Ok(Neighbours { terms })
    }
}
