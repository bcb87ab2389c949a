//! Reads files on a thread of their own, ahead of whoever compares and analyses their sentences.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{SyncSender, sync_channel};

use super::SENTENCES_PER_BATCH;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::{Event, RawSentence, ReadOptions, ReadReport, read_corpus};
use crate::japanese::Analyzer;
use crate::workspace::Source;

/// Bounds a batch of long sentences. A full batch of usual ones is a little smaller.
pub const BYTES_PER_BATCH: usize = 320 << 10;

/// Is dropped once its batch is written, which the reader of a very long sentence waits for.
pub type Receipt = SyncSender<()>;

/// One thing that was read.
pub enum Found {
    Document {
        metadata: Option<String>,
    },
    /// With the digest of all that the file says of it.
    Sentence(RawSentence, Digest),
    EndOfFile(Box<ReadReport>),
}

#[derive(Default)]
pub struct Batch {
    pub found: Vec<Found>,
    /// How far the files have been read on since the last batch.
    pub bytes_read: usize,
    pub receipt: Option<Receipt>,
    text_bytes: usize,
}

/// `built_in` tells what kind of text a file has.
pub fn read_ahead(files: &[(&Source, &ReadOptions)], built_in: &Analyzer, sender: SyncSender<Batch>) -> Result<()> {
    let send = |batch: &mut Batch| {
        let (receipt, written) = sync_channel(0);
        // The budget has room for one such sentence, and not for queues of them.
        let batch = Batch {
            receipt: Some(receipt).filter(|_| batch.text_bytes > 2 * BYTES_PER_BATCH),
            ..std::mem::take(batch)
        };
        // Only a later stage that has failed hangs up, and its error is the one that is reported.
        sender.send(batch).map_err(|_| Error::database("writing stopped"))?;
        let _ = written.recv();
        Ok(())
    };
    let mut batch = Batch::default();
    for (source, options) in files {
        let input = &source.input;
        let newly_read = || input.bytes_read.swap(0, Ordering::Relaxed) as usize;
        let report = read_corpus(input, options, built_in, &mut |event| {
            match event {
                Event::Document { metadata } => {
                    let metadata = metadata.map(|fields| serde_json::Value::Object(fields).to_string());
                    batch.found.push(Found::Document { metadata });
                }
                Event::Sentence(sentence) => {
                    batch.text_bytes += sentence.text.len();
                    let digest = sentence.digest();
                    batch.found.push(Found::Sentence(sentence, digest));
                }
                Event::Line(_) => {}
            }
            if batch.found.len() < SENTENCES_PER_BATCH && batch.text_bytes < BYTES_PER_BATCH {
                return Ok(());
            }
            batch.bytes_read += newly_read();
            send(&mut batch)
        })?;
        batch.bytes_read += newly_read();
        batch.found.push(Found::EndOfFile(Box::new(report)));
    }
    send(&mut batch)
}
