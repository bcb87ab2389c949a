//! A whole file, with the bytes of each of its characters.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Splice;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::decode::{open_unpacked, unreadable};

/// Each byte is held twice, and may be a character with its place.
const MEMORY_PER_BYTE: u64 = 12;

/// A smaller file is read under any budget.
const ALWAYS_READ_BYTES: u64 = 1 << 20;

pub struct Decoded {
    bytes: Vec<u8>,
    encoding: &'static Encoding,
    pub characters: Vec<char>,
    /// Where each character's bytes end.
    ends: Vec<u32>,
}

impl Decoded {
    pub fn read(input: &Input, encoding: &str) -> Result<Decoded> {
        let mut bytes = Vec::new();
        let most_bytes = (input.budget.available() / MEMORY_PER_BYTE).max(ALWAYS_READ_BYTES);
        let read = open_unpacked(input)?.take(most_bytes.min(u32::MAX.into())).read_to_end(&mut bytes);
        read.map_err(|error| Error::input(format!("{}: {}", input.name, unreadable(&error))))?;
        if bytes.len() as u64 == most_bytes {
            input.budget.require_or(
                format!("rewriting {}", input.name),
                (most_bytes + 1) * MEMORY_PER_BYTE,
                "split it",
            )?;
        }
        if bytes.len() == u32::MAX as usize {
            return Err(Error::input(format!("{}: the file is over the limit of 4 GB; split it", input.name)));
        }
        let encoding = Encoding::for_label(encoding.as_bytes()).unwrap_or(UTF_8);
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut characters = Vec::new();
        let mut ends = Vec::new();
        let mut decoded = String::with_capacity(32);
        for (end, byte) in (1..).zip(&bytes) {
            // The buffer has room for whatever one byte completes, so the byte is always consumed.
            let _ = decoder.decode_to_string(std::slice::from_ref(byte), &mut decoded, false);
            for character in decoded.drain(..) {
                characters.push(character);
                ends.push(end);
            }
        }
        Ok(Decoded { bytes, encoding, characters, ends })
    }

    /// The bytes of some characters.
    pub fn bytes_of(&self, characters: Range<usize>) -> Range<usize> {
        let start = characters.start.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[characters.end - 1] as usize
    }

    /// `None` if the file's encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if self.encoding == UTF_16LE {
            return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, has_errors) = self.encoding.encode(text);
        (!has_errors).then(|| bytes.into_owned())
    }

    /// Takes the splices by where they begin.
    pub(super) fn spliced(&self, splices: &BTreeMap<usize, Splice>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.bytes.len());
        let mut done = 0;
        for splice in splices.values() {
            bytes.extend(&self.bytes[done..splice.bytes.start]);
            bytes.extend(&splice.written);
            done = splice.bytes.end;
        }
        bytes.extend(&self.bytes[done..]);
        bytes
    }
}
