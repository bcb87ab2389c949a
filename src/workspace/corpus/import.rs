//! Reads and analyses files on all cores while the calling thread writes.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{SyncSender, sync_channel};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::SENTENCES_PER_BATCH;
use super::changes::{Change, Differ};
use super::writer::Prepared;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::health::{Doubt, Sampled};
use crate::formats::{BUILT_IN_ANALYZER, Event, RawSentence, ReadOptions, ReadReport, read_corpus};
use crate::japanese::Analyzer;
use crate::store::Place;
use crate::workspace::{Progress, Source};

/// Batches that may wait for the writer.
const QUEUE_LENGTH: usize = 4;

/// Bounds a batch of very long sentences.
const BYTES_PER_BATCH: usize = 1 << 20;

const MUCH_TEXT_BYTES: usize = 4 << 20;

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

/// What a sentence is recognised by when its file is read again.
pub fn sentence_key(content: Digest, dictionary: Option<Digest>) -> Digest {
    content.with(dictionary.unwrap_or_default().0)
}

/// A file that is new or has changed.
pub struct Pending<'a> {
    pub source: &'a Source,
    pub options: &'a ReadOptions,
    /// Of its bytes and of how they are read.
    pub digest: Digest,
    pub stored: Vec<Place>,
}

/// What reading one file came to.
pub struct Imported {
    pub report: ReadReport,
    pub sentences: u64,
    /// Of all its sentences as the reader gave them.
    pub digest: Digest,
}

pub struct Importer<'a> {
    pub user_entries: Option<&'a str>,
    /// Tells what kind of text a file has. That does not depend on the user's words.
    pub built_in: Analyzer,
    pub progress: Progress<'a>,
}

impl Importer<'_> {
    pub fn import(
        &self,
        files: Vec<Pending<'_>>,
        apply: &mut dyn FnMut(&Change<Prepared>) -> Result<()>,
    ) -> Result<Vec<Imported>> {
        let (sender, batches) = sync_channel(QUEUE_LENGTH);
        std::thread::scope(|scope| {
            let reader = scope.spawn(move || self.read_all(files, sender));
            let written = batches.into_iter().try_for_each(|batch| batch.iter().try_for_each(&mut *apply));
            let read = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            written.and(read)
        })
    }

    fn read_all(&self, files: Vec<Pending<'_>>, sender: SyncSender<Vec<Change<Prepared>>>) -> Result<Vec<Imported>> {
        let analyzer = analyzer(self.user_entries, files.iter().map(|file| file.source.bytes()).sum())?;
        let mut examiner = Examiner::default();
        let mut analyze_and_send = |batch: Vec<Change<(RawSentence, Digest)>>| {
            let prepare = |worker: &mut _, change: Change<(RawSentence, Digest)>| {
                change.filter_map(|(sentence, content)| Some(Prepared::new(sentence.analyze(worker), content, None)))
            };
            let prepared: Vec<Change<Prepared>> =
                batch.into_par_iter().with_min_len(64).map_init(|| analyzer.worker(), prepare).flatten_iter().collect();
            prepared.iter().for_each(|change| examiner.see(change));
            // Only a failed writer hangs up, and its error is the one that is reported.
            sender.send(prepared).map_err(|_| Error::database("writing stopped"))
        };
        let dictionary = self.user_entries.map(Digest::of);
        let (mut batch, mut batch_bytes, mut imported) = (Vec::new(), 0, Vec::new());
        for file in files {
            let input = &file.source.input;
            let mut differ = Differ::begin(&file.source.identity, file.stored, &mut batch);
            let mut repeats: FxHashMap<Digest, u64> = FxHashMap::default();
            let (mut sentences, mut digest) = (0, Digest::default());
            let report = read_corpus(input, file.options, &self.built_in, &mut |event| {
                match event {
                    Event::Document { metadata } => {
                        let metadata = metadata.map(|fields| serde_json::Value::Object(fields).to_string());
                        differ.document(differ.next_document(), metadata);
                    }
                    Event::Sentence(sentence) => {
                        let text = sentence.digest();
                        let content = text.with(*repeats.entry(text).and_modify(|repeats| *repeats += 1).or_default());
                        (sentences, batch_bytes) = (sentences + 1, batch_bytes + sentence.text.len());
                        digest += content;
                        differ.sentence(sentence_key(content, dictionary), (sentence, content), &mut batch);
                    }
                }
                if batch.len() >= SENTENCES_PER_BATCH || batch_bytes >= BYTES_PER_BATCH {
                    batch_bytes = 0;
                    analyze_and_send(std::mem::take(&mut batch))?;
                    self.progress.advance(input.bytes_read.swap(0, Ordering::Relaxed) as usize);
                }
                Ok(())
            })?;
            self.progress.advance(input.bytes_read.swap(0, Ordering::Relaxed) as usize);
            let analyzer = match dictionary {
                Some(dictionary) if report.analyzer == BUILT_IN_ANALYZER => {
                    format!("{} with user dictionary {dictionary}", report.analyzer)
                }
                _ => report.analyzer.clone(),
            };
            differ.end(file.digest, analyzer, &mut batch);
            imported.push(Imported { report, sentences, digest });
        }
        analyze_and_send(batch)?;
        for (Imported { report, .. }, mut doubts) in imported.iter_mut().zip(examiner.doubts) {
            if report.format.is_analysed() {
                doubts.iter_mut().for_each(|doubt| doubt.remedy = "clean the text, and analyse it again".to_owned());
            }
            report.doubts.extend(doubts);
        }
        Ok(imported)
    }
}

/// Looks at the new sentences of one file after another.
#[derive(Default)]
struct Examiner {
    sample: Sampled,
    /// Of each file that has ended.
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
