//! N-gram and case-frame counts, which change by adding and subtracting.

use super::{Db, ObjectId, Words};
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::{Gram, WordId};

/// The longest n-gram whose counts are stored; longer ones are counted from the sentences.
pub const STORED_ORDER: usize = 3;

/// Many rows to a statement make a bulk load about twice as fast.
const ROWS_PER_STATEMENT: usize = 200;

/// A table of counts whose key is a few ids, which travel packed as a [`Gram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CountTable {
    Unigrams,
    Bigrams,
    Trigrams,
    /// Keyed by case, noun and verb.
    Frames,
}

impl CountTable {
    pub const NGRAMS: [CountTable; STORED_ORDER] = [CountTable::Unigrams, CountTable::Bigrams, CountTable::Trigrams];
    pub const ALL: [CountTable; 4] =
        [CountTable::Unigrams, CountTable::Bigrams, CountTable::Trigrams, CountTable::Frames];

    fn layout(self) -> (&'static str, &'static [&'static str]) {
        match self {
            CountTable::Unigrams => ("_unigram", &["w1"]),
            CountTable::Bigrams => ("_bigram", &["w1", "w2"]),
            CountTable::Trigrams => ("_trigram", &["w1", "w2", "w3"]),
            CountTable::Frames => ("_frame", &["case_id", "noun_id", "verb_id"]),
        }
    }

    pub(super) fn name(self) -> &'static str {
        self.layout().0
    }

    /// Names a row, for people.
    pub fn describe(self, key: Gram, words: &Words) -> String {
        let mut parts: Vec<&str> = key.words(self.layout().1.len()).map(|word| words.text(word)).collect();
        if self != CountTable::Frames {
            return format!("the n-gram \"{}\"", parts.join(" "));
        }
        parts[0] = Case::ALL.get(key.context().context().last().index()).map_or("?", |case| case.particle());
        parts.swap(0, 1);
        format!("the case frame \"{}\"", parts.join(" "))
    }
}

impl Db {
    /// Adds changes, sorted by key, and deletes the rows that reach zero.
    pub fn change_counts(&self, corpus: ObjectId, table: CountTable, changes: &[(Gram, i64)]) -> Result<()> {
        let (name, key) = table.layout();
        let (whole, rest) = changes.as_chunks::<ROWS_PER_STATEMENT>();
        for (changes, rows) in [(whole.as_flattened(), ROWS_PER_STATEMENT), (rest, 1)] {
            let values = vec![format!("({}{})", corpus.0, ", ?".repeat(key.len() + 1)); rows].join(", ");
            let sql =
                format!("INSERT INTO {name} VALUES {values} ON CONFLICT DO UPDATE SET count = count + excluded.count");
            let mut statement = self.connection.prepare_cached(&sql)?;
            for batch in changes.chunks(rows) {
                let values = batch
                    .iter()
                    .flat_map(|&(gram, change)| gram.words(key.len()).map(|word| i64::from(word.0)).chain([change]));
                (1..)
                    .zip(values)
                    .try_for_each(|(index, value): (usize, _)| statement.raw_bind_parameter(index, value))?;
                statement.raw_execute()?;
            }
        }
        let sql = format!(
            "DELETE FROM {name} WHERE corpus_id = {} AND {} = ? AND count = 0",
            corpus.0,
            key.join(" = ? AND ")
        );
        let mut statement = self.connection.prepare_cached(&sql)?;
        for (gram, _) in changes.iter().filter(|(_, change)| *change < 0) {
            statement.execute(rusqlite::params_from_iter(gram.words(key.len())))?;
        }
        Ok(())
    }

    /// Visits, in key order, the counts that meet a condition on `?2`.
    fn visit_counts(
        &self,
        corpus: ObjectId,
        table: CountTable,
        (condition, value): (&str, i64),
        mut visit: impl FnMut(Gram, i64) -> Result<()>,
    ) -> Result<()> {
        let (name, key) = table.layout();
        let columns = key.join(", ");
        self.for_each(
            &format!("SELECT count, {columns} FROM {name} WHERE corpus_id = ?1 AND {condition} ORDER BY {columns}"),
            (corpus, value),
            |row| {
                let gram = (1..=key.len())
                    .try_fold(Gram::default(), |gram, column| row.get(column).map(|word: WordId| gram.then(word)))?;
                visit(gram, row.get(0)?)
            },
        )
    }

    fn collect_counts(&self, corpus: ObjectId, table: CountTable, condition: (&str, i64)) -> Result<Vec<(Gram, i64)>> {
        let mut counts = Vec::new();
        self.visit_counts(corpus, table, condition, |gram, count| {
            counts.push((gram, count));
            Ok(())
        })?;
        Ok(counts)
    }

    /// Visits a corpus's counts in key order.
    pub fn for_each_count(
        &self,
        corpus: ObjectId,
        table: CountTable,
        visit: impl FnMut(Gram, i64) -> Result<()>,
    ) -> Result<()> {
        self.visit_counts(corpus, table, ("count >= ?2", i64::MIN), visit)
    }

    pub fn counts(&self, corpus: ObjectId, table: CountTable) -> Result<Vec<(Gram, i64)>> {
        self.counts_from(corpus, table, 1)
    }

    pub fn counts_from(&self, corpus: ObjectId, table: CountTable, least: i64) -> Result<Vec<(Gram, i64)>> {
        self.collect_counts(corpus, table, ("count >= ?2", least))
    }

    pub fn counts_beginning_with(
        &self,
        corpus: ObjectId,
        table: CountTable,
        first: WordId,
    ) -> Result<Vec<(Gram, i64)>> {
        self.collect_counts(corpus, table, ("w1 = ?2", first.0.into()))
    }

    pub fn delete_counts(&self, corpus: ObjectId, tables: &[CountTable]) -> Result<()> {
        for table in tables.iter().map(|table| table.name()) {
            self.execute(&format!("DELETE FROM {table} WHERE corpus_id = ?"), [corpus])?;
        }
        Ok(())
    }

    pub fn scale_counts(&self, corpus: ObjectId, factor: u64) -> Result<()> {
        for (name, _) in CountTable::NGRAMS.map(CountTable::layout) {
            self.execute(&format!("UPDATE {name} SET count = count * ? WHERE corpus_id = ?"), (factor as i64, corpus))?;
        }
        Ok(())
    }

    /// Sums an order that a table of counts lacks from the order above it.
    pub fn derive_missing_orders(&self, corpus: ObjectId) -> Result<()> {
        self.execute_script(include_str!("derive_missing_orders.sql"), corpus)
    }
}
