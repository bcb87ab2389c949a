//! Sentences whose words another tool has cut.

use super::{BUILT_IN_ANALYZER, Output};
use crate::error::Result;
use crate::formats::sentence::{Given, RawSentence};
use crate::formats::words::{given_word, marker};
use crate::japanese::{Analyzer, FILLER_SUFFIX, fold_text, fold_word, join_words};
use crate::ngram::WordId;

/// The name for whatever cut words that the built-in analyser would not have.
const UNKNOWN_ANALYZER: &str = "unknown tokeniser";

/// How many sentences are compared with the built-in analyser's cut.
const SENTENCES_COMPARED: usize = 200;

#[derive(Default)]
pub struct Tokens {
    compared: Vec<Vec<String>>,
}

impl Tokens {
    pub fn read(&mut self, number: u64, line: &str, out: &mut Output<'_>) -> Result<()> {
        let folded = fold_text(line);
        let pieces: Vec<&str> = folded.split_whitespace().collect();
        if pieces.len() > 2 && pieces[1..pieces.len() - 1].iter().any(|piece| is_boundary(piece)) {
            out.warn_once(
                number,
                "a sentence marker within a line is left out; put each sentence on a line of its own",
            );
        }
        match pieces.into_iter().filter_map(|piece| given_word(piece).transpose()).collect::<Result<Vec<_>, _>>() {
            Ok(words) if words.is_empty() => Ok(()),
            Ok(words) => {
                self.remember(&words);
                out.sentence(RawSentence::new(line, Given::Words(words)))
            }
            Err(cause) => out.lines.reject(number, cause),
        }
    }

    pub fn remember(&mut self, words: &[String]) {
        if self.compared.len() < SENTENCES_COMPARED {
            self.compared.push(words.to_vec());
        }
    }

    pub fn analyzer(&self, built_in: &Analyzer) -> Option<&'static str> {
        (!self.compared.is_empty()).then(|| analyzer_of(&self.compared, built_in))
    }
}

fn is_boundary(piece: &str) -> bool {
    marker(&fold_word(piece)).is_some_and(|id| id != WordId::UNKNOWN)
}

/// A line without `<s>` and `</s>` around it.
pub fn without_markers(mut line: &str) -> &str {
    if let Some((_, rest)) = line.split_once(' ').filter(|(first, _)| is_boundary(first)) {
        line = rest;
    }
    line.rsplit_once(' ').filter(|(_, last)| is_boundary(last)).map_or(line, |(rest, _)| rest)
}

/// Tokens that MeCab or iikae cut are as good as raw text, and need no warning when combined with it.
fn analyzer_of(sentences: &[Vec<String>], built_in: &Analyzer) -> &'static str {
    let mut worker = built_in.worker();
    let mut shared = 0;
    let mut total = 0;
    for sentence in sentences {
        let given: Vec<&str> =
            sentence.iter().map(String::as_str).filter(|word| !word.ends_with(FILLER_SUFFIX)).collect();
        let ends = |words: &mut dyn Iterator<Item = &str>| {
            words.scan(0, |end, word| Some(*end + word.len()).inspect(|next| *end = *next)).collect::<Vec<_>>()
        };
        let theirs = ends(&mut given.iter().copied());
        let ours = ends(&mut worker.cut(&join_words(given)).iter().map(|token| token.surface()));
        shared += 2 * ours.iter().filter(|end| theirs.binary_search(end).is_ok()).count();
        total += ours.len() + theirs.len();
    }
    if shared * 100 >= total * 98 { BUILT_IN_ANALYZER } else { UNKNOWN_ANALYZER }
}
