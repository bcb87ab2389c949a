//! The log of evaluations.

use super::{Db, Json, Object, RunId};
use crate::error::Result;
use crate::ngram::Evaluation;

/// A model and a test corpus that both still exist, and have only stale evaluations.
pub struct StaleEvaluation {
    pub model: String,
    pub test: String,
    pub test_changed: bool,
}

impl Db {
    pub fn log_evaluation(&self, run: RunId, model: &Object, test: &Object, result: &Evaluation) -> Result<()> {
        let values = (run, &model.name, model.fingerprint, &test.name, test.fingerprint, Json(result));
        self.execute("INSERT INTO _evaluation VALUES (NULL, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    pub fn stale_evaluations(&self) -> Result<Vec<StaleEvaluation>> {
        self.all(include_str!("stale_evaluations.sql"), [], |row| {
            Ok(StaleEvaluation { model: row.get(0)?, test: row.get(1)?, test_changed: row.get(2)? })
        })
    }
}
