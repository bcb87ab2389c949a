//! A model's n-grams as rows, for the view `lm_ngrams`.

use rusqlite::types::Value;

use super::{Db, Object, ObjectId};
use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{LOG10_ZERO, Listed, Listing, Vocabulary, WordId};

/// The words of an n-gram that have a column each.
const NUMBERED_WORDS: usize = 5;

const ROWS_PER_BATCH: usize = 1 << 14;

/// A row of `_lm_ngram`, without its model.
struct ModelRow {
    n: u32,
    numbers: [u32; NUMBERED_WORDS],
    later: String,
    probability: i64,
    backoff: Option<i64>,
}

impl ModelRow {
    fn of(vocabulary: &Vocabulary, n: usize, has_backoff: bool, (gram, probability, backoff): Listed) -> ModelRow {
        let mut words = gram.words(n);
        let numbers = std::array::from_fn(|_| words.next().map_or(0, |word| word.0 + 1));
        ModelRow {
            n: n as u32,
            numbers,
            later: words.flat_map(|word| [" ", vocabulary.word(word)]).collect(),
            probability: millionths_of_log10(probability.min(1.0)),
            backoff: has_backoff.then(|| millionths_of_log10(backoff)),
        }
    }

    fn digest(&self) -> Digest {
        let words = self.numbers.iter().fold(Digest(self.n.into()), |digest, &number| digest.with(number.into()));
        words.with_bytes(&self.later).with(self.probability as u64).with(self.backoff.unwrap_or(i64::MIN) as u64)
    }
}

/// As precise as an ARPA file. The logarithm is the same on every platform, since the rows are fingerprinted.
fn millionths_of_log10(value: f64) -> i64 {
    (libm::log10(value).clamp(LOG10_ZERO, -LOG10_ZERO) * 1e6).round() as i64
}

fn word_digest(number: u32, text: &str) -> Digest {
    Digest(number.into()).with_bytes(text)
}

impl Db {
    /// Replaces the rows of a model, and calls `stored` with the number in each batch.
    pub fn save_model_rows(&self, object: &Object, model: &dyn Listing, stored: impl Fn(usize)) -> Result<Digest> {
        self.delete_model_rows(object.id)?;
        let mut digest = Digest::EMPTY;
        self.execute("INSERT INTO _lm_word VALUES (?, 0, NULL)", [object.id])?;
        for word in (0..model.vocabulary().len() as u32).map(WordId) {
            let text = model.vocabulary().word(word);
            self.execute("INSERT INTO _lm_word VALUES (?, ?, ?)", (object.id, word.0 + 1, text))?;
            digest += word_digest(word.0 + 1, text);
        }
        let order = model.sizes().len();
        for n in 1..=order {
            let mut next_batch = model.batches(n)?;
            let mut entries = next_batch()?;
            while !entries.is_empty() {
                for batch in entries.chunks(ROWS_PER_BATCH) {
                    let mut values: Vec<Value> = Vec::new();
                    for row in batch.iter().map(|&entry| ModelRow::of(model.vocabulary(), n, n < order, entry)) {
                        digest += row.digest();
                        values.extend([Value::from(object.id.0), row.n.into()]);
                        values.extend(row.numbers.map(Value::from));
                        values.extend([Value::from(row.later), row.probability.into(), row.backoff.into()]);
                    }
                    self.insert_rows("INSERT INTO _lm_ngram VALUES {rows}", 10, &values)?;
                    stored(batch.len());
                }
                entries = next_batch()?;
            }
        }
        self.execute("REPLACE INTO _stored_model VALUES (?, ?, ?)", (object.id, object.fingerprint, digest))?;
        Ok(digest)
    }

    /// The model is still one whose rows are wanted.
    pub fn delete_model_rows(&self, model: ObjectId) -> Result<()> {
        self.execute("DELETE FROM _lm_ngram WHERE model_id = ?", [model])?;
        self.execute("DELETE FROM _lm_word WHERE model_id = ?", [model]).map(drop)
    }

    /// Returns whether they were wanted.
    pub fn give_up_model_rows(&self, model: ObjectId) -> Result<bool> {
        self.delete_model_rows(model)?;
        Ok(self.execute("DELETE FROM _stored_model WHERE model_id = ?", [model])? > 0)
    }

    /// The models whose rows are missing or stale, by name.
    pub fn models_to_store_again(&self) -> Result<Vec<Object>> {
        let sql = "SELECT o.id FROM _stored_model s JOIN _object o ON o.id = s.model_id
                   WHERE s.fingerprint <> o.fingerprint OR o.id IN _outdated
                      OR NOT EXISTS (SELECT 1 FROM _lm_word WHERE model_id = o.id)
                   ORDER BY o.name";
        self.all(sql, [], |row| row.get(0))?.into_iter().map(|id| self.object(id)).collect()
    }

    pub fn wants_model_rows(&self, model: ObjectId) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM _stored_model WHERE model_id = ?)", [model], |row| row.get(0))
    }

    /// Whether a model's rows, if it has any, are those that were saved.
    pub fn model_rows_are_intact(&self, model: ObjectId) -> Result<bool> {
        let mut digest = Digest::EMPTY;
        self.for_each("SELECT number, text FROM _lm_word WHERE model_id = ? AND number > 0", [model], |row| {
            digest += word_digest(row.get(0)?, &row.get::<_, String>(1)?);
            Ok(())
        })?;
        let sql = "SELECT n, w1, w2, w3, w4, w5, later, probability, backoff FROM _lm_ngram WHERE model_id = ?";
        self.for_each(sql, [model], |row| {
            let numbers = [row.get(1)?, row.get(2)?, row.get(3)?, row.get(4)?, row.get(5)?];
            let found = ModelRow {
                n: row.get(0)?,
                numbers,
                later: row.get(6)?,
                probability: row.get(7)?,
                backoff: row.get(8)?,
            };
            digest += found.digest();
            Ok(())
        })?;
        let saved = self.optional("SELECT digest FROM _stored_model WHERE model_id = ?", [model], |row| row.get(0))?;
        Ok(digest == Digest::EMPTY || Some(digest) == saved)
    }
}
