//! The page that finds text, or the places of a word.

use maud::{Markup, html};
use regex::Regex;
use serde_json::{Value, json};
use unicode_normalization::UnicodeNormalization;

use super::links::{object_link, sentence_address};
use super::view::{View, or_all};
use crate::error::{Error, ErrorKind, Result};
use crate::report::readable;
use crate::store::queries;

/// How many characters stand on either side of a match.
const CONTEXT_CHARACTERS: usize = 32;

/// A sentence can be a whole file, and match on every character.
const MOST_MATCHES_SHOWN: usize = 100;

pub fn search(view: &View<'_>) -> Result<Markup> {
    let corpora = or_all(view.corpora_of_sentences()?);
    let corpus = view.choice("corpus", &corpora);
    if corpus != view.get("corpus") {
        let message = format!("no corpus of sentences is named \"{}\"; choose another", view.get("corpus"));
        return Err(Error::new(ErrorKind::NotFound, message));
    }
    let is_for_words = !view.get("lemma").is_empty() || !view.get("pos").is_empty();
    let found = if is_for_words {
        words(view, corpus)
    } else if view.get("q").is_empty() {
        Ok(html! {})
    } else {
        text(view, corpus)
    };
    let tags = view.service.workspace.sql(queries::PARTS_OF_SPEECH)?;
    let tags = or_all(tags.rows.iter().map(|row| readable(&row[0])));
    let choose_corpus = view.select("Corpus", "corpus", &corpora);
    Ok(html! {
        h1 { "Search" }
        form { (view.input("Text", "q")) (choose_corpus) button { "Search" } }
        form { (view.input("Lemma", "lemma")) (view.select("Part of speech", "pos", &tags)) (choose_corpus) button { "Find words" } }
        // The forms stay, so that a search which took too long can be narrowed.
        (found.unwrap_or_else(|error| html! { p.warning { (error) } }))
    })
}

/// A pattern for a text in either width, so that NHK finds ＮＨＫ, and ガス finds ｶﾞｽ.
fn in_any_width(text: &str) -> String {
    let half_width = ('\u{FF61}'..='\u{FF9D}').flat_map(|kana| ["", "ﾞ", "ﾟ"].map(|mark| format!("{kana}{mark}")));
    let variants: Vec<String> = ('！'..='～').chain(['\u{3000}']).map(String::from).chain(half_width).collect();
    let is_variant = |letter: char| variants.contains(&letter.to_string()) || matches!(letter, 'ﾞ' | 'ﾟ');
    let folded = text.chars().flat_map(|letter| match is_variant(letter) {
        true => [letter].into_iter().nfkd().collect(),
        false => vec![letter],
    });
    let mut pattern = String::new();
    for letter in folded.nfc() {
        let spellings =
            variants.iter().filter(|variant| variant.nfkc().eq([letter])).cloned().chain([letter.to_string()]);
        pattern += &format!("(?:{})", spellings.map(|spelling| regex::escape(&spelling)).collect::<Vec<_>>().join("|"));
    }
    pattern
}

fn text(view: &View<'_>, corpus: &str) -> Result<Markup> {
    let pattern = in_any_width(view.get("q"));
    let wanted = Regex::new(&pattern).map_err(|_| Error::usage("the text is too long; search for a part of it"))?;
    let filters = [json!(pattern), json!(corpus)];
    let (found, pages) = view.paged(queries::CONCORDANCE, &filters)?;
    // The first hits are worth showing even if there is no time to count them all.
    let totals = view.service.query(queries::HITS_OF_TEXT, &filters).map(|mut totals| totals.rows.remove(0));
    Ok(html! {
        @match totals {
            Ok(totals) if totals[0] != 0 => p #hits { (counted(&totals[0], "hit")) " in " (counted(&totals[1], "sentence")) },
            Ok(_) => {},
            Err(error) => p.warning { "The hits could not be counted: " (error) },
        }
        div.scroll { table.concordance lang="ja" { @for row in &found.rows {
            @let text = readable(&row[2]);
            @for hit in wanted.find_iter(&text).take(MOST_MATCHES_SHOWN) {
                (line(row, &text[..hit.start()], hit.as_str(), &text[hit.end()..]))
            }
        } } }
        (pages)
    })
}

fn words(view: &View<'_>, corpus: &str) -> Result<Markup> {
    let filters = [view.word("lemma"), json!(view.get("pos")), json!(corpus)];
    let hint = "a large corpus needs `iikae corpus index NAME` for this search";
    let hits = view.service.query(queries::HITS_OF_WORD, &filters).map_err(|error| error.within(hint))?;
    let (found, pages) = view.paged(queries::PLACES_OF_WORD, &filters)?;
    Ok(html! {
        @if !found.rows.is_empty() { p #hits { (counted(&hits.rows[0][0], "hit")) } }
        div.scroll { table.concordance lang="ja" { @for row in &found.rows {
            (line(row, &readable(&row[2]), &readable(&row[3]), &readable(&row[4])))
        } } }
        (pages)
    })
}

fn counted(count: &Value, noun: &str) -> String {
    format!("{count} {noun}{}", if *count == 1 { "" } else { "s" })
}

/// `row` begins with a corpus and a sentence's id.
fn line(row: &[Value], before: &str, found: &str, after: &str) -> Markup {
    let shown_from = before.char_indices().nth_back(CONTEXT_CHARACTERS - 1).map_or(0, |(at, _)| at);
    html! {
        tr {
            td { (object_link(&readable(&row[0]))) }
            td.number { a href=(sentence_address(&row[1])) { (readable(&row[1])) } }
            td.before { (before[shown_from..]) }
            td.after { mark { (found) } (after.chars().take(CONTEXT_CHARACTERS).collect::<String>()) }
        }
    }
}
