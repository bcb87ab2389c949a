//! The decoding layer that every reader shares: bytes in, numbered lines out.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result};

/// A file to read.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// What messages call it.
    pub name: String,
    /// The label of its encoding, if the user gave one.
    pub encoding: Option<String>,
    /// Grows as the file is read, for progress bars.
    pub bytes_read: Arc<AtomicU64>,
}

impl Input {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Input { name: path.display().to_string(), path, encoding: None, bytes_read: Arc::default() }
    }
}

struct Counting(File, Arc<AtomicU64>);

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let size = self.0.read(buffer)?;
        self.1.fetch_add(size as u64, Ordering::Relaxed);
        Ok(size)
    }
}

/// The lines of a text file, plain or gzip.
pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    name: String,
    number: u64,
    line: Vec<u8>,
}

impl Lines {
    pub fn open(input: &Input) -> Result<Lines> {
        let file = File::open(&input.path).map_err(|error| Error::file(&input.path, error))?;
        let mut plain = BufReader::with_capacity(1 << 16, Counting(file, input.bytes_read.clone()));
        let gzip = plain.fill_buf().map_err(|error| Error::file(&input.path, error))?.starts_with(&[0x1F, 0x8B]);
        let reader: Box<dyn BufRead + Send> = if gzip {
            Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(plain)))
        } else {
            Box::new(plain)
        };
        Ok(Lines { reader, name: input.name.clone(), number: 0, line: Vec::new() })
    }

    /// The next line and its number, without its line ending.
    pub fn next(&mut self) -> Result<Option<(u64, &str)>> {
        self.line.clear();
        self.number += 1;
        let fault = |cause: &dyn std::fmt::Display| Error::at_line(&self.name, self.number, cause);
        if self.reader.read_until(b'\n', &mut self.line).map_err(|error| fault(&error))? == 0 {
            return Ok(None);
        }
        let line = std::str::from_utf8(&self.line).map_err(|_| fault(&"this is not UTF-8; save the file as UTF-8"))?;
        Ok(Some((self.number, line.trim_start_matches('\u{FEFF}').trim_end_matches(['\n', '\r']))))
    }
}
