//! Text that was broken into lines of one width, wherever its sentences end.

use super::{Passage, Rule, Survey};

const NARROWEST_PAGE: usize = 20;

/// A line is full from this share of the page's width, which allows for ragged edges.
const FULL_PERCENT: usize = 80;

const FULL_STOPS: [char; 3] = ['。', '．', '｡'];
const SENTENCE_ENDS: [char; 13] = ['。', '．', '！', '？', '｡', '.', '!', '?', '」', '』', '）', ')', '…'];

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let unfinished = survey.count(|line| !line.ends_with(SENTENCE_ENDS));
    if !survey.forced && (survey.is_subtitles() || !survey.reaches(unfinished, 40)) {
        return None;
    }
    let mut widths: Vec<usize> = survey.lines.iter().map(|line| width(line)).collect();
    widths.sort_unstable();
    let page = widths.get(widths.len() * 9 / 10).copied().unwrap_or(0);
    let forced = survey.forced;
    let is_broken = move |line: &str| {
        // A user who says that lines are wrapped may have ones of any length.
        (forced || 100 * width(line) >= FULL_PERCENT * page) && !line.ends_with(SENTENCE_ENDS)
    };
    // Utterances lack a last full stop too, but differ in length, and seldom have one inside.
    let broken = survey.count(is_broken);
    let has_inner_stops = survey.reaches(survey.count(has_inner_stop), 15);
    let stopped = survey.count(|line| line.ends_with(FULL_STOPS));
    let only_full_lines_break = broken >= 3 && 10 * broken >= 9 * unfinished && survey.reaches(stopped, 15);
    let is_wrapped = page >= NARROWEST_PAGE
        && broken >= 2
        && survey.reaches(broken, 50)
        && (has_inner_stops || only_full_lines_break);
    if !forced && !is_wrapped {
        return None;
    }
    Some(Box::new(move |passage: &mut Passage| passage.runs_on |= is_broken(&passage.text)))
}

fn has_inner_stop(line: &str) -> bool {
    line.split(FULL_STOPS).skip(1).any(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '「'))
}

/// In the columns of a terminal.
fn width(line: &str) -> usize {
    line.chars().map(|c| if c.is_ascii() || ('\u{FF61}'..='\u{FF9F}').contains(&c) { 1 } else { 2 }).sum()
}
