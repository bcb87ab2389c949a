//! Sections and tables as HTML. `maud` escapes every value, so users' text stays text.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::rows::Row;
use super::section::Section;
use super::table::{Table, readable};

pub const STYLE: &str = include_str!("style.css");

/// A longer table is folded away until it is asked for.
const ROWS_SHOWN_OPEN: usize = 40;

/// Longer stretches of unchanged text are shortened to this many characters.
const CONTEXT_CHARACTERS: usize = 24;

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
            body { main { @for section in sections { (html_section(section)) } } }
        }
    }
}

pub fn html_section(section: &Section) -> Markup {
    html! {
        section {
            h1 { (section.name) " " small { (section.command) } }
            @if section.stale {
                p.warning {
                    "These results are stale or unfinished; " code { "iikae update" } " brings them up to date."
                }
            }
            div.plots { @for plot in &section.plots { (plot.svg) } }
            @for (title, table) in &section.tables {
                details open[table.rows.len() <= ROWS_SHOWN_OPEN] {
                    summary { (title) }
                    (html_table(&table.clone().with_deviations_inline()))
                }
            }
            @if !section.examples.is_empty() { h2 { "Examples" } (changed_sentences(&section.examples)) }
            h2 { "To reproduce" }
            pre { (section.commands.join("\n")) }
        }
    }
}

pub fn html_table(table: &Table) -> Markup {
    let numeric: Vec<bool> = (0..table.columns.len()).map(|column| table.is_numeric(column)).collect();
    html! {
        div.scroll { table {
            thead { tr {
                @for (name, &numeric) in table.columns.iter().zip(&numeric) {
                    th.number[numeric] { (name.replace('_', "_\u{200B}")) }
                }
            } }
            tbody lang="ja" {
                @for row in &table.rows {
                    tr { @for (value, &numeric) in row.iter().zip(&numeric) { td.number[numeric] { (readable(value)) } } }
                }
            }
        } }
    }
}

/// Generated sentences beside their sources, with what differs marked.
pub fn changed_sentences(rows: &[Row]) -> Markup {
    let text = |row: &Row, column: &str| row.get(column).map(readable).unwrap_or_default();
    html! {
        div.scroll { table {
            thead { tr { th { "Source" } th { "Generated" } th { "Case" } th.number { "Confidence" } th.number { "Pseudo-count" } } }
            tbody lang="ja" { @for row in rows { tr {
                @let (source, generated) = (text(row, "source_text"), text(row, "text"));
                td { (difference(&source, &generated)) }
                td { (difference(&generated, &source)) }
                td { (text(row, "case_marker")) }
                td.number { (text(row, "confidence")) }
                td.number { (text(row, "pseudo_count")) }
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
