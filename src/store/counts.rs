//! N-gram and case-frame counts, which change by adding and subtracting.
//!
//! A count is its row plus its entry in a [block](super::blocks), either of which may be missing.

use super::{Db, ObjectId, Words, unsigned};
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::Gram;

/// The longest n-gram whose counts are stored; longer ones are counted from the sentences.
pub const STORED_ORDER: usize = 3;

/// Changes that are turned into SQL values at a time.
const CHANGES_PER_BATCH: usize = 20_000;

/// In the file, roughly.
const BYTES_PER_ROW: usize = 20;

/// The memory of a count in a list that grows, and in what is made of it.
const BYTES_PER_LOADED_COUNT: u64 = 100;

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

    /// How many ids a key has.
    pub fn key_length(self) -> usize {
        self.layout().1.len()
    }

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
        let sql =
            format!("INSERT INTO {name} VALUES {{rows}} ON CONFLICT DO UPDATE SET count = count + excluded.count");
        for batch in changes.chunks(CHANGES_PER_BATCH) {
            let mut values = Vec::with_capacity(batch.len() * (key.len() + 2));
            for &(gram, change) in batch {
                values.push(corpus.0);
                values.extend(gram.words(key.len()).map(|word| i64::from(word.0)));
                values.push(change);
            }
            self.insert_rows(&sql, key.len() + 2, &values)?;
            self.loaded(batch.len() * BYTES_PER_ROW)?;
        }
        let sql = format!(
            "DELETE FROM {name} WHERE corpus_id = {} AND {} = ? AND count = 0",
            corpus.0,
            key.join(" = ? AND ")
        );
        let mut statement = self.connection.prepare_cached(&sql)?;
        // A row can be negative, and so rise to zero, only beside a block. There a zero does no harm.
        for (gram, _) in changes.iter().filter(|(_, change)| *change < 0) {
            statement.execute(rusqlite::params_from_iter(gram.words(key.len())))?;
        }
        Ok(())
    }

    /// Visits, in key order, the counts from `least` up.
    fn visit_counts(
        &self,
        corpus: ObjectId,
        table: CountTable,
        least: i64,
        mut visit: impl FnMut(Gram, i64) -> Result<()>,
    ) -> Result<()> {
        let mut packed = self.packed_counts(corpus, table)?;
        let least_row = if packed.is_empty() { least } else { i64::MIN };
        // A row may cancel an entry, while a table of counts may list a zero.
        let lists_zeros = packed.is_empty();
        let mut offer =
            |key, count| if count >= least && (count != 0 || lists_zeros) { visit(key, count) } else { Ok(()) };
        let (name, key) = table.layout();
        let columns = key.join(", ");
        let sql = format!("SELECT count, {columns} FROM {name} WHERE corpus_id = ? AND count >= ? ORDER BY {columns}");
        self.for_each(&sql, (corpus, least_row), |row| {
            let mut gram = Gram::default();
            for column in 1..=key.len() {
                gram = gram.then(row.get(column)?);
            }
            while let Some((earlier, count)) = packed.next_if(|other| other < gram)? {
                offer(earlier, count)?;
            }
            let in_block = packed.next_if(|other| other == gram)?.map_or(0, |(_, count)| count);
            offer(gram, in_block.saturating_add(row.get(0)?))
        })?;
        while let Some((gram, count)) = packed.next_if(|_| true)? {
            offer(gram, count)?;
        }
        Ok(())
    }

    /// Visits a corpus's counts in key order.
    pub fn for_each_count(
        &self,
        corpus: ObjectId,
        table: CountTable,
        visit: impl FnMut(Gram, i64) -> Result<()>,
    ) -> Result<()> {
        self.visit_counts(corpus, table, i64::MIN, visit)
    }

    pub fn counts(&self, corpus: ObjectId, table: CountTable) -> Result<Vec<(Gram, i64)>> {
        self.counts_from(corpus, table, 1)
    }

    pub fn counts_from(&self, corpus: ObjectId, table: CountTable, least: i64) -> Result<Vec<(Gram, i64)>> {
        // Words are held in any case, and so may be their counts.
        let bytes_each = if table == CountTable::Unigrams { 0 } else { BYTES_PER_LOADED_COUNT };
        let mut counts = Vec::new();
        let mut need = 0;
        self.visit_counts(corpus, table, least, |gram, count| {
            need += bytes_each;
            if self.budget.holds(need) {
                counts.push((gram, count));
            }
            Ok(())
        })?;
        self.budget.require(format!("loading the counts of {}", self.object(corpus)?), need)?;
        Ok(counts)
    }

    /// Deletes the rows of some tables, and all blocks.
    pub fn delete_counts(&self, corpus: ObjectId, tables: &[CountTable]) -> Result<()> {
        for table in tables.iter().map(|table| table.name()) {
            self.execute(&format!("DELETE FROM {table} WHERE corpus_id = ?"), [corpus])?;
        }
        self.delete_blocks(corpus)
    }

    /// Makes a table of counts finer, so that it can take fractions.
    pub fn scale_counts(&self, corpus: ObjectId, factor: u64) -> Result<()> {
        for name in CountTable::ALL.map(CountTable::name) {
            self.execute(&format!("UPDATE {name} SET count = count * ? WHERE corpus_id = ?"), (factor as i64, corpus))?;
        }
        self.execute("UPDATE _corpus SET unit = unit * ? WHERE id = ?", (factor as i64, corpus)).map(drop)
    }

    /// A row that is below zero, which only a corpus with blocks may have.
    pub fn negative_count(&self, corpus: ObjectId, table: CountTable) -> Result<Option<Gram>> {
        let (name, key) = table.layout();
        let sql = format!("SELECT {} FROM {name} WHERE corpus_id = ? AND count < 0", key.join(", "));
        self.optional(&sql, [corpus], |row| {
            (0..key.len()).try_fold(Gram::default(), |gram, column| Ok(gram.then(row.get(column)?)))
        })
    }

    /// How many rows a corpus has. It takes a scan.
    pub fn count_rows(&self, corpus: ObjectId, table: CountTable) -> Result<u64> {
        let sql = format!("SELECT count(*) FROM {} WHERE corpus_id = ?", table.name());
        self.one(&sql, [corpus], |row| unsigned(row, 0))
    }

    pub fn has_rows(&self, corpus: ObjectId, table: CountTable) -> Result<bool> {
        let sql = format!("SELECT EXISTS (SELECT 1 FROM {} WHERE corpus_id = ?)", table.name());
        self.one(&sql, [corpus], |row| row.get(0))
    }

    /// Deletes the rows of corpora that do not exist, which undoing their removal and then their import leaves.
    pub fn delete_stray_counts(&self) -> Result<()> {
        for name in CountTable::ALL.map(CountTable::name) {
            self.execute(&format!("DELETE FROM {name} WHERE corpus_id NOT IN (SELECT id FROM _corpus)"), [])?;
        }
        Ok(())
    }
}
