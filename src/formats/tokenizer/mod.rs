//! Recognisers' own tokens: their files, and text cut as they cut it. Nothing is folded here.

mod characters;
mod normalizer;
mod proto;
mod sentencepiece;

pub use characters::{Alphabet, read_token_list};
pub use sentencepiece::SentencePiece;

use super::words::{MAX_WORD_BYTES, marker};
use crate::ngram::{MARKERS, WordId};

pub enum Tokenizer {
    /// Each character but spaces.
    Characters,
    Alphabet(Alphabet),
    SentencePiece(Box<SentencePiece>),
}

impl Tokenizer {
    /// Text that the recogniser has no token for stays as it is, and is outside the inventory.
    pub fn cut(&self, text: &str) -> Vec<String> {
        let mut tokens = match self {
            Tokenizer::Characters => text.chars().filter(|&c| !is_space(c)).map(String::from).collect(),
            Tokenizer::Alphabet(alphabet) => alphabet.cut(text),
            Tokenizer::SentencePiece(model) => model.cut(text),
        };
        for token in tokens.iter_mut().filter(|token| !can_be_word(token)) {
            MARKERS[WordId::UNKNOWN.index()].clone_into(token);
        }
        tokens
    }

    /// Every token that text can give, if the recogniser's are known.
    pub fn inventory(&self) -> Option<impl Iterator<Item = &str>> {
        let tokens: Vec<&str> = match self {
            Tokenizer::Characters => return None,
            Tokenizer::Alphabet(alphabet) => alphabet.tokens().collect(),
            Tokenizer::SentencePiece(model) => model.pieces().collect(),
        };
        Some(tokens.into_iter().filter(|token| can_be_word(token)))
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

/// Whether an ARPA file can hold it.
fn can_be_word(token: &str) -> bool {
    let separates = |c: char| c == ' ' || c.is_ascii_control();
    !token.is_empty() && token.len() <= MAX_WORD_BYTES && marker(token).is_none() && !token.contains(separates)
}
