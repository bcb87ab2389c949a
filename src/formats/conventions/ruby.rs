//! Readings beside words: Aozora's `｜停車場《ていしゃば》`, and `傘(かさ)` in captions and scripts.

use std::ops::Range;

use super::{Convention, Passage, Rule, Survey};

const LONGEST_READING_BYTES: usize = 120;

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let total = |find: fn(&str) -> Vec<Range<usize>>| survey.lines.iter().map(|line| find(line).len()).sum::<usize>();
    let is_aozora = survey.has(Convention::Aozora);
    // Prose has titles in 《》, and explains a hard word in （）, but does not do so line after line.
    let angled = total(after_kanji_in_angles);
    let all_angles: usize = survey.lines.iter().map(|line| line.matches('《').count()).sum();
    let angles = survey.forced || is_aozora || (survey.reaches(angled, 2) && 2 * angled > all_angles);
    let round = survey.forced || survey.is_subtitles() || {
        let count = total(after_kanji_in_round);
        count >= 3 && survey.reaches(count, if survey.has(Convention::Ids) { 30 } else { 150 })
    };
    if !angles && !round {
        return None;
    }
    Some(Box::new(move |passage: &mut Passage| {
        if angles && passage.text.contains('《') {
            passage.remove_each(aozora_ruby(&passage.text));
        }
        if round {
            passage.remove_each(after_kanji_in_round(&passage.text));
        }
    }))
}

/// Every 《…》, and the ｜ that shows where its word begins.
fn aozora_ruby(line: &str) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    let mut bar = None;
    let mut open = None;
    for (at, mark) in line.match_indices(['｜', '|', '《', '》']) {
        match mark {
            "《" => open = Some(at),
            "》" => {
                let Some(open) = open.take() else { continue };
                spans.extend(bar.take());
                spans.push(open..at + mark.len());
            }
            _ if open.is_none() => bar = Some(at..at + mark.len()),
            _ => {}
        }
    }
    spans
}

fn after_kanji_in_angles(line: &str) -> Vec<Range<usize>> {
    after_kanji(line, &['《'], &['》'])
}

fn after_kanji_in_round(line: &str) -> Vec<Range<usize>> {
    after_kanji(line, &['(', '（'], &[')', '）'])
}

fn after_kanji(line: &str, opens: &[char], closes: &[char]) -> Vec<Range<usize>> {
    let is_kanji = |c| matches!(c, '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '々' | 'ヶ' | '〆');
    let is_kana = |c| matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | 'ゝ' | 'ゞ');
    let mut spans = Vec::new();
    for (at, open) in line.match_indices(opens) {
        let inside = &line[at + open.len()..];
        let rest = inside.trim_start_matches(is_kana);
        let is_reading = (1..=LONGEST_READING_BYTES).contains(&(inside.len() - rest.len()));
        if let Some(after) = rest.strip_prefix(closes)
            && is_reading
            && line[..at].ends_with(is_kanji)
        {
            spans.push(at..line.len() - after.len());
        }
    }
    spans
}
