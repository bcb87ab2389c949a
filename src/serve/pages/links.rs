//! Where each name on a page leads.

use std::collections::HashSet;

use maud::{Markup, html};

use crate::error::Result;
use crate::report::{Cell, Table, html_table, readable};
use crate::serve::Service;
use crate::store::queries;

/// The columns whose values may be the names of objects.
const NAME_COLUMNS: [&str; 17] = [
    "name",
    "corpus",
    "source",
    "test_corpus",
    "training_set",
    "task_corpus",
    "model",
    "vocabulary",
    "experiment",
    "comparison",
    "first",
    "second",
    "series",
    "made from",
    "used by",
    "read",
    "made",
];

const WORD_COLUMNS: [&str; 6] = ["word", "noun", "verb", "lemma", "original", "replacement"];

/// A path with parameters.
pub fn link<'a>(path: &str, parameters: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    format!("{path}?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish())
}

pub fn object_link(name: &str) -> Markup {
    html! { a href=(link("/object", [("name", name)])) { (name) } }
}

pub fn word_link(word: &str) -> Markup {
    html! { a href=(link("/word", [("word", word)])) lang="ja" { (word) } }
}

pub fn run_link(run: impl std::fmt::Display) -> Markup {
    html! { a href=(format!("/runs/{run}")) { "run " (run.to_string()) } }
}

pub fn sentence_address(id: impl std::fmt::Display) -> String {
    format!("/sentence?id={id}")
}

pub fn topic_address(model: &str, case: &str, topic: &str) -> String {
    link("/topic", [("model", model), ("case", case), ("topic", topic)])
}

pub fn report_address(experiment: &str) -> String {
    let encoded: String = form_urlencoded::byte_serialize(experiment.as_bytes()).collect();
    format!("/experiments/{}", encoded.replace('+', "%20"))
}

/// Links the cells of any table by the names of its columns, which are those of the views.
pub struct Links {
    objects: HashSet<String>,
}

impl Links {
    pub fn of(service: &Service) -> Result<Links> {
        let objects = service.workspace.sql(queries::OBJECTS)?.rows.iter().map(|row| readable(&row[0])).collect();
        Ok(Links { objects })
    }

    pub fn table(&self, table: impl Into<Table>) -> Markup {
        html_table(&table.into(), &|cell| self.address(cell))
    }

    pub fn address(&self, cell: &Cell<'_>) -> Option<String> {
        let text = Some(readable(cell.value)).filter(|text| !text.is_empty())?;
        let beside = |column| cell.beside(column).map(readable);
        match cell.column {
            "run" if cell.value.is_i64() => Some(format!("/runs/{text}")),
            "sentence_id" | "source_sentence_id" if cell.value.is_i64() => Some(sentence_address(text)),
            "source_text" => Some(sentence_address(beside("source_sentence_id")?)),
            "text" => sentence_or_its_making(cell),
            "document" => Some(link("/document", [("corpus", &*beside("corpus")?), ("document", &text)])),
            "topic" => Some(topic_address(&beside("model")?, &beside("case_marker")?, &text)),
            "neighbour" => Some(link("/neighbours", [("word", &*text)])),
            column if WORD_COLUMNS.contains(&column) => Some(link("/word", [("word", &*text)])),
            column if NAME_COLUMNS.contains(&column) => {
                // An object of the past leads to the present one.
                let mut names = [&*text].into_iter().chain(text.rsplit_once('@').map(|(name, _)| name));
                names.find(|name| self.objects.contains(*name)).map(|name| link("/object", [("name", name)]))
            }
            _ => None,
        }
    }
}

fn sentence_or_its_making(cell: &Cell<'_>) -> Option<String> {
    let beside = |column| cell.beside(column).map(readable);
    if let Some(id) = beside("sentence_id") {
        return Some(sentence_address(id));
    }
    let corpus = beside("corpus")?;
    // Only the replacements of PLSA have a topic.
    if beside("topic").is_none() {
        return Some(link("/neighbours", [("corpus", &*corpus), ("word", &beside("original")?)]));
    }
    Some(link(
        "/replacement",
        [("corpus", &*corpus), ("sentence", &beside("source_sentence_id")?), ("rank", &beside("rank")?)],
    ))
}
