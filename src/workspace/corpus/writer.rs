//! Applies changes to a corpus of sentences, and keeps its counts, totals and fingerprint in step.

use std::collections::BTreeMap;

use super::SENTENCES_PER_BATCH;
use super::changes::Change;
use super::tally::{Tally, Turnover};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::Analysis;

use crate::store::{
    DocumentId, FileId, Interner, Lexemes, NewSentence, Object, SentenceId, StoredDocument, StoredFile, StoredPair,
};
use crate::workspace::Job;

/// An analysed sentence with all that can be worked out off the writing thread.
pub struct Prepared {
    analysis: Analysis,
    /// The base form of each pair's verb.
    verbs: Vec<String>,
    digest: Digest,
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
}

struct OpenFile {
    id: FileId,
    /// Stored documents that the new version has not yet shown.
    unseen: BTreeMap<u32, StoredDocument>,
    document: Option<DocumentId>,
}

pub struct CorpusWriter<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    interner: Interner<'a>,
    lexemes: Lexemes,
    file: Option<OpenFile>,
    tally: Tally,
}

impl<'a> CorpusWriter<'a> {
    pub fn new(job: &'a Job<'a>, corpus: &'a Object) -> Self {
        CorpusWriter {
            job,
            corpus,
            interner: Interner::new(&job.db),
            lexemes: Lexemes::default(),
            file: None,
            tally: Tally::default(),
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
                file.document = Some(match file.unseen.remove(number) {
                    Some(stored) if stored.metadata == *metadata => stored.id,
                    _ => db.save_document(file.id, *number, metadata.as_deref())?,
                });
            }
            (Change::Insert { position, key, sentence }, &mut Some(OpenFile { document: Some(document), .. })) => {
                self.insert(document, *position, *key, sentence)?;
            }
            (Change::Move { position, id }, &mut Some(OpenFile { document: Some(document), .. })) => {
                db.move_sentence(*id, document, *position)?;
            }
            (Change::EndFile { removed, digest, analyzer }, Some(file)) => {
                let (id, unseen) = (file.id, std::mem::take(&mut file.unseen));
                self.remove_sentences(removed)?;
                unseen.values().try_for_each(|document| db.delete_document(document.id))?;
                db.describe_file(id, *digest, analyzer)?;
            }
            _ => unreachable!("a file and a document come before their sentences"),
        }
        Ok(())
    }

    fn insert(&mut self, document: DocumentId, position: u32, key: Digest, sentence: &Prepared) -> Result<()> {
        let Prepared { analysis, verbs, digest, source } = sentence;
        let (mut lexemes, mut words) =
            (Vec::with_capacity(analysis.tokens.len()), Vec::with_capacity(analysis.tokens.len()));
        for token in &analysis.tokens {
            let (lexeme, word) = self.interner.lexeme(token)?;
            lexemes.push(lexeme);
            words.push(word);
        }
        let mut pairs = Vec::with_capacity(verbs.len());
        for (pair, verb) in analysis.pairs.iter().zip(verbs) {
            pairs.push(StoredPair { pair: pair.clone(), noun: words[pair.noun], verb: self.interner.word(verb)? });
        }
        self.job.db.insert_sentence(&NewSentence {
            document,
            position,
            key,
            digest: *digest,
            source: *source,
            lexemes: &lexemes,
            pairs: &pairs,
            chunks: analysis.given_chunks.as_deref(),
            text: &analysis.text,
        })?;
        self.tally.add_sentence(words, &pairs, *digest, 1);
        Ok(())
    }

    pub fn remove_sentences(&mut self, ids: &[SentenceId]) -> Result<()> {
        for ids in ids.chunks(SENTENCES_PER_BATCH) {
            for sentence in self.job.db.sentences(ids, &mut self.lexemes)? {
                self.job.db.delete_sentence(sentence.id)?;
                self.tally.add_sentence(self.lexemes.words(&sentence), &sentence.pairs, sentence.digest, -1);
            }
        }
        Ok(())
    }

    pub fn remove_file(&mut self, file: &StoredFile) -> Result<()> {
        self.remove_sentences(&self.job.db.places(file.id)?.iter().map(|place| place.id).collect::<Vec<_>>())?;
        self.job.db.delete_file(file.id)
    }

    /// Writes the counts, and returns the corpus's new fingerprint too.
    pub fn finish(mut self) -> Result<(Turnover, Digest)> {
        let fingerprint = self.tally.apply(self.job, self.corpus)?;
        Ok((self.tally.turnover, fingerprint))
    }
}
