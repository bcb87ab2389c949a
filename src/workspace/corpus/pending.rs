//! Finds what adding files would change, without reading their text.

use super::add::{AddCorpus, Gathered};
use super::outcome::FileStatus;
use super::recognise::{Recogniser, Seen};
use super::text::{TextDetails, require_text};
use crate::error::Result;
use crate::formats::user_dictionary;
use crate::store::{FileId, Kind};
use crate::workspace::Job;

/// What adding would do with one file.
pub(crate) struct PendingFile {
    pub path: String,
    pub status: FileStatus,
    /// What the corpus knows it as.
    pub stored: Option<FileId>,
}

impl AddCorpus {
    /// Every file that the request names, and those that `--sync` would remove.
    pub(crate) fn pending_files(&self, job: &Job<'_>) -> Result<Vec<PendingFile>> {
        let mut stored = Vec::new();
        let mut user_entries = None;
        if let Some(corpus) = job.db.find_object(Kind::Corpus, &self.name)? {
            let corpus = require_text(job, corpus)?;
            stored = job.db.files(corpus.id)?;
            user_entries = job.db.details::<TextDetails>(corpus.id)?.user_dictionary;
        }
        if let Some(path) = &self.user_dict {
            user_entries = Some(user_dictionary::read(&job.open(path)?.input, self.read.edition)?);
        }
        let Gathered { sources, folders, .. } = self.gather(job, &stored)?;
        let project = job.project_folder();
        let mut seen = Seen::all(&sources, &project)?;
        let missing = Recogniser::recognise(&project, &stored, &mut seen).missing_from(&folders);
        let mut files = Vec::new();
        for file in self.planner(job, &folders).plan(seen, &stored, user_entries.as_deref()) {
            let stored = file.seen.stored.map(|stored| stored.id);
            files.push(PendingFile { path: file.path().to_owned(), status: file.status, stored });
        }
        for gone in missing.iter().filter(|_| self.sync) {
            let stored = Some(gone.file.id);
            files.push(PendingFile { path: gone.file.path.clone(), status: FileStatus::Removed, stored });
        }
        Ok(files)
    }
}
