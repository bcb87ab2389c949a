//! Reads a corpus file as a stream of documents and sentences.

mod analysed;
mod conllu;
mod csj;
mod csj_tags;
mod delimited;
mod detect;
mod fields;
mod jsonl;
mod lattice;
mod options;
mod plain;
mod split;
mod subtitles;
mod table;
mod utterances;

use serde_json::{Map, Value};

pub(super) use delimited::split_cells;
pub use detect::detect_format;
pub use options::{Documents, Format, ReadOptions};
pub use utterances::{Transcribed, read_utterances};

use super::decode::{Input, Lines};
use super::sentence::{Given, RawSentence};
use super::words::is_blank;
use crate::error::Result;

/// The name of the analyser that cuts raw text.
pub const BUILT_IN_ANALYZER: &str = "ipadic";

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
    pub encoding: &'static str,
    /// The field or column that held the text.
    pub field: Option<String>,
    /// What cut the words; models should not combine text cut in different ways.
    pub analyzer: String,
    pub skipped_lines: u64,
    pub warnings: Vec<String>,
}

type Metadata = Map<String, Value>;

/// What every format's reader works with.
struct Reader<'a> {
    lines: Lines,
    options: &'a ReadOptions,
    found: &'a mut dyn FnMut(Event) -> Result<()>,
    /// That of the current document.
    metadata: Metadata,
    field: Option<String>,
    analyzer: &'static str,
    /// Warnings that are given once for a file, and already have been.
    warned: Vec<&'static str>,
}

impl Reader<'_> {
    fn sentence(&mut self, sentence: RawSentence) -> Result<()> {
        (self.found)(Event::Sentence(if self.options.reanalyze { sentence.uncut() } else { sentence }))
    }

    fn running_text(&mut self, number: u64, text: &str) -> Result<()> {
        if csj_tags::has_filler_tag(text) {
            self.warn_once(number, csj_tags::READ_AS_TEXT);
        }
        let sentences = text.lines().flat_map(split::split_sentences).filter(|sentence| !is_blank(sentence));
        sentences.into_iter().try_for_each(|sentence| self.sentence(RawSentence::new(sentence, Given::Nothing)))
    }

    fn document(&mut self, number: u64, metadata: Metadata) -> Result<()> {
        if metadata.contains_key("pseudo_count") {
            self.warn_once(number, "pseudo-counts are kept as metadata, but each imported sentence counts once");
        }
        let text = (!metadata.is_empty()).then(|| Value::Object(metadata.clone()).to_string());
        self.metadata = metadata;
        (self.found)(Event::Document { metadata: text })
    }

    /// Records in a row that share their metadata are one document.
    fn record(&mut self, number: u64, metadata: Metadata) -> Result<()> {
        if metadata == self.metadata { Ok(()) } else { self.document(number, metadata) }
    }

    fn warn_once(&mut self, number: u64, message: &'static str) {
        if !self.warned.contains(&message) {
            self.warned.push(message);
            self.lines.warn(number, message);
        }
    }
}

fn configured(input: &Input, options: &ReadOptions) -> Input {
    Input { encoding: options.encoding.clone(), skip_bad_lines: options.skip_bad_lines, ..input.clone() }
}

pub fn read_corpus(
    input: &Input,
    options: &ReadOptions,
    found: &mut dyn FnMut(Event) -> Result<()>,
) -> Result<ReadReport> {
    let format = detect_format(input, options)?;
    let lines = Lines::open(&configured(input, options))?;
    let mut reader = Reader {
        lines,
        options,
        found,
        metadata: Metadata::new(),
        field: None,
        analyzer: BUILT_IN_ANALYZER,
        warned: Vec::new(),
    };
    match format {
        Format::Text | Format::Lines | Format::Tokens => plain::read(&mut reader, format)?,
        Format::Csj => csj::read(&mut reader)?,
        Format::Mecab | Format::Chasen | Format::Cabocha | Format::Knp => lattice::read(&mut reader, format)?,
        Format::Conllu => conllu::read(&mut reader)?,
        Format::Jsonl => jsonl::read(&mut reader)?,
        Format::Csv | Format::Tsv => table::read(&mut reader, format, &detect::sample(input, options)?)?,
        Format::Srt | Format::Vtt => subtitles::read(&mut reader)?,
    }
    let Reader { mut lines, field, analyzer, .. } = reader;
    let analyzer = if options.reanalyze { BUILT_IN_ANALYZER } else { analyzer }.to_owned();
    Ok(ReadReport {
        format,
        encoding: lines.encoding_name(),
        field,
        analyzer,
        skipped_lines: lines.skipped,
        warnings: lines.take_warnings(),
    })
}
