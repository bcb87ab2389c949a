//! Pages for generated sentences: a list of them, and what made one.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::links::{Links, object_link, sentence_address, topic_address, word_link};
use super::view::{View, or_all};
use crate::error::Result;
use crate::japanese::Case;
use crate::report::{changed_sentences, readable};
use crate::store::{Kind, queries};
use crate::workspace::generate::fillers::GenerateFillers;
use crate::workspace::generate::replace::GenerateReplace;
use crate::workspace::generate::terms::GenerateTerms;
use crate::workspace::generate::{GenerateNeighbours, GenerateTopic};
use crate::workspace::{ObjectSummary, Operation};

pub fn generated(view: &View<'_>) -> Result<Markup> {
    let mut all = view.service.workspace.list(Kind::Corpus)?;
    all.retain(|corpus| corpus.details["kind"] == "generated" && corpus.command != GenerateTopic::COMMAND);
    all.sort_by_key(dullness);
    let corpora: Vec<String> = all.iter().map(|corpus| corpus.name.clone()).collect();
    let Some(corpus) = all.iter().find(|corpus| corpus.name == view.choice("corpus", &corpora)) else {
        return Ok(
            html! { h1 { "Generated sentences" } p { "There are none yet; see " code { "iikae generate --help" } "." } },
        );
    };
    let cases = or_all(Case::ALL.map(String::from));
    let least = view.get("confidence").parse::<f64>().ok().filter(|least| least.is_finite()).unwrap_or(0.0);
    let filters = [json!(corpus.name), view.word("word"), json!(view.choice("case", &cases)), json!(least)];
    let query = if has_substitutions(corpus) { queries::SUBSTITUTED } else { queries::GENERATED };
    let (found, pages) = view.paged(query, &filters)?;
    let mut rows = found.objects();
    let model = making_of(view, &corpus.name)?.map(|making| making.arguments["plsa"].clone());
    for row in &mut rows {
        row.insert("model".to_owned(), model.clone().unwrap_or_default());
    }
    let links = Links::of(view.service)?;
    Ok(html! {
        h1 { "Generated sentences" }
        form {
            (view.select("Corpus", "corpus", &corpora)) (view.input("Word (verbs in base form)", "word")) (view.select("Case", "case", &cases))
            label { "Least confidence" input name="confidence" type="number" min="0" max="1" step="any" value=(view.get("confidence")); }
            button { "Filter" }
        }
        p { (object_link(&corpus.name)) " was made by " code { (corpus.command) } ". A sentence with a replaced word leads to the reason for it." }
        (changed_sentences(&rows, &|cell| links.address(cell)))
        (pages)
    })
}

pub fn has_substitutions(corpus: &ObjectSummary) -> bool {
    [GenerateNeighbours::COMMAND, GenerateTerms::COMMAND].contains(&&*corpus.command)
}

/// The page opens on a corpus whose sentences visibly differ from their sources.
fn dullness(corpus: &ObjectSummary) -> u8 {
    match &*corpus.command {
        _ if corpus.details["sentences"] == 0 => 5,
        GenerateReplace::COMMAND if corpus.arguments["measure"] == "plsa" => 0,
        GenerateNeighbours::COMMAND | GenerateTerms::COMMAND => 1,
        GenerateFillers::COMMAND => 2,
        GenerateReplace::COMMAND => 3,
        _ => 4,
    }
}

/// The corpus that `generate replace` made, which a corpus of tokens may be a copy of.
fn making_of(view: &View<'_>, corpus: &str) -> Result<Option<ObjectSummary>> {
    let corpus = view.service.workspace.show(Kind::Corpus, corpus)?;
    match corpus.arguments["from"].as_str() {
        _ if corpus.command == GenerateReplace::COMMAND => Ok(Some(corpus)),
        Some(source) => making_of(view, source),
        None => Ok(None),
    }
}

pub fn replacement(view: &View<'_>) -> Result<Markup> {
    let corpus = view.get("corpus");
    let (source, rank) = (view.number("sentence")?, view.number("rank")?);
    let missing = "there is no such generated sentence; its corpus may have been made again";
    let variant = view.row(queries::REPLACEMENT, &[json!(corpus), json!(source), json!(rank)], missing)?;
    let field = |column: &str| readable(&variant[column]);
    let making = making_of(view, corpus)?;
    let option = |name: &str| making.as_ref().map_or(Value::Null, |making| making.arguments[name].clone());
    let (model, role, case) = (readable(&option("plsa")), field("role"), field("case_marker"));
    let topic = [option("plsa"), variant["case_marker"].clone(), variant["topic"].clone()];
    let probability = |role: &str, word: &Value| -> Result<String> {
        let found =
            view.service.query(queries::PROBABILITY_IN_TOPIC, &[&topic[..], &[json!(role), word.clone()]].concat())?;
        Ok(found.rows.first().map_or("0".to_owned(), |row| readable(&row[0])))
    };
    let partner_role = if role == "noun" { "verb" } else { "noun" };
    let of_topic = view.service.query(queries::PROBABILITY_OF_TOPIC, &topic)?;
    let is_random = option("measure") == "random";
    Ok(html! {
        h1 { "Why this sentence " small { "rank " (rank) " in " (object_link(corpus)) } }
        @if making.as_ref().is_some_and(|making| making.stale) {
            p.warning { "The corpus is stale, so its model or its source may have changed since; run " code { "iikae update" } "." }
        }
        p.sentence lang="ja" { a #source href=(sentence_address(source)) { (field("source_text")) } br; "→ " (field("text")) }
        h2 { "The case frame" }
        @if variant["noun"].is_null() { p { "The source sentence has been removed." } } @else {
            p #frame .sentence lang="ja" { (word_link(&field("noun"))) " " (case) " " (word_link(&field("verb"))) }
        }
        h2 { "The topic" }
        p {
            "Of the " (case) " topics of " (object_link(&model)) ", "
            a #topic href=(topic_address(&model, &case, &field("topic"))) { "topic " (field("topic")) }
            " explains this noun and verb best."
            @if let Some(row) = of_topic.rows.first() { " Its own probability is " (readable(&row[0])) "." }
        }
        div.scroll { table #probabilities {
            thead { tr { th {} th { "Word" } th.number { "Probability in the topic" } } }
            tbody {
                @for (label, column, role) in [("Old", "original", &*role), ("New", "replacement", &*role), ("Its", partner_role, partner_role)] {
                    @if !variant[column].is_null() {
                        tr { td { (label) " " (role) } td { (word_link(&field(column))) } td.number { (probability(role, &variant[column])?) } }
                    }
                }
            }
        } }
        h2 { "The weight" }
        p {
            @if is_random {
                "This corpus is the random control. The new word was drawn at random, and keeps the confidence of the word \
                 that the model chose, which is "
            } @else {
                "A word is offered if it is about as likely in the topic as the one that it replaces. With d as the \
                 difference of the two probabilities over the replaced word's, the confidence is (1 − d) / (1 + d), which is "
            }
            span #confidence { (field("confidence")) } ". The confidences of one source's sentences are scaled to sum to 1, \
            so this one counts as " span #pseudo-count { (field("pseudo_count")) } " of an occurrence."
        }
    })
}
