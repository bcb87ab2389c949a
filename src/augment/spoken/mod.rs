//! Rewrites written text as a recogniser should hear it: without the symbols that nobody says, with its numbers as
//! they are said, and with its words as a task spells them.

mod learn;
mod notations;
mod numbers;
mod pieces;
mod respelling;
mod spelling;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub use learn::learn_spellings;
pub use numbers::NumberSpelling;
pub use pieces::Piece;
pub use respelling::{Respeller, Respelling};

use super::spelled_text::SpelledText;
use crate::japanese::pronunciation::is_spoken_symbol;
use crate::japanese::{Mark, Morpheme, SpeechRules, Token, Worker, append_word, widen};
use numbers::short_units;
use pieces::is_symbols;

/// How text is to be said and spelled.
pub struct SpokenForm {
    pub numbers: NumberSpelling,
    pub rules: SpeechRules,
    pub respeller: Respeller,
}

/// A sentence as it is said.
pub struct Rewritten<'a> {
    /// The source's words. One that a notation ends within, such as the ℃、 of 5℃、, is cut there.
    words: Vec<Cow<'a, Morpheme>>,
    /// There is none if the sentence had no word that is said.
    pub pieces: Vec<Piece>,
}

impl SpokenForm {
    /// Takes the words of a sentence, and its text for the spaces between them.
    pub fn rewrite<'a>(&self, text: &str, words: &[&'a Morpheme], worker: &mut Worker) -> Rewritten<'a> {
        let (words, mut replacements) = if self.rules.is_first() {
            (words.iter().map(|&word| Cow::Borrowed(word)).collect(), Vec::new())
        } else {
            notations::say(text, words, self.numbers, worker)
        };
        let mut rewritten = Rewritten { words, pieces: Vec::new() };
        let words = rewritten.words();
        self.respeller.add_replacements(&words, &mut replacements);
        rewritten.pieces = pieces::rewrite(&words, self.numbers, &replacements);
        rewritten
    }
}

impl Rewritten<'_> {
    /// The words that [`Piece::Kept`] refers to.
    pub fn words(&self) -> Vec<&Morpheme> {
        self.words.iter().map(|word| &**word).collect()
    }

    pub fn is_unchanged(&self) -> bool {
        self.pieces.len() == self.words.len() && self.pieces.iter().all(|piece| matches!(piece, Piece::Kept(_)))
    }

    /// The text of the sentence, in which the words that stay are as they were written.
    pub fn text(&self, written: &str) -> String {
        if self.is_unchanged() {
            return written.to_owned();
        }
        let spelled = SpelledText::new(written, &self.words());
        let characters: Vec<char> = spelled.text.chars().collect();
        let mut text = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Kept(at) => {
                    append_word(&mut text, &String::from_iter(&characters[spelled.characters(&(*at..at + 1))]))
                }
                Piece::Written(words) => text += &words.concat(),
                Piece::Symbol(symbol) => text.push(*symbol),
                Piece::Gap => {}
            }
        }
        text
    }

    /// For text that another analyser cut. Those differ on how much of a number is a word, so each number in kanji is
    /// cut as UniDic cuts it, whether it is new or was there.
    pub fn cut_numbers_alike(&mut self) {
        let mut pieces = Vec::with_capacity(self.pieces.len());
        for piece in std::mem::take(&mut self.pieces) {
            pieces.push(match &piece {
                Piece::Written(words) => Piece::Written(words.iter().flat_map(|word| short_units(word)).collect()),
                Piece::Kept(at) if self.words[*at].fields().pos_detail.starts_with('数') => {
                    match short_units(self.words[*at].surface()) {
                        units if units.len() > 1 => Piece::Written(units),
                        _ => piece,
                    }
                }
                _ => piece,
            });
        }
        self.pieces = pieces;
    }

    /// If the source was cut by the worker's analyser, a sentence with new text is cut again, so that 1月 becomes the
    /// one word 一月, as in any other text.
    pub fn morphemes(&self, may_cut: bool, worker: &mut Worker) -> Vec<Token> {
        if may_cut && self.pieces.iter().any(|piece| matches!(piece, Piece::Written(_))) {
            return worker.cut_marked(&self.characters());
        }
        let mut tokens = Vec::new();
        for piece in &self.pieces {
            match piece {
                Piece::Kept(at) => tokens.push(Cow::Owned(self.words[*at].clone().into_owned())),
                Piece::Written(words) => {
                    tokens.extend(worker.tag(&words.iter().map(String::as_str).collect::<Vec<_>>()))
                }
                Piece::Symbol(symbol) => tokens.extend(worker.cut(&widen(*symbol).to_string())),
                Piece::Gap => {}
            }
        }
        tokens
    }

    fn characters(&self) -> Vec<(char, Mark)> {
        const SPACE: (char, Mark) = (' ', Mark::None);
        let mut characters = Vec::new();
        for piece in &self.pieces {
            match piece {
                Piece::Kept(at) => {
                    let word = &*self.words[*at];
                    characters.extend(for_analyzer(word.surface()).map(|c| (c, word.mark())));
                    if word.mark().is_disfluent() || is_symbols(word) || word.surface().is_ascii() {
                        characters.push(SPACE);
                    }
                }
                Piece::Written(words) => {
                    for (index, word) in words.iter().enumerate() {
                        // The digits of a telephone number are said one by one, so each is a word.
                        if index > 0 && word.is_ascii() && words[index - 1].is_ascii() {
                            characters.push(SPACE);
                        }
                        characters.extend(for_analyzer(word).map(|c| (c, Mark::None)));
                    }
                }
                Piece::Symbol(symbol) => characters.extend([(widen(*symbol), Mark::None), SPACE]),
                Piece::Gap => characters.push(SPACE),
            }
        }
        characters
    }
}

/// IPADIC knows ％ in full width only.
fn for_analyzer(word: &str) -> impl Iterator<Item = char> {
    let is_said = is_spoken_symbol(word);
    word.chars().map(move |c| if is_said { widen(c) } else { c })
}
