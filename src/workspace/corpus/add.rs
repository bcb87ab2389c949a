//! Adds files to a corpus, or brings them up to date.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::adding::Adding;
use super::outcome::{CorpusChanged, FileStatus, MOST_UNCHANGED_FILES_LOGGED};
use super::reading::Asked;
use super::text::{ADD_COMMAND, TextDetails, text_corpus};
use crate::error::Result;
use crate::formats::{ReadOptions, user_dictionary};
use crate::workspace::paths::{resolved, unspelled};
use crate::workspace::{Job, Operation, Source, require};

/// Adds files to a corpus, creating it if need be.
///
/// A file is known again after it is renamed or the project is moved, and is read as it was before.
/// Adding it again changes only the sentences that differ.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct AddCorpus {
    /// The corpus
    pub name: String,
    /// Files or folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to read them.
    #[command(flatten)]
    #[serde(flatten)]
    pub read: ReadOptions,
    /// Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary. The corpus
    /// remembers it for later files
    #[arg(long, alias = "user-dictionary", value_name = "FILE")]
    pub user_dict: Option<PathBuf>,
    /// Also remove the files that are no longer in the given folders
    #[arg(long)]
    #[serde(default)]
    pub sync: bool,
    /// Forget the options that these files were read with before
    #[arg(long)]
    #[serde(default)]
    pub detect: bool,
    /// Whether `--documents` was given, which its default value does not show.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) documents_given: bool,
    /// For the log: the options of each file that was read with remembered ones.
    #[arg(skip)]
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    remembered: BTreeMap<String, ReadOptions>,
}

impl AddCorpus {
    /// Adds files with the default options.
    pub fn new(name: impl Into<String>, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        AddCorpus {
            name: name.into(),
            paths: paths.into_iter().map(Into::into).collect(),
            read: ReadOptions::default(),
            user_dict: None,
            sync: false,
            detect: false,
            documents_given: false,
            remembered: BTreeMap::new(),
        }
    }
}

impl Operation for AddCorpus {
    type Output = CorpusChanged;
    const COMMAND: &'static str = ADD_COMMAND;

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let mut sources = Source::open_all(&self.paths, |path| job.is_database(path))?;
        let folders: Vec<PathBuf> =
            self.paths.iter().map(|path| resolved(&unspelled(path))).filter(|path| path.is_dir()).collect();
        require(!self.sync || !folders.is_empty(), "--sync follows a folder; name one")?;
        let corpus = text_corpus(job, &self.name)?;
        if let Some(path) = &self.user_dict {
            let source = Source::open(path)?;
            job.record_file(&source)?;
            let details = TextDetails { user_dictionary: Some(user_dictionary::read(&source.input)?) };
            job.db.save_details(corpus.id, &details)?;
        }
        if let Some(replayed) = &job.replayed {
            // Others were unchanged then, or have come to the folder since.
            sources.retain(|source| replayed.run.outputs.iter().any(|read| read.name == source.identity));
        }
        let asked = Asked {
            options: &self.read,
            documents_given: self.documents_given,
            detect: self.detect,
            logged: job.replayed.as_ref().map(|_| &self.remembered),
        };
        let (changed, remembered) =
            Adding { job, corpus: &corpus, asked, folders: &folders, sync: self.sync }.add(&sources)?;
        if remembered != self.remembered {
            job.amend_request(&AddCorpus { remembered, ..self.clone() })?;
        }
        Ok(changed)
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.paths.iter_mut().chain(&mut self.user_dict).collect()
    }

    fn logged(output: &CorpusChanged) -> serde_json::Result<serde_json::Value> {
        let mut output = output.clone();
        if output.files.len() > MOST_UNCHANGED_FILES_LOGGED {
            output.files.retain(|file| file.status != FileStatus::Unchanged);
        }
        serde_json::to_value(output)
    }
}
