//! An utterance's id: before its text as in Kaldi and JSUT, or after it in brackets as in sclite.

use std::collections::HashSet;
use std::ops::Range;

use super::passage::UTTERANCE;
use super::{Joint, Passage, Rule, Survey};

const SEPARATORS: [char; 4] = [':', '：', '|', ','];

/// With fewer lines than this, a few names such as PS5 could pass for ids.
const ENOUGH_LINES: usize = 5;

/// An id, and the span that goes with it.
type Finder = fn(&str) -> Option<(&str, Range<usize>)>;

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let found_by = |find: Finder| -> Vec<&str> { survey.lines.iter().filter_map(|line| Some(find(line)?.0)).collect() };
    let before = found_by(leading);
    let after = found_by(trailing);
    let (find, ids): (Finder, _) = if after.len() > before.len() { (trailing, after) } else { (leading, before) };
    let is_japanese = || survey.reaches(survey.count(|line| !line.is_ascii()), 50);
    // No word has an underscore, so a title or some blank utterances raise no doubt about such ids.
    let percent = if ids.iter().all(|id| id.contains('_')) { 60 } else { 90 };
    if !(survey.forced || (survey.reaches(ids.len(), percent) && are_ids(&ids) && is_japanese())) {
        return None;
    }
    let takes_numbers = ids.iter().filter(|id| is_number(id)).count() * 2 >= ids.len();
    Some(Box::new(move |passage: &mut Passage| {
        let Some((id, span)) = find(&passage.text).filter(|(id, _)| takes_numbers || !is_number(id)) else { return };
        passage.note(UTTERANCE, id.to_owned());
        passage.joint = Joint::Breaks;
        passage.remove(span);
    }))
}

fn is_id_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_-./#".contains(c)
}

fn is_id(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit() || c == '_') && text.chars().all(is_id_character)
}

fn is_number(id: &str) -> bool {
    id.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

fn leading(line: &str) -> Option<(&str, Range<usize>)> {
    let (id, rest) = line.split_at(line.find(|c| !is_id_character(c)).unwrap_or(line.len()));
    let text =
        if rest.is_empty() { rest } else { rest.strip_prefix(|c: char| SEPARATORS.contains(&c) || c.is_whitespace())? };
    // As in 10:30 and 1,000.
    let is_within_number =
        is_number(id) && rest.starts_with([':', ',']) && text.starts_with(|c: char| c.is_ascii_digit());
    (is_id(id) && !is_within_number).then_some((id, 0..line.len() - text.len()))
}

fn trailing(line: &str) -> Option<(&str, Range<usize>)> {
    let (text, id) = line.strip_suffix(')')?.rsplit_once('(')?;
    is_id(id).then_some((id, text.len()..line.len()))
}

/// Speakers' codes recur, and years and amounts neither count up nor begin with zeros.
fn are_ids(ids: &[&str]) -> bool {
    if 10 * ids.iter().collect::<HashSet<_>>().len() < 9 * ids.len() {
        return false;
    }
    if ids.iter().all(|id| is_number(id)) {
        let numbers: Vec<u64> = ids.iter().filter_map(|id| id.trim_end_matches('.').parse().ok()).collect();
        let counts_up = numbers.len() >= 3 && numbers[0] <= 1 && numbers.is_sorted();
        return counts_up || ids.iter().any(|id| id.len() > 2 && id.starts_with("00"));
    }
    let share_start = || ids.len() > 1 && ids.iter().all(|id| id.len() > 2 && id.get(..2) == ids[0].get(..2));
    ids.len() >= ENOUGH_LINES || share_start() || ids.iter().all(|id| id.contains('_') || id.matches('-').count() > 1)
}
