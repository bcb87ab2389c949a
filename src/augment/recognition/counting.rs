//! What is compared when errors are counted.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::japanese::FILLER_SUFFIX;
use crate::japanese::pronunciation::is_spoken_symbol;

/// How many words on either side of a filler count as near it.
const NEAR: usize = 2;

/// What one error is an error of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorUnit {
    /// Words, which compare only if both sides cut them alike
    #[default]
    Word,
    /// Characters, without spaces
    #[value(alias = "char")]
    Character,
}

/// How a recogniser's errors are counted.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Counting {
    /// What to count errors in
    #[arg(long, value_enum, default_value_t)]
    pub unit: ErrorUnit,
    /// Leave out punctuation and other symbols that are not said
    #[arg(long)]
    pub ignore_punctuation: bool,
    /// Leave out fillers, so that missing one is no error
    #[arg(long)]
    pub ignore_fillers: bool,
}

/// A word or a character.
#[derive(Clone, Copy, Debug)]
pub struct Symbol<'a> {
    text: &'a str,
    is_filler: bool,
    /// Whether it equals any other filler.
    is_any_filler: bool,
    /// Whether the filler あの differs from the word あの.
    heeds_mark: bool,
    pub(super) is_near_filler: bool,
}

impl Symbol<'_> {
    pub(super) fn matches(&self, other: &Symbol<'_>) -> bool {
        let is_same = self.text == other.text && (self.is_filler == other.is_filler || !self.heeds_mark);
        is_same || (self.is_any_filler && other.is_any_filler)
    }
}

/// Tells which words of a test set are fillers.
#[derive(Default)]
pub struct Fillers<'a> {
    are_marked: bool,
    /// A recogniser that marks no filler is taken to mean one wherever the reference only has it so.
    implied: BTreeSet<&'a str>,
}

impl<'a> Fillers<'a> {
    pub fn new(said: impl Iterator<Item = &'a String>, mut heard: impl Iterator<Item = &'a String>) -> Self {
        if heard.any(|word| word.ends_with(FILLER_SUFFIX)) {
            return Fillers { are_marked: true, implied: BTreeSet::new() };
        }
        let said: BTreeSet<&str> = said.map(String::as_str).collect();
        let fillers = said.iter().filter_map(|word| word.strip_suffix(FILLER_SUFFIX));
        Fillers { are_marked: false, implied: fillers.filter(|filler| !said.contains(filler)).collect() }
    }

    fn has(&self, word: &str) -> bool {
        word.ends_with(FILLER_SUFFIX) || self.implied.contains(word)
    }
}

impl Counting {
    /// Unless fillers are `told_apart`, each is one symbol that equals any other.
    pub(crate) fn symbols<'a>(&self, words: &'a [String], fillers: &Fillers<'_>, told_apart: bool) -> Vec<Symbol<'a>> {
        let is_counted =
            |text: &str| !self.ignore_punctuation || text.contains(char::is_alphanumeric) || is_spoken_symbol(text);
        let words: Vec<&str> = words.iter().map(String::as_str).filter(|word| is_counted(word)).collect();
        let mut symbols = Vec::new();
        for (at, word) in words.iter().enumerate() {
            let is_filler = fillers.has(word);
            if is_filler && self.ignore_fillers {
                continue;
            }
            let around = &words[at.saturating_sub(NEAR)..words.len().min(at + NEAR + 1)];
            let symbol = Symbol {
                text: word.strip_suffix(FILLER_SUFFIX).unwrap_or(word),
                is_filler,
                is_any_filler: is_filler && !told_apart,
                heeds_mark: fillers.are_marked && self.unit == ErrorUnit::Word,
                is_near_filler: around.iter().any(|other| fillers.has(other)),
            };
            if self.unit == ErrorUnit::Word || symbol.is_any_filler || symbol.text == "<unk>" {
                symbols.push(symbol);
            } else {
                let characters = symbol.text.split_inclusive(|_| true).filter(|text| is_counted(text));
                symbols.extend(characters.map(|text| Symbol { text, ..symbol }));
            }
        }
        symbols
    }
}
