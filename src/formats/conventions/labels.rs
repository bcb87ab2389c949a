//! The ways in which a line may begin with a name: `F001：`, `name: `, `（店員）`, `【司会】`, `山田　`,
//! `山田「…」`, or the name alone.

use super::event_words::{is_back_channel, is_event, is_sound};
use crate::japanese::{fold_text, is_hiragana};

const LONGEST_NAME: usize = 30;
const LONGEST_BARE_NAME: usize = 10;
const BRACKETS: [(char, char); 5] = [('（', '）'), ('(', ')'), ('【', '】'), ('[', ']'), ('［', '］')];

/// Printed interviews mark the interviewer so.
const DASH: &str = "――";

const ROLES: [&str; 10] =
    ["話者", "発言者", "参加者", "司会", "質問者", "回答者", "聞き手", "話し手", "インタビュアー", "speaker"];

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Colon,
    Brackets,
    Quotes,
    Space,
    Alone,
}

pub struct Label<'a> {
    pub name: &'a str,
    /// The length of the whole label, in bytes.
    pub length: usize,
}

impl Style {
    pub fn find(self, line: &str) -> Option<Label<'_>> {
        match self {
            Style::Colon => before_colon(line),
            Style::Brackets => in_brackets(line),
            Style::Quotes => before(line, &['「'], LONGEST_BARE_NAME).filter(|label| {
                line.ends_with('」')
                    && line.matches('」').count() == 1
                    && !label.name.ends_with(['は', 'が', 'と', 'も', 'の'])
            }),
            Style::Alone => {
                let is_name = line.chars().nth(LONGEST_BARE_NAME).is_none()
                    && line.chars().all(|c| c.is_alphanumeric() || c == ' ' || c == '_')
                    && !line.trim_end_matches("さん").contains(is_hiragana);
                is_name.then_some(Label { name: line, length: line.len() })
            }
            Style::Space if line.starts_with(DASH) => Some(Label { name: DASH, length: DASH.len() }),
            Style::Space => before(line, &['　', '\t'], LONGEST_BARE_NAME).filter(|label| {
                let is_cut_into_words = line.matches(['　', '\t']).count() > 3;
                !is_cut_into_words && !label.name.trim_end_matches("さん").contains(is_hiragana)
            }),
        }
    }
}

fn before<'a>(line: &'a str, ends: &[char], longest: usize) -> Option<Label<'a>> {
    let (at, end) = line.char_indices().take(longest + 1).find(|(_, c)| ends.contains(c))?;
    let name = line[..at].trim();
    let is_numeral = name.chars().all(|c| c.is_numeric() || "一二三四五六七八九十".contains(c));
    let is_name = !is_numeral && !name.contains(['。', '、', '！', '？', '「', '」', '『', '"', '…']);
    is_name.then_some(Label { name, length: at + end.len_utf8() })
}

pub fn before_colon(line: &str) -> Option<Label<'_>> {
    let Label { name, length } = before(line, &['：', ':'], LONGEST_NAME)?;
    // CHAT writes *CHI:, WhisperX [SPEAKER_00]:, and YouTube >> name:.
    let name = name.trim_matches(['*', '[', ']', '【', '】', '>', ' ']);
    let opens_bracket = name.matches(['（', '(', '＜']).count() > name.matches(['）', ')', '＞']).count();
    (!name.is_empty() && !opens_bracket && !line[length..].starts_with("//")).then_some(Label { name, length })
}

pub fn in_brackets(line: &str) -> Option<Label<'_>> {
    let &(open, close) = BRACKETS.iter().find(|(open, _)| line.starts_with(*open))?;
    let Label { name, length } = before(&line[open.len_utf8()..], &[close], LONGEST_NAME)?;
    let length = open.len_utf8() + length;
    let is_csj_tag =
        name.split_once(' ').is_some_and(|(tag, _)| tag.chars().count() <= 2 && !tag.contains(is_kanji_name));
    let is_item = name.chars().count() == 1 && name.chars().all(|c| c.is_ascii_lowercase() || matches!(c, 'ァ'..='ヺ'));
    let is_other = is_event(name) || is_back_channel(name) || (length == line.len() && is_sound(name));
    (!is_csj_tag && !is_item && !is_other && !name.contains(open)).then_some(Label { name, length })
}

fn is_kanji_name(c: char) -> bool {
    !c.is_ascii() && !"笑泣咳？".contains(c)
}

/// As in 10:30 and ３：１.
pub fn is_within_number(line: &str, label: &Label<'_>) -> bool {
    label.name.ends_with(char::is_numeric) && line[label.length..].starts_with(char::is_numeric) && !is_code(label.name)
}

/// Names that only speakers have: A, F001, 話者1.
pub fn is_code(name: &str) -> bool {
    let name = fold_text(name);
    let first = name.split(['・', '＆', '&']).next().unwrap_or_default();
    let letters = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_lettered = (1..=2).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    is_lettered || ROLES.iter().any(|role| name.to_ascii_lowercase().starts_with(role))
}
