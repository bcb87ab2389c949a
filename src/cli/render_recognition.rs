//! Bundles and recognisers' errors as text for people.

use serde_json::{Value, json};

use super::render::Render;
use crate::augment::recognition::ErrorUnit;
use crate::report::Table;
use crate::workspace::lm::{LmBundled, LmRescored};
use crate::workspace::score::ScoreLine;

const FITTED_SHOWN: usize = 5;

impl Render for LmBundled {
    fn render(&self) -> String {
        let mut lines = vec![self.model.render()];
        lines.push(format!("The dictionary has {} pronunciations of {} words", self.pronunciations, self.words));
        if !self.fitted.is_empty() {
            lines.push(format!("{} were fitted to the acoustic model, as fitted.tsv lists:", self.fitted.len()));
            lines.push(Table::of(&self.fitted.iter().take(FITTED_SHOWN).collect::<Vec<_>>()).to_terminal());
        }
        lines.push(format!("Wrote {} to {}", self.files.join(", "), self.output));
        lines.join("\n")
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

impl Render for Vec<ScoreLine> {
    fn render(&self) -> String {
        let mut table = Table::of(self);
        table = table.without(&["unit", "error_rate_low", "error_rate_high"]);
        if let Some(end) = table.columns.iter().position(|column| column == "second_error_rate") {
            table.columns.truncate(end);
            for row in table.rows.iter_mut() {
                row.truncate(end);
            }
        }
        let Some(all) = self.first() else { return String::new() };
        let unit = if all.unit == ErrorUnit::Word { "Word" } else { "Character" };
        let mut rates = vec![
            json!({ "hypothesis": "first", "percent": percent(all.error_rate, all.error_rate_low, all.error_rate_high) }),
        ];
        if let Some(second) = &all.comparison {
            let own = percent(second.second_error_rate, second.second_error_rate_low, second.second_error_rate_high);
            let difference = percent(second.difference, second.difference_low, second.difference_high);
            rates.push(json!({ "hypothesis": "second", "percent": own }));
            rates.push(json!({ "hypothesis": "second − first", "percent": difference }));
        }
        format!("{}\n{unit} errors, with 95% intervals:\n{}", table.to_terminal(), Table::of(&rates).to_terminal())
    }
}
