//! Utterances with CSJ's tags, which may close in a later one.

use std::collections::VecDeque;

use super::Output;
use super::csj_tags::{TagReader, balance, readings_in_tags};
use super::split::sentence_ends;
use super::turns::Utterance;
use crate::error::Result;
use crate::formats::conventions::{Convention, Removal};
use crate::formats::sentence::{Given, RawSentence};
use crate::japanese::{Mark, fold_text, join_words};

/// How many utterances a tag may span before it is taken for a slip.
const LOOKAHEAD: usize = 100;

struct Waiting {
    utterance: Utterance,
    /// How many earlier tags it closes, and how many of its own it leaves open.
    closes: usize,
    opens: usize,
}

pub struct Transcript {
    tags: TagReader,
    waiting: VecDeque<Waiting>,
    /// Whether an utterance is running text, rather than one sentence.
    splits: bool,
    pub removal: Removal,
}

impl Transcript {
    pub fn new(splits: bool) -> Transcript {
        Transcript {
            tags: TagReader::default(),
            waiting: VecDeque::new(),
            splits,
            removal: Removal::new(Convention::Csj),
        }
    }

    pub fn push(&mut self, mut utterance: Utterance, out: &mut Output<'_>) -> Result<()> {
        utterance.text = fold_text(&utterance.text).into_owned();
        let (closes, opens) = balance(&utterance.text);
        self.waiting.push_back(Waiting { utterance, closes, opens });
        // One that leaves no tag open needs no look ahead, so long ones do not pile up.
        while self.waiting.len() >= LOOKAHEAD
            || self.waiting.front().is_some_and(|first| first.opens == 0 && self.tags.is_idle())
        {
            self.read_first(out)?;
        }
        Ok(())
    }

    pub fn flush(&mut self, out: &mut Output<'_>) -> Result<()> {
        while !self.waiting.is_empty() {
            self.read_first(out)?;
        }
        Ok(())
    }

    fn read_first(&mut self, out: &mut Output<'_>) -> Result<()> {
        let Some(Waiting { mut utterance, .. }) = self.waiting.pop_front() else { return Ok(()) };
        out.document(utterance.document.take())?;
        let mut characters = match self.tags.line(utterance.line, &utterance.text) {
            Ok(characters) => characters,
            Err(cause) => return out.lines.reject(utterance.line, cause),
        };
        self.tags.end_line(&mut characters, |reach| closed_by(self.waiting.iter().take(reach)));
        for (line, message) in self.tags.warnings.drain(..) {
            out.lines.warn(line, message);
        }
        let kept = characters.iter().filter(|(c, _)| *c != ' ').count();
        let removed = utterance.text.chars().filter(|&c| c != ' ').count() - kept;
        self.removal.lines += u64::from(removed > 0);
        self.removal.characters += removed as u64;

        let readings = match out.readings.remove(&utterance.line) {
            Some(readings) => readings,
            None if out.options.keeps_readings() => readings_in_tags(&utterance.text),
            None => Vec::new(),
        };
        let sentences = if self.splits { sentences(&characters, out) } else { vec![characters] };
        for characters in sentences {
            let spoken = join_words(characters.iter().map(|(c, _)| c).collect::<String>().split(' '));
            if !spoken.is_empty() && utterance.is_speech(&spoken) {
                let letters = spoken.replace(' ', "");
                let own = readings.iter().filter(|reading| letters.contains(&reading.text)).cloned().collect();
                out.sentence(RawSentence::new(spoken, Given::Marked(characters, own)))?;
            }
        }
        Ok(())
    }
}

/// How many tags that are open now some utterances close.
fn closed_by<'a>(utterances: impl Iterator<Item = &'a Waiting>) -> usize {
    let mut closed = 0;
    let mut open: usize = 0;
    for waiting in utterances {
        closed += waiting.closes.saturating_sub(open);
        open = open.saturating_sub(waiting.closes) + waiting.opens;
    }
    closed
}

fn sentences(characters: &[(char, Mark)], out: &Output<'_>) -> Vec<Vec<(char, Mark)>> {
    let text: String = characters.iter().map(|(c, _)| c).collect();
    let mut sentences = Vec::new();
    let mut rest = characters;
    let mut start = 0;
    for end in sentence_ends(&text, out.options.edition) {
        let (sentence, after) = rest.split_at(text[start..end].chars().count());
        sentences.push(sentence.to_vec());
        rest = after;
        start = end;
    }
    sentences
}
