//! The logs of evaluations, and of recognisers' errors.

use super::{Db, Json, Object, RunId};
use crate::digest::Digest;
use crate::error::Result;
use crate::evaluation::Counting;
use crate::ngram::Evaluation;

/// A model and a test corpus that both still exist, and have only stale evaluations.
pub struct StaleEvaluation {
    pub model: String,
    pub test: String,
    pub test_changed: bool,
}

/// The model or the corpus of an evaluation.
pub struct Measured {
    pub name: String,
    pub fingerprint: Digest,
    /// The run after which it was taken, unless it is the present one.
    pub after: Option<RunId>,
}

/// The errors that a recogniser made with a model.
pub struct Recognition<'a> {
    pub model: &'a Object,
    pub test_corpus: Option<&'a str>,
    /// The file of what was said.
    pub reference: &'a str,
    pub counting: Counting,
    pub utterances: usize,
    pub result: &'a serde_json::Value,
}

impl Db {
    pub fn log_recognition(&self, run: RunId, recognition: &Recognition<'_>) -> Result<()> {
        let Recognition { model, test_corpus, reference, counting, utterances, result } = *recognition;
        let values = (
            run,
            &model.name,
            model.fingerprint,
            test_corpus,
            reference,
            Json(counting),
            utterances as i64,
            Json(result),
        );
        self.execute("INSERT INTO _recognition VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    pub fn log_evaluation(&self, run: RunId, model: &Measured, test: &Measured, result: &Evaluation) -> Result<()> {
        let values =
            (run, &model.name, model.fingerprint, &test.name, test.fingerprint, Json(result), model.after, test.after);
        self.execute("INSERT INTO _evaluation VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }

    /// Each model and corpus that exist, and of which the one has been measured on the other.
    pub fn evaluated_pairs(&self) -> Result<Vec<(String, String)>> {
        let sql = "SELECT m.name, t.name FROM _evaluation e
                   JOIN _object m ON m.kind = 'lm' AND m.name = e.model AND e.model_run IS NULL
                   JOIN _object t ON t.kind = 'corpus' AND t.name = e.test_corpus AND e.test_run IS NULL
                   GROUP BY m.id, t.id ORDER BY m.id, t.id";
        self.all(sql, [], |row| row.try_into())
    }

    pub fn stale_evaluations(&self) -> Result<Vec<StaleEvaluation>> {
        self.all(include_str!("stale_evaluations.sql"), [], |row| {
            Ok(StaleEvaluation { model: row.get(0)?, test: row.get(1)?, test_changed: row.get(2)? })
        })
    }
}
