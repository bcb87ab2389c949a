//! The whole job on small built-in data, through the same operations as users' own.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::console::Console;
use super::render::Render;
use crate::error::{Error, Result};
use crate::experiment::{FillersExperiment, ReplacementExperiment, TopicExperiment, UnitsExperiment};
use crate::report::Table;
use crate::workspace::Workspace;
use crate::workspace::corpus::AddText;
use crate::workspace::fillers::TrainFillers;
use crate::workspace::generate::{GenerateFillers, GenerateUnits, StripFillers};

const DEFAULT_DATABASE: &str = "iikae-demo.db";

const DISCLAIMER: &str = "The demo's data are a few hundred model-written sentences. They show how iikae works, \
                          and are no evidence for or against any method.";

macro_rules! fixtures {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../fixtures/demo/", $name, ".txt")))),*] };
}

const FIXTURES: [(&str, &str); 12] = fixtures!(
    "written",
    "set-a",
    "set-b",
    "set-c",
    "dev",
    "test",
    "closed",
    "fillers-train",
    "fillers-restore",
    "fillers-test",
    "units-train",
    "units-test"
);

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
    let earlier_runs = workspace.log(None)?.len();
    for (name, text) in FIXTURES {
        workspace.run(&AddText::new(name, format!("demo/{name}.txt"), text))?;
    }

    let mut tour = Tour::default();
    let experiment = ReplacementExperiment::new("demo", "written", ["set-a", "set-b", "set-c"], "test");
    let replacement = workspace.run(&ReplacementExperiment {
        closed: Some("closed".into()),
        tune_on: Some("dev".into()),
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

    other_methods(&workspace, &mut tour)?;

    let commands = QUERIES
        .map(|query| format!("  iikae --db '{}' sql \"{query}\"", path.display().to_string().replace('\'', r"'\''")));
    tour.show("queries", "Everything is in the database. Try:", json!(QUERIES), &commands.join("\n"));
    let rows_changed: u64 = workspace.log(None)?[earlier_runs..].iter().map(|run| run.rows_changed).sum();
    let summary = [
        ("database", json!(path.display().to_string())),
        ("run", json!(replacement.run)),
        ("rows_changed", json!(rows_changed)),
        ("disclaimer", json!(DISCLAIMER)),
    ];
    tour.json.extend(summary.map(|(key, value)| (key.to_owned(), value)));
    console.print_either(&tour.json, || Ok(format!("{}{DISCLAIMER}", tour.text)))
}

fn other_methods(workspace: &Workspace, tour: &mut Tour) -> Result<()> {
    workspace.run(&TrainFillers::new("demo.fillers", ["fillers-train"]))?;
    workspace.run(&StripFillers::new("demo.stripped", "fillers-restore"))?;
    workspace.run(&GenerateFillers::new("demo.restored", "demo.stripped", "demo.fillers"))?;
    workspace.run(&FillersExperiment::new("demo-fillers", "fillers-train", "fillers-restore", "fillers-test"))?;
    let restored = "SELECT source_text AS stripped, text AS restored FROM generated_sentences WHERE corpus = 'demo.restored' AND text <> source_text AND length(text) < 24 LIMIT 3";
    tour.query(workspace, "fillers", "Fillers restored to a transcript that lacks them:", restored)?;

    workspace
        .run(&UnitsExperiment { min_count: 3, ..UnitsExperiment::new("demo-units", "units-train", "units-test") })?;
    workspace
        .run(&GenerateUnits { most_likely: true, ..GenerateUnits::new("demo.units", "test", "demo-units.units") })?;
    let units = "SELECT group_concat(surface, ' ') AS units FROM morphemes WHERE corpus = 'demo.units' GROUP BY sentence_id LIMIT 3";
    tour.query(workspace, "units", "Text cut into the units that people take for words:", units)?;

    workspace.run(&TopicExperiment::new("demo-topic", "written", "dev", "closed", "test"))?;
    let topic = "SELECT condition, trigrams, perplexity FROM topic_report WHERE experiment = 'demo-topic'";
    tour.query(workspace, "topic", "Written text adapted to a topic with trigrams from an outside table:", topic)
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
