//! The token lists of recognisers that write one character at a time.

use std::collections::BTreeSet;

use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use super::is_space;
use crate::error::{Error, Result};
use crate::formats::decode::{Footprint, Holding, Input, Lines};
use crate::formats::words::is_blank;
use crate::japanese::widen;

/// What ESPnet, icefall and wav2vec 2.0 write for a space.
const SPACES: [&str; 3] = ["<space>", "▁", "|"];

/// Reads a token a line with an optional id after it, or a JSON array or object of tokens.
pub fn read_token_list(input: &Input) -> Result<Vec<String>> {
    let mut lines = Lines::open(input)?;
    let mut all = Vec::new();
    let mut held = Holding::new(input, Footprint::LIST);
    while let Some((number, line)) = lines.next_owned()? {
        held.add(number, line.len())?;
        all.push(line);
    }
    let mut tokens: Vec<String> = match serde_json::from_str(&all.join("\n")) {
        Ok(Value::Object(ids)) => ids.into_iter().map(|(token, _)| token).collect(),
        Ok(Value::Array(items)) => items.iter().filter_map(Value::as_str).map(String::from).collect(),
        _ => all.iter().filter_map(|line| line.split_ascii_whitespace().next()).map(String::from).collect(),
    };
    let is_special = |token: &str| token.len() > 1 && token.starts_with(['<', '[', '#']) && !SPACES.contains(&token);
    tokens.retain(|token| !is_special(token) && !is_blank(token));
    let is_long = |token: &&String| token.chars().count() > 1 && !SPACES.contains(&token.as_str());
    if let Some(long) = tokens.iter().find(is_long) {
        return Err(Error::input(format!(
            "{}: the token {long} has several characters; for subwords, give the recogniser's model with --sentencepiece",
            input.name
        )));
    }
    if tokens.is_empty() {
        return Err(Error::input(format!("{}: the list has no characters; write one token a line", input.name)));
    }
    Ok(tokens)
}

pub struct Alphabet {
    tokens: BTreeSet<String>,
}

impl Alphabet {
    pub fn new(tokens: &[String]) -> Alphabet {
        Alphabet { tokens: tokens.iter().cloned().collect() }
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(String::as_str)
    }

    pub fn cut(&self, text: &str) -> Vec<String> {
        let space = SPACES.into_iter().find(|space| self.tokens.contains(*space));
        let mut tokens = Vec::new();
        for word in text.split(is_space).filter(|word| !word.is_empty()) {
            if let Some(space) = space.filter(|_| !tokens.is_empty()) {
                tokens.push(space.to_owned());
            }
            // Half-width katakana voice a letter with a second character.
            let is_half_width =
                |c: &char| matches!(c, '\u{FF61}'..='\u{FF9F}') && !self.tokens.contains(&c.to_string());
            let widened = word.chars().flat_map(|c| if is_half_width(&c) { c.nfkc().collect() } else { vec![c] });
            for c in widened.nfc() {
                tokens.extend(self.spelled(c).chars().map(String::from));
            }
        }
        tokens
    }

    /// A character that the list lacks takes the width or the case that it has.
    fn spelled(&self, c: char) -> String {
        let own = c.to_string();
        if self.tokens.contains(&own) {
            return own;
        }
        let narrow: String = own.nfkc().collect();
        let cases = [narrow.clone(), narrow.to_lowercase(), narrow.to_uppercase()];
        let mut forms = cases.into_iter().flat_map(|form| [form.clone(), form.chars().map(widen).collect()]);
        forms.find(|form| form.chars().all(|c| self.tokens.contains(&c.to_string()))).unwrap_or(own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_take_the_spelling_of_the_list() {
        let alphabet = Alphabet::new(&["！", "a", "ガ", "1", "<space>"].map(String::from));
        assert_eq!(alphabet.cut(" !Ａ　ｶﾞ１猫"), ["！", "a", "<space>", "ガ", "1", "猫"]);
    }
}
