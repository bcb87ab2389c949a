//! Puts a corpus's documents in a seeded order that no path or order of adding affects.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::Result;
use crate::store::{FileId, Fingerprint, Object, ObjectId};
use crate::workspace::Job;
use crate::workspace::paths::short_names;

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

pub struct Document {
    pub file: FileId,
    pub number: u32,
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
        let mut repeats: BTreeMap<&str, u64> = BTreeMap::new();
        for &(file, number, content) in of_file {
            let name = Digest::of(&names[&file]);
            // A record's own fields stay with it when others are inserted before it.
            let name = match stored[&number].metadata.as_deref() {
                Some(metadata) => name
                    .with_bytes(metadata)
                    .with(*repeats.entry(metadata).and_modify(|count| *count += 1).or_default()),
                None => name.with(number.into()),
            };
            documents.push(Document { file, number, name, content });
        }
    }
    Ok(documents)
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
