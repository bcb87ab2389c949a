//! Tables as CSV, Markdown and LaTeX. In each, users' text stays text.

use serde_json::Value;

use super::table::{Table, readable};
use crate::error::{Error, Result};

/// A way to save a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum TableFormat {
    /// Every digit, for spreadsheets and scripts
    #[default]
    Csv,
    /// A GitHub-style table
    Markdown,
    /// A `tabular` environment
    Latex,
}

impl TableFormat {
    pub(super) fn extension(self) -> &'static str {
        ["csv", "md", "tex"][self as usize]
    }
}

impl Table {
    pub fn to_format(&self, format: TableFormat) -> Result<String> {
        match format {
            TableFormat::Csv => self.to_csv(),
            TableFormat::Markdown => Ok(self.to_markdown()),
            TableFormat::Latex => Ok(self.to_latex()),
        }
    }

    /// The header and then each row, escaped character by character.
    fn lines(&self, escape: fn(char) -> String, separator: &str) -> Vec<String> {
        let rows = self.rows.iter().map(|row| row.iter().map(readable).collect::<Vec<_>>());
        let cell = |text: &String| text.replace(char::is_control, " ").chars().map(escape).collect::<String>();
        [self.columns.clone()]
            .into_iter()
            .chain(rows)
            .map(|cells| cells.iter().map(cell).collect::<Vec<_>>().join(separator))
            .collect()
    }

    fn to_markdown(&self) -> String {
        let mut lines = self.lines(|c| if "\\|*_`[]<>&~".contains(c) { format!("\\{c}") } else { c.into() }, " | ");
        lines.insert(
            1,
            (0..self.columns.len())
                .map(|column| if self.is_numeric(column) { "--:" } else { "---" })
                .collect::<Vec<_>>()
                .join(" | "),
        );
        lines.iter().map(|line| format!("| {line} |\n")).collect()
    }

    fn to_latex(&self) -> String {
        let escape = |c| match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".into(),
            '~' | '^' => format!("\\{c}{{}}"),
            '<' | '>' | '|' => format!("${c}$"),
            '[' | '*' => format!("{{{c}}}"),
            _ => c.into(),
        };
        let lines: Vec<String> = self.lines(escape, " & ").iter().map(|line| format!("{line} \\\\\n")).collect();
        let alignment: String =
            (0..self.columns.len()).map(|column| if self.is_numeric(column) { 'r' } else { 'l' }).collect();
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            lines[0],
            lines[1..].concat()
        )
    }

    /// Numbers keep every digit. Text that a spreadsheet would run as a formula gains a leading
    /// apostrophe.
    pub fn to_csv(&self) -> Result<String> {
        self.csv_lines(true)
    }

    pub fn csv_lines(&self, with_header: bool) -> Result<String> {
        let text = |text: &str| {
            let formula = text.starts_with(['\t', '\r'])
                || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
            if formula { format!("'{text}") } else { text.to_owned() }
        };
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(string) => text(string),
            other => other.to_string(),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        if with_header {
            writer.write_record(self.columns.iter().map(|name| text(name))).map_err(std::io::Error::from)?;
        }
        self.rows.iter().try_for_each(|row| writer.write_record(row.iter().map(cell))).map_err(std::io::Error::from)?;
        let bytes = writer.into_inner().map_err(|error| Error::from(error.into_error()))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn csv_keeps_formulas_as_text_and_numbers_as_numbers() {
        let table = Table::of(
            &json!([{ "=a": "=1+1", "b": -2.5, "c": "x,\"y\"" }, { "=a": " @SUM(A1)", "b": null, "c": "-" }]),
        );
        assert_eq!(table.to_csv().unwrap(), "'=a,b,c\n'=1+1,-2.5,\"x,\"\"y\"\"\"\n' @SUM(A1),,'-\n");
    }

    #[test]
    fn markdown_and_latex_escape_their_own_syntax() {
        let table = Table::of(&json!([{ "top_n": 5, "set": "a|<b>&50%" }]));
        assert_eq!(table.to_markdown(), "| top\\_n | set |\n| --: | --- |\n| 5 | a\\|\\<b\\>\\&50% |\n");
        assert!(
            table.to_latex().starts_with(
                "\\begin{tabular}{rl}\n\\hline\ntop\\_n & set \\\\\n\\hline\n5 & a$|$$<$b$>$\\&50\\% \\\\\n"
            )
        );
    }
}
