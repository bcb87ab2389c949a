//! The SQL console.

use maud::{Markup, html};

use super::view::{View, link};
use crate::error::Result;
use crate::report::{Table, html_table};
use crate::store::{QueryLimits, queries};

/// The download has all that the service's own limit allows.
const ROWS_SHOWN: usize = 200;

pub fn console(view: &View<'_>) -> Result<Markup> {
    let (query, limits) = (view.get("q"), &view.service.limits);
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
        (html_table(&Table::from(view.service.workspace.sql(queries::SCHEMA)?)))
    })
}
