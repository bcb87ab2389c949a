//! Runs users' SQL, which may read and do nothing else.

use std::time::{Duration, Instant};

use regex::Regex;
use rusqlite::functions::FunctionFlags;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, Statement};
use serde_json::{Map, Value};

use super::{Db, Store};
use crate::error::{Error, Result};

/// Pragmas that only describe the schema or the file, whatever their argument.
const DESCRIBING_PRAGMAS: [&str; 9] = [
    "table_info",
    "table_xinfo",
    "table_list",
    "index_list",
    "index_info",
    "foreign_key_list",
    "foreign_key_check",
    "integrity_check",
    "quick_check",
];

/// Pragmas that only report when they have no argument.
const REPORTING_PRAGMAS: [&str; 8] = [
    "user_version",
    "application_id",
    "journal_mode",
    "page_count",
    "page_size",
    "freelist_count",
    "encoding",
    "foreign_keys",
];

/// Bounds on one query. The default is none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QueryLimits {
    /// The query fails when it has run this long.
    pub time: Option<Duration>,
    /// The result is cut after this many rows.
    pub rows: Option<usize>,
    /// The result is cut before its JSON, column names included, passes this many bytes, and no one value may be larger.
    pub bytes: Option<usize>,
}

/// The answer to a query.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct QueryResult {
    /// The column names. A repeated one gains `:2`, `:3` and so on.
    pub columns: Vec<String>,
    /// Numbers, strings and nulls; a blob is given in hexadecimal.
    pub rows: Vec<Vec<Value>>,
    /// Whether a limit cut the result short.
    pub truncated: bool,
}

impl QueryResult {
    /// Each row as a JSON object.
    pub fn objects(&self) -> Vec<Map<String, Value>> {
        self.rows.iter().map(|row| self.columns.iter().cloned().zip(row.iter().cloned()).collect()).collect()
    }
}

impl Store {
    /// Runs one statement on a connection of its own, so nothing that it does can outlast it.
    pub fn query(&self, sql: &str, parameters: &[Value], limits: &QueryLimits) -> Result<QueryResult> {
        let db = self.guarded(limits)?;
        let statement = db.reading(sql, parameters, limits);
        let result =
            statement.and_then(|mut statement| collect(&mut statement, limits).map_err(|error| explain(error, limits)));
        self.cancellation.check()?;
        db.verified(result)
    }

    /// As [`Store::query`] with no limit, but hands the rows over some at a time. There is at least
    /// one block, and only a lone one is empty.
    pub fn query_in_blocks(
        &self,
        sql: &str,
        size: usize,
        mut take: impl FnMut(QueryResult) -> Result<()>,
    ) -> Result<()> {
        let limits = QueryLimits::default();
        let db = self.guarded(&limits)?;
        let mut statement = db.verified(db.reading(sql, &[], &limits))?;
        let columns = distinct_names(&statement);
        let block = |rows| db.verified(Ok(QueryResult { columns: columns.clone(), rows, truncated: false }));
        let mut found = statement.raw_query();
        let mut rows = Vec::new();
        loop {
            let row = match found.next() {
                Ok(Some(row)) => row,
                Ok(None) => return take(block(rows)?),
                Err(error) => return db.verified(Err(explain(error, &limits))),
            };
            if rows.len() == size {
                take(block(std::mem::take(&mut rows))?)?;
            }
            rows.push((0..columns.len()).map(|column| to_json(row.get_ref_unwrap(column))).collect());
        }
    }

    /// A connection that can only read.
    fn guarded(&self, limits: &QueryLimits) -> Result<Db> {
        let mut db = self.unshared()?;
        let connection = &mut *db.connection;
        // Many queries may run at once, and each reads most pages only once.
        connection.pragma_update(None, "cache_size", -2000)?;
        connection.pragma_update(None, "query_only", true)?;
        connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
        if let Some(bytes) = limits.bytes {
            connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, i32::try_from(bytes).unwrap_or(i32::MAX))?;
        }
        add_functions(connection)?;
        connection.authorizer(Some(authorize))?;
        let deadline = limits.time.map(|time| Instant::now() + time);
        let cancellation = self.cancellation.clone();
        let must_stop =
            move || cancellation.is_cancelled() || deadline.is_some_and(|deadline| Instant::now() > deadline);
        connection.progress_handler(100, Some(must_stop))?;
        Ok(db)
    }
}

impl Db {
    /// Prepares a statement that gives rows.
    fn reading(&self, sql: &str, parameters: &[Value], limits: &QueryLimits) -> Result<Statement<'_>> {
        let mut statement = self.connection.prepare(sql).map_err(|error| explain(error, limits))?;
        if !statement.readonly() || statement.column_count() == 0 {
            return Err(read_only());
        }
        for (index, value) in (1usize..).zip(parameters) {
            let bound = match value {
                Value::Number(number) if number.is_i64() => statement.raw_bind_parameter(index, number.as_i64()),
                Value::Number(number) => statement.raw_bind_parameter(index, number.as_f64()),
                other => statement.raw_bind_parameter(index, other.as_str()),
            };
            bound.map_err(|error| explain(error, limits))?;
        }
        Ok(statement)
    }
}

fn authorize(context: AuthContext<'_>) -> Authorization {
    let allowed = match context.action {
        AuthAction::Select | AuthAction::Read { .. } | AuthAction::Recursive => true,
        AuthAction::Function { function_name } => !matches!(function_name, "load_extension" | "fts3_tokenizer"),
        AuthAction::Pragma { pragma_name, pragma_value } => {
            let name = pragma_name.to_ascii_lowercase();
            DESCRIBING_PRAGMAS.contains(&&*name) || (pragma_value.is_none() && REPORTING_PRAGMAS.contains(&&*name))
        }
        _ => false,
    };
    if allowed { Authorization::Allow } else { Authorization::Deny }
}

fn read_only() -> Error {
    Error::input("SQL here is read-only: give one SELECT, and change data with iikae's commands")
}

fn explain(error: rusqlite::Error, limits: &QueryLimits) -> Error {
    match (error.sqlite_error_code(), &error) {
        (Some(ErrorCode::AuthorizationForStatementDenied | ErrorCode::ReadOnly), _) => read_only(),
        (Some(ErrorCode::OperationInterrupted), _) => {
            let seconds = limits.time.unwrap_or_default().as_secs_f64();
            Error::input(format!(
                "the query passed the time limit of {seconds} seconds; filter on one corpus, or add LIMIT"
            ))
        }
        (_, rusqlite::Error::MultipleStatement) => Error::input("give one SQL statement at a time"),
        (_, rusqlite::Error::SqlInputError { msg, .. }) => Error::input(format!("SQL: {msg}")),
        _ => Error::input(format!("SQL: {error}")),
    }
}

/// Adds what the bundled SQLite lacks and stock `sqlite3` has.
fn add_functions(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    let unary = [
        ("ln", f64::ln as fn(f64) -> f64),
        ("log10", f64::log10),
        ("log2", f64::log2),
        ("exp", f64::exp),
        ("sqrt", f64::sqrt),
    ];
    for (name, function) in unary {
        connection.create_scalar_function(name, 1, flags, move |call| Ok(call.get::<Option<f64>>(0)?.map(function)))?;
    }
    for name in ["pow", "power"] {
        connection.create_scalar_function(name, 2, flags, |call| {
            Ok(call.get::<Option<f64>>(0)?.zip(call.get::<Option<f64>>(1)?).map(|(base, exponent)| base.powf(exponent)))
        })?;
    }
    let compile =
        |pattern: ValueRef<'_>| Ok::<_, Box<dyn std::error::Error + Send + Sync>>(Regex::new(pattern.as_str()?)?);
    // How often a pattern occurs in a text, for the search page.
    connection.create_scalar_function("_matches", 2, flags, move |call| {
        let pattern = call.get_or_create_aux(0, compile)?;
        Ok(call.get_raw(1).as_str().ok().map(|text| pattern.find_iter(text).count() as i64))
    })?;
    connection.create_scalar_function("regexp", 2, flags, move |call| {
        let pattern = call.get_or_create_aux(0, compile)?;
        Ok(call.get_raw(1).as_str().ok().map(|text| pattern.is_match(text)))
    })
}

fn distinct_names(statement: &Statement<'_>) -> Vec<String> {
    let mut columns = Vec::new();
    for name in statement.column_names() {
        let mut names = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}:{number}")));
        let unique = names.find(|name| !columns.contains(name));
        columns.extend(unique);
    }
    columns
}

pub(super) fn collect(statement: &mut Statement<'_>, limits: &QueryLimits) -> rusqlite::Result<QueryResult> {
    let mut result = QueryResult { columns: distinct_names(statement), ..QueryResult::default() };
    // Results are mostly sent as objects, which repeat the names in every row.
    let names: usize = result.columns.iter().map(|name| quoted_size(name.as_bytes())).sum();
    let mut rows = statement.raw_query();
    let mut bytes = 0;
    while let Some(row) = rows.next()? {
        let values: Vec<ValueRef<'_>> = (0..result.columns.len()).map(|column| row.get_ref_unwrap(column)).collect();
        bytes += names + values.iter().map(json_size).sum::<usize>();
        if limits.rows.is_some_and(|most| result.rows.len() >= most) || limits.bytes.is_some_and(|most| bytes > most) {
            result.truncated = true;
            break;
        }
        result.rows.push(values.into_iter().map(to_json).collect());
    }
    Ok(result)
}

/// At least the size of a text in JSON, with its quotes and a separator.
fn quoted_size(text: &[u8]) -> usize {
    let size = |byte: &u8| match byte {
        0..0x20 => "\\u0000".len(),
        b'"' | b'\\' => 2,
        _ => 1,
    };
    text.iter().map(size).sum::<usize>() + 4
}

fn json_size(value: &ValueRef<'_>) -> usize {
    /// The most bytes that a number and its separator take.
    const LONGEST_NUMBER: usize = 25;
    match value {
        ValueRef::Text(text) => quoted_size(String::from_utf8_lossy(text).as_bytes()),
        ValueRef::Blob(bytes) => 2 * bytes.len() + 4,
        _ => LONGEST_NUMBER,
    }
}

fn to_json(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Blob(bytes) => bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into(),
    }
}
