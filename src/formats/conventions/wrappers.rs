//! What dumps of Wikipedia wrap their articles in: wikiextractor's `<doc>`, and Wiki-40B's markers.

use std::sync::LazyLock;

use regex::Regex;

use super::{Metadata, Opening, Passage, Rule, Survey};

static ATTRIBUTE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#"([a-z]+)="([^"]*)""#).expect("a valid pattern"));

static MARKER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new("_START_(?:ARTICLE|SECTION|PARAGRAPH)_|_NEWLINE_").expect("a valid pattern"));

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    if !survey.forced && !survey.any(|line| opens_doc(line) || has_marker(line)) {
        return None;
    }
    let mut wrappers = Wrappers::default();
    Some(Box::new(move |passage| wrappers.apply(passage)))
}

fn opens_doc(line: &str) -> bool {
    (line.starts_with("<doc ") || line == "<doc>") && line.ends_with('>') && !line.contains("</doc>")
}

fn has_marker(line: &str) -> bool {
    (line.contains("_START_") || line.contains("_NEWLINE_")) && MARKER.is_match(line)
}

#[derive(Default)]
struct Wrappers {
    /// An article's first line repeats its title.
    title: Option<String>,
    in_heading: bool,
}

impl Wrappers {
    fn apply(&mut self, passage: &mut Passage) {
        let title = self.title.take();
        if opens_doc(&passage.text) {
            let attributes = ATTRIBUTE.captures_iter(&passage.text);
            let metadata: Metadata = attributes.map(|found| (found[1].to_owned(), found[2].into())).collect();
            self.title = metadata.get("title").and_then(|title| title.as_str()).map(String::from);
            passage.opens = Some(Opening::Part(metadata));
            passage.remove_all();
        } else if passage.text == "</doc>" || title.is_some_and(|title| title == passage.text) {
            passage.remove_all();
        } else if self.in_heading || has_marker(&passage.text) {
            self.remove_markers(passage);
        }
    }

    /// Markers stand on lines of their own, or all within one.
    fn remove_markers(&mut self, passage: &mut Passage) {
        let mut edits = Vec::new();
        let mut done = 0;
        for marker in MARKER.find_iter(&passage.text) {
            let start = if self.in_heading { done } else { marker.start() };
            edits.push((start..marker.end(), "\n".to_owned()));
            done = marker.end();
            self.in_heading = ["_START_ARTICLE_", "_START_SECTION_"].contains(&marker.as_str());
            if marker.as_str() == "_START_ARTICLE_" {
                passage.opens = Some(Opening::Part(Metadata::new()));
            }
        }
        if self.in_heading && done < passage.text.len() {
            edits.push((done..passage.text.len(), String::new()));
            self.in_heading = false;
        }
        passage.replace_each(edits);
    }
}
