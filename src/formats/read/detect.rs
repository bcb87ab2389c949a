//! Tells a file's format from its first lines and its extension.

use super::split::{is_overlong, pieces, split_sentences};
use super::table::TableShape;
use super::{Format, ReadOptions, chat, configured, csj, json, lattice, line_chat, office, subtitles};
use crate::error::{Error, Result};
use crate::formats::conventions::{Convention, has_csj_tag, is_part_of_speech};
use crate::formats::decode::{Input, Lines};
use crate::formats::words::is_blank;
use crate::japanese::{FILLER_SUFFIX, fold_text};

const LINES_SAMPLED: usize = 400;
const BYTES_SAMPLED: usize = 1 << 17;

/// Words average under two and a half characters, and bunsetsu over four.
const LONGEST_AVERAGE_WORD: f64 = 3.3;

/// The first lines of a file.
pub fn sample(input: &Input, options: &ReadOptions) -> Result<Vec<String>> {
    let mut lines = Lines::open(&Input { bytes_read: Default::default(), ..configured(input, options) })?;
    lines.break_long_markup();
    let mut sample = Vec::new();
    let mut bytes = 0;
    while sample.len() < LINES_SAMPLED
        && bytes < BYTES_SAMPLED
        && let Some((_, line)) = lines.next()?
    {
        bytes += line.len();
        if !is_blank(line) {
            sample.push(line.to_owned());
        }
    }
    Ok(sample)
}

/// The format that the options give, or else the one that the file shows.
pub fn detect_format(input: &Input, options: &ReadOptions) -> Result<Format> {
    if let Some(format) = options.format {
        return Ok(format);
    }
    let knows_meetings = options.edition.knows_meetings();
    if knows_meetings && let Some(format) = office::format_of(&input.path) {
        return Ok(format);
    }
    let lines = sample(input, options)?;
    let extension = input.extension();
    let Some(first) = lines.first().map(|line| line.trim()) else { return Ok(Format::Text) };
    if knows_meetings && let Some(format) = pages_and_chats(&lines, &extension) {
        return Ok(format);
    }
    if let Some(format) = options.is_revised().then(|| by_opening(&lines, &extension)).flatten() {
        return Ok(format);
    }
    let is_json = |line: &String| line.trim_start().starts_with("{\"") || line.trim_start().starts_with("{ \"");
    if ["jsonl", "ndjson", "json"].contains(&&*extension)
        || lines.iter().filter(|line| is_json(line)).count() * 2 > lines.len()
        || first.starts_with("[{\"")
    {
        return Ok(Format::Jsonl);
    }
    if ["<?xml", "<!doctype", "<html"].iter().any(|start| first.to_ascii_lowercase().starts_with(start)) {
        return Err(Error::at_line(
            &input.name,
            1,
            "this is HTML; extract its text first, or read it as it is with --format text",
        ));
    }
    let found = match &*extension {
        "csv" => Some(Format::Csv),
        // sclite's files have this extension too.
        "trn" if !options.is_revised() => Some(Format::Csj),
        _ => structured(&lines, options).or_else(|| table(&lines, &extension, options)),
    };
    Ok(found.unwrap_or_else(|| unstructured(&lines, options)))
}

/// The formats that came with the fourth edition.
fn pages_and_chats(lines: &[String], extension: &str) -> Option<Format> {
    let first = lines[0].trim();
    let near_top = |sign: &str| lines.iter().take(5).any(|line| line.to_ascii_lowercase().contains(sign));
    let is_html = ["html", "htm", "xhtml"].contains(&extension) || near_top("<html") || near_top("<!doctype html");
    // Teams' older transcripts have times such as 0:0:3.120, and a name below each, unlike subtitles.
    let has_bare_minutes =
        subtitles::is_timing(first) && first.split(':').nth(1).is_some_and(|minutes| minutes.len() == 1);
    if first.starts_with('<') && is_html {
        Some(Format::Html)
    } else if chat::is_transcript(lines) {
        Some(Format::Chat)
    } else if line_chat::is_history(lines) {
        Some(Format::LineChat)
    } else {
        (has_bare_minutes && extension != "srt").then_some(Format::Text)
    }
}

/// The formats that show at the very start of a file.
fn by_opening(lines: &[String], extension: &str) -> Option<Format> {
    let first = lines[0].trim();
    let near_top = |sign: &str| lines.iter().take(5).any(|line| line.contains(sign));
    let is_html = near_top("<html") || near_top("<HTML") || first.to_ascii_lowercase().starts_with("<!doctype html");
    if first.starts_with("File type") && near_top("TextGrid") {
        Some(Format::Textgrid)
    } else if first.starts_with('<') && (extension == "eaf" || near_top("ANNOTATION_DOCUMENT")) {
        Some(Format::Elan)
    } else if !is_html && (first.starts_with("<?xml") || (first.starts_with('<') && extension == "xml")) {
        Some(Format::Xml)
    } else if first == "[Script Info]" {
        Some(Format::Ass)
    } else if subtitles::is_sbv_timing(first) {
        Some(Format::Sbv)
    } else {
        json::is_document(lines, extension).then_some(Format::Json)
    }
}

/// Subtitles and analysers' output.
fn structured(lines: &[String], options: &ReadOptions) -> Option<Format> {
    let any = |test: &dyn Fn(&str) -> bool| lines.iter().any(|line| test(line));
    let body = || lines.iter().filter(|line| !line.starts_with(['#', '*', '+', '@']) && line.trim() != "EOS");
    let mostly = |test: &dyn Fn(&str) -> bool| body().filter(|line| test(line)).count() * 2 > body().count();
    let is_mecab = |line: &str| line.split('\t').nth(1).is_some_and(|features| features.matches(',').count() >= 5);
    let is_word_and_tag =
        |line: &str| line.split_once('\t').is_some_and(|(_, tag)| !tag.contains('\t') && is_part_of_speech(tag));
    let has_ends = any(&|line| line.trim() == "EOS");
    if fold_text(&lines[0]).starts_with("WEBVTT") {
        Some(Format::Vtt)
    } else if lines.iter().take(5).any(|line| subtitles::is_timing(line)) {
        Some(Format::Srt)
    } else if mostly(&|line| line.split('\t').count() == 10 && line.starts_with(|c: char| c.is_ascii_digit()))
        && any(&|line| line.starts_with("1\t"))
        && body().all(|line| line.starts_with(|c: char| c.is_ascii_digit()))
    {
        Some(Format::Conllu)
    } else if mostly(&|line| lattice::juman_fields(line).is_some()) {
        Some(Format::Knp)
    } else if any(&|line| lattice::chunk_head(line, '*').is_some()) && mostly(&|line| line.contains('\t')) {
        Some(Format::Cabocha)
    } else if options.is_revised() && has_ends && mostly(&lattice::is_sudachi) {
        Some(Format::Sudachi)
    } else if (options.is_revised() && has_ends && mostly(&is_word_and_tag))
        || (mostly(&is_mecab) && (has_ends || any(&|line| line.contains("\t助詞,"))))
    {
        Some(Format::Mecab)
    } else {
        (has_ends && mostly(&|line| line.split('\t').count() >= 4)).then_some(Format::Chasen)
    }
}

/// Text has commas too, so without the extension a CSV file must also have a header.
fn table(lines: &[String], extension: &str, options: &ReadOptions) -> Option<Format> {
    let found = TableShape::of(lines, Format::Tsv, options).ok().filter(|(shape, regular)| {
        let indented = lines.iter().all(|line| !line.trim().contains(shape.delimiter));
        *regular && !indented && (shape.delimiter == '\t' || shape.has_header() || options.header.is_some())
    });
    match found {
        _ if extension == "tsv" => Some(Format::Tsv),
        Some((shape, _)) => Some(if shape.delimiter == '\t' { Format::Tsv } else { Format::Csv }),
        None => options.field.as_ref().map(|_| Format::Csv),
    }
}

fn unstructured(lines: &[String], options: &ReadOptions) -> Format {
    // A whole book in one line is sure to have something that looks like a tag.
    if let Some(book) = lines.last().filter(|line| is_overlong(line, options.edition)) {
        let opening = &book[..book.floor_char_boundary(BYTES_SAMPLED)];
        let mut lines = lines[..lines.len() - 1].to_vec();
        lines.extend(split_sentences(opening, options.edition).into_iter().flat_map(pieces).map(String::from));
        return unstructured(&lines, options);
    }
    let tagged = lines.iter().filter(|line| has_csj_tag(&fold_text(line))).count();
    let may_be_tagged = options.conventions.as_ref().is_none_or(|conventions| conventions.allows(Convention::Csj));
    let has_units = || lines.iter().any(|line| csj::SEGMENT_HEADER.is_match(&fold_text(line)));
    if (may_be_tagged && tagged * 50 >= lines.len()) || has_units() {
        Format::Csj
    } else if is_tokens(lines) {
        Format::Tokens
    } else {
        Format::Text
    }
}

pub fn is_tokens(lines: &[impl AsRef<str>]) -> bool {
    let lines: Vec<_> = lines.iter().take(LINES_SAMPLED).map(|line| fold_text(line.as_ref())).collect();
    let words: usize = lines.iter().map(|line| line.split_whitespace().count()).sum();
    !lines.is_empty() && words >= 2 * lines.len() && is_cut_into_words(&lines)
}

/// Whether what stands between the spaces of some folded lines is as short as words are.
pub fn is_cut_into_words(lines: &[impl AsRef<str>]) -> bool {
    let words = || lines.iter().flat_map(|line| line.as_ref().split_whitespace());
    let length = |word: &str| {
        if word.is_ascii() { 1 + word.len() / 20 } else { word.trim_end_matches(FILLER_SUFFIX).chars().count() }
    };
    // Latin words have spaces in any text, so where there is Japanese, its words decide.
    let decides = |word: &&str| !word.is_ascii();
    let judged: Vec<usize> = if words().any(|word| decides(&word)) {
        words().filter(decides).map(length).collect()
    } else {
        words().map(length).collect()
    };
    judged.iter().sum::<usize>() as f64 <= LONGEST_AVERAGE_WORD * judged.len() as f64
}
