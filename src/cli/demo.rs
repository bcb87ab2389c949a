//! The whole job on small built-in data, through the same operations as users' own.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::console::Console;
use super::render::Render;
use crate::error::{Error, Result};
use crate::experiment::ReplacementExperiment;
use crate::report::Table;
use crate::workspace::Workspace;
use crate::workspace::corpus::AddText;

const DEFAULT_DATABASE: &str = "iikae-demo.db";

const DISCLAIMER: &str = "The demo's data are a few hundred model-written sentences. They show how iikae works, \
                          and are no evidence for or against any method.";

macro_rules! fixtures {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../fixtures/demo/", $name, ".txt")))),*] };
}

const FIXTURES: [(&str, &str); 7] = fixtures!("written", "set-a", "set-b", "set-c", "dev", "test", "closed");

const EXAMPLES: &str = "SELECT source_text AS source, text AS generated, confidence, pseudo_count FROM generated_sentences
                        WHERE corpus = 'demo.set-a.both' AND rank = 1 AND length(text) < 20
                        GROUP BY original ORDER BY row_number() OVER (PARTITION BY role ORDER BY confidence DESC), role LIMIT 8";

const QUERIES: [&str; 3] = [
    "SELECT * FROM perplexity_by_set WHERE top_n = 5 OR top_n IS NULL",
    "SELECT noun, verb, count FROM case_frames WHERE case_marker = 'を' ORDER BY count DESC LIMIT 10",
    "SELECT text, original, replacement, pseudo_count FROM generated_sentences LIMIT 10",
];

/// What the demo has to show, in both forms.
#[derive(Default)]
struct Tour {
    text: String,
    json: Map<String, Value>,
}

impl Tour {
    fn show(&mut self, key: &str, heading: &str, value: Value, text: &str) {
        self.text += &format!("{heading}\n{text}\n\n");
        self.json.insert(key.to_owned(), value);
    }

    fn query(&mut self, workspace: &Workspace, key: &str, heading: &str, query: &str) -> Result<()> {
        let rows = workspace.sql(query)?.objects();
        self.show(key, heading, json!(rows), &Table::of_objects(&rows).to_terminal());
        Ok(())
    }
}

pub fn run(console: &Console) -> Result<()> {
    let path = console.global.db.clone().unwrap_or_else(|| PathBuf::from(DEFAULT_DATABASE));
    let workspace = console.attach(Workspace::open(&path)?);
    require_no_other_data(&workspace, &path)?;
    let mut rows_changed = 0;
    for (name, text) in FIXTURES {
        rows_changed += workspace.run(&AddText::new(name, format!("demo/{name}.txt"), text))?.rows_changed;
    }

    let mut tour = Tour::default();
    let experiment = ReplacementExperiment::new("demo", "written", ["set-a", "set-b", "set-c"], "test");
    let replacement = workspace.run(&ReplacementExperiment {
        closed: Some("closed".into()),
        topics: 12,
        top: vec![1, 5, 10],
        ..experiment
    })?;
    tour.query(&workspace, "examples", "Sentences made by replacing a noun or a verb:", EXAMPLES)?;
    tour.show(
        "replacement",
        "Trigrams trained on sets A, B and C.",
        json!(replacement.output),
        &replacement.output.render(),
    );

    let commands = QUERIES
        .map(|query| format!("  iikae --db '{}' sql \"{query}\"", path.display().to_string().replace('\'', r"'\''")));
    tour.show("queries", "Everything is in the database. Try:", json!(QUERIES), &commands.join("\n"));
    let rows_changed = rows_changed + replacement.rows_changed;
    let summary = [
        ("database", json!(path.display().to_string())),
        ("run", json!(replacement.run)),
        ("rows_changed", json!(rows_changed)),
        ("disclaimer", json!(DISCLAIMER)),
    ];
    tour.json.extend(summary.map(|(key, value)| (key.to_owned(), value)));
    console.print_either(&tour.json, || Ok(format!("{}{DISCLAIMER}", tour.text)))
}

/// The demo's corpora have everyday names, which must not land in a user's corpora.
fn require_no_other_data(workspace: &Workspace, path: &Path) -> Result<()> {
    let others = workspace.sql("SELECT DISTINCT corpus FROM documents WHERE path NOT LIKE 'demo/%'")?;
    if others.rows.iter().any(|row| FIXTURES.iter().any(|(name, _)| row[0] == *name)) {
        return Err(Error::input(format!(
            "{} holds your own corpora under the demo's names; choose another file with --db",
            path.display()
        )));
    }
    Ok(())
}
