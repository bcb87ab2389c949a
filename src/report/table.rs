//! A table of values, and its form for a terminal.

use comfy_table::CellAlignment;
use comfy_table::presets::ASCII_BORDERS_ONLY_CONDENSED;
use serde_json::{Map, Value};

use crate::store::QueryResult;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

impl From<QueryResult> for Table {
    fn from(result: QueryResult) -> Table {
        Table { columns: result.columns, rows: result.rows }
    }
}

impl Table {
    /// A column for each key of any of the objects, in the order in which they first appear.
    pub fn of_objects<'a>(objects: impl IntoIterator<Item = &'a Map<String, Value>> + Clone) -> Table {
        let mut columns: Vec<String> = Vec::new();
        for key in objects.clone().into_iter().flat_map(Map::keys) {
            if !columns.contains(key) {
                columns.push(key.clone());
            }
        }
        let row = |object: &Map<String, Value>| {
            columns.iter().map(|key| object.get(key).cloned().unwrap_or_default()).collect()
        };
        Table { rows: objects.into_iter().map(row).collect(), columns }
    }

    /// A row for each of a list of structs.
    pub fn of(items: &impl serde::Serialize) -> Table {
        let items = serde_json::json!(items);
        Table::of_objects(items.as_array().into_iter().flatten().filter_map(Value::as_object))
    }

    pub fn without(mut self, unwanted: &[&str]) -> Table {
        for index in (0..self.columns.len()).rev() {
            if unwanted.contains(&&*self.columns[index]) {
                self.columns.remove(index);
                for row in self.rows.iter_mut() {
                    row.remove(index);
                }
            }
        }
        self
    }

    pub fn without_empty_columns(self) -> Table {
        let is_empty = |(index, _): &(usize, &String)| self.rows.iter().all(|row| row[*index].is_null());
        let empty: Vec<String> =
            self.columns.iter().enumerate().filter(is_empty).map(|(_, name)| name.clone()).collect();
        self.without(&empty.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Folds each column `x_sd` into the column `x`, as "mean ± deviation".
    pub fn with_deviations_inline(mut self) -> Table {
        let folded: Vec<String> = self.columns.iter().filter(|name| name.ends_with("_sd")).cloned().collect();
        let column = |name: &str| self.columns.iter().position(|other| other == name);
        for (mean, deviation) in folded.iter().filter_map(|name| column(&name[..name.len() - 3]).zip(column(name))) {
            for row in
                self.rows.iter_mut().filter(|row| row[deviation].as_f64().is_some_and(|deviation| deviation > 0.0))
            {
                let digits = if row[mean].as_f64().is_some_and(|mean| mean < 1.0) { 3 } else { 2 };
                row[mean] = format!(
                    "{:.digits$} ± {:.digits$}",
                    row[mean].as_f64().unwrap_or_default(),
                    row[deviation].as_f64().unwrap_or_default()
                )
                .into();
            }
        }
        self.without(&folded.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Whether a column holds only numbers, or text that begins with one.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        let numeric = |value: &Value| match value {
            Value::String(text) => text.split(' ').next().is_some_and(|first| first.parse::<f64>().is_ok()),
            other => other.is_number() || other.is_null(),
        };
        self.rows.iter().all(|row| numeric(&row[column]))
    }

    pub fn to_terminal(&self) -> String {
        // Users' text must not drive the terminal.
        let inert = |text: String| text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}");
        let mut table = comfy_table::Table::new();
        table.load_style(ASCII_BORDERS_ONLY_CONDENSED).set_header(self.columns.iter().cloned().map(inert));
        table.add_rows(self.rows.iter().map(|row| row.iter().map(readable).map(inert)));
        for (_, column) in table.column_iter_mut().enumerate().filter(|(index, _)| self.is_numeric(*index)) {
            column.set_cell_alignment(CellAlignment::Right);
        }
        table.to_string()
    }
}

/// A value for people: fractions to about five significant digits, and lists with commas.
pub fn readable(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(readable).collect::<Vec<_>>().join(", "),
        Value::Number(number) if number.is_f64() => match number.as_f64().unwrap_or_default() {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => format!("{whole}"),
            large if (10.0..1e15).contains(&large.abs()) => format!("{large:.2}"),
            middling if (0.001..10.0).contains(&middling.abs()) => format!("{middling:.4}"),
            extreme => format!("{extreme:.3e}"),
        },
        other => other.to_string(),
    }
}
