//! Corpora that are generated from others.

mod edits;
mod neighbours;
mod replace;

pub use neighbours::GenerateNeighbours;
pub(crate) use replace::edits_of;
pub use replace::{GenerateReplace, Measure};

use super::{Job, Operation};
use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Content, Corpus, CorpusKind, CorpusShape, Kind, Link, Object};

/// What a generated corpus is to be.
pub(crate) struct Plan<'a> {
    pub name: &'a str,
    pub source: &'a Corpus,
    /// The models and vocabularies that it uses.
    pub tools: Vec<&'a Object>,
    pub kind: CorpusKind,
    pub content: Content,
    pub method: &'a str,
    pub unit: u64,
}

impl Job<'_> {
    /// Defines a generated corpus. What it holds is kept if only its source has changed.
    pub(crate) fn define_generated<O: Operation>(&self, operation: &O, plan: &Plan<'_>) -> Result<Object> {
        let inputs: Vec<_> =
            plan.tools.iter().copied().chain([&plan.source.object]).map(|input| (input, Link::Read)).collect();
        let object = self.define(operation, Kind::Corpus, plan.name, &inputs)?;
        let tools = plan.tools.iter().fold(Digest(plan.unit), |all, tool| all.with(tool.fingerprint.0));
        let details = serde_json::json!({ "tools": tools });
        if object.details != details {
            self.db.clear_object(object.id)?;
            self.db.save_details(object.id, &details)?;
        }
        let Plan { kind, content, unit, .. } = *plan;
        self.db.create_corpus(
            object.id,
            &CorpusShape { kind, content, unit, method: Some(plan.method.into()), source: Some(plan.source.id()) },
        )?;
        self.db.object(object.id)
    }
}
