//! The container of compiled files: named sections under one checksum, mapped into memory.
//!
//! A file begins with [`MAGIC`], its format, its length and the XXH3 checksum of all that follows those. Each section
//! is a name of 16 bytes padded with zeros, a length, and that many bytes. Numbers are little-endian, of 64 bits.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::error::{Error, Result};

/// The line ends show a copy that treated the file as text.
const MAGIC: [u8; 8] = *b"IIKAE\x1a\r\n";

/// Raise it when an older program would misread a new file. A new kind of section needs no new format.
const FORMAT: u64 = 1;

const HEADER_BYTES: usize = 32;
const NAME_BYTES: usize = 16;

#[derive(Default)]
pub struct CompiledFile {
    /// What messages call it.
    name: String,
    /// Several may have one name.
    sections: Vec<(String, Bytes)>,
}

impl CompiledFile {
    pub fn add(&mut self, name: &str, parts: impl IntoIterator<Item = Bytes>) {
        self.sections.extend(parts.into_iter().map(|bytes| (name.to_owned(), bytes)));
    }

    pub fn add_json(&mut self, name: &str, value: &impl Serialize) -> Result<()> {
        self.add(name, [serde_json::to_vec(value)?.into()]);
        Ok(())
    }

    /// Returns the length of the file.
    pub fn write(&self, out: &mut dyn Write) -> Result<u64> {
        let mut pieces: Vec<Bytes> = Vec::new();
        for (name, bytes) in &self.sections {
            let mut head = name.as_bytes().to_vec();
            head.resize(NAME_BYTES, 0);
            head.extend((bytes.len() as u64).to_le_bytes());
            pieces.extend([head.into(), bytes.clone()]);
        }
        let mut checksum = Xxh3::new();
        let mut length = HEADER_BYTES as u64;
        for piece in &pieces {
            checksum.update(piece);
            length += piece.len() as u64;
        }
        out.write_all(&[MAGIC, FORMAT.to_le_bytes(), length.to_le_bytes(), checksum.digest().to_le_bytes()].concat())?;
        for piece in &pieces {
            out.write_all(piece)?;
        }
        Ok(length)
    }

    /// Whether a file claims to be a compiled one, even if it was copied as text.
    pub fn is_at(path: &Path) -> bool {
        let mut start = [0; MAGIC.len() - 2];
        let is_read = path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
        is_read && MAGIC.starts_with(&start)
    }

    /// Maps a file, and verifies all of it.
    pub fn open(path: &Path) -> Result<CompiledFile> {
        let file = File::open(path).map_err(|error| Error::file(path, error))?;
        let mut opened = CompiledFile { name: path.display().to_string(), ..CompiledFile::default() };
        if !CompiledFile::is_at(path) {
            return Err(opened.fault("this is not a compiled file of iikae; `iikae lm compile` writes one"));
        }
        // SAFETY: the map is only read. iikae replaces files by renaming, which leaves a mapped one as it is, and the
        // manual asks other programs to do the same.
        let map = unsafe { memmap2::MmapOptions::new().populate().map(&file) };
        let mut rest = Bytes::from_owner(map.map_err(|error| Error::file(path, error))?);
        let length = rest.len() as u64;
        if length < HEADER_BYTES as u64 {
            return Err(opened.damage("it ends within its header"));
        }
        let header = rest.split_to(HEADER_BYTES);
        let [format, declared_length, checksum] = [8, 16, 24].map(|at| number_at(&header, at).unwrap_or_default());
        if !header.starts_with(&MAGIC) {
            return Err(opened.damage("its line ends were changed, as if it were text"));
        }
        if format > FORMAT {
            return Err(opened.fault(&format!(
                "it has format {format}, and this iikae reads up to format {FORMAT}; upgrade iikae, or compile the \
                 model again with this one"
            )));
        }
        if declared_length != length {
            return Err(opened.damage(&format!("it has {length} bytes instead of {declared_length}")));
        }
        if format == 0 || xxh3_64(&rest) != checksum {
            return Err(opened.damage("its checksum does not match"));
        }
        while !rest.is_empty() {
            let section = split_section(&mut rest).ok_or_else(|| opened.damage("a section is cut short"))?;
            opened.sections.push(section);
        }
        Ok(opened)
    }

    /// The sections that have a name, in order.
    pub fn parts(&self, name: &str) -> Vec<Bytes> {
        self.sections.iter().filter(|(own, _)| own == name).map(|(_, bytes)| bytes.clone()).collect()
    }

    /// Returns `None` if there is no such section.
    pub fn json<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let Some(bytes) = self.parts(name).pop() else { return Ok(None) };
        serde_json::from_slice(&bytes).map(Some).map_err(|error| {
            self.fault(&format!(
                "its {name} cannot be read ({error}); upgrade iikae, or compile it again with this one"
            ))
        })
    }

    pub fn fault(&self, cause: &str) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    pub fn damage(&self, finding: &str) -> Error {
        self.fault(&format!("the file is damaged, since {finding}; copy it again, or compile the model again"))
    }
}

fn number_at(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn split_section(rest: &mut Bytes) -> Option<(String, Bytes)> {
    let length = usize::try_from(number_at(rest, NAME_BYTES)?).ok()?;
    let head = rest.split_to(NAME_BYTES + 8);
    let name = String::from_utf8_lossy(&head[..NAME_BYTES]).trim_end_matches('\0').to_owned();
    (length <= rest.len()).then(|| (name, rest.split_to(length)))
}
