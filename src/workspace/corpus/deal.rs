//! Puts a corpus's documents in a seeded order that no path or order of adding affects.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{is_later_turn, without_turn_notes};
use crate::store::{FileId, Fingerprint, Object, ObjectId};
use crate::workspace::Job;
use crate::workspace::files::paths::short_names;

/// The kind of input that a corpus's division into documents is in the log.
pub const DOCUMENTS: &str = "documents of";

/// What decides the part that a document falls in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DealBy {
    /// Its file's name, and its metadata or number within the file; editing it changes nothing
    Name,
    /// Its sentences; renaming files and inserting documents change nothing
    Content,
}

/// A document, or all the turns of one talk.
pub struct Document {
    pub file: FileId,
    pub numbers: RangeInclusive<u32>,
    is_later_turn: bool,
    name: Digest,
    content: Digest,
}

/// The names by which the files that have documents are dealt.
pub fn file_names(job: &Job<'_>, corpus: ObjectId) -> Result<HashMap<FileId, String>> {
    let mut files = Vec::new();
    for file in job.db.files(corpus)? {
        if !job.db.first_places(file.id, 1)?.is_empty() {
            files.push(file);
        }
    }
    let names = short_names(&files.iter().map(|file| &*file.path).collect::<Vec<_>>());
    Ok(files.iter().map(|file| file.id).zip(names).collect())
}

pub fn documents(job: &Job<'_>, corpus: ObjectId) -> Result<Vec<Document>> {
    let names = file_names(job, corpus)?;
    let mut documents = Vec::new();
    for of_file in job.db.document_digests(corpus)?.chunk_by(|a, b| a.0 == b.0) {
        let stored = job.db.documents(of_file[0].0)?;
        let mut repeats: BTreeMap<String, u64> = BTreeMap::new();
        for &(file, number, content) in of_file {
            let name = Digest::of(&names[&file]);
            // A record's own fields stay with it when others are inserted before it.
            let name = match stored[&number].metadata.as_deref().map(without_turn_notes) {
                Some(metadata) => name
                    .with_bytes(&metadata)
                    .with(*repeats.entry(metadata).and_modify(|count| *count += 1).or_default()),
                None => name.with(number.into()),
            };
            let is_later_turn = stored[&number].metadata.as_deref().is_some_and(is_later_turn);
            documents.push(Document { file, numbers: number..=number, is_later_turn, name, content });
        }
    }
    Ok(documents)
}

/// Joins the turns of each talk, so that a test does not share its talks with training. If that
/// would leave fewer than are needed, as one long file does, the turns stay apart.
pub fn join_turns(documents: &mut Vec<Document>, needed: usize) {
    if documents.iter().filter(|document| !document.is_later_turn).count() < needed {
        return;
    }
    documents.dedup_by(|turn, talk| {
        let belongs = turn.is_later_turn && turn.file == talk.file;
        if belongs {
            talk.numbers = *talk.numbers.start()..=*turn.numbers.end();
            talk.content += turn.content;
        }
        belongs
    });
}

/// A new document moves at most one other across each boundary.
pub fn shuffle(documents: &mut [Document], by: DealBy, seed: u32) {
    documents.sort_by_key(|document| match by {
        DealBy::Name => document.name.with(seed.into()),
        DealBy::Content => document.content.with(seed.into()),
    });
}

pub fn fingerprint(corpus: &Object, documents: &[Document]) -> Fingerprint {
    let digest = documents.iter().map(|document| document.name.with(document.content.0)).sum();
    Fingerprint::new(DOCUMENTS, corpus, digest)
}

pub fn documents_fingerprint(job: &Job<'_>, corpus: &Object) -> Result<Fingerprint> {
    Ok(fingerprint(corpus, &documents(job, corpus.id)?))
}
