//! The parameters of small models.

use super::{Db, ObjectId};
use crate::augment::Parameter;
use crate::digest::Digest;
use crate::error::Result;

impl Db {
    /// Returns their digest.
    pub fn save_parameters(&self, id: ObjectId, parameters: &[Parameter]) -> Result<Digest> {
        for Parameter { part, context, outcome, value } in parameters {
            self.execute("INSERT INTO _parameter VALUES (?, ?, ?, ?, ?)", (id, part, context, outcome, value))?;
        }
        Ok(parameters.iter().map(Parameter::digest).sum())
    }

    pub fn parameters(&self, id: ObjectId) -> Result<Vec<Parameter>> {
        self.all(
            "SELECT part, context, outcome, value FROM _parameter WHERE object_id = ? ORDER BY part, context, outcome",
            [id],
            |row| Ok(Parameter { part: row.get(0)?, context: row.get(1)?, outcome: row.get(2)?, value: row.get(3)? }),
        )
    }
}
