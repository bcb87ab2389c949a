//! Shares a transcriber's reading of a phrase among its words.

use serde::{Deserialize, Serialize};

use crate::japanese::fold::fold_word;
use crate::japanese::kana::{morae, to_katakana};
use crate::japanese::morpheme::Morpheme;
use crate::japanese::phones::{phones, with_long_vowels};

/// Some text of a sentence, and how it was said.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub text: String,
    pub katakana: String,
}

/// The words whose sound the readings show, each with it. Takes the readings in the text's order.
pub fn readings_of_words<'a>(words: &[&'a Morpheme], readings: &[Reading]) -> Vec<(&'a Morpheme, String)> {
    let mut found = Vec::new();
    let mut rest = words;
    for Reading { text, katakana } in readings {
        let text = fold_word(text);
        let phrase = (0..rest.len()).find_map(|start| Some(start..start + words_spelling(&rest[start..], &text)?));
        if let Some(phrase) = phrase {
            found.extend(share(&rest[phrase.clone()], &morae(katakana)));
            rest = &rest[phrase.end..];
        }
    }
    found
}

/// How many of the first words spell a text, if any do.
fn words_spelling(words: &[&Morpheme], mut text: &str) -> Option<usize> {
    for (count, word) in (1..).zip(words) {
        text = text.strip_prefix(word.surface())?;
        if text.is_empty() {
            return Some(count);
        }
    }
    None
}

/// Words that sound as the analyser expects are taken from both ends. A single word that is left
/// gets the rest; between several there is no telling.
fn share<'a>(mut words: &[&'a Morpheme], mut said: &[&str]) -> Vec<(&'a Morpheme, String)> {
    let mut found = Vec::new();
    while let [first, later @ ..] = words
        && !later.is_empty()
        && let Some(length) = matching_length(first, |length| said.get(..length))
    {
        found.push((*first, said[..length].concat()));
        words = later;
        said = &said[length..];
    }
    while let [earlier @ .., last] = words
        && !earlier.is_empty()
        && let Some(length) = matching_length(last, |length| said.get(said.len().checked_sub(length)?..))
    {
        let (before, own) = said.split_at(said.len() - length);
        found.push((*last, own.concat()));
        words = earlier;
        said = before;
    }
    if let [only] = words
        && !said.is_empty()
    {
        found.push((*only, said.concat()));
    }
    found
}

/// The word's length in morae, if that many of those that were said are what the analyser expects.
fn matching_length<'s>(word: &Morpheme, said: impl Fn(usize) -> Option<&'s [&'s str]>) -> Option<usize> {
    let expected = [word.fields().pronunciation, word.surface()];
    let expected = expected.into_iter().filter(|sound| !sound.is_empty()).find_map(to_katakana)?;
    let length = morae(&expected).len();
    let sound = |katakana: &str| phones(&with_long_vowels(katakana));
    (sound(&said(length)?.concat()) == sound(&expected)).then_some(length)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::Analyzer;

    #[test]
    fn the_unexpected_sound_goes_to_its_word() {
        let tokens = Analyzer::new().worker().cut("先生は明日の話をした");
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        let readings = [("先生は", "センセーワ"), ("明日の", "アスノ"), ("話を", "××"), ("ない", "ナイ")];
        let readings = readings.map(|(text, katakana)| Reading { text: text.into(), katakana: katakana.into() });
        let found: Vec<String> = readings_of_words(&words, &readings)
            .iter()
            .map(|(word, kana)| format!("{}={kana}", word.surface()))
            .collect();
        assert_eq!(found, ["先生=センセー", "は=ワ", "の=ノ", "明日=アス"]);
    }
}
