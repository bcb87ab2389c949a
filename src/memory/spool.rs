//! Writes runs of sorted entries to a temporary file, in blocks that each begin with their length.

use std::fs::File;
use std::io::Write;
use std::marker::PhantomData;
use std::ops::Range;

use super::packing::{PADDING, Packed};
use super::temporary::{temp_fault, temp_file};
use crate::error::{Error, Result};

/// A reader holds one block of each run.
const BLOCK_BYTES: usize = 32 << 10;

/// The runs that a [`Spool`] has written.
#[derive(Default)]
pub(super) struct Runs {
    /// Made for the first block.
    pub file: Option<File>,
    /// The bytes of each.
    pub ranges: Vec<Range<u64>>,
}

/// Writing seems never to fail, so that callers' loops stay plain: the first failure is kept for the end.
pub struct Spool<K, V> {
    runs: Runs,
    block: Vec<u8>,
    written: u64,
    failure: Option<Error>,
    entries: PhantomData<(K, V)>,
}

impl<K, V> Default for Spool<K, V> {
    fn default() -> Self {
        Spool { runs: Runs::default(), block: Vec::new(), written: 0, failure: None, entries: PhantomData }
    }
}

impl<K: Packed, V: Packed> Spool<K, V> {
    /// Within a run, keys must not fall.
    #[inline]
    pub fn push(&mut self, key: K, value: V) {
        (key, value).pack(&mut self.block);
        if self.block.len() >= BLOCK_BYTES {
            self.end_block();
        }
    }

    /// Lets the keys begin again.
    pub fn end_run(&mut self) {
        self.end_block();
        let start = self.runs.ranges.last().map_or(0, |run| run.end);
        if self.written > start {
            self.runs.ranges.push(start..self.written);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.written == 0 && self.block.is_empty() && self.failure.is_none()
    }

    fn end_block(&mut self) {
        if !self.block.is_empty() && self.failure.is_none() {
            self.failure = self.write_block().err();
        }
        self.block.clear();
    }

    fn write_block(&mut self) -> Result<()> {
        let file = match &mut self.runs.file {
            Some(file) => file,
            None => self.runs.file.insert(temp_file()?),
        };
        self.block.extend([0; PADDING]);
        let length = (self.block.len() as u32).to_le_bytes();
        self.block.splice(..0, length);
        file.write_all(&self.block).map_err(temp_fault)?;
        self.written += self.block.len() as u64;
        Ok(())
    }

    pub(super) fn into_runs(mut self) -> Result<Runs> {
        self.end_run();
        match self.failure {
            Some(failure) => Err(failure),
            None => Ok(self.runs),
        }
    }
}
