//! The fields of records: which one holds the text, and which go with it.

use crate::formats::conventions::Metadata;
use crate::japanese::{fold_text, is_hiragana};

/// What stands around many texts is copied to each, so there are limits on it.
pub const LONGEST_OUTER_FIELD: usize = 200;
const MOST_FIELDS_WITH_OUTER: usize = 40;

/// Names that say so.
const TEXT_NAMES: [&str; 19] = [
    "text",
    "sentence",
    "utterance",
    "transcript",
    "transcription",
    "content",
    "body",
    "speech",
    "本文",
    "テキスト",
    "文",
    "文章",
    "発話",
    "発言",
    "発話内容",
    "発言内容",
    "内容",
    "書き起こし",
    "文字起こし",
];

/// Ignores case, width and surrounding spaces.
pub fn same_name(a: &str, b: &str) -> bool {
    fold_text(a).trim().eq_ignore_ascii_case(fold_text(b).trim())
}

pub fn is_text_name(name: &str) -> bool {
    name.len() < 64 && TEXT_NAMES.iter().any(|known| same_name(name, known))
}

/// How surely a name says that it holds the text: `text`, then `body`, then `ja_sentence`, then any.
pub fn name_rank(name: &str) -> u8 {
    if same_name(name, "text") {
        3
    } else if is_text_name(name) || name.strip_suffix('s').is_some_and(is_text_name) {
        2
    } else {
        name.split(['_', '-', ' ']).any(is_text_name).into()
    }
}

/// Sentences have hiragana; names, ids and dates have little or none.
pub fn hiragana(text: &str) -> usize {
    text.chars().filter(|&c| is_hiragana(c)).count()
}

/// Takes each field's name and how much hiragana its values have.
pub fn choose(fields: &[(&str, usize)]) -> Result<usize, String> {
    let mut candidates: Vec<usize> = (0..fields.len()).filter(|&at| is_text_name(fields[at].0)).collect();
    if let Some(&plainly) = candidates.iter().find(|&&at| same_name(fields[at].0, "text")) {
        candidates.retain(|&at| same_name(fields[at].0, fields[plainly].0));
    } else if candidates.len() != 1 {
        let most = fields.iter().map(|(_, amount)| *amount).max().unwrap_or(0);
        candidates = (0..fields.len()).filter(|&at| fields.len() == 1 || fields[at].1 * 5 > most).collect();
    }
    match candidates[..] {
        [only] => Ok(only),
        _ => Err(format!(
            "it is not clear which holds the text: {}; name it, as with --field '{}'",
            list(fields.iter().map(|(name, _)| *name)),
            fields.iter().max_by_key(|(_, amount)| amount).map_or("", |(name, _)| name)
        )),
    }
}

pub fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names
        .take(20)
        .map(|name| format!("\"{}\"", name.chars().take(30).collect::<String>().escape_debug()))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Gives a record the short fields of something that it is in. One whose name is taken gets another.
pub fn inherit(metadata: &mut Metadata, outer: &Metadata) {
    for (key, value) in outer.iter().take(MOST_FIELDS_WITH_OUTER.saturating_sub(metadata.len())) {
        if !value.is_object() && key.len() + value.as_str().map_or(0, str::len) <= LONGEST_OUTER_FIELD {
            let key = if metadata.contains_key(key) { format!("outer_{key}") } else { key.clone() };
            metadata.entry(key).or_insert_with(|| value.clone());
        }
    }
}
