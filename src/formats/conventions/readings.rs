//! The reading of a whole line, in katakana after its text, as in the ITA corpus.

use super::{Passage, Rule, Survey};

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    if !survey.forced && !survey.reaches(survey.count(|line| reading_start(line).is_some()), 60) {
        return None;
    }
    Some(Box::new(|passage: &mut Passage| {
        if let Some(start) = reading_start(&passage.text) {
            passage.remove(start..passage.text.len());
        }
    }))
}

/// Where the separator before the reading is.
fn reading_start(line: &str) -> Option<usize> {
    let is_katakana = |c| matches!(c, 'ァ'..='ヺ');
    let rest = line.trim_end_matches(|c: char| is_katakana(c) || (c != '|' && !c.is_alphanumeric()) || c == 'ー');
    let rest = rest.strip_suffix('|').unwrap_or(rest);
    let start = rest.len() + line[rest.len()..].find([',', ';', '\t', '|'])?;
    // A reading is no shorter than its text, give or take digits and Latin letters.
    let is_long_enough = 2 * line[start..].chars().count() >= line[..start].chars().count();
    (start > 0 && line[start..].contains(is_katakana) && is_long_enough).then_some(start)
}
