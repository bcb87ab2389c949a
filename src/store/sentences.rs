//! Sentences, each with its morphemes and case pairs as JSON arrays of numbers.

use std::ops::RangeInclusive;

use rusqlite::{Row, params};
use rustc_hash::FxHashMap;

use super::bulk::{json_array, json_numbers};
use super::faults::damaged;
use super::{Corpus, Db, DocumentId, FileId, Json, LexemeId, Lexemes, ObjectId, sql_number, unsigned};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::GivenForm;
use crate::japanese::{Bunsetsu, Case, CasePair, Morpheme};
use crate::ngram::{Gram, Sentences, WordId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SentenceId(pub i64);
sql_number!(SentenceId);

/// Where a sentence stands in its file.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub id: SentenceId,
    pub key: Digest,
    pub document: u32,
    pub position: u32,
}

/// A case pair with the ids of its noun and of its verb's base form.
#[derive(Clone, Debug)]
pub struct StoredPair {
    pub pair: CasePair,
    pub noun: WordId,
    pub verb: WordId,
}

impl StoredPair {
    /// Its key among the counts of case frames.
    pub fn frame(&self) -> Gram {
        Gram::of(&[WordId(self.pair.case as u32), self.noun, self.verb])
    }
}

pub struct NewSentence<'a> {
    pub document: DocumentId,
    pub position: u32,
    pub key: Digest,
    pub digest: Digest,
    pub source: Option<SentenceId>,
    pub lexemes: &'a [LexemeId],
    pub pairs: &'a [StoredPair],
    /// The dependencies that came with its file.
    pub chunks: Option<&'a [Bunsetsu]>,
    pub bunsetsu: &'a [Bunsetsu],
    pub text: &'a str,
    pub given: Option<&'a GivenForm>,
}

#[derive(Clone, Debug)]
pub struct StoredSentence {
    pub id: SentenceId,
    /// Covers its text, its analysis, and how often its file had the same sentence before.
    pub digest: Digest,
    pub(super) lexemes: Vec<LexemeId>,
    pub pairs: Vec<StoredPair>,
    /// The dependencies that came with its file.
    pub chunks: Option<Vec<Bunsetsu>>,
    pub text: String,
}

impl Lexemes {
    pub fn morphemes(&self, sentence: &StoredSentence) -> Vec<&Morpheme> {
        sentence.lexemes.iter().map(|&id| &self.get(id).0).collect()
    }

    pub fn words(&self, sentence: &StoredSentence) -> Vec<WordId> {
        sentence.lexemes.iter().map(|&id| self.get(id).1).collect()
    }
}

impl StoredSentence {
    pub fn case_pairs(&self) -> Vec<CasePair> {
        self.pairs.iter().map(|stored| stored.pair.clone()).collect()
    }
}

/// What a sentence takes in the file beside its text and lexemes, roughly.
const BYTES_BESIDE_TEXT: usize = 160;

/// The memory of a [`Place`], with that of finding it again by its key.
const BYTES_PER_PLACE: u64 = 100;

/// The memory of a word in a list that grows, and in a renumbered copy.
const BYTES_PER_WORD: u64 = 12;

/// The memory of a [`StoredSentence`] of some thirty words.
const BYTES_PER_SENTENCE: u64 = 600;

/// The sentences of corpus `?1` in order, as `s`.
const IN_ORDER: &str =
    "FROM _file f CROSS JOIN _document d ON d.file_id = f.id CROSS JOIN _sentence s ON s.document_id = d.id
                        WHERE f.corpus_id = ?1 ORDER BY f.path, d.number, s.position";

impl Db {
    pub fn insert_sentence(&self, sentence: &NewSentence<'_>) -> Result<SentenceId> {
        let lexemes = json_array(sentence.lexemes.iter().map(|id| id.0.into()));
        let numbers = |StoredPair { pair, noun, verb }: &StoredPair| {
            [noun.index(), pair.case as usize, verb.index(), pair.noun, pair.verb.start, pair.verb.end]
        };
        let pairs = Json(sentence.pairs.iter().map(numbers).collect::<Vec<_>>());
        let ends_and_heads =
            |chunks: &[Bunsetsu]| Json(chunks.iter().map(|chunk| (chunk.span.end, chunk.head)).collect::<Vec<_>>());
        let NewSentence { document, position, key, digest, source, text, .. } = sentence;
        let chunks = sentence.chunks.map(ends_and_heads);
        let given = sentence.given.map(Json);
        let bunsetsu = super::bunsetsu::encoded(sentence.bunsetsu);
        let id = self.insert(
            "INSERT INTO _sentence VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![document, position, key, digest, source, lexemes, pairs, chunks, text, given, bunsetsu],
        )?;
        self.loaded(text.len() + lexemes.len() + BYTES_BESIDE_TEXT)?;
        Ok(SentenceId(id))
    }

    /// What a sentence's file said of its words, if anything.
    pub fn given_form(&self, id: SentenceId) -> Result<Option<GivenForm>> {
        let given: Option<Json<GivenForm>> =
            self.one("SELECT given FROM _sentence WHERE id = ?", [id], |row| row.get(0))?;
        Ok(given.map(|given| given.0))
    }

    pub fn any_sentence_has(&self, ids: &RangeInclusive<SentenceId>, text: &str) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM _sentence WHERE id BETWEEN ? AND ? AND instr(text, ?))";
        self.one(sql, (ids.start(), ids.end(), text), |row| row.get(0))
    }

    pub fn move_sentence(&self, id: SentenceId, document: DocumentId, position: u32) -> Result<()> {
        self.execute("UPDATE _sentence SET document_id = ?, position = ? WHERE id = ?", (document, position, id))
            .map(drop)
    }

    /// Keeps its text for the view `sentence_changes`.
    pub fn delete_sentence(&self, id: SentenceId) -> Result<()> {
        if let Some(run) = self.run.get() {
            let sql = "INSERT INTO _removed_sentence SELECT s.id, p.corpus_id, ?, p.document, s.text
                       FROM _sentence s JOIN _place p ON p.document_id = s.document_id WHERE s.id = ?";
            self.uncounted(|| self.execute(sql, (run, id)))?;
        }
        self.execute("DELETE FROM _sentence WHERE id = ?", [id]).map(drop)
    }

    /// The places of a file's sentences, in order. Only the index is read, not the sentences.
    pub fn places(&self, file: FileId) -> Result<Vec<Place>> {
        let most = u32::try_from(self.budget.available() / BYTES_PER_PLACE + 1).unwrap_or(u32::MAX);
        let places = self.first_places(file, most)?;
        if places.len() == most as usize {
            let sql = "SELECT f.path, count(*) FROM _file f JOIN _document d ON d.file_id = f.id
                       JOIN _sentence s ON s.document_id = d.id WHERE f.id = ?";
            let (path, sentences): (String, u64) = self.one(sql, [file], |row| Ok((row.get(0)?, unsigned(row, 1)?)))?;
            self.budget.require(format!("following the sentences of {path}"), sentences * BYTES_PER_PLACE)?;
        }
        Ok(places)
    }

    pub fn first_places(&self, file: FileId, most: u32) -> Result<Vec<Place>> {
        self.all(
            "SELECT s.id, s.key, d.number, s.position FROM _document d CROSS JOIN _sentence s ON s.document_id = d.id
             WHERE d.file_id = ? ORDER BY d.number, s.position LIMIT ?",
            (file, most),
            |row| Ok(Place { id: row.get(0)?, key: row.get(1)?, document: row.get(2)?, position: row.get(3)? }),
        )
    }

    pub fn places_in_document(&self, id: DocumentId, document: u32) -> Result<Vec<Place>> {
        self.all("SELECT id, key, position FROM _sentence WHERE document_id = ? ORDER BY position", [id], |row| {
            Ok(Place { id: row.get(0)?, key: row.get(1)?, document, position: row.get(2)? })
        })
    }

    /// Visits the key of each sentence of a file.
    pub fn for_each_key(&self, file: FileId, mut visit: impl FnMut(Digest)) -> Result<()> {
        let sql = "SELECT s.key FROM _document d CROSS JOIN _sentence s ON s.document_id = d.id WHERE d.file_id = ?";
        self.for_each(sql, [file], |row| Ok(row.get(0).map(&mut visit)?))
    }

    pub fn sentence_ids(&self, corpus: ObjectId) -> Result<Vec<SentenceId>> {
        self.all(&format!("SELECT s.id {IN_ORDER}"), [corpus], |row| row.get(0))
    }

    /// The sentences that a corpus's own were made from.
    pub fn source_ids(&self, corpus: ObjectId) -> Result<Vec<SentenceId>> {
        self.all(&format!("SELECT s.source_id {IN_ORDER}"), [corpus], |row| row.get(0))
    }

    pub fn sentence_digests(&self, corpus: ObjectId) -> Result<Vec<Digest>> {
        self.all(&format!("SELECT s.digest {IN_ORDER}"), [corpus], |row| row.get(0))
    }

    /// (file, number, digest of the content) for each document, in order.
    pub fn document_digests(&self, corpus: ObjectId) -> Result<Vec<(FileId, u32, Digest)>> {
        let sentences: Vec<(FileId, u32, Digest)> =
            self.all(&format!("SELECT f.id, d.number, s.digest {IN_ORDER}"), [corpus], |row| row.try_into())?;
        let documents = sentences.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        Ok(documents.map(|same| (same[0].0, same[0].1, same.iter().map(|sentence| sentence.2).sum())).collect())
    }

    /// Loads a whole corpus, and its morphemes into `lexemes`.
    pub fn all_sentences(&self, corpus: &Corpus, lexemes: &mut Lexemes) -> Result<Vec<StoredSentence>> {
        self.budget.require(format!("loading {}", corpus.object), corpus.sentences * BYTES_PER_SENTENCE)?;
        self.sentences(&self.sentence_ids(corpus.id())?, lexemes)
    }

    /// Loads sentences, and their morphemes into `lexemes`.
    pub fn sentences(&self, ids: &[SentenceId], lexemes: &mut Lexemes) -> Result<Vec<StoredSentence>> {
        let mut statement = self
            .connection
            .prepare_cached("SELECT id, digest, lexemes, pairs, chunks, text FROM _sentence WHERE id = ?")?;
        let load = |id| {
            let sentence = statement.query_row([id], sentence)?.ok_or_else(misfit)?;
            for &id in sentence.lexemes.iter() {
                lexemes.load(self, id)?;
            }
            Ok(sentence)
        };
        self.verified(ids.iter().map(load).collect())
    }

    /// Each morpheme of a corpus, with how often it occurs.
    pub fn morpheme_counts(&self, corpus: ObjectId) -> Result<Vec<(Morpheme, u64)>> {
        let mut counts: FxHashMap<LexemeId, u64> = FxHashMap::default();
        self.for_each(&format!("SELECT s.lexemes {IN_ORDER}"), [corpus], |row| {
            for lexeme in numbers(row, 0)? {
                *counts.entry(LexemeId(lexeme)).or_default() += 1;
            }
            Ok(())
        })?;
        let mut morphemes = Vec::with_capacity(counts.len());
        for (id, count) in counts {
            morphemes.push((self.lexeme(id)?.0, count));
        }
        // Ids depend on the order in which text was added.
        morphemes.sort_unstable_by_key(|(morpheme, _)| morpheme.digest());
        Ok(morphemes)
    }

    /// Visits the lexemes and pairs of each sentence, which is far quicker than loading it.
    pub fn for_each_analysis(
        &self,
        corpus: ObjectId,
        mut visit: impl FnMut(&[LexemeId], &[StoredPair]) -> Result<()>,
    ) -> Result<()> {
        let mut lexemes = Vec::new();
        self.for_each(&format!("SELECT s.lexemes, s.pairs {IN_ORDER}"), [corpus], |row| {
            lexemes.clear();
            lexemes.extend(numbers(row, 0)?.map(LexemeId));
            visit(&lexemes, &pairs(row, 1, lexemes.len())?.ok_or_else(misfit)?)
        })
    }

    /// Visits the case, noun and verb of each pair of a corpus.
    pub fn for_each_frame(&self, corpus: ObjectId, mut visit: impl FnMut(Gram)) -> Result<()> {
        self.for_each(&format!("SELECT s.pairs {IN_ORDER}"), [corpus], |row| {
            pairs(row, 0, usize::MAX)?.ok_or_else(misfit)?.iter().map(StoredPair::frame).for_each(&mut visit);
            Ok(())
        })
    }

    /// The words of a whole corpus, which is all that language models need of it.
    pub fn sentence_words(&self, corpus: ObjectId) -> Result<Sentences> {
        let Corpus { object, words, sentences, .. } = self.corpus(self.object(corpus)?)?;
        self.budget.require(format!("loading {object}"), (words + 2 * sentences) * BYTES_PER_WORD)?;
        let mut sentences = Sentences::default();
        self.for_each_sentence(corpus, |words| sentences.push(words.iter().copied()))?;
        Ok(sentences)
    }

    /// Visits the words of each sentence in order, and holds none.
    pub fn for_each_sentence(&self, corpus: ObjectId, mut visit: impl FnMut(&[WordId])) -> Result<()> {
        let word_of: Vec<WordId> = self.all("SELECT word_id FROM _lexeme ORDER BY id", [], |row| row.get(0))?;
        let mut words = Vec::new();
        self.for_each(&format!("SELECT s.lexemes {IN_ORDER}"), [corpus], |row| {
            words.clear();
            for lexeme in numbers(row, 0)? {
                // Lexemes count from 1.
                let word = word_of.get((lexeme as usize).wrapping_sub(1));
                words.push(*word.ok_or_else(|| damaged("a morpheme is missing"))?);
            }
            visit(&words);
            Ok(())
        })
    }
}

/// The whole numbers in a JSON column, however they nest.
pub(super) fn numbers<'a>(row: &'a Row<'_>, column: usize) -> rusqlite::Result<impl Iterator<Item = u32> + 'a> {
    Ok(json_numbers(row.get_ref(column)?.as_bytes()?).map(|number| number as u32))
}

fn misfit() -> Error {
    damaged("a sentence's analysis does not fit its words")
}

/// `None` if an index points outside a sentence of this length.
fn pairs(row: &Row<'_>, column: usize, length: usize) -> rusqlite::Result<Option<Vec<StoredPair>>> {
    let pair = |&[noun, case, verb, at, start, end]: &[u32; 6]| {
        let pair =
            CasePair { noun: at as usize, case: *Case::ALL.get(case as usize)?, verb: start as usize..end as usize };
        let fits = pair.noun < length && start < end && pair.verb.end <= length;
        fits.then_some(StoredPair { pair, noun: WordId(noun), verb: WordId(verb) })
    };
    Ok(numbers(row, column)?.collect::<Vec<_>>().as_chunks().0.iter().map(pair).collect())
}

/// `None` if its pairs do not fit.
fn sentence(row: &Row<'_>) -> rusqlite::Result<Option<StoredSentence>> {
    let lexemes: Vec<LexemeId> = numbers(row, 2)?.map(LexemeId).collect();
    let Some(pairs) = pairs(row, 3, lexemes.len())? else { return Ok(None) };
    let chunks = given_chunks(row, 4)?;
    Ok(Some(StoredSentence { id: row.get(0)?, digest: row.get(1)?, lexemes, pairs, chunks, text: row.get(5)? }))
}

pub(super) fn given_chunks(row: &Row<'_>, column: usize) -> rusqlite::Result<Option<Vec<Bunsetsu>>> {
    Ok(row.get::<_, Option<Json<Vec<(usize, Option<usize>)>>>>(column)?.map(|Json(chunks)| {
        let chunk = |start: &mut usize, (end, head)| Some(Bunsetsu { span: std::mem::replace(start, end)..end, head });
        chunks.into_iter().scan(0, chunk).collect()
    }))
}
