//! Where each morpheme of a corpus occurs, and its case pairs as rows.

use rusqlite::types::Value;

use super::bulk::{json_array, json_numbers};
use super::faults::damaged;
use super::sentences::numbers;
use super::{Db, LexemeId, ObjectId, SentenceId, unsigned};
use crate::digest::Digest;
use crate::error::Result;

/// Several postings fit into a page, and leave little of it empty.
const PLACES_PER_POSTING: usize = 200;

/// Values that wait to be written, which bounds the memory of a large corpus.
const MOST_VALUES_WAITING: usize = 1 << 16;

const SORTED_BYTES_PER_THREAD: usize = 4 << 20;

const FEWEST_SENTENCES_IN_BULK: usize = 10_000;

/// The numbers that `_sentence.pairs` has for each pair.
const NUMBERS_PER_PAIR: usize = 6;

/// A sentence, and the index of a word in it.
type Occurrence = (SentenceId, u32);

/// Adds sentences to a corpus's index.
pub struct Indexer<'a> {
    db: &'a Db,
    corpus: ObjectId,
    /// By lexeme, those that fill no posting yet.
    open: Vec<Vec<Occurrence>>,
    postings: Vec<Value>,
    pairs: Vec<i64>,
}

impl<'a> Indexer<'a> {
    pub fn new(db: &'a Db, corpus: ObjectId) -> Result<Self> {
        let lexemes: usize = db.one("SELECT coalesce(max(id), 0) FROM _lexeme", [], |row| unsigned(row, 0))?;
        Ok(Indexer { db, corpus, open: vec![Vec::new(); lexemes + 1], postings: Vec::new(), pairs: Vec::new() })
    }

    /// Takes stored sentences, in the order of their ids.
    pub fn add(&mut self, sentences: &[SentenceId]) -> Result<()> {
        for &sentence in sentences {
            let (lexemes, pairs) = self.db.analysis_numbers(sentence)?;
            for (index, lexeme) in (0..).zip(lexemes) {
                let open = self.open.get_mut(lexeme as usize).ok_or_else(|| damaged("a morpheme is missing"))?;
                open.push((sentence, index));
                if open.len() == PLACES_PER_POSTING {
                    self.close(LexemeId(lexeme))?;
                }
            }
            for pair in pairs.as_chunks().0 {
                self.pairs.extend([self.corpus.0, sentence.0]);
                self.pairs.extend(pair_columns(pair).map(i64::from));
            }
            if self.pairs.len() >= MOST_VALUES_WAITING {
                self.write()?;
            }
        }
        Ok(())
    }

    fn close(&mut self, lexeme: LexemeId) -> Result<()> {
        let places = &mut self.open[lexeme.0 as usize];
        let Some(&(SentenceId(first), _)) = places.first() else { return Ok(()) };
        let width = u64::from(places.iter().fold(0, |most, &(_, index)| index.max(most))) + 1;
        let number = |(sentence, index): Occurrence| (sentence.0 - first) as u64 * width + u64::from(index);
        self.postings.extend([self.corpus.0, lexeme.0.into(), first, width as i64].map(Value::Integer));
        self.postings.push(Value::Text(json_array(places.drain(..).map(number))));
        if self.postings.len() >= MOST_VALUES_WAITING { self.write() } else { Ok(()) }
    }

    fn write(&mut self) -> Result<()> {
        let sql = "INSERT INTO _posting (corpus_id, lexeme_id, first_sentence, width, places) VALUES {rows}";
        self.db.insert_rows(sql, 5, &std::mem::take(&mut self.postings))?;
        self.db.insert_rows("INSERT INTO _pair VALUES {rows}", 7, &std::mem::take(&mut self.pairs))
    }

    pub fn finish(mut self) -> Result<()> {
        for lexeme in 0..self.open.len() as u32 {
            self.close(LexemeId(lexeme))?;
        }
        self.write()
    }
}

/// From the order of `_sentence.pairs` to that of `_pair`.
fn pair_columns(&[noun, case, verb, noun_index, verb_index, _]: &[u32; NUMBERS_PER_PAIR]) -> [u32; 5] {
    [noun_index, noun, case, verb, verb_index]
}

fn digest_of(sentence: SentenceId, numbers: &[u32]) -> Digest {
    numbers.iter().fold(Digest(sentence.0 as u64), |digest, &number| digest.with(number.into()))
}

impl Db {
    /// A sentence's lexemes, and the numbers of its pairs.
    fn analysis_numbers(&self, sentence: SentenceId) -> Result<(Vec<u32>, Vec<u32>)> {
        self.one("SELECT lexemes, pairs FROM _sentence WHERE id = ?", [sentence], |row| {
            Ok((numbers(row, 0)?.collect(), numbers(row, 1)?.collect()))
        })
    }

    /// Whether the user has asked for an index.
    pub fn wants_index(&self, corpus: ObjectId) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM _indexed WHERE corpus_id = ?)", [corpus], |row| row.get(0))
    }

    pub fn set_wants_index(&self, corpus: ObjectId, wanted: bool) -> Result<()> {
        let sql = if wanted {
            "INSERT OR IGNORE INTO _indexed VALUES (?)"
        } else {
            "DELETE FROM _indexed WHERE corpus_id = ?"
        };
        self.execute(sql, [corpus]).map(drop)
    }

    /// Whether the views read the index, which is then complete.
    pub fn has_index(&self, corpus: ObjectId) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM _posting WHERE corpus_id = ?)", [corpus], |row| row.get(0))
    }

    pub fn delete_index(&self, corpus: ObjectId) -> Result<()> {
        for table in ["_posting", "_unposted", "_pair"] {
            self.execute(&format!("DELETE FROM {table} WHERE corpus_id = ?"), [corpus])?;
        }
        Ok(())
    }

    /// Does work that adds so many sentences to the index. If they are many beside those that are
    /// there, sorting all pairs afterwards is several times faster than putting each in its place.
    pub fn in_bulk(&self, sentences: usize, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let sql = "SELECT coalesce(sum(sentences), 0) FROM _corpus JOIN _indexed ON corpus_id = id";
        let indexed: usize = self.one(sql, [], |row| unsigned(row, 0))?;
        if sentences < FEWEST_SENTENCES_IN_BULK.max(indexed / 4) {
            return work();
        }
        let sql = "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = '_pair'";
        let indexes: Vec<(String, String)> = self.all(sql, [], |row| row.try_into())?;
        let statistics: Vec<(String, String)> =
            self.all("SELECT idx, stat FROM sqlite_stat1 WHERE tbl = '_pair' AND idx <> tbl", [], |row| {
                row.try_into()
            })?;
        for (name, _) in &indexes {
            self.connection.execute_batch(&format!("DROP INDEX \"{name}\""))?;
        }
        work()?;
        self.connection.pragma_update(None, "threads", rayon::current_num_threads() as u32)?;
        // SQLite hands a thread as much to sort as its cache holds, so a large cache would leave them idle.
        self.set_cache_size(SORTED_BYTES_PER_THREAD)?;
        for (_, definition) in &indexes {
            self.connection.execute_batch(definition)?;
        }
        self.set_cache_size(self.budget.for_page_cache())?;
        // Dropping the indexes also dropped the planner's statistics for them.
        for (index, figures) in statistics {
            self.uncounted(|| self.execute("INSERT INTO sqlite_stat1 VALUES ('_pair', ?, ?)", (index, figures)))?;
        }
        Ok(())
    }

    /// Hides removed sentences from the index, which is far cheaper than rewriting their postings.
    pub fn unpost(&self, corpus: ObjectId, sentences: &[SentenceId]) -> Result<()> {
        for &sentence in sentences {
            self.execute("INSERT INTO _unposted VALUES (?, ?)", (sentence, corpus))?;
            self.execute("DELETE FROM _pair WHERE corpus_id = ? AND sentence_id = ?", (corpus, sentence))?;
        }
        Ok(())
    }

    pub fn unposted_sentences(&self, corpus: ObjectId) -> Result<u64> {
        self.one("SELECT count(*) FROM _unposted WHERE corpus_id = ?", [corpus], |row| unsigned(row, 0))
    }

    /// Whether the index says just what the sentences do.
    pub fn index_agrees(&self, corpus: ObjectId) -> Result<bool> {
        let mut expected = Digest::EMPTY;
        if self.has_index(corpus)? {
            for sentence in self.sentence_ids(corpus)? {
                let (lexemes, pairs) = self.analysis_numbers(sentence)?;
                expected += (0..).zip(lexemes).map(|(index, lexeme)| digest_of(sentence, &[index, lexeme])).sum();
                expected += pairs.as_chunks().0.iter().map(|pair| digest_of(sentence, &pair_columns(pair))).sum();
            }
        }
        Ok(self.index_digest(corpus)? == expected)
    }

    fn index_digest(&self, corpus: ObjectId) -> Result<Digest> {
        let gone: Vec<SentenceId> = self.all("SELECT sentence_id FROM _unposted ORDER BY 1", [], |row| row.get(0))?;
        let mut digest = Digest::EMPTY;
        let sql = "SELECT lexeme_id, first_sentence, max(width, 1), places FROM _posting WHERE corpus_id = ?";
        self.for_each(sql, [corpus], |row| {
            let lexeme: u32 = row.get(0)?;
            let first: i64 = row.get(1)?;
            let width: u64 = unsigned(row, 2)?;
            for number in json_numbers(row.get::<_, String>(3)?.as_bytes()) {
                let sentence = SentenceId(first.wrapping_add((number / width) as i64));
                if gone.binary_search(&sentence).is_err() {
                    digest += digest_of(sentence, &[(number % width) as u32, lexeme]);
                }
            }
            Ok(())
        })?;
        let sql =
            "SELECT sentence_id, noun_index, noun_id, case_id, verb_id, verb_index FROM _pair WHERE corpus_id = ?";
        self.for_each(sql, [corpus], |row| {
            digest += digest_of(row.get(0)?, &[row.get(1)?, row.get(2)?, row.get(3)?, row.get(4)?, row.get(5)?]);
            Ok(())
        })?;
        Ok(digest)
    }
}
