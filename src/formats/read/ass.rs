//! SubStation Alpha subtitles.

use super::Reader;
use super::subtitles::{Cue, emit};
use crate::error::Result;
use crate::formats::conventions::seconds;

const USUAL_COLUMNS: &str = "Layer,Start,End,Style,Name,MarginL,MarginR,MarginV,Effect,Text";

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let names = |list: &str| -> Vec<String> { list.split(',').map(|name| name.trim().to_owned()).collect() };
    let mut columns = names(USUAL_COLUMNS);
    while let Some((number, line)) = reader.lines().next_owned()? {
        if let Some(list) = line.strip_prefix("Format:").filter(|list| list.trim_end().ends_with("Text")) {
            columns = names(list);
        }
        let Some(row) = line.strip_prefix("Dialogue:") else { continue };
        // The text is last, and may have commas.
        let cells: Vec<&str> = row.splitn(columns.len(), ',').collect();
        let cell = |name: &str| columns.iter().position(|column| column == name).and_then(|at| cells.get(at).copied());
        let Some(text) = cell("Text") else {
            reader.lines().reject(number, "this event has too few columns; mend it, or add --skip-bad-lines")?;
            continue;
        };
        let mut is_drawing = text.contains("\\p1") || text.contains("\\p2");
        if reader.options.edition.knows_meetings() {
            // Any scale turns drawing on, and rows of periods are drawn with too.
            let has_scale =
                text.split("\\p").skip(1).any(|rest| rest.starts_with(|scale| ('1'..='9').contains(&scale)));
            is_drawing = has_scale || !without_overrides(text).replace("\\N", "").contains(char::is_alphanumeric);
        }
        let is_ruby = cell("Style").is_some_and(|style| ["rubi", "ruby"].contains(&&*style.to_ascii_lowercase()));
        if is_drawing || is_ruby {
            continue;
        }
        let cue = Cue {
            line: number,
            start: cell("Start").and_then(seconds),
            end: cell("End").and_then(seconds),
            speaker: cell("Name").map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()),
            lines: without_overrides(text)
                .replace("\\h", " ")
                .replace("\\n", "\\N")
                .split("\\N")
                .map(String::from)
                .collect(),
        };
        emit(reader, cue)?;
    }
    Ok(())
}

/// Braces hold styles and comments, even when they are not closed.
fn without_overrides(text: &str) -> String {
    let mut pieces = text.split('{');
    let first = pieces.next().unwrap_or_default();
    pieces.fold(first.to_owned(), |plain, piece| plain + piece.split_once('}').map_or("", |(_, after)| after))
}
