//! Header and comment lines: `＠場所：…` and `％ｃｏｍ：…` as in CHAT, and `# S-ID:…`.

use super::passage::UTTERANCE;
use super::{Passage, Rule, Survey};
use crate::japanese::{fold_text, fold_word};

const CHAT_SIGNS: [char; 4] = ['＠', '％', '@', '%'];
const LONGEST_KEY: usize = 20;

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let chat = survey.forced || has_chat_headers(survey);
    let comments = survey.forced || has_comments(survey);
    if !chat && !comments {
        return None;
    }
    Some(Box::new(move |passage: &mut Passage| {
        if comments && (passage.text.starts_with("# ") || comment_field(&passage.text).is_some()) {
            if let Some(("S-ID" | "sent_id", value)) = comment_field(&passage.text) {
                let id = value.split_whitespace().next().unwrap_or_default().to_owned();
                passage.note(UTTERANCE, id);
            }
            passage.remove_all();
        } else if chat && passage.text.starts_with(CHAT_SIGNS) {
            passage.remove_all();
        }
    }))
}

/// Replies on social media begin with @ too, but with a Latin name, and anywhere in a file.
fn has_chat_headers(survey: &Survey<'_>) -> bool {
    let is_keyword = |line: &str| {
        let line = fold_word(&fold_text(line)).to_ascii_lowercase();
        ["@begin", "@utf8", "@end"].contains(&&*line) || line.starts_with("%com:")
    };
    let has_japanese_key = |line: &str| {
        let key = line.split_once(['：', ':']).map_or("", |(key, _)| key.trim_start_matches(CHAT_SIGNS));
        !fold_text(key).is_ascii() && key.chars().count() <= LONGEST_KEY && !key.contains(char::is_whitespace)
    };
    let mut top = survey.lines.iter().take_while(|line| line.starts_with(CHAT_SIGNS));
    let signed = survey.count(|line| line.starts_with(CHAT_SIGNS));
    let is_marked =
        top.any(|line| has_japanese_key(line)) || survey.any(|line| line.starts_with(CHAT_SIGNS) && is_keyword(line));
    is_marked && signed < survey.lines.len()
}

fn has_comments(survey: &Survey<'_>) -> bool {
    let is_field = |line: &str| comment_field(line).is_some();
    survey.lines.first().is_some_and(|line| is_field(line)) || survey.reaches(survey.count(is_field), 10)
}

/// The two sides of `# key: value` or `# key = value`.
fn comment_field(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.strip_prefix('#')?.split_once([':', '='])?;
    let key = key.trim();
    let is_key = (1..=LONGEST_KEY).contains(&key.len())
        && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    is_key.then_some((key, value))
}
