//! Reads a corpus file as a stream of documents and sentences.

use serde::{Deserialize, Serialize};

use super::lines::{Input, Lines};
use super::sentence::{Given, RawSentence};
use super::split::split_sentences;
use crate::error::Result;
use crate::japanese::fold_text;

/// The name of the analyser that cuts raw text.
pub const BUILT_IN_ANALYZER: &str = "ipadic";

/// The layout of a corpus file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Running text, split at line ends and at 。！？ outside quotes
    Text,
    /// One sentence a line, never split further
    Lines,
    /// One sentence a line, words already cut by spaces
    Tokens,
}

/// What counts as one document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Documents {
    /// A whole file
    #[default]
    File,
    /// The text between blank lines
    Paragraph,
}

/// How to read corpus files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The files' format [default: text]
    #[arg(long, value_enum, value_name = "F")]
    pub format: Option<Format>,
    /// What counts as one document
    #[arg(long, value_enum, default_value_t)]
    pub documents: Documents,
}

/// One thing found in a file.
#[derive(Debug)]
pub enum Event {
    /// The following sentences belong to a new document, numbered within its file. Sentences
    /// before the first of these belong to the document that is the file itself.
    Document {
        metadata: Option<String>,
    },
    Sentence(RawSentence),
}

/// How a file was read.
#[derive(Clone, Debug)]
pub struct ReadReport {
    pub format: Format,
    /// What cut the words; models should not combine text cut in different ways.
    pub analyzer: String,
    pub warnings: Vec<String>,
}

pub fn read_corpus(
    input: &Input,
    options: &ReadOptions,
    found: &mut dyn FnMut(Event) -> Result<()>,
) -> Result<ReadReport> {
    let format = options.format.unwrap_or(Format::Text);
    let mut lines = Lines::open(input)?;
    let mut after_blank = true;
    while let Some((_, line)) = lines.next()? {
        let line = line.trim();
        if is_blank(line) {
            after_blank = true;
            continue;
        }
        if std::mem::take(&mut after_blank) && options.documents == Documents::Paragraph {
            found(Event::Document { metadata: None })?;
        }
        let plain = |text: &str| RawSentence { text: text.to_owned(), given: Given::Nothing };
        let sentences = match format {
            Format::Text => split_sentences(line).into_iter().filter(|text| !is_blank(text)).map(plain).collect(),
            Format::Lines => vec![plain(line)],
            Format::Tokens => Vec::from_iter(tokens(line)),
        };
        sentences.into_iter().try_for_each(|sentence| found(Event::Sentence(sentence)))?;
    }
    let analyzer = if format == Format::Tokens { "given tokens" } else { BUILT_IN_ANALYZER }.to_owned();
    Ok(ReadReport { format, analyzer, warnings: Vec::new() })
}

fn is_blank(text: &str) -> bool {
    !text.chars().any(char::is_alphanumeric) && fold_text(text).trim().is_empty()
}

fn tokens(line: &str) -> Option<RawSentence> {
    let folded = fold_text(line);
    let words: Vec<String> =
        folded.split_whitespace().filter(|word| !matches!(*word, "<s>" | "</s>")).map(String::from).collect();
    (!words.is_empty()).then(|| RawSentence { text: line.to_owned(), given: Given::Words(words) })
}
