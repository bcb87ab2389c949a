//! Bundles and recognisers' errors as text for people.

use serde_json::{Value, json};

use super::render::Render;
use crate::evaluation::{ErrorUnit, TermScores};
use crate::report::Table;
use crate::workspace::lm::{LmBundled, LmCompiled, LmRescored};
use crate::workspace::score::{AlignedUtterance, ScoreLine, Scored};

const FITTED_SHOWN: usize = 5;
const TERMS_SHOWN: usize = 10;

impl Render for LmBundled {
    fn render(&self) -> String {
        let mut lines = vec![self.model.render()];
        if self.pronunciations > 0 {
            lines.push(format!("The dictionary has {} pronunciations of {} words", self.pronunciations, self.words));
        }
        if !self.fitted.is_empty() {
            lines.push(format!("{} were fitted to the acoustic model, as fitted.tsv lists:", self.fitted.len()));
            lines.push(Table::of(&self.fitted.iter().take(FITTED_SHOWN).collect::<Vec<_>>()).to_terminal());
        }
        lines.push(format!("Wrote {} to {}", self.files.join(", "), self.output));
        lines.join("\n")
    }
}

impl Render for LmCompiled {
    fn render(&self) -> String {
        format!("{}\nWrote {} bytes to {}", self.model.render(), self.bytes, self.output)
    }
}

impl Render for LmRescored {
    fn render(&self) -> String {
        let mut lines =
            vec![format!("With --lm-weight {:.4} --length-bonus {:.4}:", self.lm_weight, self.length_bonus)];
        if !self.errors.is_empty() {
            lines.push(Table::of(&self.errors).to_terminal());
        }
        lines.push(format!(
            "Wrote {} lists to {}; {} have a new best hypothesis",
            self.lists, self.output, self.changed
        ));
        lines.join("\n")
    }
}

fn percent(rate: Option<f64>, low: Option<f64>, high: Option<f64>) -> Value {
    match (rate, low.zip(high)) {
        (Some(rate), Some((low, high))) => {
            json!(format!("{:.2} ({:.2} to {:.2})", 100.0 * rate, 100.0 * low, 100.0 * high))
        }
        (Some(rate), None) => json!(format!("{:.2}", 100.0 * rate)),
        (None, _) => Value::Null,
    }
}

impl Render for Scored {
    fn render(&self) -> String {
        let mut parts: Vec<String> = self.alignments.iter().map(marked).collect();
        parts.push(counts(&self.lines));
        if !self.confusions.is_empty() {
            parts.push(format!("The commonest confusions:\n{}", Table::of(&self.confusions).to_terminal()));
        }
        parts.extend(self.terms.as_ref().map(terms));
        parts.extend(self.lines.first().map(rates));
        parts.join("\n")
    }
}

/// The name of one unit, and of several.
fn unit_names(unit: ErrorUnit) -> (&'static str, &'static str) {
    match unit {
        ErrorUnit::Word => ("Word", "words"),
        ErrorUnit::Character => ("Character", "characters"),
        ErrorUnit::Mora => ("Mora", "morae"),
    }
}

/// Rows about fillers are left out if they say nothing new.
fn counts(lines: &[ScoreLine]) -> String {
    let is_repeat = |line: &ScoreLine| {
        let is_twin = |other: &ScoreLine| other.fillers_told_apart && other.scope == line.scope;
        !line.fillers_told_apart && lines.iter().any(|other| is_twin(other) && other.errors == line.errors)
    };
    let shown: Vec<&ScoreLine> = lines.iter().filter(|line| line.words > 0 && !is_repeat(line)).collect();
    let Some(first) = shown.first() else { return String::new() };
    let mut table = Table::of(&shown);
    let after_rate = table.columns.iter().skip_while(|column| *column != "error_rate_low").cloned().collect::<Vec<_>>();
    table = table.without(&after_rate.iter().map(String::as_str).collect::<Vec<_>>());
    if shown.iter().all(|line| line.fillers_told_apart) {
        table = table.without(&["fillers_told_apart"]);
    }
    if let Some(column) = table.columns.iter_mut().find(|column| *column == "words") {
        unit_names(first.unit).1.clone_into(column);
    }
    table.to_terminal()
}

fn rates(all: &ScoreLine) -> String {
    let first = percent(all.error_rate, all.error_rate_low, all.error_rate_high);
    let mut rates = vec![json!({ "hypothesis": "first", "percent": first })];
    if let Some(second) = &all.comparison {
        let own = percent(second.second_error_rate, second.second_error_rate_low, second.second_error_rate_high);
        let difference = percent(second.difference, second.difference_low, second.difference_high);
        rates.push(json!({ "hypothesis": "second", "percent": own }));
        rates.push(json!({ "hypothesis": "second − first", "percent": difference }));
    }
    format!("{} errors, with 95% intervals:\n{}", unit_names(all.unit).0, Table::of(&rates).to_terminal())
}

fn terms(scores: &TermScores) -> String {
    let share = |share: Option<f64>| share.map_or_else(|| "none".to_owned(), |share| format!("{:.1}%", 100.0 * share));
    let said: u64 = scores.terms.iter().map(|term| term.said).sum();
    let mut text = format!(
        "The terms were said {said} times: recall {}, precision {}",
        share(scores.recall),
        share(scores.precision)
    );
    let wrong = scores.terms.iter().filter(|term| term.correct < term.said.max(term.heard));
    let wrong: Vec<_> = wrong.take(TERMS_SHOWN).collect();
    if !wrong.is_empty() {
        text += &format!("\n{}", Table::of(&wrong).to_terminal());
    }
    text
}

/// As `u1 (2 of 9): それは[自己→事故]の問題だ`.
fn marked(utterance: &AlignedUtterance) -> String {
    let separator = if utterance.spans.iter().any(|span| span.said.contains(' ')) { " " } else { "" };
    let mut spans = Vec::new();
    for span in &utterance.spans {
        spans.push(if span.is_error { format!("[{}→{}]", span.said, span.heard) } else { span.said.clone() });
    }
    let line = format!("{} ({} of {}): {}", utterance.id, utterance.errors, utterance.length, spans.join(separator));
    line.replace(char::is_control, " ")
}
