//! Keeps the readers that cannot stream a file within the budget.

use super::Input;
use crate::error::{Error, Result};
use crate::memory::Budget;

/// Twice the vocabulary of Google's Web N-gram, and thousands of hours of speech.
const MOST_LINES: u64 = 5_000_000;

/// This much is part of the program's own room, so a small budget never refuses a small file.
const FREE_BYTES: u64 = 16 << 20;

/// The memory that text comes to take once it is read and worked on.
#[derive(Clone, Copy)]
pub struct Footprint {
    what: &'static str,
    per_line: u64,
    per_byte: u64,
    remedy: &'static str,
}

impl Footprint {
    /// Rows of cells, and the words that are made of them.
    pub const LIST: Footprint = Footprint { what: "the list", per_line: 300, per_byte: 6, remedy: "split it" };
    /// Utterances or hypotheses, with their words and alignments.
    pub const TRANSCRIPT: Footprint =
        Footprint { what: "the transcript", per_line: 600, per_byte: 30, remedy: "split it" };
    /// Text that is only kept until it can be passed on.
    pub const ANNOTATIONS: Footprint =
        Footprint { what: "the annotated text", per_line: 200, per_byte: 3, remedy: "split it" };
    /// Morphemes, dependencies and counts, which exist for a whole sentence at once.
    pub const SENTENCE: Footprint = Footprint {
        what: "the sentence",
        per_line: 0,
        per_byte: 100,
        remedy: "end each sentence as the format requires",
    };
    /// The same, where a file gives each morpheme a line.
    pub const MORPHEMES: Footprint = Footprint { per_line: 800, per_byte: 4, ..Footprint::SENTENCE };
    /// The copies that are made of a line while it is cleaned and cut into sentences.
    pub(super) const LINE: Footprint =
        Footprint { what: "the line", per_line: 0, per_byte: 7, remedy: "put each sentence on a line of its own" };
}

/// Counts what a reader holds of a file.
pub struct Holding {
    name: String,
    budget: Budget,
    footprint: Footprint,
    lines: u64,
    bytes: u64,
}

impl Holding {
    pub fn new(input: &Input, footprint: Footprint) -> Holding {
        Holding { name: input.name.clone(), budget: input.budget, footprint, lines: 0, bytes: 0 }
    }

    /// Takes the number and the length of one more line, and fails if there is no room for it.
    pub fn add(&mut self, line: u64, text_bytes: usize) -> Result<()> {
        let Footprint { what, per_line, per_byte, remedy } = self.footprint;
        self.lines += 1;
        self.bytes += per_line + per_byte * text_bytes as u64;
        if self.lines > MOST_LINES {
            let cause = format!("{what} is over the limit of {MOST_LINES} lines; {remedy}");
            return Err(Error::at_line(&self.name, line, cause));
        }
        if self.bytes <= FREE_BYTES {
            return Ok(());
        }
        self.budget.require_or(format_args!("{}:{line}: {what}, up to here,", self.name), self.bytes, remedy)
    }

    /// As [`Holding::add`], for a line that takes the place of all before it.
    pub fn replace(&mut self, line: u64, text_bytes: usize) -> Result<()> {
        self.clear();
        self.add(line, text_bytes)
    }

    pub fn clear(&mut self) {
        self.lines = 0;
        self.bytes = 0;
    }
}
