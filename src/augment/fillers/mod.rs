//! Restores fillers to transcripts that lack them: one model says where, and another which.

mod conditional;
mod crf;
mod features;
mod model;

use serde::{Deserialize, Serialize};

pub use model::{FillerModel, FillerOptions};

use crate::japanese::Morpheme;

/// How the places of fillers are predicted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Insertion {
    /// A linear-chain CRF over the two morphemes on either side
    #[default]
    Crf,
    /// From the two words before
    Word,
    /// From the two parts of speech before
    Pos,
    /// At one rate everywhere
    Unigram,
}

/// How the filler for a place is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Selection {
    /// From the two words before
    #[default]
    Word,
    /// From the two parts of speech before
    Pos,
    /// From the two morae before
    Mora,
    /// By frequency alone
    Unigram,
}

/// Which words the CRF sees only as a part of speech, so that it carries over to other subjects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OmitText {
    /// It sees every word
    #[default]
    None,
    /// Nouns
    Nouns,
    /// Nouns, verbs and adjectives
    Content,
}

/// A sentence taken apart into its other words and the fillers between them.
#[derive(Clone, Debug)]
pub struct Utterance<'a> {
    pub words: Vec<&'a Morpheme>,
    /// The fillers before each word, and then those after the last.
    pub gaps: Vec<Vec<&'a Morpheme>>,
}

impl<'a> Utterance<'a> {
    pub fn new(sentence: &[&'a Morpheme]) -> Self {
        let mut words = Vec::new();
        let mut gaps = vec![Vec::new()];
        for &morpheme in sentence {
            if morpheme.is_filler() {
                gaps[words.len()].push(morpheme);
            } else {
                words.push(morpheme);
                gaps.push(Vec::new());
            }
        }
        Utterance { words, gaps }
    }

    pub fn without_fillers(&self) -> Self {
        Utterance { words: self.words.clone(), gaps: vec![Vec::new(); self.gaps.len()] }
    }

    pub fn morphemes(&self) -> impl Iterator<Item = &'a Morpheme> {
        self.gaps.iter().enumerate().flat_map(|(at, fillers)| fillers.iter().chain(self.words.get(at)).copied())
    }
}

/// The name shared by fillers that differ only by ー, っ or a repeated ending: えーっと, えと and
/// えーとー, or うん and うんうん.
pub fn variant_group(filler: &str) -> String {
    let mut letters: Vec<char> = filler.chars().filter(|c| !"ーっッ~".contains(*c)).collect();
    while let Some(period) = (1..=letters.len() / 2)
        .find(|&period| letters[..letters.len() - period].ends_with(&letters[letters.len() - period..]))
    {
        letters.truncate(letters.len() - period);
    }
    if letters.is_empty() { filler.to_owned() } else { letters.into_iter().collect() }
}

#[cfg(test)]
mod tests {
    use super::variant_group;

    #[test]
    fn variants_share_a_group() {
        assert_eq!(
            ["えーっと", "えとー", "えーととと", "うんうんうん", "あのー", "ー"].map(variant_group),
            ["えと", "えと", "えと", "うん", "あの", "ー"]
        );
    }
}
