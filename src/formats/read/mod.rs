//! Reads a corpus file as a stream of documents and sentences.
//!
//! A container's reader hands lines of text to [`Reader`], which has the conventions clean them
//! (`speech`), joins those that belong together (`turns`), and cuts them into sentences.

mod analysed;
mod archive;
mod ass;
mod chat;
mod conllu;
mod csj;
mod csj_tags;
mod delimited;
mod detect;
mod docx;
mod elan;
mod fields;
mod html;
mod json;
mod json_layout;
mod json_segments;
mod json_shape;
mod json_walk;
mod jsonl;
mod lattice;
mod line_chat;
mod office;
mod options;
mod page;
mod plain;
mod speech;
mod split;
mod subtitles;
mod table;
mod textgrid;
mod tiers;
mod tokens;
mod transcript;
mod turns;
mod utterances;
mod xlsx;
mod xlsx_rows;
mod xml;
mod xml_nodes;

use std::collections::BTreeMap;

pub(super) use csj_tags::{TagReader, has_filler_tag};
pub(super) use delimited::{Record, split_cells};
pub use detect::detect_format;
pub(super) use detect::{is_cut_into_words, sample};
pub use options::{Documents, Edition, Format, ReadOptions};
pub use split::split_sentences;
pub(super) use table::TableShape;
pub use turns::{is_later_turn, without_turn_notes};
pub use utterances::marked_characters;
pub(super) use xlsx::workbook_rows;

use super::bystanders::Bystander;
use super::conventions::{Joint, Metadata, Opening, Passage, Removal};
use super::decode::{Footprint, Holding, Input, Lines};
use super::health::{Doubt, Incipit};
use super::sentence::{Given, RawSentence};
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::pronunciation::Reading;
use crate::japanese::{Analyzer, Worker};
use speech::Speech;

/// The name of the analyser that cuts raw text.
pub const BUILT_IN_ANALYZER: &str = "ipadic";

/// One thing found in a file.
#[derive(Debug)]
pub enum Event {
    /// The following sentences belong to a new document, numbered within its file. Sentences
    /// before the first of these belong to the document that is the file itself.
    Document {
        metadata: Option<Metadata>,
    },
    Sentence(RawSentence),
    /// A line as the conventions left it, in place of its sentences, if the options ask for lines.
    Line(Passage),
}

/// How a file was read.
#[derive(Clone, Debug)]
pub struct ReadReport {
    pub format: Format,
    pub encoding: &'static str,
    /// The field, column or tiers that held the text.
    pub field: Option<String>,
    /// What cut the words; models should not combine text cut in different ways.
    pub analyzer: String,
    pub skipped_lines: u64,
    pub removed: Vec<Removal>,
    /// The digest of its first letters, by which other copies of its text are known.
    pub incipit: Option<Digest>,
    /// How many files were read from it, if it is an archive.
    pub members: Option<u64>,
    /// The files in an archive that were passed over.
    pub bystanders: Vec<(Bystander, String)>,
    pub warnings: Vec<String>,
    pub doubts: Vec<Doubt>,
}

/// Where sentences go.
struct Output<'a> {
    lines: Lines,
    options: &'a ReadOptions,
    /// For telling names from other words, and its own cuts from other tools'.
    analyzer: &'a Analyzer,
    worker: Worker,
    found: &'a mut dyn FnMut(Event) -> Result<()>,
    incipit: Incipit,
    /// The sentence that is about to be cut into words.
    held: Holding,
    /// Warnings that are given once for a file, and already have been.
    warned: Vec<&'static str>,
    /// How the utterances that are on their way were said, by the line on which each begins.
    readings: BTreeMap<u64, Vec<Reading>>,
}

impl Output<'_> {
    fn document(&mut self, metadata: Option<Metadata>) -> Result<()> {
        let Some(metadata) = metadata else { return Ok(()) };
        (self.found)(Event::Document { metadata: Some(metadata).filter(|metadata| !metadata.is_empty()) })
    }

    fn sentence(&mut self, sentence: RawSentence) -> Result<()> {
        self.incipit.add(&sentence.text);
        let mut sentence = if self.options.reanalyze { sentence.uncut() } else { sentence };
        // The sentence itself says how it is cut, so that it is cut alike when it is analysed again without its file.
        if matches!(sentence.given, Given::Nothing)
            && self.options.edition.knows_meetings()
            && self.worker.misses_fillers(&sentence.text)
        {
            sentence.given = Given::Spoken;
        }
        (self.found)(Event::Sentence(sentence))
    }

    fn warn_once(&mut self, number: u64, message: &'static str) {
        if !self.warned.contains(&message) {
            self.warned.push(message);
            self.lines.warn(number, message);
        }
    }
}

/// What every container's reader works with.
struct Reader<'a> {
    out: Output<'a>,
    input: Input,
    options: &'a ReadOptions,
    speech: Speech,
    /// That of the container's current document.
    metadata: Metadata,
    field: Option<String>,
    analyzer: &'static str,
    /// Sentences of an analyser's that have no tags to tell it by.
    untagged: tokens::Tokens,
}

impl Reader<'_> {
    fn lines(&mut self) -> &mut Lines {
        &mut self.out.lines
    }

    fn passage(&mut self, passage: Passage) -> Result<()> {
        self.speech.push(passage, &mut self.out)
    }

    /// The text of a cell or a field, which may have several lines.
    fn cell(&mut self, number: u64, text: &str) -> Result<()> {
        self.passage(Passage::cell(number))?;
        for line in text.lines() {
            self.passage(plain::passage(number, line))?;
        }
        Ok(())
    }

    /// One of the things that are said in the current document, with who says it and when.
    fn turn(&mut self, number: u64, notes: Metadata, text: &str) -> Result<()> {
        self.passage(Passage::turn(number, notes, Joint::Breaks))?;
        self.cell(number, text)
    }

    /// A sentence that the file has cut into words, and that no convention touches.
    fn sentence(&mut self, sentence: RawSentence) -> Result<()> {
        self.speech.flush(&mut self.out)?;
        self.out.sentence(sentence)
    }

    fn document(&mut self, number: u64, metadata: Metadata) -> Result<()> {
        if metadata.contains_key("pseudo_count") {
            self.out.warn_once(number, "pseudo-counts are kept as metadata, but each imported sentence counts once");
        }
        self.metadata.clone_from(&metadata);
        let mut passage = Passage::new(number, "", Joint::Breaks);
        passage.opens = Some(Opening::Document(metadata));
        self.passage(passage)
    }

    fn doubt(&mut self, finding: String, remedy: String) {
        self.speech.doubts.push(Doubt { finding, remedy });
    }

    /// Records in a row that share their metadata are one document.
    fn record(&mut self, number: u64, metadata: Metadata) -> Result<()> {
        if metadata == self.metadata { Ok(()) } else { self.document(number, metadata) }
    }
}

fn configured(input: &Input, options: &ReadOptions) -> Input {
    Input {
        encoding: options.encoding.clone(),
        skip_bad_lines: options.skip_bad_lines,
        accepts_split_characters: options.edition.knows_meetings(),
        ..input.clone()
    }
}

/// Reads a file, or each of the files in an archive.
pub fn read_corpus(
    input: &Input,
    options: &ReadOptions,
    analyzer: &Analyzer,
    found: &mut dyn FnMut(Event) -> Result<()>,
) -> Result<ReadReport> {
    match archive::unpack(input, options.edition)? {
        Some(archive) => archive.read(|member, found| read_file(member, options, analyzer, found), found),
        None => read_file(input, options, analyzer, found),
    }
}

fn read_file(
    input: &Input,
    options: &ReadOptions,
    analyzer: &Analyzer,
    found: &mut dyn FnMut(Event) -> Result<()>,
) -> Result<ReadReport> {
    let format = detect_format(input, options)?;
    let input = configured(input, options);
    let is_office = matches!(format, Format::Docx | Format::Xlsx);
    let out = Output {
        lines: if is_office { Lines::none(&input) } else { Lines::open(&input)? },
        options,
        analyzer,
        worker: analyzer.worker(),
        found,
        incipit: Incipit::default(),
        held: Holding::new(&input, Footprint::SENTENCE),
        warned: Vec::new(),
        readings: BTreeMap::new(),
    };
    let mut reader = Reader {
        out,
        input,
        options,
        speech: Speech::new(format),
        metadata: Metadata::new(),
        field: None,
        analyzer: BUILT_IN_ANALYZER,
        untagged: Default::default(),
    };
    match format {
        Format::Text | Format::Lines | Format::Tokens => plain::read(&mut reader, format)?,
        Format::Csj => csj::read(&mut reader)?,
        Format::Mecab | Format::Sudachi | Format::Chasen | Format::Cabocha | Format::Knp => {
            lattice::read(&mut reader, format)?
        }
        Format::Conllu => conllu::read(&mut reader)?,
        Format::Json => json::read(&mut reader)?,
        Format::Jsonl => jsonl::read(&mut reader)?,
        Format::Csv | Format::Tsv => table::read(&mut reader, format)?,
        Format::Srt | Format::Vtt | Format::Sbv => subtitles::read(&mut reader)?,
        Format::Ass => ass::read(&mut reader)?,
        Format::Xml => xml::read(&mut reader)?,
        Format::Elan => elan::read(&mut reader)?,
        Format::Textgrid => textgrid::read(&mut reader)?,
        Format::Html => html::read(&mut reader)?,
        Format::Docx => docx::read(&mut reader)?,
        Format::Xlsx => xlsx::read(&mut reader)?,
        Format::Chat => chat::read(&mut reader)?,
        Format::LineChat => {
            let sample = detect::sample(&reader.input, options)?;
            line_chat::read(&mut reader, &sample)?
        }
    }
    let Reader { mut out, speech, field, analyzer, untagged, .. } = reader;
    let spoken = speech.finish(&mut out)?;
    if format.is_analysed() && !options.strip.is_empty() {
        out.lines.warn(1, "--strip is not applied to text that another tool has analysed");
    }
    let analyzer = spoken.analyzer.or_else(|| untagged.analyzer(out.analyzer)).unwrap_or(analyzer);
    let analyzer = if options.reanalyze { BUILT_IN_ANALYZER } else { analyzer };
    Ok(ReadReport {
        format: spoken.format,
        encoding: out.lines.encoding_name(),
        field,
        analyzer: analyzer.to_owned(),
        skipped_lines: out.lines.skipped,
        removed: spoken.removed,
        incipit: out.incipit.digest(),
        members: None,
        bystanders: Vec::new(),
        warnings: out.lines.take_warnings(),
        doubts: spoken.doubts,
    })
}
