//! The SQL console.

use maud::{Markup, html};

use super::view::{View, link};
use crate::error::Result;
use crate::report::{html_table, readable};
use crate::store::{QueryLimits, describe_column, queries};

/// The download has all that the service's own limit allows.
const ROWS_SHOWN: usize = 200;

pub fn console(view: &View<'_>) -> Result<Markup> {
    let query = view.get("q");
    let limits = &view.service.limits;
    let limits = QueryLimits { rows: Some(limits.rows.unwrap_or(ROWS_SHOWN).min(ROWS_SHOWN)), ..limits.clone() };
    let outcome = (!query.is_empty()).then(|| view.service.workspace.sql_with(query, &[], &limits));
    Ok(html! {
        h1 { "SQL " small { "read-only" } }
        form { textarea name="q" rows="5" aria-label="Query" spellcheck="false" { (query) } button { "Run" } }
        @match outcome {
            Some(Ok(result)) => {
                @if result.truncated {
                    p.warning { "The result was cut after " (result.rows.len()) " rows; the download has up to " (view.service.settings.max_rows) "." }
                }
                p { (result.rows.len()) " row(s). " a href=(link("/api/sql", [("format", "csv"), ("q", query)])) { "Download CSV" } }
                div #result { (html_table(&result.into())) }
            }
            Some(Err(error)) => p.warning { (error) },
            None => {}
        }
        h2 { "Examples" }
        ul { @for (title, example) in queries::STARTERS { li { a href=(link("/sql", [("q", example)])) { (title) } } } }
        h2 { "Views" }
        (schema(view)?)
    })
}

/// Each view with its columns, which unfold to their descriptions.
fn schema(view: &View<'_>) -> Result<Markup> {
    let found = view.service.workspace.sql(queries::SCHEMA)?;
    let columns: Vec<(String, String)> = found.rows.iter().map(|row| (readable(&row[0]), readable(&row[1]))).collect();
    Ok(html! {
        @for columns in columns.chunk_by(|a, b| a.0 == b.0) {
            details.view {
                summary { (columns[0].0) " " small { (columns.iter().map(|(_, name)| &**name).collect::<Vec<_>>().join(", ")) } }
                table { @for (view, name) in columns {
                    tr { td { code { (name) } } td { (describe_column(view, name).unwrap_or_default()) } }
                } }
            }
        }
    })
}
