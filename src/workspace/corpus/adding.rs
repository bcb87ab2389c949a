//! Brings a corpus in line with some files: which are new, changed, moved or missing.

use std::collections::BTreeMap;

use super::import::{Imported, Importer, Pending};
use super::outcome::{CorpusChanged, FileOutcome, FileStatus, MOST_UNCHANGED_FILES_LOGGED};
use super::plan::{Planned, Planner};
use super::recognise::{Missing, Recogniser, Seen, place_in_project};
use super::remarks::remark_on;
use super::split::deal_again_after_renames;
use super::text::TextDetails;
use super::twins::Twins;
use super::writer::CorpusWriter;
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::store::{FileOrigin, Fingerprint, Object};
use crate::workspace::files::paths::exists;
use crate::workspace::{Job, Source};

/// Warnings name this many files.
const FILES_NAMED: usize = 3;

pub struct Adding<'a> {
    pub job: &'a Job<'a>,
    pub corpus: &'a Object,
    pub planner: Planner<'a>,
    pub sync: bool,
}

impl Adding<'_> {
    /// Also returns the options of each file that was read with remembered ones.
    pub fn add(&self, sources: &[Source]) -> Result<(CorpusChanged, BTreeMap<String, ReadOptions>)> {
        let Adding { job, corpus, .. } = *self;
        let TextDetails { user_dictionary, .. } = job.db.details(corpus.id)?;
        let project = job.project_folder();
        let stored = job.db.files(corpus.id)?;
        let mut seen = Seen::all(sources, &project)?;
        let mut recogniser = Recogniser::recognise(&project, &stored, &mut seen);
        let missing = recogniser.missing_from(self.planner.folders);
        let files = self.planner.plan(seen, &stored, user_dictionary.as_deref());
        for file in files.iter().filter(|file| file.is_read() || files.len() <= MOST_UNCHANGED_FILES_LOGGED) {
            job.record_read(file.seen.source, file.seen.content);
        }
        let twins = Twins { job, corpus };
        twins.warn_of_copies(&files, &stored, &missing);
        if files.iter().any(|file| file.seen.has_moved() || (file.is_read() && file.seen.stored.is_some())) {
            // A change to what is stored could not be hidden.
            job.db.end_load();
        }
        self.rename(&files)?;

        let mut writer = CorpusWriter::new(job, corpus);
        let imported = self.import(&files, user_dictionary.as_deref(), &mut writer)?;
        let all_new = files.iter().all(|file| file.status == FileStatus::Added) && missing.is_empty();
        if all_new && imported.iter().all(|file| file.sentences == 0) && job.replayed.is_none() {
            let place = sources.first().map_or("the folder", |source| &source.input.name);
            let is_cleaned = imported.iter().any(|file| !file.report.removed.is_empty());
            let remedy = if is_cleaned {
                "all its text was taken for markup, which --conventions none and no --strip would keep"
            } else {
                "check the file and --format"
            };
            return Err(Error::input(format!(
                "{place}: no sentence was found, so the corpus would be empty; {remedy}"
            )));
        }
        let mut outcomes = self.report(&files, &imported);
        if self.sync {
            for Missing { file, .. } in missing {
                writer.remove_file(file)?;
                outcomes.push(FileOutcome::unread(&file.path, FileStatus::Removed));
            }
        } else if !missing.is_empty() {
            self.keep(&missing)?;
        }
        let (turnover, _) = writer.finish()?;
        self.save_origins(&files, &imported)?;
        twins.warn_of_successors(&files, &recogniser)?;
        twins.warn_of_same_text(&files)?;
        let changed = CorpusChanged { files: outcomes, ..CorpusChanged::new(job, &corpus.name, turnover)? };
        Ok((changed, self.remembered(files)))
    }

    fn keep(&self, missing: &[Missing<'_>]) -> Result<()> {
        // The other files of its folder have shown where that folder moved. Recording it lets a later --sync find it missing.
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
            let stored = seen.stored.map(|file| file.id);
            pending.push(Pending { source: seen.source, options, digest: *digest, stored });
        }
        let bytes = pending.iter().map(|file| file.source.bytes()).sum();
        let progress = self.job.progress(&format!("Reading {}", self.corpus.name), bytes);
        let places = |file: &Pending<'_>| file.stored.map_or(Ok(Vec::new()), |id| self.job.db.places(id));
        Importer { user_entries, built_in: self.job.analyzer(), progress, budget: self.job.db.budget }.import(
            &pending,
            places,
            &mut |change| writer.apply(change),
        )
    }

    fn report(&self, files: &[Planned<'_>], imported: &[Imported]) -> Vec<FileOutcome> {
        remark_on(self.job, files.iter().filter(|file| file.is_read()).map(Planned::path).zip(imported));
        let mut imported = imported.iter();
        let mut outcomes = Vec::new();
        for file in files {
            let mut outcome = FileOutcome::unread(file.path(), file.status);
            outcome.moved_from = file.seen.stored.filter(|_| file.seen.has_moved()).map(|old| old.path.clone());
            if file.is_read()
                && let Some(Imported { report, digest, .. }) = imported.next()
            {
                outcome = outcome.read_as(report);
                self.job.outputs.borrow_mut().push(Fingerprint::new("document", file.path(), *digest));
            }
            outcomes.push(outcome);
        }
        outcomes
    }

    fn save_origins(&self, files: &[Planned<'_>], imported: &[Imported]) -> Result<()> {
        let mut incipits = imported.iter().map(|file| file.report.incipit);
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
            let incipit = if file.is_read() { incipits.next().flatten() } else { old.and_then(|old| old.incipit) };
            let reading = file.options.clone();
            let origin = FileOrigin { content, reading, on_disk: source.is_on_disk(), relative, incipit };
            if old != Some(&origin) {
                self.job.db.save_origin(self.job.db.file_id(self.corpus.id, file.path())?, &origin)?;
            }
        }
        Ok(())
    }

    fn remembered(&self, files: Vec<Planned<'_>>) -> BTreeMap<String, ReadOptions> {
        let differing = files.into_iter().filter(|file| file.is_read() && file.options != *self.planner.asked.options);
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
