//! Splits bytes into lines at LF, CRLF or CR, and decodes each.

use std::fmt::Display;
use std::io::BufRead;

use encoding_rs::{Encoding, UTF_8};

use super::bytes::{self, Bytes};
use super::{Footprint, Holding, Input, encoding};
use crate::error::{Error, Result};

/// About five million Japanese characters.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// A line of JSON or XML that is longer than this may be given in pieces.
const PIECE_BYTES: usize = 1 << 20;

/// Further warnings about one file are only counted.
const MOST_WARNINGS: usize = 50;

/// The lines of a text file, and what is wrong with them.
pub struct Lines {
    bytes: Bytes,
    name: String,
    /// Unknown while every line has been plain ASCII, which all the candidates agree on.
    encoding: Option<&'static Encoding>,
    encoding_was_given: bool,
    skip_bad_lines: bool,
    accepts_split_characters: bool,
    /// Whether the file has shown itself to be whisper.cpp's, and may do so.
    splits_characters: bool,
    number: u64,
    after_carriage_return: bool,
    breaks_markup: bool,
    /// Whether the line that was given last goes on.
    is_piece: bool,
    raw: Vec<u8>,
    held: Holding,
    text: String,
    warnings: Vec<String>,
    unlisted_warnings: usize,
    pub skipped: u64,
}

impl Lines {
    pub fn open(input: &Input) -> Result<Lines> {
        let unknown = |label: &String| {
            Error::usage(format!(
                "{label} is no encoding; use utf-8, utf-16le, utf-16be, shift_jis, euc-jp or iso-2022-jp"
            ))
        };
        let given = input
            .encoding
            .as_ref()
            .map(|label| encoding::for_label(label).ok_or_else(|| unknown(label)))
            .transpose()?;
        let (bytes, encoding) = bytes::open(input, given)?;
        Ok(Lines::over(bytes, input, encoding, given))
    }

    /// Has no lines, and only gathers the warnings about a file that is not text.
    pub fn none(input: &Input) -> Lines {
        Lines::over(Bytes::new(Box::new(std::io::empty())), input, None, None)
    }

    fn over(
        bytes: Bytes,
        input: &Input,
        encoding: Option<&'static Encoding>,
        given: Option<&'static Encoding>,
    ) -> Lines {
        Lines {
            bytes,
            name: input.name.clone(),
            encoding,
            encoding_was_given: given.is_some(),
            skip_bad_lines: input.skip_bad_lines,
            accepts_split_characters: input.accepts_split_characters && given.is_none_or(|given| given == UTF_8),
            splits_characters: false,
            number: 0,
            after_carriage_return: false,
            breaks_markup: false,
            is_piece: false,
            raw: Vec::new(),
            held: Holding::new(input, Footprint::LINE),
            text: String::new(),
            warnings: Vec::new(),
            unlisted_warnings: 0,
            skipped: 0,
        }
    }

    /// The next line and its number, without its line ending.
    pub fn next(&mut self) -> Result<Option<(u64, &str)>> {
        while self.read_raw()? {
            self.held.replace(self.number, self.raw.len())?;
            match self.decode() {
                // Files that were joined have a byte-order mark at each seam.
                Ok(()) => return Ok(Some((self.number, self.text.trim_start_matches('\u{FEFF}')))),
                Err(cause) => self.reject(self.number, cause)?,
            }
        }
        Ok(None)
    }

    /// As [`Lines::next`], for readers that also warn while they hold the line.
    pub fn next_owned(&mut self) -> Result<Option<(u64, String)>> {
        Ok(self.next()?.map(|(number, line)| (number, line.to_owned())))
    }

    /// Frees the room of a long line that the caller has copied.
    pub fn release(&mut self) {
        self.raw = Vec::new();
        self.text = String::new();
    }

    /// Gives a long line of JSON or XML in pieces, so that it may have any length.
    pub fn break_long_markup(&mut self) {
        self.breaks_markup = true;
    }

    pub fn is_piece(&self) -> bool {
        self.is_piece
    }

    /// Takes over what another reading of the same file has found.
    pub fn absorb(&mut self, other: Lines) {
        self.encoding = other.encoding;
        self.skipped += other.skipped;
        self.warnings.extend(other.warnings);
        self.unlisted_warnings += other.unlisted_warnings;
    }

    fn read_raw(&mut self) -> Result<bool> {
        self.raw.clear();
        let goes_on = std::mem::take(&mut self.is_piece);
        self.number += u64::from(!goes_on);
        loop {
            let buffer = self
                .bytes
                .fill_buf()
                .map_err(|error| Error::at_line(&self.name, self.number, bytes::unreadable(&error)))?;
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.bytes.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            // Neither byte is ever the second of a character in Shift_JIS or EUC-JP.
            if self.breaks_markup
                && self.raw.len() >= PIECE_BYTES
                && (goes_on || self.raw.trim_ascii_start().first().is_some_and(|first| b"[{<\"".contains(first)))
                && let Some(last) = memchr::memchr2(b',', b'>', &buffer[..length])
            {
                self.raw.extend_from_slice(&buffer[..=last]);
                self.bytes.consume(last + 1);
                self.is_piece = true;
                return Ok(true);
            }
            if self.raw.len() + length > MAX_LINE_BYTES {
                return Err(self.fault(
                    self.number,
                    format!(
                        "the line is over the limit of {} MiB; put each sentence on a line of its own",
                        MAX_LINE_BYTES >> 20
                    ),
                ));
            }
            self.raw.extend_from_slice(&buffer[..length]);
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.bytes.consume(length + usize::from(end.is_some()));
            if end.is_some() || length == 0 {
                return Ok(end.is_some() || !self.raw.is_empty());
            }
        }
    }

    fn decode(&mut self) -> Result<(), String> {
        if self.accepts_split_characters && self.number <= 2 && begins_whisper_cpp(&self.raw) {
            self.splits_characters = true;
        }
        if self.splits_characters {
            self.text = String::from_utf8_lossy(&self.raw).into_owned();
            return Ok(());
        }
        if self.encoding.is_none() && (!self.raw.is_ascii() || encoding::has_jis_escape(&self.raw)) {
            let detected = encoding::detect(&self.raw, self.bytes.fill_buf().unwrap_or_default());
            self.encoding = Some(detected.ok_or(
                "these bytes are not Japanese in UTF-8, Shift_JIS or EUC-JP; \
                 give the file's --encoding, or save it as UTF-8",
            )?);
        }
        let named = self.encoding.unwrap_or(UTF_8);
        // UTF-16 has become UTF-8 by now.
        let encoding = named.output_encoding();
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&self.raw);
        let doubted = decoded.is_none() || !self.encoding_was_given;
        if let Some(other) = doubted.then(|| encoding::stray(&self.raw, encoding, decoded.as_deref())).flatten() {
            let other = other.name();
            let named = named.name();
            return Err(format!(
                "this line is in {other}, but the file is read as {named}; \
                 save all of it in one encoding, or add --skip-bad-lines"
            ));
        }
        let decoded = decoded.ok_or_else(|| {
            format!(
                "this line has bytes that are not valid {}; \
                 mend it, give the file's --encoding, or add --skip-bad-lines",
                named.name()
            )
        })?;
        self.text.clear();
        self.text.push_str(&decoded);
        Ok(())
    }

    pub fn encoding_name(&self) -> &'static str {
        self.encoding.unwrap_or(UTF_8).name()
    }

    pub fn fault(&self, line: u64, cause: impl Display) -> Error {
        Error::at_line(&self.name, line, cause)
    }

    /// Fails over a line that cannot be used, or counts it if the user asked to skip such lines.
    pub fn reject(&mut self, line: u64, cause: impl Display) -> Result<()> {
        if !self.skip_bad_lines {
            return Err(self.fault(line, cause));
        }
        self.skipped += 1;
        let cause = cause.to_string();
        self.warn(line, format_args!("skipped: {}", cause.split("; ").next().unwrap_or_default()));
        Ok(())
    }

    pub fn warn(&mut self, line: u64, message: impl Display) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(self.fault(line, message).to_string());
        } else {
            self.unlisted_warnings += 1;
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let name = &self.name;
        let unlisted = self.unlisted_warnings;
        let skipped = self.skipped;
        if unlisted > 0 {
            self.warnings.push(format!("{name}: {unlisted} more warnings are not shown"));
        }
        if skipped > 0 {
            self.warnings.push(format!("{name}: {skipped} bad line(s) were skipped"));
        }
        std::mem::take(&mut self.warnings)
    }
}

/// Its JSON opens with this key.
fn begins_whisper_cpp(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    line.strip_prefix(b"{").unwrap_or(line).trim_ascii_start().starts_with(b"\"systeminfo\"")
}

/// Whether the first line that is not ASCII is UTF-8.
pub fn is_plainly_utf8(input: &Input) -> bool {
    let Ok(mut lines) = Lines::open(&Input::new(&input.path)) else { return false };
    while lines.encoding.is_none() && matches!(lines.next(), Ok(Some(_))) {}
    lines.encoding == Some(UTF_8)
}
