//! Warns of text that a corpus has come to hold twice.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::outcome::FileStatus;
use super::plan::Planned;
use super::recognise::{Missing, Recogniser};
use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Object, StoredFile};
use crate::workspace::Job;

/// How many sentences of a file that is gone are looked for in new ones.
const SENTENCES_COMPARED: u32 = 40;

/// Further groups of files with one text are only counted.
const GROUPS_NAMED: usize = 3;

pub struct Text<'a> {
    pub path: &'a str,
    /// The digest of the file's bytes.
    pub content: Digest,
    pub incipit: Digest,
}

/// The paths of files that hold one text in different bytes, in order.
pub fn with_same_text<'a>(texts: impl Iterator<Item = Text<'a>>) -> Vec<Vec<&'a str>> {
    let mut by_incipit: BTreeMap<Digest, BTreeMap<Digest, &str>> = BTreeMap::new();
    for text in texts {
        by_incipit.entry(text.incipit).or_default().insert(text.content, text.path);
    }
    let mut groups = Vec::new();
    for group in by_incipit.into_values().filter(|group| group.len() > 1) {
        let mut paths: Vec<&str> = group.into_values().collect();
        paths.sort_unstable();
        groups.push(paths);
    }
    groups.sort_unstable();
    groups
}

pub struct Twins<'a> {
    pub job: &'a Job<'a>,
    pub corpus: &'a Object,
}

impl Twins<'_> {
    pub fn warn_of_copies(&self, files: &[Planned<'_>], stored: &[StoredFile], missing: &[Missing<'_>]) {
        let given = files.iter().filter_map(|file| file.seen.stored);
        let replaced: HashSet<&str> =
            given.chain(missing.iter().map(|gone| gone.file)).map(|file| &*file.path).collect();
        let mut holders: HashMap<Digest, &str> = HashMap::new();
        for file in stored.iter().filter(|file| !replaced.contains(&*file.path)) {
            holders.extend(file.origin.as_ref().map(|origin| (origin.content, &*file.path)));
        }
        let (new, known): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.status == FileStatus::Added);
        holders.extend(known.iter().map(|file| (file.seen.content, file.path())));
        for file in new {
            if let Some(twin) = holders.insert(file.seen.content, file.path()) {
                self.job.warn(format!(
                    "{} has the same content as {twin}, and both are counted; `corpus remove --document` drops one",
                    file.path()
                ));
            }
        }
    }

    /// A file that was both renamed and edited cannot be known for sure, but it can be suspected.
    pub fn warn_of_successors(&self, files: &[Planned<'_>], recogniser: &Recogniser<'_>) -> Result<()> {
        let db = &self.job.db;
        let new: Vec<&str> = files.iter().filter(|file| file.status == FileStatus::Added).map(Planned::path).collect();
        let gone = if new.is_empty() { Vec::new() } else { recogniser.gone() };
        if gone.is_empty() {
            return Ok(());
        }
        let mut beginnings = Vec::new();
        for old in &gone {
            beginnings.push(db.first_places(old.id, SENTENCES_COMPARED)?);
        }
        let mut holders: HashMap<Digest, Option<&str>> =
            beginnings.iter().flatten().map(|place| (place.key, None)).collect();
        for path in new {
            db.for_each_key(db.file_id(self.corpus.id, path)?, |key| {
                holders.entry(key).and_modify(|holder| *holder = Some(path));
            })?;
        }
        for (old, places) in gone.into_iter().zip(beginnings) {
            let found: Vec<&str> = places.iter().filter_map(|place| holders[&place.key]).collect();
            if 2 * found.len() > places.len() {
                self.job.warn(format!(
                    "{} has the sentences of {}, which is gone, and both are counted; \
                     `corpus remove --document` drops the old one",
                    found[found.len() / 2],
                    old.path
                ));
            }
        }
        Ok(())
    }

    /// One talk may come in several formats. Takes the files that were just read, once they are stored.
    pub fn warn_of_same_text(&self, files: &[Planned<'_>]) -> Result<()> {
        let read: HashSet<&str> = files.iter().filter(|file| file.is_read()).map(Planned::path).collect();
        let stored = self.job.db.files(self.corpus.id)?;
        let texts = stored.iter().filter_map(|file| {
            let origin = file.origin.as_ref()?;
            Some(Text { path: &file.path, content: origin.content, incipit: origin.incipit? })
        });
        let mut groups = with_same_text(texts);
        groups.retain(|paths| paths.iter().any(|path| read.contains(path)));
        for paths in groups.iter().take(GROUPS_NAMED) {
            let words = ["iikae", "corpus", "remove", &self.corpus.name, "--document"];
            let command = shlex::try_join(words.into_iter().chain(paths[1..].iter().copied())).unwrap_or_default();
            self.job.warn(format!(
                "{} other file(s) hold the same text as {}, or begin with it, and all are counted; `{command}` drops them",
                paths.len() - 1,
                paths[0]
            ));
        }
        if groups.len() > GROUPS_NAMED {
            self.job.warn(format!(
                "{} more texts are in several files; add only the files of one extension",
                groups.len() - GROUPS_NAMED
            ));
        }
        Ok(())
    }
}
