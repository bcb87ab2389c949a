//! Reads a transcript as utterances: the lines, cues, rows or segments that are scored and corrected.
//!
//! The containers and conventions are those of a corpus, read by the same code. Only the files of
//! recognition tools, which no corpus comes in, have readers here.

mod first_edition;
mod gather;
mod ids;
mod julius;
mod leftovers;
mod markers;
mod options;
mod sclite;
mod words;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use ids::{recording_name, short_name};
pub use markers::without_markers;
pub use options::{Side, TranscriptOptions};
pub use words::{WordCutting, cut_text, cut_utterances};

use self::gather::Gatherer;
use super::conventions::Convention;
use super::decode::{Footprint, Holding, Input, Lines};
use super::read::{Event, Format, ReadOptions, read_corpus};
use crate::error::{Error, Result};
use crate::japanese::{Analyzer, fold_text};

/// How many lines show whether a file is a recognition tool's.
const LINES_SAMPLED: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Utterance {
    /// The line on which it begins, or on which its cue or record does.
    pub line: u64,
    /// Empty if it has none.
    pub id: String,
    pub speaker: Option<String>,
    /// What the conventions left of it, as the file spells it. It may have several lines.
    pub text: String,
}

#[derive(Debug, Default)]
pub struct Transcript {
    /// What messages call the file.
    pub name: String,
    /// Its path within an archive.
    pub member: Option<String>,
    /// `None` for the files of recognition tools.
    pub format: Option<Format>,
    /// The field or column that held the text.
    pub field: Option<String>,
    /// The names of the records' other fields.
    pub other_fields: BTreeSet<String>,
    pub utterances: Vec<Utterance>,
    pub has_ids: bool,
    /// The name of its file's encoding.
    pub encoding: &'static str,
    /// Whether lines were left out that rolling captions show again.
    pub rolls: bool,
    /// Whether its format always has spaces between words.
    pub is_cut: bool,
    pub warnings: Vec<String>,
}

impl Transcript {
    fn of_tool(input: &Input, utterances: Vec<Utterance>, is_cut: bool) -> Transcript {
        let has_ids = utterances.iter().all(|utterance| !utterance.id.is_empty());
        Transcript { name: input.name.clone(), utterances, has_ids, is_cut, ..Transcript::default() }
    }

    /// Whether each line of the file is an utterance.
    fn is_plain(&self) -> bool {
        matches!(self.format, Some(Format::Text | Format::Lines | Format::Tokens | Format::Csj))
    }
}

/// Reads files that are to be paired with each other. Each gives one transcript, or one for each file in its archive.
pub fn read_transcripts(
    inputs: &[(&Input, Side)],
    options: &TranscriptOptions,
    has_ids: bool,
    analyzer: &Analyzer,
) -> Result<Vec<Vec<Transcript>>> {
    if options.is_first_edition() {
        let transcripts = first_edition::read(inputs.iter().map(|(input, _)| *input), has_ids)?;
        return Ok(transcripts.into_iter().map(|transcript| vec![transcript]).collect());
    }
    let read = |&(input, side): &(&Input, Side)| read_file(input, side, options, None, analyzer);
    let files: Vec<Result<Vec<Transcript>>> = inputs.par_iter().map(read).collect();
    let mut files = files.into_iter().collect::<Result<Vec<_>>>()?;
    // One line is too little to tell an id by, unless the other files have ids too.
    let all_have_ids = files.iter().flatten().all(|file| file.has_ids || ids::apparent(file) > 0);
    for (file, &(input, side)) in files.iter_mut().zip(inputs) {
        let needs_ids = |transcript: &Transcript| {
            let lacks_some = transcript.utterances.iter().any(|line| line.id.is_empty() && !line.text.is_empty());
            let apparent = ids::apparent(transcript);
            transcript.is_plain() && lacks_some && (has_ids || apparent > 1 || (apparent > 0 && all_have_ids))
        };
        if file.iter().any(needs_ids) {
            *file = read_file(input, side, options, Some(ids::FIRST_WORD), analyzer)?;
        }
        for transcript in file {
            ids::settle(transcript);
            transcript.warnings.extend(leftovers::warnings(transcript));
        }
    }
    Ok(files)
}

/// `id_pattern` takes an id from each line, where the conventions would not.
fn read_file(
    input: &Input,
    side: Side,
    options: &TranscriptOptions,
    id_pattern: Option<&str>,
    analyzer: &Analyzer,
) -> Result<Vec<Transcript>> {
    let input = &Input { encoding: options.encoding.clone(), ..input.clone() };
    // A file that has no lines of text, such as an archive, is left to the corpus reader.
    let unfolded = first_lines(input, LINES_SAMPLED).unwrap_or_default();
    let mut read_options = options.for_corpus_reader(side, &unfolded);
    let sample = folded(unfolded);
    read_options.strip.extend(id_pattern.map(String::from));
    if options.format.is_none() {
        let fault = |(line, cause): (u64, &str)| Error::at_line(&input.name, line, cause);
        if julius::is_log(&sample) {
            let utterances = julius::utterances(&folded_lines(input, usize::MAX)?).map_err(fault)?;
            return Ok(vec![Transcript::of_tool(input, utterances, true)]);
        }
        match sclite::layout(&sample).map_err(fault)? {
            Some(sclite::Layout::Ctm) => {
                let utterances = sclite::recordings(&folded_lines(input, usize::MAX)?).map_err(fault)?;
                return Ok(vec![Transcript::of_tool(input, utterances, true)]);
            }
            Some(sclite::Layout::Trn) => {
                sclite::refuse_alternatives(&folded_lines(input, usize::MAX)?).map_err(fault)?;
                read_options.format = Some(Format::Text);
                read_options.strip.insert(0, sclite::TRN_ID.to_owned());
            }
            None => {}
        }
    }
    let transcripts = read_as_corpus(input, &read_options, analyzer)?;

    // The first lines do not show what an archive holds, nor the fields of nested or later records.
    if read_options.field.is_none()
        && let Some(field) = transcripts.iter().find_map(|transcript| options::overlooked_field(side, transcript))
    {
        read_options.field = Some(field);
        return read_as_corpus(input, &read_options, analyzer);
    }
    let is_trn = |file: &Transcript| matches!(sclite::layout(&file.utterances), Ok(Some(sclite::Layout::Trn)));
    if options.format.is_none() && transcripts.iter().all(|file| file.member.is_some() && is_trn(file)) {
        for file in &transcripts {
            sclite::refuse_alternatives(&file.utterances)
                .map_err(|(line, cause)| Error::at_line(&file.name, line, cause))?;
        }
        read_options.strip.insert(0, sclite::TRN_ID.to_owned());
        return read_as_corpus(input, &read_options, analyzer);
    }
    Ok(transcripts)
}

fn read_as_corpus(input: &Input, options: &ReadOptions, analyzer: &Analyzer) -> Result<Vec<Transcript>> {
    let mut gatherer = Gatherer::default();
    let mut held = Holding::new(input, Footprint::TRANSCRIPT);
    let mut line = 1;
    let report = read_corpus(input, options, analyzer, &mut |event| {
        let text_bytes = match &event {
            Event::Line(passage) => {
                line = passage.line;
                passage.text.len()
            }
            Event::Sentence(sentence) => sentence.text.len(),
            Event::Document { .. } => 0,
        };
        held.add(line, text_bytes)?;
        gatherer.take(event);
        Ok(())
    })?;
    let has_applied =
        |wanted: Convention| report.removed.iter().any(|removal| removal.convention == wanted.to_string());
    let mut transcripts = gatherer.finish(&input.name);
    for transcript in &mut transcripts {
        transcript.format = Some(report.format);
        transcript.field.clone_from(&report.field);
        transcript.encoding = report.encoding;
        transcript.is_cut = has_applied(Convention::WordTags);
        transcript.rolls = has_applied(Convention::Rolling);
    }
    let doubts = report.doubts.iter().map(|doubt| format!("{}: {}; {}", input.name, doubt.finding, doubt.remedy));
    transcripts[0].warnings = report.warnings.iter().cloned().chain(doubts).collect();
    Ok(transcripts)
}

fn folded_lines(input: &Input, limit: usize) -> Result<Vec<Utterance>> {
    first_lines(input, limit).map(folded)
}

fn folded(mut lines: Vec<Utterance>) -> Vec<Utterance> {
    for line in &mut lines {
        line.text = fold_text(&line.text).trim().to_owned();
    }
    lines
}

/// The first lines of a file, each as an utterance.
fn first_lines(input: &Input, limit: usize) -> Result<Vec<Utterance>> {
    let mut file = Lines::open(input)?;
    let mut lines = Vec::new();
    let mut held = Holding::new(input, Footprint::TRANSCRIPT);
    while lines.len() < limit
        && let Some((line, text)) = file.next()?
    {
        held.add(line, text.len())?;
        lines.push(Utterance { line, text: text.trim().to_owned(), ..Utterance::default() });
    }
    Ok(lines)
}
