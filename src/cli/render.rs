//! Results as text for people.

use serde_json::{Map, Value, json};

use crate::experiment::{Findings, LmCompared};
use crate::report::{Guide, ReportWritten, Table, by_set, readable};
use crate::upkeep::{CheckReport, Compacted, Replay, RunDiff, Status, Updated, Verdict};
use crate::workspace::corpus::CorpusSplit;
use crate::workspace::counts::{CountsChanged, CountsExported, CountsImported};
use crate::workspace::generate::TopicGenerated;
use crate::workspace::lm::{
    LmBuilt, LmConverted, LmEvaluated, LmExported, LmFound, LmMixed, LmStored, NetworkTrained, ScoresStored,
};
use crate::workspace::train::fillers::FillersTrained;
use crate::workspace::train::neighbours::NeighboursTrained;
use crate::workspace::train::plsa::PlsaTrained;
use crate::workspace::train::similar::SimilarWord;
use crate::workspace::train::spellings::SpellingsTrained;
use crate::workspace::train::units::UnitsTrained;
use crate::workspace::train::vocab::VocabBuilt;
use crate::workspace::{Logged, ObjectSummary, Removed};

pub trait Render {
    fn render(&self) -> String;
}

impl<T: Render> Render for Logged<T> {
    fn render(&self) -> String {
        format!("{}\n(run {}, {} rows changed)", self.output.render(), self.run, self.rows_changed)
    }
}

/// A line for each field of a struct, and a table for each list of structs in it.
pub fn fields(value: &impl serde::Serialize) -> String {
    let value = json!(value);
    let fields = value.as_object().into_iter().flatten().filter(|(_, value)| !readable(value).is_empty());
    let width = fields.clone().map(|(key, _)| key.len()).max().unwrap_or(0);
    let field = |(key, value): (&String, &Value)| match value {
        Value::Array(items) if items.iter().all(Value::is_object) => {
            format!("{key}\n{}", Table::of(items).to_terminal())
        }
        _ => format!("{key:width$}  {}", readable(value)),
    };
    fields.map(field).collect::<Vec<_>>().join("\n")
}

impl Render for Vec<ObjectSummary> {
    fn render(&self) -> String {
        let mut brief = self.clone();
        for object in brief.iter_mut() {
            object.details.retain(|_, value| !value[0].is_object() && !readable(value).is_empty());
        }
        if brief.is_empty() {
            "There is none yet.".into()
        } else {
            Table::of(&brief).without(&["arguments", "inputs", "command"]).to_terminal()
        }
    }
}

impl Render for Removed {
    fn render(&self) -> String {
        format!("Removed {}", self.removed.join(", "))
    }
}

impl Render for VocabBuilt {
    fn render(&self) -> String {
        let coverage =
            self.coverage.map_or(String::new(), |share| format!(", which cover {:.2}% of the text", 100.0 * share));
        format!("Vocabulary {} has {} words{coverage}", self.name, self.size)
    }
}

impl Render for PlsaTrained {
    fn render(&self) -> String {
        format!(
            "{}\nPLSA model {} has {} topics for each case",
            Table::of(&self.cases).to_terminal(),
            self.name,
            self.topics
        )
    }
}

impl Render for Vec<SimilarWord> {
    fn render(&self) -> String {
        if self.is_empty() { "No word is similar enough.".into() } else { Table::of(self).to_terminal() }
    }
}

impl Render for LmStored {
    fn render(&self) -> String {
        match self.ngrams.iter().sum::<usize>() {
            0 => format!("Model {} has no rows in the view lm_ngrams", self.name),
            rows => format!("Model {} has {rows} rows in the view lm_ngrams", self.name),
        }
    }
}

impl Render for ScoresStored {
    fn render(&self) -> String {
        format!(
            "The view sentence_scores has what {} gives the {} sentences of {}, under the name {}",
            self.model, self.sentences, self.corpus, self.name
        )
    }
}

impl Render for LmBuilt {
    fn render(&self) -> String {
        let sizes: Vec<String> = (1..).zip(&self.ngrams).map(|(n, size)| format!("{size} {n}-grams")).collect();
        if sizes.is_empty() {
            format!("Model {} is defined, and is estimated when it is used", self.name)
        } else {
            format!("Model {} has {}", self.name, sizes.join(", "))
        }
    }
}

impl Render for LmEvaluated {
    fn render(&self) -> String {
        let mut parts = Vec::new();
        if self.sentence_scores.iter().any(|sentence| !sentence.words.is_empty()) {
            parts.extend(self.sentence_scores.iter().map(|sentence| {
                format!(
                    "{} (perplexity {:.1})\n{}",
                    sentence.text.escape_debug(),
                    sentence.perplexity,
                    Table::of(&sentence.words).to_terminal()
                )
            }));
        } else if !self.sentence_scores.is_empty() {
            parts.push(Table::of(&self.sentence_scores).to_terminal());
        }
        parts.push(format!("Model {} on {}\n{}", self.model, self.test_corpus, fields(&self.evaluation)));
        parts.join("\n")
    }
}

impl Render for LmCompared {
    fn render(&self) -> String {
        let mut parts = Vec::new();
        for (heading, gains) in [("Words", &self.words), ("Trigrams", &self.ngrams)] {
            if !gains.is_empty() {
                let table = Table::of(gains).to_terminal();
                parts.push(format!("{heading} on which {} gains and loses most, in log10:\n{table}", self.second));
            }
        }
        parts.push(format!(
            "Perplexity on {}: {:.2} with {}, and {:.2} with {}",
            self.test_corpus, self.first_perplexity, self.first, self.second_perplexity, self.second
        ));
        let change = &self.change;
        let interval = match change.change_percent_low.zip(change.change_percent_high) {
            Some((low, high)) => format!("95% interval {low:+.2} to {high:+.2}"),
            None => "one sentence gives no interval".to_owned(),
        };
        let verdict = if change.within_noise { ", which is within noise" } else { "" };
        parts.push(format!("The change is {:+.2}% ({interval}){verdict}", change.change_percent));
        parts.join("\n")
    }
}

impl Render for LmExported {
    fn render(&self) -> String {
        format!("{}\nWrote {}", self.model.render(), self.output)
    }
}

impl Render for Findings {
    fn render(&self) -> String {
        // They are shown as marks in the main table.
        let mut other_views = self.other_views.clone();
        let margins = other_views.remove("random_margins").unwrap_or_default();
        let table = |(view, rows): (&&str, &Vec<Map<String, Value>>)| match *view {
            "perplexity_report" if let Ok(table) = by_set(rows, &margins) => {
                format!("Perplexity, and its change from the baseline ({view}):\n{}", table.to_terminal())
            }
            _ => format!(
                "{view}:\n{}",
                Table::of_objects(rows).without(&["experiment", "stale"]).with_deviations_inline().to_terminal()
            ),
        };
        let mut parts: Vec<String> = [(&self.view, &self.rows)].into_iter().chain(&other_views).map(table).collect();
        let mut guide = Guide::default();
        guide.add(self.view, &self.rows);
        guide.add("random_margins", &margins);
        parts.extend(guide.terms.iter().map(|(term, meaning)| format!("  {term}: {meaning}")));
        parts.extend(guide.findings);
        if self.steps_reused > 0 {
            parts.push(format!("{} finished steps were reused", self.steps_reused));
        }
        parts.join("\n")
    }
}

/// Results that read well as they are.
macro_rules! render_as_fields {
    ($($name:ty),*) => {$(
        impl Render for $name {
            fn render(&self) -> String {
                fields(self)
            }
        }
    )*};
}

render_as_fields!(
    ObjectSummary,
    CountsImported,
    CountsChanged,
    CountsExported,
    FillersTrained,
    UnitsTrained,
    SpellingsTrained,
    TopicGenerated,
    NetworkTrained
);

impl Render for CorpusSplit {
    fn render(&self) -> String {
        Table::of(&self.parts).without(&["kind", "source", "stale"]).to_terminal()
    }
}

impl Render for Status {
    fn render(&self) -> String {
        let sections = [
            (&self.stale, "Stale; `iikae update` brings these up to date:"),
            (&self.trained_on_earlier_data, "Trained on earlier data, and fixed until `iikae update --retrain`:"),
            (&self.edited, "Made with files that have been edited since:"),
        ];
        let listed = sections.iter().filter(|(entries, _)| !entries.is_empty());
        let mut parts: Vec<String> =
            listed.map(|(entries, heading)| format!("{heading}\n{}", Table::of(entries).to_terminal())).collect();
        if self.stale.is_empty() {
            let summary = if parts.is_empty() {
                "Everything is up to date."
            } else {
                "There is nothing for `iikae update` to do."
            };
            parts.insert(0, summary.into());
        }
        parts.join("\n")
    }
}

impl Render for Updated {
    fn render(&self) -> String {
        let lines: Vec<String> = self.updated.iter().map(|thing| format!("Updated {thing}")).collect();
        match (lines.is_empty(), self.failed.is_empty()) {
            (false, _) => lines.join("\n"),
            (true, true) => "There was nothing to update.".into(),
            (true, false) => "Nothing could be updated.".into(),
        }
    }
}

impl Render for CheckReport {
    fn render(&self) -> String {
        if self.ok {
            format!("The file and all {} objects in it are sound.", self.objects)
        } else {
            self.problems.join("\n")
        }
    }
}

impl Render for Replay {
    fn render(&self) -> String {
        let finding = match self.verdict {
            Verdict::Agrees => format!("agrees with the log: {}", self.compared.join(", ")),
            Verdict::NothingToCompute => "computed nothing, so there is nothing to compare".to_owned(),
            Verdict::InputsChanged => format!("had other inputs: {}", self.changed_inputs.join("; ")),
            Verdict::OtherProcessor => "cannot be compared on this machine".to_owned(),
            Verdict::Differs => format!("gives other results now: {}", self.differences.join(", ")),
        };
        let remarks: String =
            self.corrections.iter().chain(&self.notes).map(|remark| format!("\n({remark})")).collect();
        format!("Run {} ({}) {finding}{remarks}", self.run, self.command)
    }
}

impl Render for RunDiff {
    fn render(&self) -> String {
        let mut parts = Vec::new();
        for (heading, differences) in
            [("Arguments", &self.arguments), ("Inputs", &self.inputs), ("Figures", &self.figures)]
        {
            if differences.is_empty() {
                parts.push(format!("{heading}: the same"));
                continue;
            }
            let mut table = Table::of(differences);
            table.columns[1] = format!("run {}", self.first);
            table.columns[2] = format!("run {}", self.second);
            if heading != "Figures" {
                table = table.without(&["change_percent"]);
            }
            parts.push(format!("{heading}:\n{}", table.to_terminal()));
        }
        parts.join("\n")
    }
}

impl Render for Compacted {
    fn render(&self) -> String {
        let mut lines: Vec<String> = self.updated.iter().map(|thing| format!("Updated {thing}")).collect();
        if self.forgotten {
            lines.push(format!(
                "Dropped the history and {} unused word(s). The log keeps its figures, notes and file names, \
                 and earlier backups keep everything.",
                self.words_erased
            ));
        }
        if self.words_verified > 0 {
            lines
                .push(format!("The database no longer has the {} word(s) that were searched for", self.words_verified));
        }
        lines.push(format!("The file had {} bytes, and has {}", self.bytes_before, self.bytes));
        lines.join("\n")
    }
}

impl Render for NeighboursTrained {
    fn render(&self) -> String {
        format!("Model {} has neighbours for {} words", self.name, self.words)
    }
}

impl Render for LmMixed {
    fn render(&self) -> String {
        let weights: Vec<Value> = self
            .of
            .iter()
            .zip(&self.weights)
            .map(|(model, weight)| json!({ "model": model, "weight": weight }))
            .collect();
        let model = match self.model.ngrams.is_empty() {
            true => format!("Model {} mixes them exactly; `iikae lm convert` turns it into n-grams", self.model.name),
            false => self.model.render(),
        };
        format!("{}\n{model}{}", Table::of(&weights).to_terminal(), tuning_line(self.tuning_perplexity))
    }
}

fn tuning_line(perplexity: Option<f64>) -> String {
    perplexity.map_or(String::new(), |perplexity| format!("\nIts perplexity on the held-out text is {perplexity:.2}"))
}

impl Render for LmConverted {
    fn render(&self) -> String {
        let taught: usize = self.taught.iter().sum();
        format!("{}\nThe network supplied {taught} of them{}", self.model.render(), tuning_line(self.tuning_perplexity))
    }
}

impl Render for LmFound {
    fn render(&self) -> String {
        let figures = format!("{:.2}, {:.1}% below the baseline", self.tuning_perplexity, self.reduction_percent);
        let result = match self.held_out_sentences {
            None => format!("Its perplexity on the held-out text is {figures}"),
            Some(count) => format!(
                "The search held out {count} sentences of the task, and reached a perplexity on them of {figures}\n\
                 The model was then trained on the whole task, so only other text can measure it"
            ),
        };
        format!("{}\n{}\n{result}", Table::of(&self.steps).to_terminal(), self.model.render())
    }
}

impl Render for ReportWritten {
    fn render(&self) -> String {
        self.files.iter().map(|file| format!("Wrote {file}\n")).collect()
    }
}
