//! What was read into a corpus, and how sound it looks, as text for people.

use serde::Serialize;

use super::render::Render;
use crate::formats::Removal;
use crate::formats::health::Health;
use crate::workspace::ObjectSummary;
use crate::workspace::corpus::{CorpusChanged, CorpusIndexed, FileOutcome, FileStatus, Preview};

/// Longer lists of files are summed up.
const MOST_FILES_LISTED: usize = 10;

const SENTENCE_CHARACTERS_SHOWN: usize = 200;

#[derive(Serialize)]
pub struct CorpusShown {
    #[serde(flatten)]
    pub summary: ObjectSummary,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub health: Option<Health>,
}

impl Render for CorpusShown {
    fn render(&self) -> String {
        let mut lines = vec![self.summary.render()];
        if let Some(health) = &self.health {
            lines.push(health.render());
            lines.extend(health.warnings.iter().map(|warning| format!("Sign of misreading: {warning}")));
        }
        lines.join("\n")
    }
}

impl Render for CorpusIndexed {
    fn render(&self) -> String {
        if self.indexed {
            format!("Corpus {} has an index of its {} words, which follows its changes", self.name, self.words)
        } else {
            format!("Corpus {} has no index", self.name)
        }
    }
}

impl Render for Health {
    fn render(&self) -> String {
        let words: Vec<String> =
            self.commonest_words.iter().map(|word| format!("{} {}", word.word, word.count)).collect();
        format!(
            "Commonest words: {}\n{:.1}% of the sentences are duplicates, and {:.1}% of the words are not Japanese",
            words.join("  "),
            100.0 * self.duplicate_share,
            100.0 * self.non_japanese_share
        )
    }
}

impl Render for CorpusChanged {
    fn render(&self) -> String {
        let mut lines = Vec::new();
        for (status, verb) in [
            (FileStatus::Added, "added"),
            (FileStatus::Changed, "replaced"),
            (FileStatus::Moved, "known under another path, so only that was changed"),
            (FileStatus::Removed, "gone from its folder, so it was removed"),
            (FileStatus::Unchanged, "unchanged, so nothing was done"),
        ] {
            lines.extend(listed(self.files.iter().filter(|file| file.status == status).collect(), verb));
        }
        lines.extend(removals(&self.files));
        let corpus = &self.corpus;
        let added = self.sentences_added;
        let removed = self.sentences_removed;
        lines.push(format!(
            "Corpus {} has {} sentences (+{added}, -{removed}) and {} words",
            corpus.name, corpus.sentences, corpus.words
        ));
        lines.join("\n")
    }
}

impl Render for Preview {
    fn render(&self) -> String {
        let mut lines = listed(self.files.iter().collect(), "read");
        lines.extend(removals(&self.files));
        lines.push("The first sentences:".to_owned());
        let mut metadata = &serde_json::Value::Null;
        for sentence in &self.first_sentences {
            if sentence.metadata != *metadata && !sentence.metadata.is_null() {
                lines.push(format!("  {}", shortened(&sentence.metadata.to_string())));
            }
            metadata = &sentence.metadata;
            lines.push(format!("    {}", shortened(&sentence.words.join(" "))));
        }
        lines.push(self.health.render());
        lines.push(format!("{} sentences and {} words were read; nothing was stored", self.sentences, self.words));
        lines.join("\n")
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(SENTENCE_CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn listed(files: Vec<&FileOutcome>, verb: &str) -> Vec<String> {
    let mut readings: Vec<String> =
        files.iter().map(|file| file.reading().map_or(String::new(), |how| format!(" as {how}"))).collect();
    if files.len() <= MOST_FILES_LISTED {
        return files.iter().zip(readings).map(|(file, how)| format!("{}: {verb}{how}", file.path)).collect();
    }
    readings.sort();
    readings.chunk_by(|a, b| a == b).map(|same| format!("{} files: {verb}{}", same.len(), same[0])).collect()
}

fn removals(files: &[FileOutcome]) -> Vec<String> {
    let line = |Removal { convention, lines, characters, example }| {
        let done = match example {
            _ if characters == 0 => format!("joined {lines} line(s) to the next"),
            Some(example) => format!("removed {characters} character(s) from {lines} line(s), such as {example:?}"),
            None => format!("removed {characters} character(s) from {lines} line(s)"),
        };
        if convention == "strip" {
            return format!("  --strip: {done}");
        }
        format!("  {convention}: {done} (--conventions no-{convention} turns this off)")
    };
    Removal::sum(files.iter().flat_map(|file| &file.removed)).into_iter().map(line).collect()
}
