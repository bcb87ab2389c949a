//! Copies a corpus in the form in which it would be said.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::spelled_text::SpelledText;
use crate::augment::spoken::{NumberSpelling, Piece, morphemes, rewrite};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{Analysis, append_word};
use crate::japanese::{Analyzer, Morpheme};
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive, with_user_entries};
use crate::workspace::train::units::is_built_in;
use crate::workspace::{Job, Operation};

/// Copy a corpus without the symbols that nobody says, and with its numbers in one spelling.
///
/// Pauses become 、 and 。, and sentences of nothing but symbols are left out.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateSpoken {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// How to write numbers
    #[arg(long, value_enum, default_value_t, value_name = "SPELLING")]
    pub numbers: NumberSpelling,
}

impl GenerateSpoken {
    /// Writes numbers in kanji.
    pub fn new(name: impl Into<String>, from: impl Into<String>) -> Self {
        GenerateSpoken { name: name.into(), from: from.into(), numbers: NumberSpelling::default() }
    }

    /// The text of a rewritten sentence, in which the words that stay are as they were written.
    pub(crate) fn text(pieces: &[Piece], written: &str, words: &[&Morpheme]) -> String {
        if is_unchanged(pieces, words) {
            return written.to_owned();
        }
        let spelled = SpelledText::new(written, words);
        let characters: Vec<char> = spelled.text.chars().collect();
        let mut text = String::new();
        for piece in pieces {
            match piece {
                Piece::Kept(at) => {
                    append_word(&mut text, &String::from_iter(&characters[spelled.characters(&(*at..at + 1))]))
                }
                Piece::Number(number) => text += number,
                Piece::Symbol(symbol) => text.push(*symbol),
                Piece::Gap => {}
            }
        }
        text
    }
}

fn is_unchanged(pieces: &[Piece], words: &[&Morpheme]) -> bool {
    pieces.len() == words.len() && pieces.iter().all(|piece| matches!(piece, Piece::Kept(_)))
}

struct Rewriting {
    numbers: NumberSpelling,
    analyzer: Analyzer,
}

impl Derivation for Rewriting {
    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        let Original { sentence, words, analyzer, .. } = *original;
        let pieces = rewrite(words, self.numbers);
        if pieces.is_empty() {
            return None;
        }
        if is_unchanged(&pieces, words) {
            return Some(original.copy());
        }
        let tokens = morphemes(&pieces, words, is_built_in(analyzer), &mut self.analyzer.worker());
        Some(Analysis::new(GenerateSpoken::text(&pieces, &sentence.text, words), tokens, None))
    }
}

impl Operation for GenerateSpoken {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate spoken";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        let user_entries = job.user_entries_of(std::slice::from_ref(&source))?;
        let plan =
            Plan { settings: user_entries.as_ref().map(Digest::of), ..Plan::sentences(&self.name, &source, "spoken") };
        let rewriting =
            Rewriting { numbers: self.numbers, analyzer: with_user_entries(job.analyzer(), user_entries.as_deref())? };
        derive(job, &source, &job.define_generated(self, &plan)?, &rewriting)
    }
}
