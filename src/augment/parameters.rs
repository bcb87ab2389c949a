//! The form in which small models are stored and shown: named numbers.

use crate::digest::Digest;

/// One number of a model.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Parameter {
    /// Which of the model's tables it belongs to.
    pub part: String,
    pub context: String,
    pub outcome: String,
    pub value: f64,
}

impl Parameter {
    pub fn new(part: &str, context: &str, outcome: &str, value: f64) -> Self {
        Parameter { part: part.into(), context: context.into(), outcome: outcome.into(), value }
    }

    pub fn digest(&self) -> Digest {
        // Six digits, because maths libraries differ in the last ones and training carries that on.
        [&self.part, &self.context, &self.outcome]
            .into_iter()
            .fold(Digest::of(format!("{:.5e}", self.value)), Digest::with_bytes)
    }
}
