//! Praat's TextGrid, in its long and short text forms. In both, only the numbers and quoted strings
//! that stand free carry anything.

use std::collections::VecDeque;

use super::Reader;
use super::tiers::{self, Interval, Tier};
use crate::error::Result;
use crate::formats::decode::{Footprint, Holding, Lines, MAX_LINE_BYTES};

const DAMAGED: &str = "the TextGrid is damaged or cut short here; save it again from Praat as a text file";

enum Token {
    Number(f64),
    Text(String),
}

struct Tokens<'a> {
    lines: &'a mut Lines,
    ready: VecDeque<Token>,
    /// A string that goes on over line ends.
    open: Option<String>,
    line: u64,
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let mut held = Holding::new(&reader.input, Footprint::ANNOTATIONS);
    let mut tokens = Tokens { lines: reader.lines(), ready: VecDeque::new(), open: None, line: 1 };
    let _file_type = tokens.text()?;
    let _class = tokens.text()?;
    let _start = tokens.number()?;
    let _end = tokens.number()?;
    let mut tiers = Vec::new();
    for _ in 0..tokens.number()? as u64 {
        let has_intervals = tokens.text()? == "IntervalTier";
        let mut tier = Tier { name: tokens.text()?, participant: None, parent: None, intervals: Vec::new() };
        let _start = tokens.number()?;
        let _end = tokens.number()?;
        for _ in 0..tokens.number()? as u64 {
            let start = Some(tokens.number()?);
            let end = if has_intervals { Some(tokens.number()?) } else { None };
            let text = tokens.text()?;
            held.add(tokens.line, text.len())?;
            tier.intervals.push(Interval { line: tokens.line, start, end, text });
        }
        held.add(tokens.line, tier.name.len())?;
        tiers.push(tier);
    }
    // A size that is too small would drop the rest in silence.
    if tokens.next()?.is_some() {
        return Err(tokens.lines.fault(tokens.line, DAMAGED));
    }
    tiers::read(reader, tiers)
}

impl Tokens<'_> {
    fn number(&mut self) -> Result<f64> {
        match self.next()? {
            Some(Token::Number(number)) => Ok(number),
            _ => Err(self.lines.fault(self.line, DAMAGED)),
        }
    }

    fn text(&mut self) -> Result<String> {
        match self.next()? {
            Some(Token::Text(text)) => Ok(text),
            _ => Err(self.lines.fault(self.line, DAMAGED)),
        }
    }

    fn next(&mut self) -> Result<Option<Token>> {
        while self.ready.is_empty()
            && let Some((number, line)) = self.lines.next_owned()?
        {
            self.line = number;
            self.scan(&line);
            if self.open.as_ref().is_some_and(|text| text.len() > MAX_LINE_BYTES) {
                return Err(self.lines.fault(number, DAMAGED));
            }
        }
        Ok(self.ready.pop_front())
    }

    fn scan(&mut self, mut line: &str) {
        loop {
            if let Some(text) = &mut self.open {
                let Some((piece, rest)) = line.split_once('"') else { return text.extend([line, "\n"]) };
                text.push_str(piece);
                line = rest;
                // A quote within a string is doubled.
                if let Some(rest) = rest.strip_prefix('"') {
                    text.push('"');
                    line = rest;
                } else {
                    self.ready.extend(self.open.take().map(Token::Text));
                }
                continue;
            }
            line = line.trim_start();
            if line.is_empty() || line.starts_with('!') {
                return;
            }
            if let Some(rest) = line.strip_prefix('"') {
                self.open = Some(String::new());
                line = rest;
                continue;
            }
            let (word, rest) = line.split_once([' ', '\t', '=']).unwrap_or((line, ""));
            if let Some(number) = word.parse().ok().filter(|number: &f64| number.is_finite()) {
                self.ready.push_back(Token::Number(number));
            }
            line = rest;
        }
    }
}
