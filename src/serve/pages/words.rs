//! Pages for what models know of a word: its case frames, its topics and its neighbours.

use maud::{Markup, html};
use serde_json::json;

use super::generated::has_substitutions;
use super::links::{Links, link, object_link, word_link};
use super::view::View;
use crate::error::Result;
use crate::report::{Cell, Table, html_table, readable};
use crate::store::{Kind, queries};

/// A longer list of topics is folded away.
const TOPICS_SHOWN_OPEN: usize = 12;

pub fn word(view: &View<'_>) -> Result<Markup> {
    let corpora = view.corpora_of_sentences()?;
    let models = view.names(Kind::Plsa, |_| true)?;
    let word = view.word("word");
    let results = || -> Result<Markup> {
        let links = Links::of(view.service)?;
        let corpus = view.choice("corpus", &corpora);
        let (frames, pages) = view.paged(queries::FRAMES_OF_WORD, &[word.clone(), json!(corpus)])?;
        let topics =
            view.service.query(queries::TOPICS_OF_WORD, &[word.clone(), json!(view.choice("model", &models))])?;
        let mut likeliest = Table::from(topics);
        let others = likeliest.rows.split_off(likeliest.rows.len().min(TOPICS_SHOWN_OPEN));
        let text = readable(&word);
        Ok(html! {
            p {
                "See also " a href=(link("/search", [("lemma", &*text), ("corpus", corpus)])) { "its places in the text" }
                " and " a href=(link("/neighbours", [("word", &*text)])) { "its neighbours" } "."
            }
            h2 { "PLSA topics" }
            @if likeliest.rows.is_empty() { p { "No model has this word." } } @else { (links.table(likeliest.clone())) }
            @if !others.is_empty() {
                details { summary { (others.len()) " more topic(s)" } (links.table(Table { rows: others, ..likeliest })) }
            }
            h2 { "Case frames" }
            (links.table(frames))
            (pages)
        })
    };
    Ok(html! {
        h1 { "Case frames and topics" }
        form { (view.input("Noun, or verb in base form", "word")) (view.select("Corpus", "corpus", &corpora)) (view.select("PLSA model", "model", &models)) button { "Look up" } }
        @if word != "" { (results().unwrap_or_else(|error| html! { p.warning { (error) } })) }
    })
}

pub fn topic(view: &View<'_>) -> Result<Markup> {
    let (model, case) = (view.get("model"), view.get("case"));
    let topic = [json!(model), json!(case), json!(view.number("topic")?)];
    let found = view.row(queries::PROBABILITY_OF_TOPIC, &topic, "there is no such topic")?;
    let address = |cell: &Cell<'_>| {
        (cell.column == "word").then(|| link("/word", [("word", &*readable(cell.value)), ("model", model)]))
    };
    Ok(html! {
        h1 { "Topic " (view.get("topic")) " of " (case) " " small { (object_link(model)) } }
        p {
            "A topic is a set of nouns and a set of verbs that go together in this case. It accounts for a share of "
            span #share { (readable(&found["probability"])) } " of the case's frames. These are its likeliest words."
        }
        div.columns { @for (role, heading) in [("noun", "Nouns"), ("verb", "Verbs")] {
            @let words = view.service.query(queries::WORDS_OF_TOPIC, &[&topic[..], &[json!(role)]].concat())?;
            div id=(role) { h2 { (heading) } (html_table(&words.into(), &address)) }
        } }
    })
}

pub fn neighbours(view: &View<'_>) -> Result<Markup> {
    let workspace = &view.service.workspace;
    let word = view.word("word");
    let corpus = workspace.list(Kind::Corpus)?.into_iter().find(|corpus| corpus.name == view.get("corpus"));
    let corpus = corpus.filter(has_substitutions);
    let mut models = view.names(Kind::Neighbours, |_| true)?;
    // The corpus's own model comes first, and so is the one chosen.
    models.sort_by_key(|model| !corpus.iter().flat_map(|corpus| &corpus.inputs).any(|input| input.name == *model));
    let links = Links::of(view.service)?;
    Ok(html! {
        h1 { "Neighbours " small { "the words that are used most like a word" } }
        @if models.is_empty() { p { "There is no model of neighbours yet; see " code { "iikae neighbours --help" } "." } } @else {
            form { (view.input("Word (verbs in base form)", "word")) (view.select("Model", "model", &models)) button { "Look up" } }
        }
        @if let Some(corpus) = &corpus {
            @let (found, pages) = view.paged(queries::SUBSTITUTIONS_OF_WORD, &[json!(corpus.name), word.clone()])?;
            h2 { "What " (object_link(&corpus.name)) " puts in place of " (word_link(&readable(&word))) }
            p { "Each kind of place has its own list, and the words that are most similar get the largest pseudo-counts." }
            div #substitutions { (links.table(found)) }
            (pages)
        }
        @if word != "" && !models.is_empty() {
            @let model = view.choice("model", &models);
            @let (found, pages) = view.paged(queries::NEIGHBOURS_OF_WORD, &[json!(model), word.clone()])?;
            h2 { "The neighbours of " (word_link(&readable(&word))) " in " (object_link(model)) }
            div #neighbours { (links.table(found)) }
            (pages)
        }
    })
}
