//! Transcripts: a sentence for each line, or for each unit of a `.trn` file.

use std::collections::VecDeque;
use std::sync::LazyLock;

use regex::Regex;

use super::csj_tags::{TagReader, balance};
use super::{Documents, Metadata, Reader};
use crate::error::Result;
use crate::formats::decode::MAX_LINE_BYTES;
use crate::formats::sentence::{Given, RawSentence, join_words};
use crate::japanese::fold_text;

/// How many sentences a tag may span before it is taken for a slip.
const LOOKAHEAD: usize = 100;

/// `0003 00008.805-00012.085 L:`
pub static UNIT_HEADER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^[0-9]+ +[0-9]+[.．][0-9]+[-－−][0-9]+[.．][0-9]+ +[A-Z][A-Za-z]*[:：]").expect("a valid pattern")
});

/// One sentence's worth of transcript, folded.
struct Unit {
    number: u64,
    text: String,
    balance: (usize, usize),
    /// Set if a document begins with it.
    document: Option<Metadata>,
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let (mut tags, mut waiting) = (TagReader::default(), VecDeque::<Unit>::new());
    let by_paragraph = reader.options.documents == Documents::Paragraph;
    let (mut document, mut in_units) = (by_paragraph.then(Metadata::new), false);
    while let Some((number, line)) = reader.lines.next_owned()? {
        let line = fold_text(&line);
        let line = line.trim();
        if let Some(comment) = line.strip_prefix(['%', '％']) {
            let field = comment.split_once([':', '：']).filter(|_| !in_units && waiting.is_empty());
            field.into_iter().for_each(|(key, value)| {
                drop(document.get_or_insert_default().insert(key.trim().into(), value.trim().into()))
            });
            continue;
        }
        if line.is_empty() {
            document = document.or(by_paragraph.then(Metadata::new));
            continue;
        }
        let header = UNIT_HEADER.find(line);
        in_units |= header.is_some();
        let text = &line[header.map_or(0, |header| header.end())..];
        // What follows & is the pronunciation.
        let text = if in_units {
            text.rsplit_once(['&', '＆']).map_or(text, |(written, _)| written)
        } else {
            text.split(" & ").next().unwrap_or(text)
        };
        match waiting.back_mut().filter(|_| in_units && header.is_none()) {
            Some(unit) if unit.text.len() > MAX_LINE_BYTES => {
                return Err(reader.lines.fault(number, "the unit is over the limit for a line; give it more headers"));
            }
            Some(unit) => unit.text.extend([" ", text.trim()]),
            None => {
                waiting.back_mut().into_iter().for_each(|unit| unit.balance = balance(&unit.text));
                waiting.push_back(Unit {
                    number,
                    text: text.trim().to_owned(),
                    balance: (0, 0),
                    document: document.take(),
                });
            }
        }
        // A line that leaves no tag open needs no look ahead, so long lines do not pile up.
        while waiting.len() > LOOKAHEAD || (waiting.len() > 1 && waiting[0].balance.1 == 0 && tags.is_idle()) {
            emit(reader, &mut tags, &mut waiting)?;
        }
    }
    waiting.back_mut().into_iter().for_each(|unit| unit.balance = balance(&unit.text));
    (0..waiting.len()).try_for_each(|_| emit(reader, &mut tags, &mut waiting))
}

fn emit(reader: &mut Reader<'_>, tags: &mut TagReader, waiting: &mut VecDeque<Unit>) -> Result<()> {
    let Some(Unit { number, text, document, .. }) = waiting.pop_front() else { return Ok(()) };
    document.map_or(Ok(()), |metadata| reader.document(number, metadata))?;
    let mut characters = match tags.line(number, &text) {
        Ok(characters) => characters,
        Err(cause) => return reader.lines.reject(number, cause),
    };
    tags.end_line(&mut characters, |reach| {
        let add = |(closed, open): (usize, usize), unit: &Unit| {
            (closed + unit.balance.0.saturating_sub(open), open.saturating_sub(unit.balance.0) + unit.balance.1)
        };
        waiting.iter().take(reach).fold((0, 0), add).0
    });
    tags.warnings.drain(..).for_each(|(line, message)| reader.lines.warn(line, message));
    let spoken = join_words(characters.iter().map(|(c, _)| c).collect::<String>().split(' '));
    if spoken.is_empty() { Ok(()) } else { reader.sentence(RawSentence::new(spoken, Given::Marked(characters))) }
}
