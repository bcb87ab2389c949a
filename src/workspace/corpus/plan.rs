//! Decides for each given file how it is read, and whether it need be.

use std::collections::HashMap;
use std::path::PathBuf;

use super::outcome::FileStatus;
use super::reading::{Asked, Customs};
use super::recognise::Seen;
use crate::digest::Digest;
use crate::formats::ReadOptions;
use crate::store::{FileOrigin, StoredFile};
use crate::workspace::Job;
use crate::workspace::files::paths::{names, spelled};

/// A given file, and what is to be done with it.
pub struct Planned<'a> {
    pub seen: Seen<'a>,
    pub options: ReadOptions,
    /// Covers its bytes and how they are read.
    pub digest: Digest,
    pub status: FileStatus,
}

impl Planned<'_> {
    pub fn path(&self) -> &str {
        &self.seen.source.identity
    }

    pub fn is_read(&self) -> bool {
        matches!(self.status, FileStatus::Added | FileStatus::Changed)
    }
}

pub struct Planner<'a> {
    pub job: &'a Job<'a>,
    pub asked: Asked<'a>,
    /// The folders among the given paths.
    pub folders: &'a [PathBuf],
}

impl Planner<'_> {
    pub fn plan<'f>(&self, seen: Vec<Seen<'f>>, stored: &[StoredFile], dictionary: Option<&str>) -> Vec<Planned<'f>> {
        let moved: HashMap<&str, &str> =
            seen.iter().filter_map(|file| Some((&*file.stored?.path, &*file.source.identity))).collect();
        let present = stored.iter().map(|file| (moved.get(&*file.path).copied().unwrap_or(&file.path), file));
        let customs = Customs::of(present, self.folders);
        let folders: Vec<Vec<String>> = self.folders.iter().map(|folder| names(&spelled(folder))).collect();
        let plan = |seen: Seen<'f>| {
            let options = match seen.stored {
                Some(stored) => self.options_of_known(&seen, stored),
                None => self.options_of_new(&seen, &customs, &folders),
            };
            let digest = Digest::of_json(&serde_json::json!([options, dictionary])).with(seen.content.0);
            let status = match seen.stored {
                None => FileStatus::Added,
                Some(stored) if stored.digest != digest => FileStatus::Changed,
                Some(_) if seen.has_moved() => FileStatus::Moved,
                Some(_) => FileStatus::Unchanged,
            };
            Planned { seen, options, digest, status }
        };
        seen.into_iter().map(plan).collect()
    }

    /// A file that has not changed is not read again only because iikae's rules have.
    fn options_of_known(&self, seen: &Seen<'_>, stored: &StoredFile) -> ReadOptions {
        let options = self.asked.options_for(seen.source, stored.origin.as_ref().map(|origin| &origin.reading));
        match &stored.origin {
            Some(FileOrigin { content, reading, .. })
                if *content == seen.content
                    && !self.asked.detect
                    && *reading == (ReadOptions { edition: reading.edition, ..options.clone() }) =>
            {
                reading.clone()
            }
            _ => options,
        }
    }

    /// A new file in a given folder is read as its fellows were. One that is named by itself may be
    /// anything, so it is only compared with them.
    fn options_of_new(&self, seen: &Seen<'_>, customs: &Customs, folders: &[Vec<String>]) -> ReadOptions {
        let path = &seen.source.identity;
        let custom = customs.near(seen.source).filter(|_| seen.source.is_on_disk());
        let as_fellows = self.asked.options_for(seen.source, custom);
        if folders.iter().any(|folder| names(path).starts_with(folder)) {
            return as_fellows;
        }
        if *self.asked.options == ReadOptions::default() && as_fellows != ReadOptions::default() {
            self.job.notice(&format!(
                "{path} is new, so its format is detected; the corpus's files beside it were read with {}",
                as_fellows.flags()
            ));
        }
        self.asked.options_for(seen.source, None)
    }
}
