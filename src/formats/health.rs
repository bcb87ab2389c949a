//! Judges text by its words, for signs that it was misread.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::digest::Digest;
use crate::japanese::FILLER_SUFFIX;
use crate::ngram::MARKERS;

const COMMONEST: usize = 20;

/// Symbols that prose seldom has, as folded words have them.
const MARKUP: &str = ":;<>[]{}|_=\\/#*@$^《》〔〕【】○◯●◆◇■□▲△▼▽◎♪♬→➡※";

/// Markup is suspected from this many occurrences, and from this many for each 100 sentences.
const FEWEST_MARKS: u64 = 5;
const MARKS_PER_HUNDRED: u64 = 20;

const FOREIGN_SHARE: f64 = 0.3;
const FEWEST_FOREIGN_WORDS: u64 = 10;

/// Lines without kana, and words in alphabets.
const NOT_JAPANESE: &str = r"^[^ぁ-ヿｦ-ﾟ]*$|[\p{Cased}\p{Hangul}]+";

/// A sentence with this many letters and no kana is taken for Chinese.
const LONGEST_WITHOUT_KANA: usize = 15;

/// A sign that text was misread.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub finding: String,
    /// Files with the same remedy have the same fault.
    pub remedy: String,
}

/// A sample of a file's sentences: the first ones, and then a few.
#[derive(Default)]
pub struct Sampled {
    pub census: Census,
    seen: u64,
}

impl Sampled {
    const FIRST: u64 = 500;
    const STRIDE: u64 = 64;

    pub fn add(&mut self, words: impl Iterator<Item = impl AsRef<str>>) {
        if self.seen < Self::FIRST || self.seen.is_multiple_of(Self::STRIDE) {
            self.census.add(words);
        }
        self.seen += 1;
    }
}

/// How sound some text looks.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Health {
    /// The commonest words, in order.
    pub commonest_words: Vec<WordCount>,
    /// The share of sentences that have the same words as an earlier one, from 0 to 1.
    pub duplicate_share: f64,
    /// The share of words that are not Japanese, among those with letters.
    pub non_japanese_share: f64,
    /// What suggests that the text was misread.
    pub warnings: Vec<String>,
}

/// A word as models see it, and how often it occurs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WordCount {
    /// The word.
    pub word: String,
    /// Its occurrences.
    pub count: u64,
}

#[derive(Default)]
pub struct Census {
    counts: FxHashMap<String, u64>,
    distinct: FxHashSet<Digest>,
    sentences: u64,
    /// Words with letters, and those of them that are not Japanese.
    lettered: u64,
    foreign: u64,
}

fn is_kana(c: char) -> bool {
    matches!(c, 'ぁ'..='ヿ')
}

fn is_japanese(c: char) -> bool {
    is_kana(c) || matches!(c, '\u{3400}'..='\u{9FFF}' | '々' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}')
}

impl Census {
    pub fn add(&mut self, words: impl Iterator<Item = impl AsRef<str>>) {
        let mut digest = Digest::EMPTY;
        let mut japanese = 0;
        let mut other = 0;
        let mut has_kana = false;
        let mut letters = 0;
        for word in words {
            let word = word.as_ref();
            digest = digest.with_bytes(word);
            match self.counts.get_mut(word) {
                Some(count) => *count += 1,
                None => drop(self.counts.insert(word.to_owned(), 1)),
            }
            if word.contains(is_japanese) {
                japanese += 1;
                letters += word.chars().count();
                has_kana = has_kana || word.contains(is_kana);
            } else if word.contains(char::is_alphabetic) && !MARKERS.contains(&word) {
                other += 1;
            }
        }
        self.distinct.insert(digest);
        self.sentences += 1;
        self.lettered += japanese + other;
        self.foreign += if has_kana || letters < LONGEST_WITHOUT_KANA { other } else { japanese + other };
    }

    fn commonest(&self) -> Vec<WordCount> {
        let mut words: Vec<(&String, &u64)> = self.counts.iter().collect();
        words.sort_unstable_by_key(|&(word, count)| (std::cmp::Reverse(count), word));
        words.into_iter().take(COMMONEST).map(|(word, &count)| WordCount { word: word.clone(), count }).collect()
    }

    fn foreign_share(&self) -> f64 {
        self.foreign as f64 / self.lettered.max(1) as f64
    }

    pub fn doubts(&self) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        let is_frequent = |count: u64| count >= FEWEST_MARKS && 100 * count >= MARKS_PER_HUNDRED * self.sentences;
        let mut marks = self.commonest();
        marks.retain(|WordCount { word, count }| is_frequent(*count) && is_markup(word));
        if !marks.is_empty() {
            let shown: Vec<String> = marks.iter().map(|mark| format!("{:?}", mark.word)).collect();
            doubts.push(Doubt {
                finding: format!("what looks like markup is among the commonest words: {}", shown.join(", ")),
                remedy: format!(
                    "see the sentences with --dry-run; --strip '{}' removes the symbols",
                    symbols_pattern(&marks)
                ),
            });
        }
        if self.foreign >= FEWEST_FOREIGN_WORDS && self.foreign_share() >= FOREIGN_SHARE {
            doubts.push(Doubt {
                finding: format!("{:.0}% of the words are not Japanese", 100.0 * self.foreign_share()),
                remedy: format!("see the sentences with --dry-run; --strip '{NOT_JAPANESE}' drops such words"),
            });
        }
        doubts
    }

    pub fn health(&self, doubts: &[Doubt]) -> Health {
        Health {
            commonest_words: self.commonest(),
            duplicate_share: (self.sentences - self.distinct.len() as u64) as f64 / self.sentences.max(1) as f64,
            non_japanese_share: self.foreign_share(),
            warnings: doubts.iter().map(|doubt| doubt.finding.clone()).collect(),
        }
    }
}

fn is_markup(word: &str) -> bool {
    word.contains(|c| MARKUP.contains(c)) && !word.ends_with(FILLER_SUFFIX) && !MARKERS.contains(&word)
}

/// Matches the markup symbols of some words, in either width.
fn symbols_pattern(words: &[WordCount]) -> String {
    let mut class = String::new();
    for symbol in MARKUP.chars().filter(|&symbol| words.iter().any(|mark| mark.word.contains(symbol))) {
        class += &regex::escape(&symbol.to_string());
        if symbol.is_ascii() {
            class.extend(char::from_u32(symbol as u32 + 0xFEE0));
        }
    }
    format!("[{class}]")
}

/// The first letters of a text, which are the same however it is cut and punctuated.
#[derive(Default)]
pub struct Incipit {
    letters: String,
}

impl Incipit {
    /// Shorter texts, such as a greeting, are the same by chance.
    const FEWEST_BYTES: usize = 60;
    const MOST_BYTES: usize = 6000;

    pub fn add(&mut self, sentence: &str) {
        for letter in sentence.chars() {
            if self.letters.len() >= Self::MOST_BYTES {
                return;
            }
            if letter.is_alphanumeric() {
                self.letters.push(letter);
            }
        }
    }

    pub fn digest(&self) -> Option<Digest> {
        (self.letters.len() >= Self::FEWEST_BYTES).then(|| Digest::of(&self.letters))
    }
}
