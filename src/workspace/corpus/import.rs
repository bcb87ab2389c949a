//! Compares and analyses the sentences of files on all cores, while one thread reads and the calling one writes.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use rayon::prelude::*;

use super::changes::{Change, Differ};
use super::read_ahead::{BYTES_PER_BATCH, Batch, Found, Receipt, read_ahead};
use super::writer::Prepared;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::health::{Doubt, Sampled};
use crate::formats::{BUILT_IN_ANALYZER, RawSentence, ReadOptions, ReadReport};
use crate::japanese::Analyzer;
use crate::memory::Budget;
use crate::store::{FileId, Place, Repeats};
use crate::workspace::{Progress, Source};

/// Batches that may wait for the next stage.
const SHORT_QUEUE: usize = 4;
const LONG_QUEUE: usize = 64;

/// Analysis goes on while the writer waits for the disk, for about this many batches.
const ANALYSED_QUEUE: usize = 24;
const BYTES_PER_ANALYSED_BATCH: usize = 6 << 20;

const MUCH_TEXT_BYTES: usize = 4 << 20;

/// A smaller budget has better uses for the room that the faster copy of the dictionary takes.
const LEAST_BYTES_FOR_A_COPY: u64 = 256 << 20;

/// The analyser for files of some size, with a user dictionary's complete entries if there are any.
pub fn analyzer(user_entries: Option<&str>, bytes: usize) -> Result<Analyzer> {
    let analyzer = if bytes < MUCH_TEXT_BYTES { Analyzer::new() } else { Analyzer::for_much_text() };
    with_user_entries(analyzer, user_entries)
}

pub fn with_user_entries(analyzer: Analyzer, user_entries: Option<&str>) -> Result<Analyzer> {
    let Some(entries) = user_entries else { return Ok(analyzer) };
    analyzer
        .with_user_entries(entries)
        .map_err(|cause| Error::input(format!("the user dictionary cannot be used: {cause}")))
}

/// What a file records as having cut it, if that was the built-in analyser with a user's words.
pub fn analyzer_name(dictionary: Digest) -> String {
    format!("{BUILT_IN_ANALYZER} with user dictionary {dictionary}")
}

/// What a sentence is recognised by when its file is read again.
pub fn sentence_key(content: Digest, dictionary: Option<Digest>) -> Digest {
    content.with(dictionary.unwrap_or(Digest::EMPTY).0)
}

/// A file that is new or has changed.
pub struct Pending<'a> {
    pub source: &'a Source,
    pub options: &'a ReadOptions,
    /// Covers its bytes and how they are read.
    pub digest: Digest,
    /// Its earlier version.
    pub stored: Option<FileId>,
}

/// What reading one file came to.
pub struct Imported {
    pub report: ReadReport,
    pub sentences: u64,
    /// Covers all its sentences as the reader gave them.
    pub digest: Digest,
}

pub struct Importer<'a> {
    pub user_entries: Option<&'a str>,
    /// Tells what kind of text a file has. That does not depend on the user's words.
    pub built_in: Analyzer,
    pub progress: Progress<'a>,
    pub budget: Budget,
}

impl Importer<'_> {
    /// `stored` gives the sentences that a file has now. It is asked for them all while the reading begins.
    pub fn import(
        &self,
        files: &[Pending<'_>],
        stored: impl Fn(&Pending<'_>) -> Result<Vec<Place>>,
        apply: &mut dyn FnMut(&Change<Prepared>) -> Result<()>,
    ) -> Result<Vec<Imported>> {
        let sources: Vec<_> = files.iter().map(|file| (file.source, file.options)).collect();
        // Most of a file that is read again needs no analysis, so there the reader may run far ahead.
        let new_bytes = files.iter().filter(|file| file.stored.is_none()).map(|file| file.source.bytes()).sum();
        let long_queue = (self.budget.for_remembering() / (3 * BYTES_PER_BATCH)).clamp(SHORT_QUEUE, LONG_QUEUE);
        let (read_sender, read) = sync_channel(if new_bytes < MUCH_TEXT_BYTES { long_queue } else { SHORT_QUEUE });
        let analysed_queue = self.budget.for_remembering() / BYTES_PER_ANALYSED_BATCH;
        let (change_sender, changes) = sync_channel(analysed_queue.clamp(SHORT_QUEUE, ANALYSED_QUEUE));
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| read_ahead(&sources, &self.built_in, read_sender));
            let places = files.iter().map(stored).collect::<Result<Vec<_>>>()?;
            let analyser = scope.spawn(move || {
                let bytes = if self.budget.holds(LEAST_BYTES_FOR_A_COPY) { new_bytes } else { 0 };
                self.compare_and_analyze(files, places, analyzer(self.user_entries, bytes)?, read, change_sender)
            });
            let written = changes.into_iter().try_for_each(|(batch, _receipt)| batch.iter().try_for_each(&mut *apply));
            let imported = analyser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            let was_read = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            // A stage that fails makes those before it fail too.
            written?;
            let imported = imported?;
            was_read.map(|()| imported)
        })
    }

    fn compare_and_analyze(
        &self,
        files: &[Pending<'_>],
        places: Vec<Vec<Place>>,
        analyzer: Analyzer,
        read: Receiver<Batch>,
        sender: SyncSender<(Vec<Change<Prepared>>, Option<Receipt>)>,
    ) -> Result<Vec<Imported>> {
        let dictionary = self.user_entries.map(Digest::of);
        let mut files = files.iter().zip(places);
        let mut open: Option<Comparison> = None;
        let mut examiner = Examiner::default();
        let mut imported = Vec::new();
        for batch in read {
            let mut changes = Vec::new();
            for found in batch.found {
                let file = open.get_or_insert_with(|| {
                    let (file, places) = files.next().expect("only the given files are read");
                    Comparison::begin(file, places, dictionary, self.budget, &mut changes)
                });
                match found {
                    Found::Document { metadata } => file.differ.document(file.differ.next_document(), metadata),
                    Found::Sentence(sentence, digest) => file.sentence(sentence, digest, &mut changes)?,
                    Found::EndOfFile(report) => {
                        imported.extend(open.take().map(|file| file.end(*report, &mut changes)))
                    }
                }
            }
            let prepare = |worker: &mut _, change: Change<(RawSentence, Digest)>| {
                change.filter_map(|(sentence, content)| Some(Prepared::new(sentence.analyze(worker), content, None)))
            };
            let prepared: Vec<Change<Prepared>> = changes
                .into_par_iter()
                .with_min_len(64)
                .map_init(|| analyzer.worker(), prepare)
                .flatten_iter()
                .collect();
            for change in prepared.iter() {
                examiner.see(change);
            }
            // Only a failed writer hangs up, and its error is the one that is reported.
            sender.send((prepared, batch.receipt)).map_err(|_| Error::database("writing stopped"))?;
            self.progress.advance(batch.bytes_read);
        }
        for (Imported { report, .. }, mut doubts) in imported.iter_mut().zip(examiner.doubts) {
            if report.format.is_analysed() {
                for doubt in doubts.iter_mut() {
                    doubt.remedy = "clean the text, and analyse it again".to_owned();
                }
            }
            report.doubts.extend(doubts);
        }
        Ok(imported)
    }
}

/// Changes in which each new sentence has the digest that tells it from equal ones.
type Changes = Vec<Change<(RawSentence, Digest)>>;

/// Compares the file that is being read with what is stored of it.
struct Comparison {
    differ: Differ,
    file_digest: Digest,
    dictionary: Option<Digest>,
    repeats: Repeats,
    sentences: u64,
    digest: Digest,
}

impl Comparison {
    fn begin(
        file: &Pending<'_>,
        places: Vec<Place>,
        dictionary: Option<Digest>,
        budget: Budget,
        changes: &mut Changes,
    ) -> Self {
        Comparison {
            repeats: Repeats::new(places.len(), budget),
            differ: Differ::begin(&file.source.identity, places, changes),
            file_digest: file.digest,
            dictionary,
            sentences: 0,
            digest: Digest::EMPTY,
        }
    }

    fn sentence(&mut self, sentence: RawSentence, digest: Digest, changes: &mut Changes) -> Result<()> {
        let content = digest.with(self.repeats.add(digest)?);
        self.sentences += 1;
        self.digest += content;
        self.differ.sentence(sentence_key(content, self.dictionary), (sentence, content), changes);
        Ok(())
    }

    fn end(self, report: ReadReport, changes: &mut Changes) -> Imported {
        let analyzer = match self.dictionary {
            Some(dictionary) if report.analyzer == BUILT_IN_ANALYZER => analyzer_name(dictionary),
            _ => report.analyzer.clone(),
        };
        self.differ.end(self.file_digest, analyzer, changes);
        Imported { report, sentences: self.sentences, digest: self.digest }
    }
}

/// Looks at the new sentences of one file after another.
#[derive(Default)]
struct Examiner {
    sample: Sampled,
    /// The doubts about each file that has ended.
    doubts: Vec<Vec<Doubt>>,
}

impl Examiner {
    fn see(&mut self, change: &Change<Prepared>) {
        match change {
            Change::Insert { sentence, .. } => self.sample.add(sentence.words()),
            Change::EndFile { .. } => self.doubts.push(std::mem::take(&mut self.sample).census.doubts()),
            _ => {}
        }
    }
}
