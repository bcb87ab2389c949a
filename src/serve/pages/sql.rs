//! The SQL console.

use axum::response::Response;
use maud::{Markup, html};

use super::links::{Links, link};
use super::view::View;
use crate::error::Result;
use crate::report::readable;
use crate::serve::api::csv_file;
use crate::store::{QueryLimits, describe_column, queries};

/// The download has all that the service's own limit allows.
const ROWS_SHOWN: usize = 200;

/// A longer query does not fit in an address.
const LONGEST_LINKED_QUERY: usize = 2000;

/// Posts, since a query can be too long for an address.
fn form(query: &str) -> Markup {
    html! {
        h1 { "SQL " small { "read-only" } }
        form method="post" action="/sql" {
            textarea name="q" rows="5" aria-label="Query" spellcheck="false" { (query) }
            button { "Run" }
            button #download formaction="/sql/csv" { "Download CSV" }
        }
    }
}

/// The whole result as a file, or else a page that says why there is none.
pub fn download(view: &View<'_>) -> Result<Result<Response, Markup>> {
    let query = view.get("q");
    let result = match view.service.query(query, &[]) {
        Ok(result) => result,
        Err(error) => return Ok(Err(html! { (form(query)) p.warning { "Nothing was downloaded: " (error) } })),
    };
    let rows = result.rows.len();
    if result.truncated && view.get("partial").is_empty() {
        return Ok(Err(html! {
            (form(query))
            p.warning {
                "Nothing was downloaded, since the result goes on beyond the service's limit of " (rows) " rows. "
                code { "iikae sql --csv" } " writes all of it."
            }
            form method="post" action="/sql/csv" {
                input type="hidden" name="q" value=(query);
                button name="partial" value="yes" { "Download the first " (rows) " rows" }
            }
        }));
    }
    csv_file(result).map(Ok)
}

pub fn console(view: &View<'_>) -> Result<Markup> {
    let query = view.get("q");
    let limits = &view.service.limits;
    let limits = QueryLimits { rows: Some(limits.rows.unwrap_or(ROWS_SHOWN).min(ROWS_SHOWN)), ..limits.clone() };
    let outcome = (!query.is_empty()).then(|| view.service.workspace.sql_with(query, &[], &limits));
    Ok(html! {
        (form(query))
        @match outcome {
            Some(Ok(result)) => {
                @if result.truncated {
                    p.warning { "The result was cut after " (result.rows.len()) " rows; the download has up to " (view.service.settings.max_rows) "." }
                }
                p {
                    (result.rows.len()) " row(s). "
                    @if query.len() <= LONGEST_LINKED_QUERY { a href=(link("/sql", [("q", query)])) { "Link to this query" } }
                }
                div #result { (Links::of(view.service)?.table(result)) }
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
                    tr { td { code { (name) } } td.prose { (describe_column(view, name).unwrap_or_default()) } }
                } }
            }
        }
    })
}
