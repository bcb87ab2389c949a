//! Corpora that are generated from others.

pub mod closest;
pub mod cut_terms;
mod edits;
pub mod fillers;
pub mod neighbours;
pub mod replace;
pub mod spoken;
pub mod terms;
mod token_edits;
pub mod tokens;
pub mod topic;
pub mod units;

use serde::{Deserialize, Serialize};

pub use closest::GenerateClosest;
pub use cut_terms::CutTerms;
pub(crate) use cut_terms::{is_cut_copy, words_with_terms, words_with_terms_of};
pub use fillers::{GenerateFillers, StripFillers};
pub use neighbours::GenerateNeighbours;
pub(crate) use replace::edits_of;
pub use replace::{GenerateReplace, Measure};
pub use spoken::GenerateSpoken;
pub use terms::GenerateTerms;
pub use tokens::GenerateTokens;
pub(crate) use tokens::{is_tokens, read_tokenizer_json};
pub(crate) use topic::DEFAULT_CANDIDATES;
pub use topic::{GenerateTopic, TopicCounts, TopicGenerated};
pub use units::GenerateUnits;

use super::{Job, Operation};
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::TagSets;
use crate::store::{Content, Corpus, CorpusKind, CorpusShape, Kind, Link, Object};

/// What is stored of a generated corpus beside its sentences.
#[derive(PartialEq, Serialize, Deserialize)]
struct GeneratedDetails {
    /// The digest of the models that made it. A corpus that has been cleared has none.
    tools: Option<Digest>,
}

/// What a generated corpus is to be.
pub(crate) struct Plan<'a> {
    pub name: &'a str,
    pub source: &'a Corpus,
    /// The models and vocabularies that it uses.
    pub tools: Vec<&'a Object>,
    /// The digest of anything else that the whole corpus depends on, such as a file that it keeps.
    pub settings: Option<Digest>,
    /// Other corpora that it follows as it does the source: by changing only what differs.
    pub follows: Vec<&'a Object>,
    pub kind: CorpusKind,
    pub content: Content,
    pub method: &'a str,
    pub denominator: u64,
}

impl<'a> Plan<'a> {
    /// Whole sentences that weigh what their sources do, made with no model.
    pub fn sentences(name: &'a str, source: &'a Corpus, method: &'a str) -> Self {
        Plan {
            name,
            source,
            tools: Vec::new(),
            settings: None,
            follows: Vec::new(),
            kind: CorpusKind::Generated,
            content: Content::Sentences,
            method,
            denominator: source.shape.denominator,
        }
    }
}

impl Job<'_> {
    pub(crate) fn verb_tag_sets(&self) -> TagSets {
        if self.follows_format_7() { TagSets::Ipadic } else { TagSets::All }
    }

    /// What makes a corpus of replacements anew, rather than in part, if it was made when its source's verbs were left
    /// alone.
    fn verb_settings(&self, source: &Corpus) -> Result<Option<Digest>> {
        let has_other_tags = self.db.analyzers(source.id())?.iter().any(|name| ["unidic", "juman"].contains(&&**name));
        Ok((has_other_tags && self.verb_tag_sets() == TagSets::All).then(|| Digest::of("verbs of any tag set")))
    }

    /// Defines a generated corpus. What it holds is kept if only its source has changed.
    pub(crate) fn define_generated<O: Operation>(&self, operation: &O, plan: &Plan<'_>) -> Result<Object> {
        let inputs: Vec<_> = plan
            .tools
            .iter()
            .chain(&plan.follows)
            .copied()
            .chain([&plan.source.object])
            .map(|input| (input, Link::Read))
            .collect();
        let object = self.define(operation, Kind::Corpus, plan.name, &inputs)?;
        let tools = plan.tools.iter().fold(Digest(plan.denominator), |all, tool| all.with(tool.fingerprint.0));
        let details = GeneratedDetails { tools: Some(plan.settings.map_or(tools, |settings| tools.with(settings.0))) };
        // Counts have no source sentences to follow, so they are always made afresh.
        if details != self.db.details(object.id)? || plan.content == Content::Counts {
            self.db.clear_object(object.id)?;
            self.db.save_details(object.id, &details)?;
        }
        let Plan { kind, content, denominator, .. } = *plan;
        self.db.create_corpus(
            object.id,
            &CorpusShape {
                kind,
                content,
                denominator,
                method: Some(plan.method.into()),
                source: Some(plan.source.id()),
            },
        )?;
        if content != Content::Counts {
            self.db.follow_arrangement(object.id, plan.source.id())?;
        }
        self.db.object(object.id)
    }
}
