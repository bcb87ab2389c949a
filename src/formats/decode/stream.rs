//! A file's decoded text as a stream, for the parsers of JSON and XML.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read};
use std::rc::Rc;

use super::{Input, Lines};
use crate::error::{Error, Result};

/// The line that a stream has come to, which can be seen while a parser holds the stream.
pub type LineNumber = Rc<Cell<u64>>;

/// May rewrite each piece of text, or refuse it with a cause.
type Filter = Box<dyn FnMut(&str, &mut Vec<u8>) -> Result<(), String>>;

pub struct TextStream {
    pub lines: Lines,
    pub number: LineNumber,
    filter: Option<Filter>,
    ready: Cursor<Vec<u8>>,
    /// Given again on every later read, since a parser that only looks ahead may drop it.
    failure: Option<Error>,
}

impl TextStream {
    pub fn open(input: &Input, filter: Option<Filter>) -> Result<TextStream> {
        let mut lines = Lines::open(input)?;
        lines.break_long_markup();
        Ok(TextStream { lines, number: Rc::new(Cell::new(1)), filter, ready: Cursor::default(), failure: None })
    }

    fn read_piece(&mut self) -> Result<()> {
        self.ready.set_position(0);
        let ready = self.ready.get_mut();
        ready.clear();
        let Some((number, text)) = self.lines.next()? else { return Ok(()) };
        self.number.set(number);
        match &mut self.filter {
            Some(filter) => filter(text, ready).map_err(|cause| self.lines.fault(number, cause))?,
            None => ready.extend_from_slice(text.as_bytes()),
        }
        if !self.lines.is_piece() {
            ready.push(b'\n');
        }
        Ok(())
    }
}

impl BufRead for TextStream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failure.is_none() && self.ready.fill_buf()?.is_empty() {
            self.failure = self.read_piece().err();
        }
        match &self.failure {
            Some(error) => Err(io::Error::other(error.clone())),
            None => self.ready.fill_buf(),
        }
    }

    fn consume(&mut self, amount: usize) {
        self.ready.consume(amount);
    }
}

impl Read for TextStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}

/// The stream's own error, from what a parser has made of it.
pub fn carried_error(error: &io::Error) -> Error {
    let own = error.get_ref().and_then(|inner| inner.downcast_ref::<Error>());
    own.cloned().unwrap_or_else(|| Error::input(error.to_string()))
}
