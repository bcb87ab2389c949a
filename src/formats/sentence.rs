//! A sentence as a file gives it, and its analysis.

use crate::digest::Digest;
use crate::japanese::{Bunsetsu, CasePair, Morpheme, Token, Worker, case_pairs, parse};

/// What a file says of a sentence's words.
#[derive(Clone, Debug)]
pub enum Given {
    /// Only the text.
    Nothing,
    /// The words, folded.
    Words(Vec<String>),
}

/// A sentence with at least one word, not yet analysed.
#[derive(Clone, Debug)]
pub struct RawSentence {
    /// As it was written.
    pub text: String,
    pub given: Given,
}

/// A sentence with all that is stored of it.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub text: String,
    pub tokens: Vec<Token>,
    /// Dependencies that came with the file; our own are parsed again when wanted.
    pub given_chunks: Option<Vec<Bunsetsu>>,
    pub pairs: Vec<CasePair>,
}

impl RawSentence {
    /// Differs whenever the analysis may.
    pub fn digest(&self) -> Digest {
        let text = Digest::of(&self.text);
        match &self.given {
            Given::Nothing => text,
            Given::Words(words) => words.iter().fold(text, Digest::with_bytes),
        }
    }

    pub fn analyze(self, worker: &mut Worker) -> Analysis {
        let tokens = match &self.given {
            Given::Nothing => worker.cut(&self.text),
            Given::Words(words) => worker.tag(&words.iter().map(String::as_str).collect::<Vec<_>>()),
        };
        Analysis::new(self.text, tokens, None)
    }
}

impl Analysis {
    pub fn new(text: String, tokens: Vec<Token>, given_chunks: Option<Vec<Bunsetsu>>) -> Self {
        let mut analysis = Analysis { text, tokens, given_chunks, pairs: Vec::new() };
        let words = analysis.words();
        let pairs = case_pairs(&words, &analysis.given_chunks.clone().unwrap_or_else(|| parse(&words)));
        analysis.pairs = pairs;
        analysis
    }

    pub fn words(&self) -> Vec<&Morpheme> {
        self.tokens.iter().map(|token| &**token).collect()
    }
}
