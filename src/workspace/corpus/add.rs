//! Adds files to a corpus, or brings them up to date.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::adding::Adding;
use super::outcome::CorpusChanged;
use super::plan::Planner;
use super::reading::Asked;
use super::remarks::tell_of_bystanders;
use super::text::{ADD_COMMAND, text_corpus};
use super::user_dictionary::{edited_dictionary, files_cut_otherwise, read_dictionary};
use crate::error::Result;
use crate::formats::{Bystander, Documents, ReadOptions};
use crate::store::{Object, StoredFile};
use crate::workspace::files::paths::{identity, resolved, spelled, unspelled};
use crate::workspace::{Job, Operation, Source, require};

/// Add files to a corpus, creating it if need be.
///
/// A file is known again after it is renamed or the project is moved, and is read as it was before.
/// Adding it again changes only the sentences that differ.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct AddCorpus {
    /// The corpus
    pub name: String,
    /// Files, folders or archives, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to read them.
    #[command(flatten)]
    #[serde(flatten)]
    pub read: ReadOptions,
    /// Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary. The corpus
    /// remembers it for later files, and reads it again if it has been edited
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
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// let path = folder.path().join("talk.txt");
    /// std::fs::write(&path, "魚を焼きます。米を炊きます。")?;
    /// let request = iikae::AddCorpus::new("talks", [&path]);
    /// assert_eq!(workspace.run(&request)?.output.sentences_added, 2);
    /// assert_eq!(workspace.run(&request)?.output.sentences_added, 0, "the file has not changed");
    /// # Ok(())
    /// # }
    /// ```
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

    /// Sets what counts as one document. Unlike the field, this also overrules what the corpus remembers of a file
    /// when it is the default, [`Documents::File`].
    pub fn with_documents(mut self, documents: Documents) -> Self {
        self.read.documents = documents;
        self.documents_given = true;
        self
    }

    /// Opens the files. Of those in folders, one that the corpus has is read whatever its name.
    pub(super) fn gather(&self, job: &Job<'_>, stored: &[StoredFile]) -> Result<Gathered> {
        let stored: HashSet<&str> = stored.iter().map(|file| &*file.path).collect();
        let mut bystanders = Vec::new();
        let sources = Source::open_all(&self.paths, job.db.budget, |path| {
            if job.is_database(path) {
                return true;
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_unwanted = || self.read.is_revised() && path.is_file() && !stored.contains(&*identity(path));
            let Some(kind) = Bystander::named(&name, self.read.edition).filter(|_| is_unwanted()) else { return false };
            bystanders.push((kind, name.into_owned()));
            true
        })?;
        let folders: Vec<PathBuf> =
            self.paths.iter().map(|path| resolved(&unspelled(path))).filter(|path| path.is_dir()).collect();
        let place = folders.iter().map(|folder| spelled(folder)).collect::<Vec<_>>().join(", ");
        tell_of_bystanders(job, &place, &bystanders);
        Ok(Gathered { sources, folders, skipped: Some(bystanders.len() as u64).filter(|&count| count > 0) })
    }

    /// The dictionary that was given, or else the corpus's own if that has been edited.
    pub(super) fn dictionary_to_read(&self, job: &Job<'_>, corpus: &Object) -> Result<Option<PathBuf>> {
        if self.user_dict.is_some() || job.replayed.is_some() {
            return Ok(self.user_dict.clone());
        }
        let edited = edited_dictionary(job, corpus)?.map(|path| PathBuf::from(spelled(&path)));
        if let Some(path) = &edited {
            job.notice(&format!("the user dictionary {} has been edited, so it is read again", path.display()));
        }
        Ok(edited)
    }

    pub(super) fn planner<'a>(&'a self, job: &'a Job<'a>, folders: &'a [PathBuf]) -> Planner<'a> {
        let asked = Asked {
            options: &self.read,
            documents_given: self.documents_given,
            detect: self.detect,
            logged: job.replayed.as_ref().map(|_| &self.remembered),
        };
        Planner { job, asked, folders }
    }
}

pub(super) struct Gathered {
    pub sources: Vec<Source>,
    /// The folders among the given paths.
    pub folders: Vec<PathBuf>,
    pub skipped: Option<u64>,
}

impl Operation for AddCorpus {
    type Output = CorpusChanged;
    const COMMAND: &'static str = ADD_COMMAND;

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        job.begin_load()?;
        let corpus = text_corpus(job, &self.name)?;
        let Gathered { mut sources, folders, skipped } = self.gather(job, &job.db.files(corpus.id)?)?;
        require(!self.sync || !folders.is_empty(), "--sync follows a folder; name one")?;
        let user_dict = self.dictionary_to_read(job, &corpus)?;
        if let Some(path) = &user_dict {
            let details = read_dictionary(job, path, self.read.edition)?;
            if !job.db.is_loading_anew(corpus.id) {
                job.db.end_load();
            }
            job.db.save_details(corpus.id, &details)?;
        }
        if let Some(replayed) = &job.replayed {
            // A replay reads only the files that the run did. The others were unchanged then, or have come since.
            sources.retain(|source| replayed.run.outputs.iter().any(|read| read.name == source.identity));
        }
        let planner = self.planner(job, &folders);
        let (changed, remembered) = Adding { job, corpus: &corpus, planner, sync: self.sync }.add(&sources)?;
        if let [first, others @ ..] = &files_cut_otherwise(job, &corpus)?[..] {
            job.warn(format!(
                "{} file(s) of {corpus} are still cut without its present user dictionary, such as {}; add them again",
                others.len() + 1,
                first.path
            ));
        }
        if remembered != self.remembered || user_dict != self.user_dict {
            job.amend_request(&AddCorpus { remembered, user_dict, ..self.clone() })?;
        }
        Ok(CorpusChanged { files_skipped: skipped, ..changed })
    }

    fn can_start_database(&self) -> bool {
        true
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.paths.iter_mut().chain(&mut self.user_dict).collect()
    }

    fn logged(output: &CorpusChanged) -> serde_json::Result<serde_json::Value> {
        output.logged()
    }
}
