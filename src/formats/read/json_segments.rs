//! Hands the texts of some JSON to the reader. A recogniser's get the usual names for times and speakers.

use std::collections::HashMap;

use serde_json::Value;

use super::Reader;
use super::json_layout::Unit;
use super::json_walk::{Record, TIMESTAMP};
use super::subtitles::{self, Cue};
use crate::error::Result;
use crate::formats::conventions::{Container, Convention, END, Metadata, SPEAKER, START, seconds};
use crate::formats::decode::MAX_LINE_BYTES;
use crate::japanese::append_word;

/// A pause between words that ends an utterance.
const PAUSE_SECONDS: f64 = 0.5;

const MILLISECOND: f64 = 1e-3;

/// Azure counts in these.
const TICK: f64 = 1e-7;

/// Each service's keys, with the seconds in its unit.
const STARTS: [(&str, f64); 6] = [
    ("start_time", 1.0),
    ("startTime", 1.0),
    ("tStartMs", MILLISECOND),
    ("offsetMilliseconds", MILLISECOND),
    ("offsetInTicks", TICK),
    ("Offset", TICK),
];
const ENDS: [(&str, f64); 4] = [("end_time", 1.0), ("endTime", 1.0), ("resultEndTime", 1.0), ("resultEndOffset", 1.0)];
const DURATIONS: [(&str, f64); 4] = [
    ("dDurationMs", MILLISECOND),
    ("durationMilliseconds", MILLISECOND),
    ("durationInTicks", TICK),
    ("Duration", TICK),
];
const SPEAKERS: [&str; 3] = ["speaker_label", "speaker_id", "speakerTag"];

/// Azure has each phrase in four spellings.
const OTHER_SPELLINGS: [&str; 6] = ["lexical", "itn", "maskedITN", "Lexical", "ITN", "MaskedITN"];

const BROKEN_CHARACTER: &str = "the recogniser has cut a character in two here, and its pieces are left out";

pub struct Segments {
    unit: Unit,
    /// The words or pieces so far of an utterance.
    open: Option<Record>,
    /// The channel on which each text was first heard at each start.
    channels: HashMap<(u64, String), Value>,
}

impl Segments {
    pub fn new(unit: Unit, reader: &mut Reader<'_>) -> Segments {
        match unit {
            Unit::Record => {}
            Unit::Segment | Unit::Word => reader.speech.container = Container::Segments,
            Unit::Caption => reader.speech.container = Container::Subtitles,
        }
        Segments { unit, open: None, channels: HashMap::new() }
    }

    pub fn is_recognised(&self) -> bool {
        self.unit != Unit::Record
    }

    pub fn take(&mut self, reader: &mut Reader<'_>, mut record: Record) -> Result<()> {
        if self.unit == Unit::Record {
            return give(reader, record);
        }
        rename_notes(&mut record.metadata);
        if record.text.contains(char::REPLACEMENT_CHARACTER) {
            reader.out.warn_once(record.line, BROKEN_CHARACTER);
            record.text.retain(|c| c != char::REPLACEMENT_CHARACTER);
        }
        if self.unit == Unit::Segment {
            if reader.options.conventions_in_force().allows(Convention::Rolling) && self.is_echo(&record) {
                reader.speech.leave_out(Convention::Rolling, &record.text);
                return Ok(());
            }
            return give(reader, record);
        }
        match &mut self.open {
            Some(open) if goes_on(self.unit, open, &record) => {
                append_word(&mut open.text, &record.text);
                if let Some(end) = record.metadata.remove(END) {
                    open.metadata.insert(END.to_owned(), end);
                }
            }
            _ => {
                self.finish(reader)?;
                self.open = Some(record);
            }
        }
        Ok(())
    }

    /// Azure recognises each channel of a stereo recording, even if both have the same sound.
    fn is_echo(&mut self, record: &Record) -> bool {
        let (Some(channel), Some(start)) = (record.metadata.get("channel"), time(&record.metadata, START)) else {
            return false;
        };
        self.channels.entry((start.to_bits(), record.text.clone())).or_insert_with(|| channel.clone()) != channel
    }

    /// Gives the utterance that is being joined.
    pub fn finish(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let Some(Record { line, text, mut metadata, .. }) = self.open.take() else { return Ok(()) };
        if text.trim().is_empty() {
            return Ok(());
        }
        if self.unit == Unit::Caption {
            let lines = text.lines().map(str::to_owned).collect();
            let cue = Cue { line, start: time(&metadata, START), end: time(&metadata, END), speaker: None, lines };
            return subtitles::emit(reader, cue);
        }
        metadata.retain(|key, _| [START, END, SPEAKER].contains(&key.as_str()));
        reader.turn(line, metadata, &text)
    }
}

fn give(reader: &mut Reader<'_>, record: Record) -> Result<()> {
    if !record.is_turn {
        reader.record(record.line, record.metadata)?;
        return reader.cell(record.line, &record.text);
    }
    if record.begins_talk {
        reader.document(record.line, Metadata::new())?;
    }
    reader.turn(record.line, record.metadata, &record.text)
}

fn goes_on(unit: Unit, open: &Record, next: &Record) -> bool {
    if open.text.len() > MAX_LINE_BYTES {
        return false;
    }
    if unit == Unit::Caption {
        // Each event has its own array of pieces.
        return !next.begins_talk;
    }
    let pause = time(&next.metadata, START).zip(time(&open.metadata, END)).map_or(0.0, |(start, end)| start - end);
    let is_other_speaker =
        next.metadata.get(SPEAKER).is_some_and(|speaker| open.metadata.get(SPEAKER) != Some(speaker));
    pause.abs() < PAUSE_SECONDS && !is_other_speaker && !open.text.ends_with(['。', '？', '！'])
}

/// A number, or text such as `1.5` and `1.500s`.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| seconds(value.as_str()?))
}

fn time(metadata: &Metadata, key: &str) -> Option<f64> {
    number(metadata.get(key)?)
}

fn take_time(metadata: &mut Metadata, keys: &[(&str, f64)]) -> Option<f64> {
    let (key, time) = keys.iter().find_map(|&(key, unit)| Some((key, time(metadata, key)? * unit)))?;
    metadata.shift_remove(key);
    Some(time)
}

fn rename_notes(metadata: &mut Metadata) {
    let mut start = take_time(metadata, &STARTS);
    let mut end = take_time(metadata, &ENDS);
    if let Some(start) = start
        && let Some(duration) = take_time(metadata, &DURATIONS)
    {
        end = Some(start + duration);
    }
    if let Some(Value::Array(range)) = metadata.get(TIMESTAMP) {
        start = range.first().and_then(number);
        end = range.get(1).and_then(number);
        metadata.shift_remove(TIMESTAMP);
    }
    // whisper.cpp gives milliseconds, and the same again as clock times.
    if let Some(Value::Object(offsets)) = metadata.get("offsets") {
        start = time(offsets, "from").map(|from| from * MILLISECOND);
        end = time(offsets, "to").map(|to| to * MILLISECOND);
        metadata.retain(|key, _| key != "offsets" && key != "timestamps");
    }
    for (key, time) in [(START, start), (END, end)] {
        if let Some(time) = time {
            metadata.entry(key).or_insert(((time * 1000.0).round() / 1000.0).into());
        }
    }
    if let Some(speaker) = SPEAKERS.iter().find_map(|key| metadata.shift_remove(*key)) {
        metadata.entry(SPEAKER).or_insert(speaker);
    }
    metadata.retain(|key, _| !OTHER_SPELLINGS.contains(&key.as_str()));
}
