//! What the database holds, and what is stale.

use maud::{Markup, html};
use serde_json::json;

use super::links::{Links, report_address, run_link};
use super::view::View;
use crate::error::Result;
use crate::report::Table;
use crate::serve::api::MODEL_KINDS;
use crate::store::Kind;

pub fn overview(view: &View<'_>) -> Result<Markup> {
    let workspace = &view.service.workspace;
    let status = workspace.status()?;
    let corpora = workspace.list(Kind::Corpus)?;
    let links = Links::of(view.service)?;
    let mut models = Vec::new();
    for kind in MODEL_KINDS.into_iter().chain([Kind::Scores]) {
        models.extend(workspace.list(kind)?.into_iter().map(|model| {
            let inputs: Vec<String> = model.inputs.into_iter().map(|input| input.name).collect();
            json!({ "kind": kind, "name": model.name, "made from": inputs, "run": model.run, "stale": model.stale })
        }));
    }
    Ok(html! {
        h1 { "Overview " small { (workspace.path().file_name().unwrap_or_default().display()) } }
        @for edited in &status.edited { p.warning { (edited.kind) " " (edited.name) ": " (edited.reason) } }
        @if status.stale.is_empty() { p { "Nothing is stale." } } @else {
            p.warning { "These are stale; " code { "iikae update" } " brings them up to date." }
            (links.table(Table::of(&status.stale)))
        }
        @if !status.trained_on_earlier_data.is_empty() {
            p { "These were trained on earlier data, and stay fixed until " code { "iikae update --retrain" } "." }
            (links.table(Table::of(&status.trained_on_earlier_data)))
        }
        h2 { "Corpora" }
        (links.table(Table::of(&corpora).without(&["command", "arguments", "inputs", "totals"])))
        h2 { "Models" }
        (links.table(Table::of(&models)))
    })
}

pub fn experiments(view: &View<'_>) -> Result<Markup> {
    let experiments = view.service.workspace.list(Kind::Experiment)?;
    Ok(html! {
        h1 { "Experiments" }
        @if experiments.is_empty() { p { "There is none yet; see " code { "iikae experiment --help" } "." } }
        ul { @for experiment in &experiments {
            li { a href=(report_address(&experiment.name)) { (experiment.name) } ": " (experiment.command) ", " (run_link(experiment.run)) @if experiment.stale { " " mark { "stale" } } }
        } }
    })
}
