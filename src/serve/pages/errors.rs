//! The worst utterances and the confusions of an alignment that `score --keep` stored.

use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Value, json};

use super::view::View;
use crate::error::Result;
use crate::evaluation::{AlignedSpan, ErrorUnit};
use crate::report::html_table;
use crate::store::{Kind, queries};

const CONFUSIONS_SHOWN: usize = 30;

/// What is stored of the whole alignment.
#[derive(Deserialize)]
struct Totals {
    utterances: u64,
    /// In the unit.
    words: u64,
    error_rate: Option<f64>,
    unit: ErrorUnit,
}

/// A row of [`queries::WORST_UTTERANCES`].
#[derive(Deserialize)]
struct Utterance {
    id: String,
    speaker: Option<String>,
    errors: u64,
    length: u64,
    /// JSON.
    spans: String,
}

pub fn errors(view: &View<'_>) -> Result<Markup> {
    let kept = view.service.workspace.list(Kind::Alignment)?;
    let names: Vec<String> = kept.iter().map(|alignment| alignment.name.clone()).collect();
    let name = view.choice("name", &names);
    let Some(chosen) = kept.into_iter().find(|alignment| alignment.name == name) else {
        return Ok(html! { h1 { "Errors" } p { "Nothing is kept yet; see " code { "iikae score --keep" } "." } });
    };
    let totals: Totals = serde_json::from_value(Value::Object(chosen.details))?;
    let (worst, links) = view.paged(queries::WORST_UTTERANCES, &[json!(name)])?;
    let mut rows = Vec::new();
    for row in worst.rows {
        rows.push(utterance_row(&serde_json::from_value(Value::Array(row))?, totals.unit)?);
    }
    let confusions = view.service.query(queries::CONFUSIONS, &[json!(name), json!(CONFUSIONS_SHOWN)])?;
    let units = match totals.unit {
        ErrorUnit::Word => "words",
        ErrorUnit::Character => "characters",
        ErrorUnit::Mora => "morae",
    };
    Ok(html! {
        h1 { "Errors" }
        form { (view.select("Kept score", "name", &names)) button { "Show" } }
        p {
            @if let Some(rate) = totals.error_rate { (format!("{:.2}% errors in ", 100.0 * rate)) }
            (totals.words) " " (units) " of " (totals.utterances) " utterance(s)."
        }
        h2 { "The worst utterances" }
        @if !rows.is_empty() {
            p { del { "What was said" } " comes before " ins { "what was heard" } " in its place." }
            div.scroll #utterances { table {
                thead { tr { th { "Id" } th { "Speaker" } th.number { "Errors" } th.number { "Length" } th { "Text" } } }
                tbody lang="ja" { @for row in rows { (row) } }
            } }
        }
        (links)
        @if !confusions.rows.is_empty() {
            h2 { "The commonest confusions" }
            div #confusions { (html_table(&confusions.into(), &|_| None)) }
        }
    })
}

fn utterance_row(utterance: &Utterance, unit: ErrorUnit) -> Result<Markup> {
    let spans: Vec<AlignedSpan> = serde_json::from_str(&utterance.spans)?;
    Ok(html! {
        tr {
            td { (utterance.id) }
            td { (utterance.speaker.as_deref().unwrap_or_default()) }
            td.number { (utterance.errors) }
            td.number { (utterance.length) }
            td.prose { @for span in &spans {
                @if span.is_error {
                    @if !span.said.is_empty() { del { (span.said) } }
                    @if !span.heard.is_empty() { ins { (span.heard) } }
                } @else { (span.said) }
                @if unit == ErrorUnit::Word { " " }
            } }
        }
    })
}
