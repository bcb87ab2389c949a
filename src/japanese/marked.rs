//! Cuts transcripts, in which fillers, fragments and uncertain words are marked.

use std::borrow::Cow;

use super::analyzer::{Token, Worker};
use super::fields::{Fields, Mark};
use super::morpheme::Morpheme;

impl Worker {
    /// Cuts folded text in which a space ends a word. Fillers and fragments are one morpheme each,
    /// and are hidden from the analyser, so that it sees the words around them as neighbours.
    pub fn cut_marked(&mut self, characters: &[(char, Mark)]) -> Vec<Token> {
        let fluent: String = characters.iter().map(|&(c, mark)| if mark.is_disfluent() { ' ' } else { c }).collect();
        let mut words = self.cut_folded(&fluent).into_iter();
        let mut tokens = Vec::new();
        let mut rest = characters;
        while let Some(&(first, mark)) = rest.first() {
            let length = if first == ' ' {
                1
            } else if mark.is_disfluent() {
                let surface: String =
                    rest.iter().take_while(|&&(c, other)| other == mark && c != ' ').map(|(c, _)| c).collect();
                tokens.push(Cow::Owned(self.marked(&surface, mark)));
                surface.chars().count()
            } else if let Some(word) = words.next() {
                tokens.push(as_transcribed(word, mark));
                tokens.last().map_or(1, |word| word.surface().chars().count())
            } else {
                break;
            };
            rest = &rest[length.min(rest.len())..];
        }
        tokens
    }
}

/// In a transcript, what is a filler is the transcriber's call and not the analyser's.
fn as_transcribed(word: Token, mark: Mark) -> Token {
    if mark == Mark::None && !word.is_filler() {
        return word;
    }
    let fields = word.fields();
    Cow::Owned(Morpheme::new(Fields { pos: if word.is_filler() { "感動詞" } else { fields.pos }, ..fields }, mark))
}
