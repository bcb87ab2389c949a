//! The page that finds text, or the places of a word.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::browse::{corpora_with_documents, folded, or_all};
use super::view::View;
use crate::error::{Error, ErrorKind, Result};
use crate::report::readable;
use crate::store::queries;

/// How many characters stand on either side of a match.
const CONTEXT_CHARACTERS: usize = 32;

pub fn search(view: &View<'_>) -> Result<Markup> {
    let corpora = or_all(corpora_with_documents(view)?.into_iter().map(|corpus| corpus.name));
    let corpus = view.choice("corpus", &corpora);
    if corpus != view.get("corpus") {
        let message = format!("no corpus of sentences is named \"{}\"; choose another", view.get("corpus"));
        return Err(Error::new(ErrorKind::NotFound, message));
    }
    let is_for_words = !view.get("lemma").is_empty() || !view.get("pos").is_empty();
    let found = if is_for_words {
        words(view, corpus)?
    } else if view.get("q").is_empty() {
        html! {}
    } else {
        text(view, corpus)?
    };
    let choose_corpus = view.select("Corpus", "corpus", &corpora);
    Ok(html! {
        h1 { "Search" }
        form { (view.input("Text", "q")) (choose_corpus) button { "Search" } }
        form { (view.input("Lemma", "lemma")) (view.input("Part of speech", "pos")) (choose_corpus) button { "Find words" } }
        (found)
    })
}

fn text(view: &View<'_>, corpus: &str) -> Result<Markup> {
    let wanted = view.get("q");
    let (found, links) = view.paged(queries::CONCORDANCE, &[json!(wanted), json!(corpus)])?;
    Ok(html! {
        div.scroll { table.concordance lang="ja" { @for row in &found.rows {
            @let text = readable(&row[2]);
            @let (before, after) = text.split_once(wanted).unwrap_or((&text, ""));
            (line(row, before, wanted, after))
        } } }
        (links)
    })
}

fn words(view: &View<'_>, corpus: &str) -> Result<Markup> {
    let filters = [folded(view.get("lemma")), json!(view.get("pos")), json!(corpus)];
    let hint = "a large corpus needs `iikae corpus index NAME` for this search";
    let hits = view.service.query(queries::HITS_OF_WORD, &filters).map_err(|error| error.within(hint))?;
    let hits = hits.rows.first().and_then(|row| row[0].as_u64()).unwrap_or(0);
    let (found, links) = view.paged(queries::PLACES_OF_WORD, &filters)?;
    let cell = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    Ok(html! {
        @if hits > 0 { p { (hits) @if hits == 1 { " hit" } @else { " hits" } } }
        div.scroll { table.concordance lang="ja" { @for row in &found.rows {
            (line(row, &cell(&row[2]), &cell(&row[3]), &cell(&row[4])))
        } } }
        (links)
    })
}

/// `row` begins with a corpus and a sentence's id.
fn line(row: &[Value], before: &str, found: &str, after: &str) -> Markup {
    let shown_from = before.char_indices().nth_back(CONTEXT_CHARACTERS - 1).map_or(0, |(at, _)| at);
    html! {
        tr {
            td { (readable(&row[0])) }
            td.number { (readable(&row[1])) }
            td.before { (before[shown_from..]) }
            td.after { mark { (found) } (after.chars().take(CONTEXT_CHARACTERS).collect::<String>()) }
        }
    }
}
