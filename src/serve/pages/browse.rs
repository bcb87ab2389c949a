//! Pages for looking at generated sentences, case frames and topics.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::view::View;
use crate::error::Result;
use crate::japanese::{Case, fold_text, fold_word};
use crate::report::{changed_sentences, html_table};
use crate::store::{CorpusKind, CorpusSummary, Kind, queries};
use crate::workspace::Operation;
use crate::workspace::generate::{GenerateNeighbours, GenerateTopic};

pub(super) fn corpora_with_documents(view: &View<'_>) -> Result<Vec<CorpusSummary>> {
    let mut corpora = view.service.workspace.corpora()?;
    corpora.retain(|corpus| corpus.documents > 0);
    Ok(corpora)
}

pub(super) fn or_all(options: impl IntoIterator<Item = String>) -> Vec<String> {
    [String::new()].into_iter().chain(options).collect()
}

/// A word as it is stored.
pub(super) fn folded(word: &str) -> Value {
    json!(fold_word(&fold_text(word)))
}

pub fn generated(view: &View<'_>) -> Result<Markup> {
    let all = view.service.workspace.corpora()?;
    let is_generated =
        |name: &str| all.iter().any(|corpus| corpus.name == name && corpus.kind == CorpusKind::Generated);
    let corpora =
        view.names(Kind::Corpus, |corpus| is_generated(&corpus.name) && corpus.command != GenerateTopic::COMMAND)?;
    let corpus = view.choice("corpus", &corpora);
    let cases = or_all(Case::ALL.map(String::from));
    if corpora.is_empty() {
        return Ok(
            html! { h1 { "Generated sentences" } p { "There are none yet; see " code { "iikae generate --help" } "." } },
        );
    }
    let substituted = view.service.workspace.show(Kind::Corpus, corpus)?.command == GenerateNeighbours::COMMAND;
    let least = view.get("confidence").parse::<f64>().ok().filter(|least| least.is_finite()).unwrap_or(0.0);
    let filters = [json!(corpus), folded(view.get("word")), json!(view.choice("case", &cases)), json!(least)];
    let (found, links) = view.paged(if substituted { queries::SUBSTITUTED } else { queries::GENERATED }, &filters)?;
    Ok(html! {
        h1 { "Generated sentences" }
        form {
            (view.select("Corpus", "corpus", &corpora)) (view.input("Word (verbs in base form)", "word")) (view.select("Case", "case", &cases))
            label { "Least confidence" input name="confidence" type="number" min="0" max="1" step="any" value=(view.get("confidence")); }
            button { "Filter" }
        }
        (changed_sentences(&found.objects()))
        (links)
    })
}

pub fn word(view: &View<'_>) -> Result<Markup> {
    let mut corpora = corpora_with_documents(view)?;
    corpora.sort_by_key(|corpus| std::cmp::Reverse(corpus.words));
    let corpora: Vec<String> = corpora.into_iter().map(|corpus| corpus.name).collect();
    let models = view.names(Kind::Plsa, |_| true)?;
    let word = folded(view.get("word"));
    let results = || -> Result<Markup> {
        let (frames, links) =
            view.paged(queries::FRAMES_OF_WORD, &[word.clone(), json!(view.choice("corpus", &corpora))])?;
        let topics =
            view.service.query(queries::TOPICS_OF_WORD, &[word.clone(), json!(view.choice("model", &models))])?;
        Ok(html! {
            h2 { "PLSA topics" }
            @if topics.rows.is_empty() { p { "No model has this word." } } @else { (html_table(&topics.into())) }
            h2 { "Case frames" }
            (html_table(&frames.into()))
            (links)
        })
    };
    Ok(html! {
        h1 { "Case frames and topics" }
        form { (view.input("Noun, or verb in base form", "word")) (view.select("Corpus", "corpus", &corpora)) (view.select("PLSA model", "model", &models)) button { "Look up" } }
        @if word != "" { (results()?) }
    })
}
