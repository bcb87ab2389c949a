//! Words cut by spaces, each with its tags: `word+POS` as in Kaldi's CSJ recipe, and KyTea's
//! `word/POS/reading`. The tags give no base forms, so only the cuts and the fillers are kept.

use super::{Passage, Rule, Survey};
use crate::japanese::FILLER_SUFFIX;

const LINES_WEIGHED: usize = 200;

pub fn is_part_of_speech(tag: &str) -> bool {
    let first = tag.split(['-', '/', ',']).next().unwrap_or_default();
    first.ends_with(['詞', '辞'])
        || first.ends_with("記号")
        || ["語尾", "空白", "フィラー", "言いよどみ", "英単語", "ローマ字文", "未知語", "その他"].contains(&first)
}

pub fn detect(survey: &Survey<'_>) -> Option<Rule> {
    let tokens: Vec<&str> = survey.lines.iter().take(LINES_WEIGHED).flat_map(|line| tokens(line)).collect();
    // Exported tokens mark their fillers in the same way.
    let tagged = tokens.iter().filter_map(|token| tags_start(token).filter(|&start| token[start..] != *FILLER_SUFFIX));
    if !survey.forced && 10 * tagged.count() <= 6 * tokens.len() {
        return None;
    }
    Some(Box::new(untag))
}

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t'])
}

/// A word may be + or / itself, and a reading may come before the part of speech.
pub fn tags_start(token: &str) -> Option<usize> {
    let is_escaped = |at: usize| token[..at].ends_with('\\');
    let (start, separator) = token.match_indices(['+', '/']).find(|&(at, _)| at > 0 && !is_escaped(at))?;
    token[start + 1..].split(separator).any(is_part_of_speech).then_some(start)
}

fn untag(passage: &mut Passage) {
    let mut edits = Vec::new();
    let mut at = 0;
    for token in tokens(&passage.text) {
        let end = at + token.len();
        // KyTea writes a space as `\ /補助記号/…`.
        if token == "\\" || (token.starts_with('/') && is_part_of_speech(&token[1..])) {
            edits.push((at..end, String::new()));
        } else if let Some(start) = tags_start(token) {
            let tags = &token[start + 1..];
            // KyTea cuts 買い into 買 and い, and neither is a verb alone.
            if tags.starts_with("語尾") && at > 0 {
                edits.push((at - 1..at, String::new()));
            } else if token.starts_with('\\') && start > 1 {
                edits.push((at..at + 1, String::new()));
            }
            let is_filler = tags.contains("フィラー") && !tags.contains("名詞");
            edits.push((at + start..end, if is_filler { FILLER_SUFFIX.to_owned() } else { String::new() }));
        }
        at = end + 1;
    }
    passage.replace_each(edits);
}
