//! Applies changes to a corpus of sentences, and keeps its counts, index, totals and fingerprint in step.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::SENTENCES_PER_BATCH;
use super::changes::Change;
use super::index::keep_index_current;
use super::ledger::Ledger;
use super::packing::store_counts;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::Analysis;

use crate::store::{
    CorpusDelta, DocumentId, FileId, Interner, Lexemes, NewSentence, Object, Place, SentenceId, StoredDocument,
    StoredFile, StoredPair,
};
use crate::workspace::Job;

/// An analysed sentence with all that can be worked out off the writing thread.
pub struct Prepared {
    analysis: Analysis,
    /// The base form of each pair's verb.
    verbs: Vec<String>,
    pub digest: Digest,
    source: Option<SentenceId>,
}

impl Prepared {
    /// `content` tells this sentence from equal ones, without depending on any id or path.
    pub fn new(analysis: Analysis, content: Digest, source: Option<SentenceId>) -> Self {
        let words = analysis.words();
        let verbs = analysis.pairs.iter().map(|pair| pair.verb_lemma(&words)).collect();
        let digest = words.iter().fold(content, |digest, word| digest.with(word.digest()));
        let digest = analysis
            .pairs
            .iter()
            .fold(digest, |digest, pair| digest.with(pair.noun as u64).with(pair.verb.start as u64));
        Prepared { analysis, verbs, digest, source }
    }

    pub fn text(&self) -> &str {
        &self.analysis.text
    }

    /// As models see them.
    pub fn words(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.analysis.tokens.iter().map(|token| token.word())
    }
}

struct OpenFile {
    id: FileId,
    /// Stored documents that the new version has not yet shown.
    unseen: BTreeMap<u32, StoredDocument>,
    /// With its number.
    document: Option<(DocumentId, u32)>,
}

pub struct CorpusWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    interner: Interner<'a>,
    lexemes: Lexemes,
    file: Option<OpenFile>,
    ledger: Ledger,
    /// The first and the last new sentence. All the ids between them are new too.
    added: Option<(SentenceId, SentenceId)>,
    removed: Vec<SentenceId>,
    /// The change to the sum of all [`place_digest`]s and [`document_digest`]s.
    arrangement: Digest,
}

fn place_digest(sentence: SentenceId, document: u32, position: u32) -> Digest {
    Digest(sentence.0 as u64).with(document.into()).with(position.into())
}

fn document_digest(file: FileId, number: u32, metadata: Option<&str>) -> Digest {
    file.digest().with(number.into()).with_bytes(metadata.unwrap_or_default())
}

impl<'a> CorpusWriter<'a> {
    pub fn new(job: &'a Job<'a>, corpus: &'a Object) -> Self {
        CorpusWriter {
            job,
            corpus,
            interner: Interner::new(&job.db),
            lexemes: Lexemes::default(),
            file: None,
            ledger: Ledger::new(job),
            added: None,
            removed: Vec::new(),
            arrangement: Digest::EMPTY,
        }
    }

    /// Takes changes in the order in which a `Differ` gives them.
    pub fn apply(&mut self, change: &Change<Prepared>) -> Result<()> {
        let db = &self.job.db;
        match (change, &mut self.file) {
            (Change::BeginFile { path }, _) => {
                let id = db.file_id(self.corpus.id, path)?;
                self.file = Some(OpenFile { id, unseen: db.documents(id)?, document: None });
            }
            (Change::Document { number, metadata }, Some(file)) => {
                let stored = file.unseen.remove(number);
                if let Some(stored) = &stored {
                    self.arrangement -= document_digest(file.id, *number, stored.metadata.as_deref());
                }
                self.arrangement += document_digest(file.id, *number, metadata.as_deref());
                let id = match stored {
                    Some(stored) if stored.metadata == *metadata => stored.id,
                    _ => db.save_document(file.id, *number, metadata.as_deref())?,
                };
                file.document = Some((id, *number));
            }
            (
                Change::Insert { position, key, sentence },
                &mut Some(OpenFile { document: Some((document, number)), .. }),
            ) => {
                let id = self.insert(document, *position, *key, sentence)?;
                self.arrangement += place_digest(id, number, *position);
            }
            (Change::Move { position, from }, &mut Some(OpenFile { document: Some((document, number)), .. })) => {
                db.move_sentence(from.id, document, *position)?;
                self.arrangement -= place_digest(from.id, from.document, from.position);
                self.arrangement += place_digest(from.id, number, *position);
            }
            (Change::EndFile { removed, digest, analyzer }, Some(file)) => {
                let id = file.id;
                let unseen = std::mem::take(&mut file.unseen);
                self.remove_sentences(removed)?;
                for (&number, document) in unseen.iter() {
                    self.delete_document(id, number, document)?;
                }
                db.describe_file(id, *digest, analyzer)?;
            }
            _ => unreachable!("a file and a document come before their sentences"),
        }
        Ok(())
    }

    fn insert(&mut self, document: DocumentId, position: u32, key: Digest, sentence: &Prepared) -> Result<SentenceId> {
        let Prepared { analysis, verbs, digest, source } = sentence;
        let mut lexemes = Vec::with_capacity(analysis.tokens.len());
        let mut words = Vec::with_capacity(analysis.tokens.len());
        for token in &analysis.tokens {
            let (lexeme, word) = self.interner.lexeme(token)?;
            lexemes.push(lexeme);
            words.push(word);
        }
        let mut pairs = Vec::with_capacity(verbs.len());
        for (pair, verb) in analysis.pairs.iter().zip(verbs) {
            pairs.push(StoredPair { pair: pair.clone(), noun: words[pair.noun], verb: self.interner.word(verb)? });
        }
        let id = self.job.db.insert_sentence(&NewSentence {
            document,
            position,
            key,
            digest: *digest,
            source: *source,
            lexemes: &lexemes,
            pairs: &pairs,
            chunks: analysis.has_given_bunsetsu.then_some(&analysis.bunsetsu),
            bunsetsu: &analysis.bunsetsu,
            text: &analysis.text,
            given: analysis.given.as_ref(),
        })?;
        self.ledger.add_sentence(words, &pairs, *digest, 1);
        self.added = Some((self.added.map_or(id, |(first, _)| first), id));
        Ok(id)
    }

    fn remove_sentences(&mut self, places: &[Place]) -> Result<()> {
        for places in places.chunks(SENTENCES_PER_BATCH) {
            let ids: Vec<SentenceId> = places.iter().map(|place| place.id).collect();
            for (place, sentence) in places.iter().zip(self.job.db.sentences(&ids, &mut self.lexemes)?) {
                self.job.db.delete_sentence(sentence.id)?;
                self.removed.push(sentence.id);
                self.ledger.add_sentence(self.lexemes.words(&sentence), &sentence.pairs, sentence.digest, -1);
                self.arrangement -= place_digest(place.id, place.document, place.position);
            }
        }
        Ok(())
    }

    fn delete_document(&mut self, file: FileId, number: u32, document: &StoredDocument) -> Result<()> {
        self.arrangement -= document_digest(file, number, document.metadata.as_deref());
        self.job.db.delete_document(document.id)
    }

    pub fn remove_document(&mut self, file: FileId, number: u32, document: &StoredDocument) -> Result<()> {
        self.remove_sentences(&self.job.db.places_in_document(document.id, number)?)?;
        self.delete_document(file, number, document)
    }

    pub fn remove_file(&mut self, file: &StoredFile) -> Result<()> {
        self.remove_sentences(&self.job.db.places(file.id)?)?;
        for (number, document) in self.job.db.documents(file.id)? {
            self.delete_document(file.id, number, &document)?;
        }
        self.job.db.delete_file(file.id)
    }

    /// Writes the counts, and returns the corpus's new fingerprint too.
    pub fn finish(mut self) -> Result<(CorpusDelta, Digest)> {
        self.job.stage("Storing counts");
        store_counts(self.job, &self.job.db.corpus(self.corpus.clone())?, &mut self.ledger)?;
        self.job.db.end_load();
        let fingerprint = self.ledger.save_totals(self.job, self.corpus)?;
        keep_index_current(self.job, self.corpus, self.added, &self.removed)?;
        self.job.db.change_arrangement(self.corpus.id, self.arrangement)?;
        Ok((self.ledger.turnover, fingerprint))
    }
}
