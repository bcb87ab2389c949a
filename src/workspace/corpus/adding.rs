//! Brings a corpus in line with some files: which are new, changed, moved or missing.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use super::import::{Imported, Importer, Pending};
use super::outcome::{CorpusChanged, FileOutcome, FileStatus, MOST_UNCHANGED_FILES_LOGGED};
use super::reading::{Asked, Customs};
use super::recognise::{Missing, Recogniser, Seen, place_in_project};
use super::split::deal_again_after_renames;
use super::text::TextDetails;
use super::writer::CorpusWriter;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::{ReadOptions, ReadReport};
use crate::store::{FileOrigin, Fingerprint, Object, StoredFile};
use crate::workspace::paths::{exists, names, spelled};
use crate::workspace::{Job, Source};

/// How many sentences of a file that is gone are looked for in new ones.
const SENTENCES_COMPARED: u32 = 40;

/// Warnings name this many files.
const FILES_NAMED: usize = 3;

pub struct Adding<'a> {
    pub job: &'a Job<'a>,
    pub corpus: &'a Object,
    pub asked: Asked<'a>,
    /// The folders among the given paths.
    pub folders: &'a [PathBuf],
    pub sync: bool,
}

/// A given file, and what is to be done with it.
struct Planned<'a> {
    seen: Seen<'a>,
    options: ReadOptions,
    /// Of its bytes and of how they are read.
    digest: Digest,
    status: FileStatus,
}

impl Planned<'_> {
    fn path(&self) -> &str {
        &self.seen.source.identity
    }

    fn is_read(&self) -> bool {
        matches!(self.status, FileStatus::Added | FileStatus::Changed)
    }
}

impl Adding<'_> {
    /// Also returns the options of each file that was read with remembered ones.
    pub fn add(&self, sources: &[Source]) -> Result<(CorpusChanged, BTreeMap<String, ReadOptions>)> {
        let Adding { job, corpus, .. } = *self;
        let TextDetails { user_dictionary } = job.db.details(corpus.id)?;
        let (project, stored) = (job.project_folder(), job.db.files(corpus.id)?);
        let mut seen = Vec::new();
        for source in sources {
            seen.push(Seen::new(source, Digest::of_file(&source.input.path)?, &project));
        }
        let mut recogniser = Recogniser::recognise(&project, &stored, &mut seen);
        let missing = recogniser.missing_from(self.folders);
        let files = self.plan(seen, &stored, user_dictionary.as_deref());
        for file in files.iter().filter(|file| file.is_read() || files.len() <= MOST_UNCHANGED_FILES_LOGGED) {
            job.record_read(file.seen.source, file.seen.content);
        }
        self.warn_of_twins(&files, &stored, &missing);
        self.rename(&files)?;

        let mut writer = CorpusWriter::new(job, corpus);
        let imported = self.import(&files, user_dictionary.as_deref(), &mut writer)?;
        let all_new = files.iter().all(|file| file.status == FileStatus::Added) && missing.is_empty();
        if all_new && imported.iter().all(|file| file.sentences == 0) && job.replayed.is_none() {
            let place = sources.first().map_or("the folder", |source| &source.input.name);
            return Err(Error::input(format!(
                "{place}: no sentence was found, so the corpus would be empty; check the file and --format"
            )));
        }
        let mut outcomes = self.report(&files, imported);
        if self.sync {
            for Missing { file, .. } in missing {
                writer.remove_file(file)?;
                outcomes.push(FileOutcome::unread(&file.path, FileStatus::Removed));
            }
        } else if !missing.is_empty() {
            self.keep(&missing)?;
        }
        let (turnover, _) = writer.finish()?;
        self.save_origins(&files)?;
        self.warn_of_successors(&files, &recogniser)?;
        let changed = CorpusChanged { files: outcomes, ..CorpusChanged::new(job, &corpus.name, turnover)? };
        Ok((changed, self.remembered(files)))
    }

    fn keep(&self, missing: &[Missing<'_>]) -> Result<()> {
        // Only now do its fellows show where its folder went, and a later --sync must know.
        for Missing { file, origin } in missing {
            if file.origin.as_ref() != Some(origin) {
                self.job.db.save_origin(file.id, origin)?;
            }
        }
        let paths: Vec<&str> = missing.iter().take(FILES_NAMED).map(|gone| &*gone.file.path).collect();
        self.job.warn(format!(
            "{} file(s) are gone from the folder but still in {}, such as {}; --sync removes them",
            missing.len(),
            self.corpus,
            paths.join(", ")
        ));
        Ok(())
    }

    fn plan<'f>(&self, seen: Vec<Seen<'f>>, stored: &[StoredFile], dictionary: Option<&str>) -> Vec<Planned<'f>> {
        let moved: HashMap<&str, &str> =
            seen.iter().filter_map(|file| Some((&*file.stored?.path, &*file.source.identity))).collect();
        let present = stored.iter().map(|file| (moved.get(&*file.path).copied().unwrap_or(&file.path), file));
        let customs = Customs::of(present, self.folders);
        let folders: Vec<Vec<String>> = self.folders.iter().map(|folder| names(&spelled(folder))).collect();
        let plan = |seen: Seen<'f>| {
            let options = match seen.stored {
                Some(stored) => {
                    self.asked.options_for(seen.source, stored.origin.as_ref().map(|origin| &origin.reading))
                }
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

    /// A new file in a given folder is read as its fellows were. One that is named by itself may be
    /// anything, so it is only compared with them.
    fn options_of_new(&self, seen: &Seen<'_>, customs: &Customs, folders: &[Vec<String>]) -> ReadOptions {
        let path = &seen.source.identity;
        let custom = customs.near(seen.source).filter(|_| seen.relative.is_some());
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

    fn warn_of_twins(&self, files: &[Planned<'_>], stored: &[StoredFile], missing: &[Missing<'_>]) {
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

    /// What was made from the corpus file by file takes the new names too, and so stays current.
    fn rename(&self, files: &[Planned<'_>]) -> Result<()> {
        let db = &self.job.db;
        if !files.iter().any(|file| file.seen.has_moved()) {
            return Ok(());
        }
        let derived = db.derived_corpora(self.corpus.id)?;
        deal_again_after_renames(self.job, &derived, || {
            for file in files.iter().filter(|file| file.seen.has_moved()) {
                let Some(old) = file.seen.stored else { continue };
                for corpus in derived.iter().map(|corpus| corpus.id()).chain([self.corpus.id]) {
                    db.rename_file(corpus, &old.path, file.path())?;
                }
                let is_edited = old.origin.as_ref().is_some_and(|origin| origin.content != file.seen.content);
                if is_edited && exists(&old.path) {
                    self.job.warn(format!(
                        "{} has replaced {}, which had the same place in the project; \
                         to have both, add that one again",
                        file.path(),
                        old.path
                    ));
                }
            }
            Ok(())
        })
    }

    fn import(
        &self,
        files: &[Planned<'_>],
        user_entries: Option<&str>,
        writer: &mut CorpusWriter<'_>,
    ) -> Result<Vec<Imported>> {
        let mut pending = Vec::new();
        for Planned { seen, options, digest, .. } in files.iter().filter(|file| file.is_read()) {
            let stored = seen.stored.map_or(Ok(Vec::new()), |file| self.job.db.places(file.id))?;
            pending.push(Pending { source: seen.source, options, digest: *digest, stored });
        }
        let bytes = pending.iter().map(|file| file.source.bytes()).sum();
        let progress = self.job.progress(&format!("Reading {}", self.corpus.name), bytes);
        Importer { user_entries, progress }.import(pending, writer)
    }

    fn report(&self, files: &[Planned<'_>], imported: Vec<Imported>) -> Vec<FileOutcome> {
        let mut imported = imported.into_iter();
        let mut outcomes = Vec::new();
        for file in files {
            let mut outcome = FileOutcome::unread(file.path(), file.status);
            outcome.moved_from = file.seen.stored.filter(|_| file.seen.has_moved()).map(|old| old.path.clone());
            if file.is_read()
                && let Some(Imported { report, sentences, digest }) = imported.next()
            {
                let ReadReport { format, encoding, field, skipped_lines, warnings, .. } = report;
                outcome =
                    FileOutcome { format: Some(format), encoding: Some(encoding), field, skipped_lines, ..outcome };
                self.job.warn_all(warnings);
                if sentences == 0 {
                    self.job.warn(format!("{} has no sentences", file.path()));
                }
                self.job.outputs.borrow_mut().push(Fingerprint::new("document", file.path(), digest));
            }
            outcomes.push(outcome);
        }
        outcomes
    }

    fn save_origins(&self, files: &[Planned<'_>]) -> Result<()> {
        let project = self.job.project_folder();
        for file in files {
            let Seen { source, content, stored, .. } = file.seen;
            let old = stored.and_then(|stored| stored.origin.as_ref());
            let mut relative = file.seen.relative.clone();
            // A copy of the project may be given the original's files, and must still know its own.
            let has_own_copy = |stored| place_in_project(&project, stored).is_some_and(|place| exists(&place));
            if let Some(old) = old
                && old.relative != relative
                && !file.seen.has_moved()
                && stored.is_some_and(has_own_copy)
            {
                relative.clone_from(&old.relative);
            }
            let origin = FileOrigin { content, reading: file.options.clone(), on_disk: source.is_on_disk(), relative };
            if old != Some(&origin) {
                self.job.db.save_origin(self.job.db.file_id(self.corpus.id, file.path())?, &origin)?;
            }
        }
        Ok(())
    }

    /// A file that was both renamed and edited cannot be known for sure, but it can be suspected.
    fn warn_of_successors(&self, files: &[Planned<'_>], recogniser: &Recogniser<'_>) -> Result<()> {
        let db = &self.job.db;
        let new: Vec<&str> = files.iter().filter(|file| file.status == FileStatus::Added).map(Planned::path).collect();
        let gone = if new.is_empty() { Vec::new() } else { recogniser.gone() };
        if gone.is_empty() {
            return Ok(());
        }
        let mut holders: HashMap<Digest, &str> = HashMap::new();
        for path in new {
            holders.extend(db.places(db.file_id(self.corpus.id, path)?)?.iter().map(|place| (place.key, path)));
        }
        for old in gone {
            let places = db.first_places(old.id, SENTENCES_COMPARED)?;
            let found: Vec<&str> = places.iter().filter_map(|place| holders.get(&place.key).copied()).collect();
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

    fn remembered(&self, files: Vec<Planned<'_>>) -> BTreeMap<String, ReadOptions> {
        let differing = files.into_iter().filter(|file| file.is_read() && file.options != *self.asked.options);
        let remembered: BTreeMap<_, _> = differing.map(|file| (file.path().to_owned(), file.options)).collect();
        if let Some(options) = remembered.values().next()
            && self.job.is_asked_for()
        {
            self.job.notice(&format!(
                "{} file(s) were read as the corpus remembers, as with {}; --detect forgets that",
                remembered.len(),
                options.flags()
            ));
        }
        remembered
    }
}
