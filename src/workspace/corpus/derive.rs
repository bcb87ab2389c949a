//! Keeps a corpus of sentences in step with the corpus that it is made from.

use std::borrow::Cow;

use rayon::prelude::*;

use super::changes::{Change, Differ};
use super::writer::{CorpusWriter, Prepared};
use super::{CorpusChanged, SENTENCES_PER_BATCH};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::Analysis;
use crate::japanese::{Morpheme, parse};
use crate::store::{Corpus, Lexemes, Object, Place, SentenceId, StoredFile, StoredSentence};
use crate::workspace::Job;

/// How the sentences of one corpus become those of another, file by file and document by document.
pub trait Derivation: Sync {
    /// How many sentences are made of each.
    fn samples(&self) -> u32 {
        1
    }

    /// Whether a source sentence takes part. This must be cheap: every update asks it of all.
    fn includes(&self, _file: &StoredFile, _place: &Place) -> bool {
        true
    }

    /// Tells apart what is made of a sentence, if that can change while the sentence does not.
    fn version(&self, _place: &Place) -> Option<Digest> {
        None
    }

    /// What cut the new sentences' words, if it is not what cut the source's.
    fn analyzer(&self) -> Option<String> {
        None
    }

    /// Makes one sentence, unless nothing is left of it.
    fn make(&self, original: &Original<'_>) -> Option<Analysis>;
}

/// A source sentence.
pub struct Original<'a> {
    pub sentence: &'a StoredSentence,
    pub words: &'a [&'a Morpheme],
    /// What cut its words.
    pub analyzer: &'a str,
    /// Counts from 0.
    pub sample: u32,
    /// The digest to seed random draws with, which differs for each sample.
    pub content: Digest,
}

impl Original<'_> {
    /// The sentence as it is.
    pub fn copy(&self) -> Analysis {
        Analysis {
            text: self.sentence.text.clone(),
            tokens: self.words.iter().map(|&word| Cow::Owned(word.clone())).collect(),
            bunsetsu: self.sentence.chunks.clone().unwrap_or_else(|| parse(self.words)),
            has_given_bunsetsu: self.sentence.chunks.is_some(),
            pairs: self.sentence.case_pairs(),
            given: None,
        }
    }
}

/// Makes sentences from new source sentences only, and drops those whose source is gone.
pub fn derive(job: &Job<'_>, source: &Corpus, target: &Object, how: &impl Derivation) -> Result<CorpusChanged> {
    let mut writer = CorpusWriter::new(job, target);
    let mut stored_files = job.db.files(target.id)?;
    let mut changes: Vec<Change<(SentenceId, u32, &str)>> = Vec::new();
    let files = job.db.files(source.id())?;
    for file in &files {
        let places: Vec<Place> =
            job.db.places(file.id)?.into_iter().filter(|place| how.includes(file, place)).collect();
        if places.is_empty() {
            continue;
        }
        let stored =
            stored_files.binary_search_by(|stored| stored.path.cmp(&file.path)).ok().map(|at| stored_files.remove(at));
        let mut differ =
            Differ::begin(&file.path, stored.map_or(Ok(Vec::new()), |stored| job.db.places(stored.id))?, &mut changes);
        let mut documents = job.db.documents(file.id)?;
        for place in places {
            if let Some(document) = documents.remove(&place.document) {
                differ.document(place.document, document.metadata);
            }
            for sample in 0..how.samples() {
                // A source sentence never changes, so its id stands for its content.
                let key = Digest(place.id.0 as u64).with(sample.into());
                let key = how.version(&place).map_or(key, |version| key.with(version.0));
                differ.sentence(key, (place.id, sample, &*file.analyzer), &mut changes);
            }
        }
        differ.end(Digest::NO_FILE, how.analyzer().unwrap_or_else(|| file.analyzer.clone()), &mut changes);
    }
    for gone in stored_files.iter() {
        writer.remove_file(gone)?;
    }

    let progress = job.progress(&format!("Making {}", target.name), changes.len());
    let mut changes = changes.into_iter().peekable();
    let mut lexemes = Lexemes::default();
    while changes.peek().is_some() {
        let batch: Vec<_> = changes.by_ref().take(SENTENCES_PER_BATCH).collect();
        let mut ids: Vec<SentenceId> = batch.iter().filter_map(Change::new_sentence).map(|&(id, ..)| id).collect();
        ids.sort_unstable();
        ids.dedup();
        let sources = job.db.sentences(&ids, &mut lexemes)?;
        let make = |(id, sample, analyzer): (SentenceId, u32, &str)| {
            let source = &sources[ids.partition_point(|&other| other < id)];
            let content = source.digest.with(sample.into());
            Some(Prepared::new(
                how.make(&Original { sentence: source, words: &lexemes.morphemes(source), analyzer, sample, content })?,
                content,
                Some(id),
            ))
        };
        let made: Vec<_> = batch.into_par_iter().filter_map(|change| change.filter_map(make)).collect();
        for change in made.iter() {
            writer.apply(change)?;
        }
        progress.advance(made.len());
    }
    let (turnover, fingerprint) = writer.finish()?;
    job.finish(target, fingerprint)?;
    CorpusChanged::new(job, &target.name, turnover)
}
