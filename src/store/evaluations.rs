//! The log of evaluations.

use super::{Db, Json, Object, RunId};
use crate::error::Result;
use crate::ngram::Evaluation;

impl Db {
    pub fn log_evaluation(&self, run: RunId, model: &Object, test: &Object, result: &Evaluation) -> Result<()> {
        let values = (run, &model.name, model.fingerprint, &test.name, test.fingerprint, Json(result));
        self.execute("INSERT INTO _evaluation VALUES (NULL, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    /// The (model, test corpus) pairs that both still exist, and have only stale evaluations.
    pub fn stale_evaluations(&self) -> Result<Vec<(String, String)>> {
        self.all(
            "SELECT model, test_corpus FROM evaluations
             WHERE ('lm', model) IN (SELECT kind, name FROM _object) AND ('corpus', test_corpus) IN (SELECT kind, name FROM _object)
             GROUP BY model, test_corpus HAVING min(stale) ORDER BY model, test_corpus",
            [],
            |row| row.try_into(),
        )
    }
}
