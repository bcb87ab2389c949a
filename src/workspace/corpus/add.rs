//! Adds files to a corpus, or brings them up to date.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Source;
use super::import::{Importer, Pending};
use super::tally::Turnover;
use super::writer::CorpusWriter;
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{Format, Input, ReadOptions, ReadReport, user_dictionary};
use crate::store::{Content, CorpusKind, CorpusShape, CorpusSummary, Fingerprint, Kind, Object, Recipe, StoredFile};
use crate::workspace::objects::require_valid_name;
use crate::workspace::{Job, Mode, Operation};

/// Adds files to a corpus, creating it if need be.
///
/// A file is known by its full path. Adding it again changes only the sentences that differ.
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
}

impl AddCorpus {
    /// Adds files with the default options.
    pub fn new(name: impl Into<String>, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        AddCorpus {
            name: name.into(),
            paths: paths.into_iter().map(Into::into).collect(),
            read: ReadOptions::default(),
            user_dict: None,
        }
    }
}

/// A corpus after a change.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusChanged {
    /// The corpus as it now is.
    #[serde(flatten)]
    pub corpus: CorpusSummary,
    /// How many sentences are new.
    pub sentences_added: u64,
    /// How many sentences are gone.
    pub sentences_removed: u64,
    /// What became of each file that was given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileOutcome>,
}

impl CorpusChanged {
    pub(crate) fn new(job: &Job<'_>, name: &str, turnover: Turnover) -> Result<Self> {
        let corpus = job.db.corpus_summary(name)?;
        Ok(CorpusChanged {
            corpus,
            sentences_added: turnover.added,
            sentences_removed: turnover.removed,
            files: Vec::new(),
        })
    }
}

/// What became of one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileOutcome {
    /// Its name within the corpus.
    pub path: String,
    /// Whether it was new.
    pub status: FileStatus,
    /// The format that it was read in, unless it was unchanged.
    pub format: Option<Format>,
    /// The encoding that it was read in, unless it was unchanged.
    pub encoding: Option<&'static str>,
    /// The field or column that held the text.
    pub field: Option<String>,
    /// How many lines `skip_bad_lines` passed over.
    pub skipped_lines: u64,
}

impl FileOutcome {
    /// How it was read, for people.
    pub(crate) fn reading(&self) -> Option<String> {
        let field = self.field.as_ref().map_or(String::new(), |field| format!(", text in {field:?}"));
        Some(format!("{} ({}{field})", self.format?, self.encoding?))
    }
}

/// How a file compares with what the corpus had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FileStatus {
    /// The corpus did not have it.
    Added,
    /// It replaced its old version.
    Changed,
    /// Nothing was done.
    Unchanged,
}

impl Operation for AddCorpus {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus add";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let corpus = text_corpus(job, &self.name)?;
        if let Some(path) = &self.user_dict {
            job.record_files(&[(path, &path.to_string_lossy())])?;
            job.db.save_details(
                corpus.id,
                &TextDetails { user_dictionary: Some(user_dictionary::read(&Input::new(path))?) },
            )?;
        }
        let sources = Source::open_all(&self.paths, |path| job.is_database(path))?;
        add_sources(job, &job.db.object(corpus.id)?, &sources, &self.read)
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.paths.iter_mut().chain(&mut self.user_dict).collect()
    }
}

/// What is stored of a corpus of text beside its files.
#[derive(Serialize, Deserialize)]
pub(crate) struct TextDetails {
    /// As complete MeCab lines.
    pub user_dictionary: Option<String>,
}

/// Finds or creates a corpus that files can be added to.
pub(super) fn text_corpus(job: &Job<'_>, name: &str) -> Result<Object> {
    require_valid_name(name)?;
    let id = match job.db.find_object(Kind::Corpus, name)? {
        Some(old) if job.mode.get() == Mode::Replay => {
            let details: TextDetails = job.db.details(old.id)?;
            job.db.clear_object(old.id)?;
            job.db.save_details(old.id, &details)?;
            old.id
        }
        Some(old) => return require_text(job, old),
        None => job.db.save_recipe(
            Kind::Corpus,
            name,
            &Recipe { command: AddCorpus::COMMAND.into(), arguments: json!({}) },
            job.run,
        )?,
    };
    job.db.create_corpus(
        id,
        &CorpusShape { kind: CorpusKind::Text, content: Content::Sentences, method: None, source: None, unit: 1 },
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

pub(super) fn add_sources(
    job: &Job<'_>,
    corpus: &Object,
    sources: &[Source],
    options: &ReadOptions,
) -> Result<CorpusChanged> {
    let details: TextDetails = job.db.details(corpus.id)?;
    let user_entries = details.user_dictionary.as_deref();
    let settings = Digest::of_json(&json!([options, user_entries]));
    let contents =
        job.record_files(&sources.iter().map(|source| (&*source.input.path, &*source.identity)).collect::<Vec<_>>())?;
    let stored_files = job.db.files(corpus.id)?;
    let by_path: HashMap<&str, &StoredFile> = stored_files.iter().map(|file| (&*file.path, file)).collect();
    let mut by_digest: HashMap<Digest, &str> = stored_files.iter().map(|file| (file.digest, &*file.path)).collect();

    let (mut pending, mut outcomes) = (Vec::new(), Vec::new());
    for (source, content) in sources.iter().zip(contents) {
        let (digest, stored) = (settings.with(content.0), by_path.get(&*source.identity));
        let status = match stored {
            Some(file) if file.digest == digest => FileStatus::Unchanged,
            Some(_) => FileStatus::Changed,
            None => FileStatus::Added,
        };
        if status == FileStatus::Added
            && let Some(twin) = by_digest.insert(digest, &source.identity)
        {
            job.warn(format!(
                "{} has the same content as {twin}, and both are counted; `corpus remove --document` drops one",
                source.identity
            ));
        }
        if status != FileStatus::Unchanged {
            pending.push(Pending {
                source,
                digest,
                stored: stored.map_or(Ok(Vec::new()), |file| job.db.places(file.id))?,
            });
        }
        outcomes.push(FileOutcome {
            path: source.identity.clone(),
            status,
            format: None,
            encoding: None,
            field: None,
            skipped_lines: 0,
        });
    }

    let bytes = pending.iter().map(|file| file.source.bytes()).sum();
    let progress = job.progress(&format!("Reading {}", corpus.name), bytes);
    let mut writer = CorpusWriter::new(job, corpus);
    let imported = Importer { options, user_entries, progress }.import(pending, &mut writer)?;
    if outcomes.iter().all(|file| file.status == FileStatus::Added) && imported.iter().all(|file| file.sentences == 0) {
        let place = sources.first().map_or("the folder", |source| &source.input.name);
        return Err(Error::input(format!(
            "{place}: no sentence was found, so the corpus would be empty; check the file and --format"
        )));
    }
    let mut made = Vec::new();
    for (outcome, file) in outcomes.iter_mut().filter(|file| file.status != FileStatus::Unchanged).zip(imported) {
        let ReadReport { format, encoding, field, skipped_lines, warnings, .. } = file.report;
        (outcome.format, outcome.encoding, outcome.field, outcome.skipped_lines) =
            (Some(format), Some(encoding), field, skipped_lines);
        job.warn_all(warnings);
        job.warn_all((file.sentences == 0).then(|| format!("{} has no sentences", outcome.path)));
        made.push(Fingerprint::new("document", &outcome.path, file.digest));
    }
    job.outputs.borrow_mut().extend(made);
    let (turnover, _) = writer.finish()?;
    Ok(CorpusChanged { files: outcomes, ..CorpusChanged::new(job, &corpus.name, turnover)? })
}
