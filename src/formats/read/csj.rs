//! Files of CSJ: a sentence for each line, or for each segment of a `.trn` file.

use std::sync::LazyLock;

use regex::Regex;

use super::csj_tags::reading;
use super::{Documents, Reader};
use crate::error::Result;
use crate::formats::conventions::{Convention, END, Joint, Metadata, Passage, SPEAKER, START, UTTERANCE, seconds};
use crate::formats::decode::MAX_LINE_BYTES;
use crate::japanese::fold_text;

/// `0003 00008.805-00012.085 L:`
pub static SEGMENT_HEADER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^([0-9]+) +([0-9]+[.．][0-9]+)[-－−]([0-9]+[.．][0-9]+) +([A-Z][A-Za-z]*)[:：]")
        .expect("a valid pattern")
});

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let by_paragraph = reader.options.documents == Documents::Paragraph;
    let keeps_times = reader.options.conventions_in_force().allows(Convention::Times);
    let mut document = by_paragraph.then(Metadata::new);
    let mut segment: Option<Passage> = None;
    let mut in_segments = false;
    while let Some((number, line)) = reader.lines().next_owned()? {
        let line = fold_text(&line);
        let line = line.trim();
        if let Some(comment) = line.strip_prefix(['%', '％']) {
            if let Some((key, value)) = comment.split_once([':', '：']).filter(|_| segment.is_none()) {
                document.get_or_insert_default().insert(key.trim().into(), value.trim().into());
            }
            continue;
        }
        if line.is_empty() {
            document = document.or(by_paragraph.then(Metadata::new));
            continue;
        }
        let header = SEGMENT_HEADER.captures(line);
        in_segments |= header.is_some();
        let (text, said) = sides(&line[header.as_ref().map_or(0, |header| header[0].len())..], in_segments);
        let open_segment = segment.as_mut().filter(|_| in_segments && header.is_none());
        if let Some(reading) = reading(text, said).filter(|_| reader.options.keeps_readings()) {
            let first_line = open_segment.as_ref().map_or(number, |segment| segment.line);
            reader.out.readings.entry(first_line).or_default().push(reading);
        }
        if let Some(segment) = open_segment {
            if segment.text.len() > MAX_LINE_BYTES {
                return Err(reader
                    .lines()
                    .fault(number, "the unit is over the limit for a line; give it more headers"));
            }
            segment.text.extend([if segment.text.is_empty() { "" } else { " " }, text]);
            continue;
        }
        let mut next = Passage::new(number, text, Joint::Breaks);
        if let Some(header) = header.filter(|_| keeps_times) {
            next.notes = notes(&header);
        }
        if let Some(complete) = segment.replace(next) {
            reader.passage(complete)?;
        }
        if let Some(metadata) = document.take() {
            reader.document(number, metadata)?;
        }
    }
    segment.map_or(Ok(()), |last| reader.passage(last))
}

/// The text, and the pronunciation that follows any &.
fn sides(text: &str, in_segments: bool) -> (&str, &str) {
    let sides = if in_segments { text.rsplit_once(['&', '＆']) } else { text.split_once(" & ") };
    sides.map_or((text.trim(), ""), |(written, said)| (written.trim(), said))
}

/// The channel stands for the speaker.
fn notes(header: &regex::Captures<'_>) -> Metadata {
    let time = |group: usize| seconds(&header[group].replace('．', ".")).into();
    let notes = [(UTTERANCE, header[1].into()), (START, time(2)), (END, time(3)), (SPEAKER, header[4].into())];
    notes.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
