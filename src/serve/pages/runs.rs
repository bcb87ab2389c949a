//! Pages for the past: the log, one run, and perplexity over time.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::links::Links;
use super::view::{ROWS_PER_PAGE, View};
use crate::error::Result;
use crate::report::{Table, readable};
use crate::store::{Fingerprint, Run, queries};
use crate::workspace::job::past::PAST;

/// A command line can name thousands of files. The run's own page has all of it.
const LONGEST_COMMAND_LINE: usize = 200;

/// A run can read thousands of files.
const MOST_THINGS_LISTED: usize = 100;

fn time_of(run: &Run) -> String {
    run.started_at.get(..19).unwrap_or(&run.started_at).replace('T', " ")
}

pub fn runs(view: &View<'_>) -> Result<Markup> {
    let wanted = view.page() * ROWS_PER_PAGE;
    let runs = view.service.workspace.log(Some(u32::try_from(wanted + 1).unwrap_or(u32::MAX)))?;
    let row = |run: &Run| {
        let mut command_line: String = run.command_line.chars().take(LONGEST_COMMAND_LINE).collect();
        command_line.extend((command_line != run.command_line).then_some('…'));
        let result = run.error.as_ref().unwrap_or(&run.summary);
        let tags = Some(&run.tags).filter(|tags| !tags.is_empty());
        json!({ "run": run.id, "command": command_line, "result": result, "status": run.status, "tags": tags,
                "note": run.note, "started_utc": time_of(run), "seconds": format!("{:.2}", run.seconds) })
    };
    let rows: Vec<Value> = runs.iter().rev().take(wanted).skip(wanted - ROWS_PER_PAGE).map(row).collect();
    Ok(html! {
        h1 { "Runs" }
        (Links::of(view.service)?.table(Table::of(&rows).without_empty_columns()))
        (view.page_links(runs.len() > wanted))
    })
}

/// Takes a run's number or its tag.
pub fn run(view: &View<'_>, name: &str) -> Result<Markup> {
    let workspace = &view.service.workspace;
    let run = workspace.logged_run(workspace.run_named(name)?)?;
    let id = [json!(run.id)];
    let links = Links::of(view.service)?;
    let part = |anchor: &str, heading: &str, table: Table| {
        html! { @if !table.rows.is_empty() { div id=(anchor) { h2 { (heading) } (links.table(table.without_empty_columns())) } } }
    };
    let found = |query: &str| view.service.query(query, &id).map(Table::from);
    let (sentences, pages) = view.paged(queries::SENTENCES_OF_RUN, &id)?;
    Ok(html! {
        h1 { "Run " (run.id) " " small { (run.command) } }
        pre #command { (run.command_line) }
        @if let Some(error) = &run.error { p.warning { "It failed: " (error) } }
        dl {
            @if !run.summary.is_empty() { dt { "result" } dd #summary { (run.summary) } }
            dt { "status" } dd { (readable(&json!(run.status))) }
            dt { "started" } dd { (time_of(&run)) " UTC, and took " (format!("{:.2}", run.seconds)) " s" }
            dt { "version" } dd { (run.version) }
            @if !run.tags.is_empty() { dt { "tags" } dd { (run.tags.join(", ")) } }
            @if let Some(note) = &run.note { dt { "note" } dd { (note) } }
        }
        (part("evaluations", "Evaluations", found(queries::EVALUATIONS_OF_RUN)?))
        (part("lines", "Perplexities of experiments", found(queries::LINES_OF_RUN)?))
        (part("corpora", "Changes to corpora", found(queries::CORPORA_OF_RUN)?))
        div.columns {
            (part("inputs", "What it read", things("read", &run.inputs)))
            (part("outputs", "What it made", things("made", &run.outputs)))
        }
        @if !sentences.rows.is_empty() { (part("sentences", "Sentences added and removed", sentences.into())) (pages) }
        details { summary { "Its recipe, with the defaults" } pre #recipe { (format!("{:#}", run.arguments)) } }
        @if !run.result.is_null() { details { summary { "All that it reported" } pre { (format!("{:#}", run.result)) } } }
        p {
            code { "iikae replay " (run.id) " --original-inputs" } " computes it again, and " code { "NAME@" (run.id) }
            " names a model or a corpus as this run left it."
        }
    })
}

fn things(column: &str, things: &[Fingerprint]) -> Table {
    let row = |thing: &Fingerprint| json!({ "kind": thing.kind.trim_start_matches(PAST), column: thing.name, "fingerprint": thing.fingerprint });
    let mut rows: Vec<Value> = things.iter().take(MOST_THINGS_LISTED).map(row).collect();
    if things.len() > MOST_THINGS_LISTED {
        rows.push(json!({ column: format!("and {} more", things.len() - MOST_THINGS_LISTED) }));
    }
    Table::of(&rows)
}

pub fn history(view: &View<'_>) -> Result<Markup> {
    let history = view.service.workspace.perplexity_history()?;
    let (changes, pages) = view.paged(queries::CORPUS_CHANGES, &[])?;
    let links = Links::of(view.service)?;
    Ok(html! {
        h1 { "History" }
        h2 { "Perplexity over time" }
        @if history.plots.is_empty() { p { "Nothing has been measured yet; see " code { "iikae lm eval --help" } "." } } @else {
            p { "Lower is better. Each key gives the latest value, and each point leads to its run." }
            div.plots { @for plot in &history.plots { (plot.svg) } }
            details #points { summary { "Every point as a figure" } (links.table(history.points)) }
        }
        h2 { "Changes to corpora" }
        (links.table(changes))
        (pages)
    })
}
