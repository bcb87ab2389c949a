//! The page for a name: what has it, what that was made from, and how.

use std::collections::BTreeSet;

use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Value, json};

use super::links::{Links, link, object_link, report_address, run_link};
use super::view::View;
use crate::error::{Error, ErrorKind, Result};
use crate::report::{Table, readable};
use crate::store::{Kind, queries};
use crate::workspace::ObjectSummary;

/// Objects of different kinds may share a name.
pub fn object(view: &View<'_>) -> Result<Markup> {
    let name = view.get("name");
    let mut sections = Vec::new();
    for row in view.service.workspace.sql(queries::OBJECTS)?.rows.iter().filter(|row| row[0] == name) {
        sections.push(section(view, Kind::deserialize(&row[1])?, name)?);
    }
    if sections.is_empty() {
        return Err(Error::new(
            ErrorKind::NotFound,
            format!("nothing is named \"{name}\"; the overview lists the names"),
        ));
    }
    Ok(html! { @for section in sections { (section) } })
}

fn section(view: &View<'_>, kind: Kind, name: &str) -> Result<Markup> {
    let workspace = &view.service.workspace;
    let object = workspace.show(kind, name)?;
    let users = view.service.query(queries::USERS_OF_OBJECT, &[json!(kind), json!(name)])?;
    let is_plain = |value: &Value| !value.is_object() && !value[0].is_object() && !readable(value).is_empty();
    Ok(html! {
        h1 { (name) " " small { (kind) } }
        @if object.stale { p.warning { "It is stale; " code { "iikae update" } " brings it up to date." } }
        dl {
            @for (key, value) in object.details.iter().filter(|(key, value)| is_plain(value) && *key != "source") {
                dt { (key) } dd { (readable(value)) }
            }
            dt { "made by" } dd { code { (object.command) } " in " (run_link(object.run)) }
            (listed("made from", object.inputs.iter().map(|input| input.name.clone()).collect()))
            (listed("used by", users.rows.iter().map(|row| readable(&row[1])).collect()))
        }
        (contents(view, kind, &object)?)
        h2 { "To reproduce" }
        pre { (workspace.commands_for(kind, name)?.join("\n")) }
    })
}

fn listed(label: &str, names: BTreeSet<String>) -> Markup {
    html! {
        @if !names.is_empty() {
            dt { (label) }
            dd { @for (index, name) in names.iter().enumerate() { @if index > 0 { ", " } (object_link(name)) } }
        }
    }
}

/// What there is to see of an object of its kind.
fn contents(view: &View<'_>, kind: Kind, object: &ObjectSummary) -> Result<Markup> {
    let name = &*object.name;
    let links = Links::of(view.service)?;
    let list = |heading: &str, query: &str| -> Result<Markup> {
        let (found, pages) = view.paged(query, &[json!(name)])?;
        let mut table = Table::from(found);
        if kind == Kind::Corpus {
            table.columns.push("corpus".to_owned());
            table.rows.iter_mut().for_each(|row| row.push(json!(name)));
        }
        Ok(
            html! { @if !table.rows.is_empty() { h2 { (heading) } (links.table(table.without_empty_columns())) (pages) } },
        )
    };
    let see = |text: &str, address: String| html! { p { a href=(address) { (text) } } };
    Ok(match kind {
        Kind::Corpus => html! {
            @if object.details["kind"] == "generated" { (see("See it beside its source", link("/generated", [("corpus", name)]))) }
            @if object.details["documents"] != 0 { (see("Search it", link("/search", [("corpus", name)]))) }
            (list("Documents", queries::DOCUMENTS)?)
        },
        Kind::Lm => html! {
            (see("Score a sentence with it", link("/score", [("first", name), ("second", name)])))
            (list("Evaluations", queries::EVALUATIONS_OF_MODEL)?)
        },
        Kind::Plsa => list("Topics", queries::TOPICS_OF_MODEL)?,
        Kind::Neighbours => see("Look up a word", link("/neighbours", [("model", name)])),
        Kind::Experiment => see("Read its report", report_address(name)),
        _ => html! {},
    })
}
