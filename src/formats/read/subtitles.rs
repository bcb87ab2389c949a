//! SubRip and WebVTT, without numbers, times and markup. The lines of a cue are joined.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::Reader;
use crate::error::Result;
use crate::formats::sentence::join_words;
use crate::formats::words::is_blank;
use crate::japanese::{fold_text, fold_word};

static TIMING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^ *[0-9]+:[0-9:.,]+ *--> *[0-9]").expect("a valid pattern"));

/// Ruby readings, tags, and SubStation's position codes.
static MARKUP: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"<r[tp]>[^<]*(</r[tp]>)?|</?[A-Za-z0-9][^<>]*>|\{\\[^{}]*\}").expect("a valid pattern")
});

static ENTITY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new("&(amp|lt|gt|quot|nbsp|lrm|rlm|#[0-9]+|#x[0-9A-Fa-f]+);").expect("a valid pattern"));

pub fn is_timing(line: &str) -> bool {
    line.contains(['>', '＞']) && TIMING.is_match(&fold_word(&fold_text(line)))
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    // Outside a cue there are only numbers, headers, notes and styles.
    let mut cue: Option<(u64, Vec<String>)> = None;
    while let Some((number, line)) = reader.lines.next_owned()? {
        if is_timing(&line) {
            // With no blank line before it, this cue's number was taken for the last one's text.
            cue.iter_mut()
                .for_each(|(_, lines)| drop(lines.pop_if(|last| fold_text(last).trim().parse::<u64>().is_ok())));
            emit(reader, cue.replace((number, Vec::new())))?;
        } else if is_blank(&line) {
            emit(reader, cue.take_if(|(_, lines)| !lines.is_empty()))?;
        } else if let Some((_, lines)) = &mut cue {
            lines.push(line);
        }
    }
    emit(reader, cue)
}

fn emit(reader: &mut Reader<'_>, cue: Option<(u64, Vec<String>)>) -> Result<()> {
    let Some((number, lines)) = cue else { return Ok(()) };
    // A dash begins another speaker's line.
    let plain = |line: &String| {
        let text = ENTITY.replace_all(&MARKUP.replace_all(line, ""), character).trim().to_owned();
        text.strip_prefix('-')
            .filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
            .map_or(text.clone(), |rest| format!("\n{rest}"))
    };
    reader.running_text(number, &join_words(lines.iter().map(plain).collect::<Vec<_>>().iter().map(String::as_str)))
}

fn character(entity: &Captures<'_>) -> String {
    let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    let named = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("nbsp", ' ')]
        .into_iter()
        .find(|(name, _)| *name == &entity[1]);
    let numbered = entity[1]
        .strip_prefix('#')
        .and_then(|digits| digits.strip_prefix('x').map_or_else(|| code(digits, 10), |hex| code(hex, 16)));
    named.map(|(_, c)| c).or(numbered).into_iter().collect()
}
