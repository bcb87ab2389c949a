//! Pages for one sentence, with its analysis, and for one document.

use maud::{Markup, html};
use serde_json::{Map, Value, json};

use super::links::{Links, link, object_link, run_link, sentence_address};
use super::view::View;
use crate::error::Result;
use crate::report::{Table, changed_sentences, readable};
use crate::store::queries;

pub fn sentence(view: &View<'_>) -> Result<Markup> {
    let id = [json!(view.number("id")?)];
    if let Some(removal) = view.service.query(queries::REMOVAL_OF_SENTENCE, &id)?.objects().first() {
        return Ok(html! {
            h1 { "Sentence " (id[0]) }
            p.sentence lang="ja" { del { (readable(&removal["text"])) } }
            p.warning { "It was removed by " (run_link(&removal["run"])) "." }
        });
    }
    let sentence = view.row(queries::SENTENCE, &id, "there is no such sentence; it may have been removed")?;
    let field = |column: &str| readable(&sentence[column]);
    let table = |query: &str, parameters: &[Value]| view.service.query(query, parameters).map(Table::from);
    let pairs = table(queries::PAIRS_OF_SENTENCE, &[id[0].clone(), sentence["corpus"].clone()])?;
    let (replacements, pages) = view.paged(queries::REPLACEMENTS_OF_SENTENCE, &id)?;
    let links = Links::of(view.service)?;
    Ok(html! {
        h1 { "Sentence " (id[0]) }
        p #text .sentence lang="ja" { (field("text")) }
        dl {
            dt { "corpus" } dd { (object_link(&field("corpus"))) }
            dt { "document" }
            dd { a #document href=(link("/document", [("corpus", &*field("corpus")), ("document", &field("document"))])) { (field("document")) } }
            dt { "position" } dd { (field("position")) }
            (metadata(&sentence))
            @if !sentence["source_sentence_id"].is_null() {
                dt { "made from" } dd { a href=(sentence_address(field("source_sentence_id"))) { "sentence " (field("source_sentence_id")) } }
            }
        }
        h2 { "In context" }
        div #context { (links.table(table(queries::SENTENCES_AROUND, &id)?.without_empty_columns())) }
        h2 { "Morphemes" }
        div #morphemes { (links.table(table(queries::MORPHEMES_OF_SENTENCE, &id)?.without_empty_columns())) }
        div.columns {
            div #bunsetsu { h2 { "Bunsetsu and their heads" } (links.table(table(queries::BUNSETSU_OF_SENTENCE, &id)?)) }
            div #pairs { h2 { "Case frames" } @if pairs.rows.is_empty() { p { "It has none." } } @else { (links.table(pairs)) } }
        }
        @if !replacements.rows.is_empty() {
            h2 { "Sentences made from it" }
            div #replacements { (changed_sentences(&replacements.objects(), &|cell| links.address(cell))) }
            (pages)
        }
    })
}

pub fn document(view: &View<'_>) -> Result<Markup> {
    let name = [json!(view.get("corpus")), json!(view.get("document"))];
    let document =
        view.row(queries::DOCUMENT, &name, "there is no such document; it may have been removed or renamed")?;
    let (sentences, pages) = view.paged(queries::SENTENCES_OF_DOCUMENT, &name)?;
    Ok(html! {
        h1 { "Document " small { (view.get("document")) } }
        dl {
            dt { "corpus" } dd { (object_link(view.get("corpus"))) }
            dt { "sentences" } dd { (readable(&document["sentences"])) }
            (metadata(&document))
        }
        div #sentences { (Links::of(view.service)?.table(sentences)) }
        (pages)
    })
}

/// The speaker, the times and the like of a row's document, and what cut its words.
fn metadata(row: &Map<String, Value>) -> Markup {
    let fields: Map<String, Value> = serde_json::from_str(&readable(&row["metadata"])).unwrap_or_default();
    html! {
        @for (name, value) in &fields { dt { (name) } dd lang="ja" { (readable(value)) } }
        dt { "analyser" } dd { (readable(&row["analyzer"])) }
    }
}
