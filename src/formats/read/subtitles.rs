//! SubRip, WebVTT and SubViewer, without numbers and markup. The lines of a cue are joined.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::Reader;
use crate::error::Result;
use crate::formats::conventions::{Convention, END, Joint, Metadata, Passage, SPEAKER, START, seconds};
use crate::formats::decode::{Footprint, Holding};
use crate::formats::words::is_blank;
use crate::japanese::{fold_text, fold_word};

static TIMING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^ *[0-9]+:[0-9:.,]+ *--> *[0-9]").expect("a valid pattern"));

static SBV_TIMING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^[0-9]+:[0-9:]+\.[0-9]+,[0-9]+:[0-9:]+\.[0-9]+$").expect("a valid pattern"));

static VOICE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"<v(?:\.[^ <>]*)? ([^<>]+)>").expect("a valid pattern"));

/// Ruby readings, tags, and SubStation's position codes.
static MARKUP: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"<r[tp]>[^<]*(</r[tp]>)?|</?[A-Za-z0-9][^<>]*>|\{\\[^{}]*\}").expect("a valid pattern")
});

static READING_WITH_CLASS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"<rt\.[^<>]*>").expect("a valid pattern"));

static ENTITY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new("&(amp|lt|gt|quot|nbsp|lrm|rlm|#[0-9]+|#x[0-9A-Fa-f]+);").expect("a valid pattern"));

pub fn is_timing(line: &str) -> bool {
    line.contains(['>', '＞']) && TIMING.is_match(&fold_word(&fold_text(line)))
}

pub fn is_sbv_timing(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_digit()) && SBV_TIMING.is_match(line.trim())
}

pub struct Cue {
    pub line: u64,
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub speaker: Option<String>,
    pub lines: Vec<String>,
}

impl Cue {
    fn timed(line: u64, timing: &str) -> Cue {
        let timing = fold_word(&fold_text(timing)).into_owned();
        let (start, rest) = timing.split_once("-->").or_else(|| timing.split_once(',')).unwrap_or_default();
        let end = rest.split_whitespace().next().and_then(seconds);
        Cue { line, start: seconds(start), end, speaker: None, lines: Vec::new() }
    }
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let is_revised = reader.options.is_revised();
    let mut cue: Option<Cue> = None;
    // The lines since the last blank one, if that came after the cue's timing.
    let mut block: Option<Vec<String>> = None;
    let mut held = Holding::new(&reader.input, Footprint::ANNOTATIONS);
    while let Some((number, line)) = reader.lines().next_owned()? {
        held.add(number, line.len())?;
        if is_timing(&line) || (is_revised && is_sbv_timing(&line)) {
            held.clear();
            // The line before a timing is that cue's number or name.
            if let Some(block) = &mut block {
                block.pop_if(|last| is_revised || is_number(last));
            } else if let Some(cue) = &mut cue {
                cue.lines.pop_if(|last| is_number(last));
            }
            attach(block.take(), &mut cue, is_revised);
            if let Some(complete) = cue.replace(Cue::timed(number, &line)) {
                emit(reader, complete)?;
            }
        } else if is_blank(&line) {
            // YouTube begins a cue with a line that has one space.
            let is_padding =
                !line.is_empty() && block.is_none() && cue.as_ref().is_some_and(|cue| cue.lines.is_empty());
            if !is_padding {
                attach(block.replace(Vec::new()), &mut cue, is_revised);
            }
        } else if let Some(block) = &mut block {
            block.push(line);
        } else if let Some(cue) = &mut cue {
            cue.lines.push(line);
        }
    }
    attach(block, &mut cue, is_revised);
    cue.map_or(Ok(()), |last| emit(reader, last))
}

fn is_number(line: &str) -> bool {
    fold_text(line).trim().parse::<u64>().is_ok()
}

/// Text that a stray blank line has cut off from its cue still belongs to it.
fn attach(block: Option<Vec<String>>, cue: &mut Option<Cue>, is_revised: bool) {
    let (Some(block), Some(cue)) = (block, cue) else { return };
    let Some(first) = block.first() else { return };
    let is_other = ["NOTE", "STYLE", "REGION", "WEBVTT"].iter().any(|word| first.starts_with(word)) || is_number(first);
    let belongs = if is_revised { !is_other } else { cue.lines.is_empty() };
    if belongs {
        cue.lines.extend(block);
    }
}

pub fn emit(reader: &mut Reader<'_>, cue: Cue) -> Result<()> {
    let conventions = reader.options.conventions_in_force();
    let mut notes = Metadata::new();
    for (key, time) in [(START, cue.start), (END, cue.end)] {
        if let Some(time) = time.filter(|_| conventions.allows(Convention::Times)) {
            notes.insert(key.to_owned(), time.into());
        }
    }
    let keeps_speakers = conventions.allows(Convention::Speakers);
    if let Some(speaker) = cue.speaker.filter(|_| keeps_speakers) {
        notes.insert(SPEAKER.to_owned(), speaker.into());
    }
    reader.passage(Passage::turn(cue.line, notes, Joint::Apart))?;
    let mut joint = Joint::Apart;
    let lines = match reader.options.edition.knows_meetings() {
        true => cue.lines.iter().flat_map(|line| one_voice_each(line)).collect(),
        false => cue.lines,
    };
    for line in &lines {
        let plain = MARKUP.replace_all(line, "");
        let plain = ENTITY.replace_all(&plain, character);
        let mut passage = Passage::new(cue.line, plain.trim(), joint);
        // A dash begins another speaker's line.
        if let Some(rest) =
            passage.text.strip_prefix('-').filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            passage = Passage::new(cue.line, rest.trim(), Joint::Breaks);
        }
        if let Some(voice) = VOICE.captures(line).filter(|_| keeps_speakers) {
            passage.notes.insert(SPEAKER.to_owned(), voice[1].trim().into());
            passage.joint = Joint::Breaks;
        }
        if !passage.text.is_empty() {
            joint = Joint::Continues;
        }
        reader.passage(passage)?;
    }
    Ok(())
}

/// Gives each voice a line of its own, and spells its markup as [`MARKUP`] and [`ENTITY`] know it.
fn one_voice_each(line: &str) -> Vec<String> {
    let line = READING_WITH_CLASS.replace_all(line, "<rt>").replace("&apos;", "&#39;");
    let mut lines = Vec::new();
    let mut start = 0;
    for voice in VOICE.find_iter(&line).skip(1) {
        lines.push(line[start..voice.start()].to_owned());
        start = voice.start();
    }
    lines.push(line[start..].to_owned());
    lines
}

fn character(entity: &Captures<'_>) -> String {
    let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    let named = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("nbsp", ' ')]
        .into_iter()
        .find(|(name, _)| *name == &entity[1]);
    let numbered = entity[1]
        .strip_prefix('#')
        .and_then(|digits| digits.strip_prefix('x').map_or_else(|| code(digits, 10), |hex| code(hex, 16)));
    named.map(|(_, c)| c).or(numbered).into_iter().collect()
}
