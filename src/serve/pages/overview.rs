//! What the database holds, what is stale, and what has been run.

use maud::{Markup, html};
use serde_json::json;

use super::view::View;
use crate::error::Result;
use crate::report::{Table, html_table};
use crate::serve::api::MODEL_KINDS;
use crate::store::{Kind, queries};

pub fn overview(view: &View<'_>) -> Result<Markup> {
    let workspace = &view.service.workspace;
    let status = workspace.status()?;
    let corpora = workspace.list(Kind::Corpus)?;
    let mut models = Vec::new();
    for kind in MODEL_KINDS {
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
            (html_table(&Table::of(&status.stale)))
        }
        @if !status.trained_on_earlier_data.is_empty() {
            p { "These were trained on earlier data, and stay fixed until " code { "iikae update --retrain" } "." }
            (html_table(&Table::of(&status.trained_on_earlier_data)))
        }
        h2 { "Corpora" }
        (html_table(&Table::of(&corpora).without(&["command", "arguments", "inputs", "totals"])))
        h2 { "Models" }
        (html_table(&Table::of(&models)))
    })
}

pub fn experiments(view: &View<'_>) -> Result<Markup> {
    let experiments = view.service.workspace.list(Kind::Experiment)?;
    let path = |name: &str| {
        format!(
            "/experiments/{}",
            form_urlencoded::byte_serialize(name.as_bytes()).collect::<String>().replace('+', "%20")
        )
    };
    Ok(html! {
        h1 { "Experiments" }
        @if experiments.is_empty() { p { "There is none yet; see " code { "iikae experiment --help" } "." } }
        ul { @for experiment in &experiments {
            li { a href=(path(&experiment.name)) { (experiment.name) } ": " (experiment.command) ", run " (experiment.run) @if experiment.stale { " " mark { "stale" } } }
        } }
    })
}

pub fn runs(view: &View<'_>) -> Result<Markup> {
    let (runs, links) = view.paged(queries::RUNS, &[])?;
    Ok(html! { h1 { "Runs" } (html_table(&runs.into())) (links) })
}

pub fn history(view: &View<'_>) -> Result<Markup> {
    let plots = view.service.workspace.history_plots()?;
    let (changes, links) = view.paged(queries::CORPUS_CHANGES, &[])?;
    Ok(html! {
        h1 { "History" }
        h2 { "Perplexity over time" }
        @if plots.is_empty() { p { "Nothing has been measured yet; see " code { "iikae lm eval --help" } "." } }
        div.plots { @for plot in &plots { (plot.svg) } }
        h2 { "Changes to corpora" }
        (html_table(&changes.into()))
        (links)
    })
}
