//! All SQL: the pool, migrations, the run log, and one file for each group of tables.

mod alignments;
mod arrays;
mod blocks;
mod bulk;
mod bunsetsu;
mod columns;
mod connection;
mod corpora;
mod corrections;
mod counts;
mod disk_space;
mod evaluations;
mod faults;
mod files;
mod forget;
mod history;
mod integrity;
mod lexemes;
mod listed;
mod loading;
mod migrate;
mod model_rows;
mod neighbours;
mod objects;
mod open;
mod parameters;
mod plsa;
mod pool;
mod pronunciations;
pub mod queries;
mod query;
mod read_only;
mod repeats;
mod runs;
mod sentence_scores;
mod sentences;
mod slots;
mod steps;
mod tags;
mod terms;
mod token_scores;
mod traces;
mod transaction;
mod variants;
mod vocabularies;
mod word_index;
mod words;

use rusqlite::types::{FromSql, FromSqlResult, ToSqlOutput, ValueRef};
use rusqlite::{Params, Row, ToSql};

pub use alignments::UtteranceRow;
pub use blocks::{Block, Packer};
pub use columns::describe_column;
pub use connection::use_temp_folder;
pub use corpora::{Content, Corpus, CorpusKind, CorpusShape, CorpusSummary};
pub use corrections::CorrectionRow;
pub use counts::{CountTable, STORED_ORDER};
pub use evaluations::{Measured, Recognition};
pub use faults::is_disk_full;
pub use files::{DocumentId, FileId, FileOrigin, StoredDocument, StoredFile};
pub use history::{CommitId, CorpusDelta, LoggedFigures};
pub use lexemes::{LexemeId, Lexemes};
pub use objects::{Kind, Link, Object, ObjectId};
pub use open::Store;
pub use query::{QueryLimits, QueryResult};
pub use repeats::Repeats;
pub use runs::{Fingerprint, Recipe, Run, RunEnd, RunId, RunStart, RunStatus};
pub use sentence_scores::{ScoredEdit, SentenceScoreRow};
pub use sentences::{NewSentence, Place, SentenceId, StoredPair, StoredSentence};
pub use slots::{SLOT_DENOMINATOR, SlotId, SlotRecord, Slots, SlottedSentence, StoredChoice};
pub use traces::Holder;
pub use transaction::Db;
pub use variants::{NewVariant, Origin};
pub use word_index::Indexer;
pub use words::{Interner, Words};

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::WordId;

/// Lets a wrapped number be a SQL value.
macro_rules! sql_number {
    ($name:ty) => {
        impl rusqlite::ToSql for $name {
            fn to_sql(&self) -> rusqlite::Result<rusqlite::types::ToSqlOutput<'_>> {
                Ok((self.0 as i64).into())
            }
        }

        impl rusqlite::types::FromSql for $name {
            fn column_result(value: rusqlite::types::ValueRef<'_>) -> rusqlite::types::FromSqlResult<Self> {
                value.as_i64().map(|number| Self(number as _))
            }
        }
    };
}
use sql_number;

sql_number!(Digest);
sql_number!(WordId);

/// A column that holds JSON.
struct Json<T>(T);

impl<T: serde::Serialize> ToSql for Json<T> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        serde_json::to_string(&self.0)
            .map(Into::into)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
    }
}

impl<T: serde::de::DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        serde_json::from_slice(value.as_bytes()?).map(Json).map_err(rusqlite::types::FromSqlError::other)
    }
}

fn json<T: serde::de::DeserializeOwned>(row: &Row<'_>, column: usize) -> rusqlite::Result<T> {
    row.get::<_, Json<T>>(column).map(|value| value.0)
}

/// Stores an enum under the name that it has in JSON.
macro_rules! sql_name {
    ($name:ty) => {
        impl rusqlite::ToSql for $name {
            fn to_sql(&self) -> rusqlite::Result<rusqlite::types::ToSqlOutput<'_>> {
                Ok(serde_json::json!(self).as_str().unwrap_or_default().to_owned().into())
            }
        }

        impl rusqlite::types::FromSql for $name {
            fn column_result(value: rusqlite::types::ValueRef<'_>) -> rusqlite::types::FromSqlResult<Self> {
                serde_json::from_value(value.as_str()?.into()).map_err(rusqlite::types::FromSqlError::other)
            }
        }
    };
}
use sql_name;

/// A count or an index. SQLite's integers are signed, so rusqlite has no conversion for these.
fn unsigned<T: TryFrom<i64>>(row: &Row<'_>, column: usize) -> rusqlite::Result<T> {
    let value: i64 = row.get(column)?;
    T::try_from(value).map_err(|_| rusqlite::Error::IntegralValueOutOfRange(column, value))
}

impl Db {
    fn prepare(&self, sql: &str) -> Result<rusqlite::CachedStatement<'_>> {
        self.require_not_cancelled()?;
        Ok(self.connection.prepare_cached(sql)?)
    }

    fn execute(&self, sql: &str, parameters: impl Params) -> Result<usize> {
        Ok(self.prepare(sql)?.execute(parameters)?)
    }

    /// Runs statements that each take one id.
    fn execute_script(&self, script: &str, id: impl ToSql + Copy) -> Result<()> {
        script
            .split(';')
            .filter(|statement| !statement.trim().is_empty())
            .try_for_each(|statement| self.execute(statement, [id]).map(drop))
    }

    /// Runs an INSERT and returns the new row's id.
    fn insert(&self, sql: &str, parameters: impl Params) -> Result<i64> {
        Ok(self.prepare(sql)?.insert(parameters)?)
    }

    fn for_each(
        &self,
        sql: &str,
        parameters: impl Params,
        mut visit: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let visit_all = || {
            let mut statement = self.prepare(sql)?;
            let mut rows = statement.query(parameters)?;
            while let Some(row) = rows.next()? {
                self.require_not_cancelled()?;
                visit(row)?;
            }
            Ok(())
        };
        self.verified(visit_all())
    }

    fn all<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let mut statement = self.prepare(sql)?;
        let rows = statement.query_map(parameters, read)?.collect::<Result<_, _>>();
        self.verified(rows.map_err(Error::from))
    }

    fn one<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<T> {
        self.verified(self.prepare(sql)?.query_row(parameters, read).map_err(Error::from))
    }

    fn optional<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        use rusqlite::OptionalExtension;
        self.verified(self.prepare(sql)?.query_row(parameters, read).optional().map_err(Error::from))
    }
}
