//! Recognisers' own tokens: their files, and text cut as they cut it. Nothing is folded here.

mod byte_level;
mod characters;
mod icefall;
mod normalizer;
mod proto;
mod sentencepiece;
mod tokenizer_json;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

pub use byte_level::ByteLevelBpe;
pub use characters::{Alphabet, read_token_list};
pub use sentencepiece::SentencePiece;

use super::words::{MAX_WORD_BYTES, marker};
use crate::ngram::{MARKERS, WordId};

/// What is kept of a recogniser's file, in a database or in a compiled model.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum TokenizerSource {
    Characters,
    TokenList(Vec<String>),
    SentencePiece {
        /// The file in Base64.
        model: String,
        /// Whether a model whose pieces are icefall's letters for bytes is given text in those.
        detects_bytes: bool,
    },
    TokenizerJson(String),
}

impl TokenizerSource {
    pub fn load(&self) -> Result<Tokenizer, String> {
        Ok(match self {
            TokenizerSource::Characters => Tokenizer::Characters,
            TokenizerSource::TokenList(tokens) => Tokenizer::Alphabet(Alphabet::new(tokens)),
            TokenizerSource::SentencePiece { model, detects_bytes } => {
                let bytes = BASE64_STANDARD.decode(model).map_err(|error| error.to_string())?;
                let model = Box::new(SentencePiece::parse(&bytes)?);
                match *detects_bytes && icefall::are_bytes(model.learned_pieces()) {
                    true => Tokenizer::IcefallBytes(model),
                    false => Tokenizer::SentencePiece(model),
                }
            }
            TokenizerSource::TokenizerJson(json) => Tokenizer::ByteLevel(Box::new(ByteLevelBpe::parse(json)?)),
        })
    }
}

pub enum Tokenizer {
    /// Each character but spaces.
    Characters,
    Alphabet(Alphabet),
    SentencePiece(Box<SentencePiece>),
    /// A SentencePiece model of the letters that icefall writes for bytes.
    IcefallBytes(Box<SentencePiece>),
    ByteLevel(Box<ByteLevelBpe>),
}

impl Tokenizer {
    /// Text that the recogniser has no token for stays as it is, and is outside the inventory.
    pub fn cut(&self, text: &str) -> Vec<String> {
        let mut tokens = match self {
            Tokenizer::Characters => text.chars().filter(|&c| !is_space(c)).map(String::from).collect(),
            Tokenizer::Alphabet(alphabet) => alphabet.cut(text),
            Tokenizer::SentencePiece(model) => model.cut(text),
            Tokenizer::IcefallBytes(model) => model.cut(&icefall::spell(text)),
            Tokenizer::ByteLevel(model) => model.cut(text),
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
            Tokenizer::SentencePiece(model) | Tokenizer::IcefallBytes(model) => model.pieces().collect(),
            Tokenizer::ByteLevel(model) => model.tokens().collect(),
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
