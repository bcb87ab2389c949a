//! Times before a line, as Whisper prints them, or on a line of their own, perhaps after a name.

use std::sync::LazyLock;

use regex::Regex;

use super::{END, Joint, Passage, Rule, SPEAKER, START, Survey};

const CLOCK: &str = "[0-9]+(?::[0-9]{2}){1,2}(?:[.,][0-9]+)?";
const LONGEST_HEADING_BYTES: usize = 80;

/// A lone number is no time, so seconds must come as a range.
static LEADING: LazyLock<Regex> = LazyLock::new(|| {
    let time = format!(r"{CLOCK}|[0-9]+\.[0-9]+s?");
    let times = format!(r"(?<start>{time})\s*(?:-{{1,2}}>|[-~～〜→\s])\s*(?<end>{time})|(?<only>{CLOCK})");
    Regex::new(&format!(r"^[\[(（［【]?\s*(?:{times})\s*(?:[\])）］】]|\s|$)\s*(?:[-:]\s)?")).expect("a valid pattern")
});

static HEADING: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(&format!(r"^\[?(?<name>[^。、]+?)\]?\s+[(\[]?(?<only>{CLOCK})[)\]]?$")).expect("a valid pattern")
});

struct Times {
    start: f64,
    end: Option<f64>,
    speaker: Option<String>,
    length: usize,
}

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let leading = survey.count(|line| find(line, false).is_some());
    let is_range = |line: &str| find(line, false).is_some_and(|times| times.end.is_some());
    let with_headings = !survey.reaches(leading, 20);
    let timed = if with_headings { survey.count(|line| find(line, true).is_some()) } else { leading };
    // A heading has text below it, so a list of opening hours is none.
    let is_list = with_headings && survey.reaches(timed, 60);
    if !survey.forced && (is_list || !survey.reaches(timed, 20) || (timed < 2 && !survey.any(is_range))) {
        return None;
    }
    Some(Box::new(move |passage: &mut Passage| {
        let Some(Times { start, end, speaker, length }) = find(&passage.text, with_headings) else { return };
        passage.note(START, start);
        if let Some(end) = end {
            passage.note(END, end);
        }
        if let Some(speaker) = speaker {
            passage.note(SPEAKER, speaker);
        }
        passage.joint = Joint::Breaks;
        passage.remove(0..length);
    }))
}

fn find(line: &str, with_headings: bool) -> Option<Times> {
    let may_lead = line.trim_start_matches(['[', '(', '（', '［', '【', ' ']).starts_with(|c: char| c.is_ascii_digit());
    let may_head = with_headings && line.len() <= LONGEST_HEADING_BYTES && line.contains(':');
    let mut found = if may_lead { LEADING.captures(line) } else { None };
    if found.is_none() && may_head {
        found = HEADING.captures(line);
    }
    let found = found?;
    Some(Times {
        start: seconds(found.name("start").or(found.name("only"))?.as_str())?,
        end: found.name("end").and_then(|end| seconds(end.as_str())),
        speaker: found.name("name").map(|name| name.as_str().to_owned()),
        length: found.get_match().end(),
    })
}

/// Reads `1:02:03.5`, `02:03,500` or `3.5s`, to the millisecond.
pub fn seconds(time: &str) -> Option<f64> {
    let mut total = 0.0;
    for part in time.trim().trim_end_matches('s').split(':') {
        total = total * 60.0 + part.replace(',', ".").parse::<f64>().ok()?;
    }
    Some((total * 1000.0).round() / 1000.0).filter(|seconds| seconds.is_finite())
}
