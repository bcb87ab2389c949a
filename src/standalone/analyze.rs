//! Analyses text without storing it.

use std::io::{BufWriter, Seek, Write};
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::error::Result;
use crate::formats::write::{bunsetsu_json, cabocha};
use crate::formats::{
    Analysis, Event, Format, Input, RawSentence, ReadOptions, detect_format, read_corpus, user_dictionary,
};
use crate::japanese::{Analyzer, Bunsetsu, Morpheme};
use crate::memory::{Budget, temp_fault, temp_file};
use crate::workspace::Source;
use crate::workspace::corpus::analyzer;

const SENTENCES_PER_BATCH: usize = 2048;
const BYTES_PER_BATCH: usize = 320 << 10;

/// Print morphemes and dependencies in CaboCha's lattice format. Needs no database.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct Analyze {
    /// The file; plain text is taken as one sentence a line [default: standard input]
    pub file: Option<PathBuf>,
    /// How to read it.
    #[command(flatten)]
    pub read: ReadOptions,
    /// Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary
    #[arg(long, alias = "user-dictionary", value_name = "FILE")]
    pub user_dict: Option<PathBuf>,
    #[arg(skip)]
    pub(crate) budget: Option<Budget>,
}

impl Analyze {
    /// Writes the lattices, and returns any warnings about the file.
    pub fn write_lattices(&self, out: &mut dyn Write) -> Result<Vec<String>> {
        let lattice = |analysis: &Analysis, words: &[&Morpheme], chunks: &[Bunsetsu]| {
            let mut text = String::with_capacity(analysis.text.len() * 16);
            cabocha::write_sentence(&mut text, words, chunks);
            text
        };
        self.for_each(lattice, |text| Ok(out.write_all(text.as_bytes())?))
    }

    /// Writes one JSON array with an object for each sentence, and returns any warnings.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<Vec<String>> {
        // Gathered in a file first, so that a fault late in the text leaves no half of a value.
        let mut gathered = BufWriter::new(temp_file()?);
        let mut separator = "";
        let keep =
            |sentence| write!(gathered, "{}{sentence}", std::mem::replace(&mut separator, ",\n")).map_err(temp_fault);
        let warnings = self.for_each(|analysis, words, chunks| to_json(analysis, words, chunks).to_string(), keep)?;
        let mut gathered = gathered.into_inner().map_err(|error| temp_fault(error.into_error()))?;
        gathered.rewind().map_err(temp_fault)?;
        out.write_all(b"[")?;
        std::io::copy(&mut gathered, out)?;
        out.write_all(b"]\n")?;
        Ok(warnings)
    }

    fn for_each(
        &self,
        render: impl Fn(&Analysis, &[&Morpheme], &[Bunsetsu]) -> String + Sync,
        emit: impl FnMut(String) -> Result<()>,
    ) -> Result<Vec<String>> {
        let budget = self.budget.unwrap_or_else(Budget::of_machine);
        let read_entries =
            |path: &PathBuf| user_dictionary::read(&Source::open(path, budget)?.input, self.read.edition);
        let entries = self.user_dict.as_ref().map(read_entries).transpose()?;
        let source = Source::open(self.file.as_deref().unwrap_or("-".as_ref()), budget)?;
        let analyzer = analyzer(entries.as_deref(), source.bytes())?;
        // Like CaboCha, this gives one lattice for each line unless it is told to split them.
        let detected = detect_format(&source.input, &self.read)?;
        let format = self.read.format.unwrap_or(if detected == Format::Text { Format::Lines } else { detected });
        let options = ReadOptions { format: Some(format), ..self.read.clone() };
        let rendered = |analysis: Analysis| {
            let words = analysis.words();
            render(&analysis, &words, &analysis.bunsetsu)
        };
        for_each_analysis(&source.input, &options, &analyzer, rendered, emit)
    }
}

/// Analyses and converts a file's sentences on all cores, and emits them in order. Returns any warnings.
pub(super) fn for_each_analysis<T: Send>(
    input: &Input,
    options: &ReadOptions,
    analyzer: &Analyzer,
    convert: impl Fn(Analysis) -> T + Sync,
    mut emit: impl FnMut(T) -> Result<()>,
) -> Result<Vec<String>> {
    let mut flush = |batch: Vec<RawSentence>| {
        let analyse = |worker: &mut _, sentence: RawSentence| convert(sentence.analyze(worker));
        let converted: Vec<T> =
            batch.into_par_iter().with_min_len(64).map_init(|| analyzer.worker(), analyse).collect();
        converted.into_iter().try_for_each(&mut emit)
    };
    let mut batch = Vec::new();
    let mut bytes = 0;
    // What kind of text a file has does not depend on the user's words.
    let report = read_corpus(input, options, &Analyzer::new(), &mut |event| {
        if let Event::Sentence(sentence) = event {
            bytes += sentence.text.len();
            batch.push(sentence);
        }
        if batch.len() < SENTENCES_PER_BATCH && bytes < BYTES_PER_BATCH {
            return Ok(());
        }
        bytes = 0;
        flush(std::mem::take(&mut batch))
    })?;
    flush(batch)?;
    Ok(report.warnings)
}

fn to_json(analysis: &Analysis, words: &[&Morpheme], chunks: &[Bunsetsu]) -> Value {
    let pairs = analysis.pairs.iter().map(
        |pair| json!({ "noun": words[pair.noun].surface(), "case_marker": pair.case, "verb": pair.verb_lemma(words) }),
    );
    json!({ "text": analysis.text, "bunsetsu": bunsetsu_json(words, chunks), "pairs": pairs.collect::<Value>() })
}
