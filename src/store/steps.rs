//! The finished steps of experiments.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Db, Json, Object, ObjectId, json};
use crate::error::Result;

fn fingerprints(inputs: &[&Object]) -> Json<BTreeMap<i64, i64>> {
    Json(inputs.iter().map(|input| (input.id.0, input.fingerprint.0 as i64)).collect())
}

impl Db {
    /// The rows of a step that was finished with these same inputs.
    pub fn finished_step(&self, experiment: ObjectId, name: &str, inputs: &[&Object]) -> Result<Option<Vec<Value>>> {
        let sql = "SELECT rows FROM _step WHERE experiment_id = ? AND name = ? AND inputs = ?";
        self.optional(sql, (experiment, name, fingerprints(inputs)), |row| json(row, 0))
    }

    pub fn save_step(
        &self,
        experiment: ObjectId,
        name: &str,
        position: u32,
        inputs: &[&Object],
        rows: &[Value],
    ) -> Result<()> {
        let values = (experiment, name, position, fingerprints(inputs), Json(rows));
        self.execute("INSERT OR REPLACE INTO _step VALUES (?, ?, ?, ?, ?)", values).map(drop)
    }

    /// An experiment's rows in one of the views that present them.
    pub fn findings(&self, view: &'static str, experiment: &str) -> Result<super::QueryResult> {
        let mut statement = self.connection.prepare(&super::queries::findings(view))?;
        statement.raw_bind_parameter(1, experiment)?;
        Ok(super::query::collect(&mut statement, &super::QueryLimits::default())?)
    }
}
