//! Shows what adding files would store, without storing it.

use serde::Serialize;
use serde_json::Value;

use super::add::{AddCorpus, Gathered};
use super::changes::Change;
use super::import::{Importer, Pending};
use super::outcome::FileOutcome;
use super::recognise::{Recogniser, Seen};
use super::remarks::remark_on;
use super::text::{TextDetails, require_text};
use super::twins::{Text, with_same_text};
use super::writer::Prepared;
use crate::error::Result;
use crate::formats::health::{Census, Health};
use crate::formats::user_dictionary;
use crate::store::Kind;
use crate::workspace::{Job, Source, Workspace};

const SENTENCES_SHOWN: usize = 10;

/// What [`Workspace::preview`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Preview {
    /// How each file would be read, and what would become of it.
    pub files: Vec<FileOutcome>,
    /// The sentences in them all.
    pub sentences: u64,
    /// Their words.
    pub words: u64,
    /// The first sentences, as they would be stored.
    pub first_sentences: Vec<PreviewedSentence>,
    /// How sound their text looks.
    pub health: Health,
    /// What reading them would warn of.
    pub warnings: Vec<String>,
}

/// A sentence as it would be stored.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PreviewedSentence {
    /// Its text.
    pub text: String,
    /// Its words as models see them.
    pub words: Vec<String>,
    /// The metadata of its document, or null.
    pub metadata: Value,
}

#[derive(Default)]
struct Onlooker {
    census: Census,
    words: u64,
    first_sentences: Vec<PreviewedSentence>,
    metadata: Option<String>,
}

impl Onlooker {
    fn see(&mut self, change: &Change<Prepared>) -> Result<()> {
        match change {
            Change::Document { metadata, .. } => self.metadata.clone_from(metadata),
            Change::Insert { sentence, .. } => {
                self.census.add(sentence.words());
                self.words += sentence.words().count() as u64;
                if self.first_sentences.len() < SENTENCES_SHOWN {
                    self.first_sentences.push(PreviewedSentence {
                        text: sentence.text().to_owned(),
                        words: sentence.words().map(String::from).collect(),
                        metadata: self.metadata.as_deref().map_or(Ok(Value::Null), serde_json::from_str)?,
                    });
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Workspace {
    /// Reads and analyses the files of a request as [`Workspace::run`] would, but writes nothing.
    pub fn preview(&self, request: &AddCorpus) -> Result<Preview> {
        let job = Job::read(self)?;
        let mut stored = Vec::new();
        let mut user_entries = None;
        let mut user_dict = request.user_dict.clone();
        if let Some(corpus) = job.db.find_object(Kind::Corpus, &request.name)? {
            let corpus = require_text(&job, corpus)?;
            stored = job.db.files(corpus.id)?;
            user_entries = job.db.details::<TextDetails>(corpus.id)?.user_dictionary;
            user_dict = request.dictionary_to_read(&job, &corpus)?;
        }
        if let Some(path) = &user_dict {
            user_entries = Some(user_dictionary::read(&job.open(path)?.input, request.read.edition)?);
        }
        let Gathered { sources, folders, .. } = request.gather(&job, &stored)?;
        let project = job.project_folder();
        let mut seen = Seen::all(&sources, &project)?;
        Recogniser::recognise(&project, &stored, &mut seen);
        let files = request.planner(&job, &folders).plan(seen, &stored, user_entries.as_deref());

        let pending = files.iter().map(|file| Pending {
            source: file.seen.source,
            options: &file.options,
            digest: file.digest,
            stored: None,
        });
        let progress = job.progress(&format!("Reading {}", request.name), sources.iter().map(Source::bytes).sum());
        let mut onlooker = Onlooker::default();
        let importer = Importer {
            built_in: job.analyzer(),
            user_entries: user_entries.as_deref(),
            progress,
            budget: job.db.budget,
        };
        let imported =
            importer.import(&pending.collect::<Vec<_>>(), |_| Ok(Vec::new()), &mut |change| onlooker.see(change))?;
        remark_on(&job, files.iter().map(|file| file.path()).zip(&imported));
        let texts = files.iter().zip(&imported).filter_map(|(file, read)| {
            Some(Text { path: file.path(), content: file.seen.content, incipit: read.report.incipit? })
        });
        if let [first, others @ ..] = &with_same_text(texts)[..] {
            job.warn(format!(
                "{} text(s) are in several files, such as {}; add only one of each",
                others.len() + 1,
                first.join(" and ")
            ));
        }

        let doubts = onlooker.census.doubts();
        let outcomes = files.iter().zip(&imported);
        Ok(Preview {
            files: outcomes
                .map(|(file, read)| FileOutcome::unread(file.path(), file.status).read_as(&read.report))
                .collect(),
            sentences: imported.iter().map(|file| file.sentences).sum(),
            words: onlooker.words,
            first_sentences: onlooker.first_sentences,
            health: onlooker.census.health(&doubts),
            warnings: job.take_warnings(),
        })
    }
}
