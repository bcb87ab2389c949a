//! Compares the sentences that a file has now with those that are stored for it.

use rustc_hash::FxHashMap;

use crate::digest::Digest;
use crate::store::Place;

/// One step in bringing a stored file up to date. `T` is a new sentence in some stage of analysis.
pub enum Change<T> {
    BeginFile {
        path: String,
    },
    /// The following sentences belong to this document.
    Document {
        number: u32,
        metadata: Option<String>,
    },
    Insert {
        position: u32,
        key: Digest,
        sentence: T,
    },
    Move {
        position: u32,
        from: Place,
    },
    EndFile {
        removed: Vec<Place>,
        digest: Digest,
        analyzer: String,
    },
}

impl<T> Change<T> {
    pub fn new_sentence(&self) -> Option<&T> {
        if let Change::Insert { sentence, .. } = self { Some(sentence) } else { None }
    }

    pub fn filter_map<U>(self, convert: impl FnOnce(T) -> Option<U>) -> Option<Change<U>> {
        Some(match self {
            Change::BeginFile { path } => Change::BeginFile { path },
            Change::Document { number, metadata } => Change::Document { number, metadata },
            Change::Insert { position, key, sentence } => {
                Change::Insert { position, key, sentence: convert(sentence)? }
            }
            Change::Move { position, from } => Change::Move { position, from },
            Change::EndFile { removed, digest, analyzer } => Change::EndFile { removed, digest, analyzer },
        })
    }
}

/// Recognises stored sentences by key, so that only new ones are analysed and counted.
pub struct Differ {
    /// The stored sentences that are yet to come, as long as the file has had them all in order.
    expected: std::vec::IntoIter<Place>,
    /// The same after the first difference, when they may come in any order.
    unseen: FxHashMap<Digest, Place>,
    document: u32,
    metadata: Option<String>,
    position: u32,
}

impl Differ {
    pub fn begin<T>(path: &str, stored: Vec<Place>, changes: &mut Vec<Change<T>>) -> Differ {
        changes.push(Change::BeginFile { path: path.to_owned() });
        Differ { expected: stored.into_iter(), unseen: FxHashMap::default(), document: 0, metadata: None, position: 0 }
    }

    /// The number for a document after the current one. An empty document uses up no number.
    pub fn next_document(&self) -> u32 {
        (self.document + u32::from(self.position > 0)).max(1)
    }

    pub fn document(&mut self, number: u32, metadata: Option<String>) {
        self.document = number;
        self.metadata = metadata;
        self.position = 0;
    }

    pub fn sentence<T>(&mut self, key: Digest, sentence: T, changes: &mut Vec<Change<T>>) {
        if self.position == 0 {
            changes.push(Change::Document { number: self.document, metadata: self.metadata.take() });
        }
        self.position += 1;
        let position = self.position;
        match self.take_stored(key) {
            None => changes.push(Change::Insert { position, key, sentence }),
            Some(place) if (place.document, place.position) == (self.document, position) => {}
            Some(place) => changes.push(Change::Move { position, from: place }),
        }
    }

    fn take_stored(&mut self, key: Digest) -> Option<Place> {
        if self.expected.as_slice().first().is_some_and(|place| place.key == key) {
            return self.expected.next();
        }
        self.unseen.extend(self.expected.by_ref().map(|place| (place.key, place)));
        self.unseen.remove(&key)
    }

    pub fn end<T>(self, digest: Digest, analyzer: String, changes: &mut Vec<Change<T>>) {
        let mut removed: Vec<Place> = self.unseen.into_values().chain(self.expected).collect();
        removed.sort_unstable_by_key(|place| place.id);
        changes.push(Change::EndFile { removed, digest, analyzer });
    }
}
