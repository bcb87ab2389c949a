//! Corpora that files can be added to.

use serde::{Deserialize, Serialize};

use super::user_dictionary::DictionaryFile;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Content, CorpusKind, CorpusShape, Kind, Object, Recipe};
use crate::workspace::Job;
use crate::workspace::require_valid_name;

pub const ADD_COMMAND: &str = "corpus add";

/// What is stored of a corpus of text beside its files.
#[derive(Serialize, Deserialize)]
pub(crate) struct TextDetails {
    /// As complete MeCab lines.
    pub user_dictionary: Option<String>,
    /// Where it was read from, unless that was a pipe or an earlier release read it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dictionary_file: Option<DictionaryFile>,
}

/// Finds or creates a corpus that files can be added to.
pub(super) fn text_corpus(job: &Job<'_>, name: &str) -> Result<Object> {
    require_valid_name(name)?;
    let id = match job.db.find_object(Kind::Corpus, name)? {
        Some(old) if job.replayed.is_some() => {
            let details: TextDetails = job.db.details(old.id)?;
            job.db.clear_object(old.id)?;
            job.db.save_details(old.id, &details)?;
            old.id
        }
        Some(old) => return require_text(job, old),
        None => job.db.save_recipe(
            Kind::Corpus,
            name,
            &Recipe { command: ADD_COMMAND.into(), arguments: serde_json::json!({}) },
            job.run,
        )?,
    };
    job.db.create_corpus(
        id,
        &CorpusShape {
            kind: CorpusKind::Text,
            content: Content::Sentences,
            method: None,
            source: None,
            denominator: 1,
        },
    )?;
    job.db.object(id)
}

pub(super) fn require_text(job: &Job<'_>, corpus: Object) -> Result<Object> {
    if job.db.corpus(corpus.clone())?.shape.kind == CorpusKind::Text {
        return Ok(corpus);
    }
    let message = format!(
        "{corpus} was made by `{}`, so its documents cannot be changed; name a corpus of text",
        corpus.recipe.command
    );
    Err(Error::new(ErrorKind::InUse, message))
}
