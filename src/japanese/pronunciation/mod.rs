//! How words are said, from what corpora and users tell of them and from their spelling.

mod analysed;
mod counted;
mod inventory;
mod spelling;
mod transcribed;
mod variants;

use serde::{Deserialize, Serialize};

pub use analysed::analysed_sound;
pub use counted::with_irregular_numbers;
pub use inventory::PhoneInventory;
pub use spelling::{is_spoken_symbol, is_unit};
pub use transcribed::{Reading, readings_of_words};

use super::analyzer::Worker;
use super::morpheme::FILLER_SUFFIX;
use super::phones::phones;

/// The phone of a short pause.
pub const PAUSE: &str = "sp";

const PAUSE_MARKS: [&str; 13] = ["、", "。", ",", ".", "!", "?", "・", "…", "‥", ":", ";", "―", "─"];

/// CSJ hides names behind this, in both text and sound.
const MASK: char = '×';

/// An analyser's rarer readings of a word are mostly its mistakes.
const LEAST_ANALYSED_SHARE: f64 = 0.02;

/// What a transcriber heard outweighs an analyser by this much.
const TRANSCRIBED_WEIGHT: f64 = 4.0;

/// Where a pronunciation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    User,
    Transcript,
    /// The word's morphemes in the corpora, or else the analyser's dictionary.
    Analyser,
    Pause,
    Number,
    Letters,
    Kana,
    Symbol,
    /// Put together from those of its parts.
    Compound,
    Variant,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pronunciation {
    /// A pause has none, and a user may give phones alone.
    pub kana: Option<String>,
    /// Joined by spaces.
    pub phones: String,
    /// The phones before they were fitted to an acoustic model, if that changed them.
    pub fitted_from: Option<String>,
    pub source: Source,
    /// Its share of the word's uses.
    pub probability: f64,
}

/// A word of a decoder's dictionary.
pub struct DictionaryWord {
    pub word: String,
    /// The likeliest first.
    pub pronunciations: Vec<Pronunciation>,
}

/// A pronunciation as a user's list gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum Written {
    Katakana(String),
    Phones(String),
}

/// What is known of one word.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// These replace all others.
    pub listed: Vec<Written>,
    /// Katakana with how often it occurs, in any unit; the same one may come again.
    pub transcribed: Vec<(String, f64)>,
    pub analysed: Vec<(String, f64)>,
}

impl Pronunciation {
    fn of_kana(kana: &str, source: Source, probability: f64) -> Option<Pronunciation> {
        Some(Pronunciation {
            kana: Some(kana.to_owned()),
            ..Pronunciation::of_phones(&phones(kana)?, source, probability)
        })
    }

    fn of_phones(phones: &str, source: Source, probability: f64) -> Pronunciation {
        Pronunciation { kana: None, phones: phones.to_owned(), fitted_from: None, source, probability }
    }
}

/// The ways to say a word, likeliest first. There is none if it cannot be said.
pub fn pronounce(word: &str, evidence: &Evidence, worker: &mut Worker) -> Vec<Pronunciation> {
    let word = word.strip_suffix(FILLER_SUFFIX).unwrap_or(word);
    let mut found = Vec::new();
    if !evidence.listed.is_empty() {
        found.extend(evidence.listed.iter().filter_map(|written| match written {
            Written::Katakana(kana) => Pronunciation::of_kana(kana, Source::User, 1.0),
            Written::Phones(phones) => Some(Pronunciation::of_phones(phones, Source::User, 1.0)),
        }));
    } else if !word.contains(MASK) {
        found = attested(evidence);
        if PAUSE_MARKS.contains(&word) {
            found = vec![Pronunciation::of_phones(PAUSE, Source::Pause, 1.0)];
        } else if found.is_empty() {
            found = merged(spelling::guess(word, worker));
        }
        variants::add(word, &mut found);
    }
    variants::add_long_vowels(&mut found);
    merged(found)
}

fn attested(evidence: &Evidence) -> Vec<Pronunciation> {
    let shares = |counts: &[(String, f64)], source| {
        merged(counts.iter().filter_map(|(kana, count)| Pronunciation::of_kana(kana, source, *count)).collect())
    };
    let mut found = shares(&evidence.transcribed, Source::Transcript);
    for pronunciation in &mut found {
        pronunciation.probability *= TRANSCRIBED_WEIGHT;
    }
    let analysed = shares(&evidence.analysed, Source::Analyser);
    found.extend(analysed.into_iter().filter(|analysed| analysed.probability >= LEAST_ANALYSED_SHARE));
    merged(found)
}

/// Joins those that have the same phones under the first one's source, and scales them to sum to 1.
pub fn merged(pronunciations: Vec<Pronunciation>) -> Vec<Pronunciation> {
    let total: f64 = pronunciations.iter().map(|pronunciation| pronunciation.probability).sum();
    let mut distinct: Vec<Pronunciation> = Vec::new();
    for mut pronunciation in pronunciations {
        pronunciation.probability /= total;
        match distinct.iter_mut().find(|known| known.phones == pronunciation.phones) {
            Some(known) => known.probability += pronunciation.probability,
            None => distinct.push(pronunciation),
        }
    }
    distinct.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::japanese::Analyzer;

    fn said(word: &str, evidence: &Evidence) -> Vec<String> {
        let found = pronounce(word, evidence, &mut Analyzer::new().worker());
        found.into_iter().map(|pronunciation| pronunciation.phones).collect()
    }

    #[test]
    fn words_are_said_as_people_say_them() {
        for (word, expected) in [
            ("、", &["sp"][..]),
            ("300", &["s a N by a k u", "s a N by a q"]),
            ("2024", &["n i s e N n i j u: y o N", "n i s e N n i j u: y o"]),
            ("八百", &["h a q py a k u"]),
            ("GDP", &["j i: d i: p i:"]),
            ("NATO", &["n a t o:"]),
            ("G7", &["j i: s e b u N"]),
            ("km", &["k i r o m e: t o r u", "k i r o"]),
            ("ロック・バンド", &["r o q k u b a N d o"]),
            ("日本", &["n i h o N", "n i q p o N"]),
            ("四", &["y o N", "y o", "sh i"]),
            ("十", &["j u:", "j u q", "j i q"]),
            ("本", &["h o N", "b o N", "p o N"]),
            ("先生", &["s e N s e i", "s e N s e:"]),
            ("%", &["p a: s e N t o"]),
            ("は", &["w a"]),
            ("えー+フィラー", &["e:"]),
        ] {
            let found = said(word, &Evidence::default());
            assert!(expected.iter().all(|phones| found.contains(&phones.to_string())), "{word}: {found:?}");
        }
        for silent in ["!!」", "×", "××", "with", "「", "・・・", "ー"] {
            assert_eq!(said(silent, &Evidence::default()), [""; 0], "{silent}");
        }
    }

    #[test]
    fn a_transcriber_outweighs_the_analyser_and_a_user_replaces_both() {
        let mut evidence = Evidence {
            transcribed: vec![("アス".into(), 1.0)],
            analysed: vec![("アシタ".into(), 99.0), ("ミョーニチ".into(), 1.0)],
            ..Evidence::default()
        };
        assert_eq!(said("明日", &evidence), ["a s u", "a sh i t a"]);
        evidence.listed.push(Written::Katakana("アケビ".into()));
        assert_eq!(said("明日", &evidence), ["a k e b i"]);
    }
}
