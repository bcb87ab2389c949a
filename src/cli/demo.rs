//! The whole job on small built-in data, through the same operations as users' own.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::console::{Console, DEMO_DATABASE};
use super::render::Render;
use crate::error::{Error, Result};
use crate::experiment::{FillersExperiment, ReplacementExperiment, TopicExperiment, UnitsExperiment};
use crate::report::Table;
use crate::store::{QueryLimits, queries};
use crate::workspace::Workspace;
use crate::workspace::corpus::AddText;
use crate::workspace::corrector::TrainCorrector;
use crate::workspace::generate::{GenerateFillers, GenerateUnits, StripFillers};
use crate::workspace::lm::AutoLm;
use crate::workspace::train::fillers::TrainFillers;

const SPOKEN_MODEL: &str = "demo.best";

const CORRECTOR: &str = "demo.corrector";

/// Model-written, with mistakes of the kind that recognisers make.
const HEARD: &str =
    "まず野菜を荒います。\n肉を痛めて、潮を降ります。\nじゃがいもは川をむいて、弱日で20分煮込みます。\n";

const DISCLAIMER: &str = "The demo's data are a few hundred model-written sentences. They show how iikae works, \
                          and are no evidence for or against any method.";

/// Columns that only serve links and bookkeeping.
const UNSHOWN: [&str; 7] = ["experiment", "stale", "corpus", "source_sentence_id", "rank", "role", "topic"];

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

    fn query(&mut self, workspace: &Workspace, key: &str, heading: &str, query: &str, name: &str) -> Result<()> {
        let rows = workspace.sql_with(query, &[name.into()], &QueryLimits::default())?.objects();
        self.show(key, heading, json!(rows), &Table::of_objects(&rows).without(&UNSHOWN).to_terminal());
        Ok(())
    }
}

pub fn run(console: &Console) -> Result<()> {
    let path = console.global.db.clone().unwrap_or_else(|| PathBuf::from(DEMO_DATABASE));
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
    tour.query(
        &workspace,
        "examples",
        "Sentences made by replacing a noun or a verb:",
        queries::REPLACEMENT_EXAMPLES,
        "demo.set-a.both",
    )?;
    tour.show(
        "replacement",
        "Trigrams trained on sets A, B and C.",
        json!(replacement.output),
        &replacement.output.render(),
    );

    other_methods(&workspace, &mut tour)?;

    let auto = AutoLm::new(SPOKEN_MODEL, "set-a", "dev");
    let best = workspace.run(&AutoLm { background: vec!["written".into()], spoken: true, ..auto })?;
    let iikae = format!("  iikae --db '{}'", path.display().to_string().replace('\'', r"'\''"));
    let bundling = format!(
        "{}\nFor Julius:\n{iikae} lm bundle {SPOKEN_MODEL} --for julius --output demo-julius",
        best.output.render()
    );
    tour.show("spoken", "The best model for a recogniser of set A:", json!(best.output), &bundling);

    workspace.run(&TrainCorrector::new(CORRECTOR, SPOKEN_MODEL))?;
    let corrected = workspace.corrector(CORRECTOR)?.correct(HEARD)?;
    let lines = HEARD.lines().zip(corrected.text.lines());
    let mut shown: String = lines.map(|(heard, written)| format!("  {heard}\n→ {written}\n")).collect();
    shown += &format!("For a transcript of your own:\n{iikae} correct {CORRECTOR} HEARD --output CORRECTED");
    tour.show("correction", "A transcript about cooking, corrected with that model:", json!(corrected), &shown);

    let starters = queries::STARTERS.map(|(_, query)| query);
    let commands = starters.map(|query| format!("{iikae} sql \"{query}\""));
    tour.show("queries", "Everything is in the database. Try:", json!(starters), &commands.join("\n"));
    tour.text += &format!("To look at it all in a browser:\n{iikae} serve\n\n");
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
    tour.query(
        workspace,
        "fillers",
        "Fillers restored to a transcript that lacks them:",
        queries::FILLER_EXAMPLES,
        "demo.restored",
    )?;

    workspace
        .run(&UnitsExperiment { min_count: 3, ..UnitsExperiment::new("demo-units", "units-train", "units-test") })?;
    workspace
        .run(&GenerateUnits { most_likely: true, ..GenerateUnits::new("demo.units", "test", "demo-units.units") })?;
    tour.query(
        workspace,
        "units",
        "Text cut into the units that people take for words:",
        queries::UNIT_EXAMPLES,
        "demo.units",
    )?;

    workspace.run(&TopicExperiment::new("demo-topic", "written", "dev", "closed", "test"))?;
    tour.query(
        workspace,
        "topic",
        "Written text adapted to a topic with trigrams from an outside table:",
        &queries::findings("topic_report"),
        "demo-topic",
    )
}

/// The demo's corpora have everyday names, which must not land in a user's corpora.
fn require_no_other_data(workspace: &Workspace, path: &Path) -> Result<()> {
    let others = workspace.sql(queries::CORPORA_OF_USERS)?;
    if others.rows.iter().any(|row| FIXTURES.iter().any(|(name, _)| row[0] == *name)) {
        return Err(Error::input(format!(
            "{} holds your own corpora under the demo's names; choose another file with --db",
            path.display()
        )));
    }
    Ok(())
}
