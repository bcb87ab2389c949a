//! Sections and tables as HTML. `maud` escapes every value, so users' text stays text.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;

use super::guide::{BestCell, best_cells};
use super::rows::Row;
use super::section::Section;
use super::table::{Table, readable};

pub const STYLE: &str = include_str!("style.css");

/// A longer table is folded away until it is asked for.
const ROWS_SHOWN_OPEN: usize = 40;

/// Longer stretches of unchanged text are shortened to this many characters.
const CONTEXT_CHARACTERS: usize = 24;

/// A cell with more characters than this may wrap, and is given room to.
const LONGEST_LABEL: usize = 20;

/// A value in a table, or one item of a list there.
pub struct Cell<'a> {
    pub column: &'a str,
    pub value: &'a Value,
    table: &'a Table,
    row: &'a [Value],
}

impl Cell<'_> {
    /// The value of another column in the same row, unless there is none.
    pub fn beside(&self, column: &str) -> Option<&Value> {
        let index = self.table.columns.iter().position(|name| name == column)?;
        Some(&self.row[index]).filter(|value| !value.is_null())
    }

    fn linked(&self, linker: Linker<'_>, content: Markup) -> Markup {
        match linker(self) {
            Some(address) => html! { a href=(address) { (content) } },
            None => content,
        }
    }
}

/// Gives the address that a cell leads to, if it leads anywhere.
pub type Linker<'a> = &'a dyn Fn(&Cell<'_>) -> Option<String>;

/// A page that needs no other file.
pub fn document(sections: &[Section]) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "iikae report" }
                style { (PreEscaped(STYLE)) }
            }
            body { main { @for section in sections { (html_section(section, &|_| None)) } } }
        }
    }
}

pub fn html_section(section: &Section, linker: Linker<'_>) -> Markup {
    html! {
        section {
            h1 { (section.name) " " small { (section.command) } }
            @if section.stale {
                p.warning {
                    "These results are stale or unfinished; " code { "iikae update" } " brings them up to date."
                }
            }
            @for finding in &section.guide.findings { p.finding { (finding) } }
            @if !section.guide.terms.is_empty() {
                dl.terms { @for (term, meaning) in &section.guide.terms { dt { code { (term) } } dd { (meaning) } } }
            }
            div.plots { @for plot in &section.plots { (plot.svg) } }
            @for (title, table) in &section.tables {
                details open[table.rows.len() <= ROWS_SHOWN_OPEN] {
                    summary { (title) }
                    (marked_table(&table.clone().with_deviations_inline(), linker, &best_cells(title, table)))
                }
            }
            @if !section.examples.is_empty() { h2 { "Examples" } (changed_sentences(&section.examples, linker)) }
            h2 { "To reproduce" }
            pre { (section.commands.join("\n")) }
        }
    }
}

pub fn html_table(table: &Table, linker: Linker<'_>) -> Markup {
    marked_table(table, linker, &[])
}

fn marked_table(table: &Table, linker: Linker<'_>, best: &[BestCell]) -> Markup {
    let numeric: Vec<bool> = (0..table.columns.len()).map(|column| table.is_numeric(column)).collect();
    html! {
        div.scroll { table {
            thead { tr {
                @for (name, &numeric) in table.columns.iter().zip(&numeric) {
                    // Unlike a character, this break is not copied with the name.
                    th.number[numeric] { @for part in name.split_inclusive('_') { (part) @if part.ends_with('_') { wbr; } } }
                }
            } }
            tbody lang="ja" { @for (index, row) in table.rows.iter().enumerate() { tr {
                @for ((column, value), &numeric) in table.columns.iter().zip(row).zip(&numeric) {
                    @let is_best = best.iter().any(|cell| cell.row == index && cell.column == *column);
                    @let is_prose = !numeric && readable(value).chars().count() > LONGEST_LABEL;
                    td.number[numeric].prose[is_prose].best[is_best] {
                        @for (number, value) in items_of(value).iter().enumerate() {
                            @if number > 0 { ", " }
                            (Cell { column, value, table, row }.linked(linker, html! { (readable(value)) }))
                        }
                    }
                }
            } } }
        } }
    }
}

fn items_of(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Generated sentences beside their sources, with what differs marked.
pub fn changed_sentences(rows: &[Row], linker: Linker<'_>) -> Markup {
    let table = &Table::of_objects(rows);
    let index_of = |column: &str| table.columns.iter().position(|name| name == column);
    let has_values = |column: &str| index_of(column).is_some_and(|at| table.rows.iter().any(|row| !row[at].is_null()));
    let several_corpora = rows.iter().any(|row| row.get("corpus") != rows[0].get("corpus"));
    let mut facts = vec![
        ("corpus", "Corpus"),
        ("case_marker", "Case"),
        ("role", "Role"),
        ("topic", "Topic"),
        ("rank", "Rank"),
        ("confidence", "Confidence"),
        ("pseudo_count", "Pseudo-count"),
    ];
    facts.retain(|&(column, _)| has_values(column) && (column != "corpus" || several_corpora));
    let text = |row: &[Value], column: &str| index_of(column).map(|at| readable(&row[at])).unwrap_or_default();
    let cell = |row: &[Value], column: &str, content: Markup| match index_of(column) {
        Some(at) => Cell { column, value: &row[at], table, row }.linked(linker, content),
        None => content,
    };
    html! {
        div.scroll { table.changed {
            thead { tr { th { "Source" } th { "Generated" } @for (_, heading) in &facts { th { (heading) } } } }
            tbody lang="ja" { @for row in &table.rows { tr {
                @let (source, generated) = (text(row, "source_text"), text(row, "text"));
                td.prose.source { (cell(row, "source_text", difference(&source, &generated))) }
                td.prose.generated { (cell(row, "text", difference(&generated, &source))) }
                @for (column, heading) in &facts {
                    td.(column) data-label=(heading) { (cell(row, column, html! { (text(row, column)) })) }
                }
            } } }
        } }
    }
}

/// Marks what lies between the start and the end that a text shares with another.
fn difference(text: &str, other: &str) -> Markup {
    let characters: Vec<char> = text.chars().collect();
    let start = text.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let shared_end = text
        .chars()
        .rev()
        .zip(other.chars().rev())
        .take(characters.len().min(other.chars().count()) - start)
        .take_while(|(a, b)| a == b)
        .count();
    let end = characters.len() - shared_end;
    let from = start.saturating_sub(CONTEXT_CHARACTERS);
    let to = characters.len().min(end + CONTEXT_CHARACTERS);
    let piece = |range: std::ops::Range<usize>| characters[range].iter().collect::<String>();
    html! {
        @if from > 0 { "…" }
        (piece(from..start))
        @if start < end { mark { (piece(start..end)) } }
        (piece(end..to))
        @if to < characters.len() { "…" }
    }
}

#[cfg(test)]
mod tests {
    use super::difference;

    #[test]
    fn only_the_change_is_marked_and_all_is_escaped() {
        assert_eq!(
            difference("<b>本を読んだ。", "<b>本を書いた。").into_string(),
            "&lt;b&gt;本を<mark>読んだ</mark>。"
        );
        assert_eq!(difference("ああ", "あああ").into_string(), "ああ");
    }
}
