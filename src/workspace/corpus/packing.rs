//! Stores the counts of a corpus of sentences: in blocks when it is written anew, and a small change as rows.

use std::sync::mpsc::{SyncSender, sync_channel};

use super::CountDelta;
use super::ledger::Ledger;
use crate::error::Result;
use crate::ngram::Gram;
use crate::store::{Block, Corpus, CountTable, ObjectId, Packer};
use crate::workspace::Job;

/// Rows are packed once the words that have come and gone are this share of a corpus. Until then each
/// small change writes more scattered pages than the last, and each look-up has more rows to add.
const MOST_UNPACKED_SHARE: f64 = 0.04;

/// Changes of fewer words than this leave too few rows to be worth packing.
const FEWEST_WORDS_REPACKED: u64 = 100_000;

const BLOCKS_PER_PIECE: usize = 4000;
const PIECES_WAITING: usize = 8;

/// Stores the counts once the sentences have changed. Takes the corpus as it was before.
pub fn store_counts(job: &Job<'_>, corpus: &Corpus, ledger: &mut Ledger) -> Result<()> {
    if !job.db.is_loading_anew(corpus.id()) {
        job.db.end_load();
    }
    let turnover = ledger.turnover;
    let mut counts = std::mem::replace(&mut ledger.counts, CountDelta::new(job.db.budget));
    let changed_words = turnover.words_added + turnover.words_removed;
    if changed_words == 0 {
        return Ok(());
    }
    if corpus.sentences == 0 && turnover.sentences_removed == 0 {
        return pack(job, corpus.id(), counts);
    }
    // What an earlier release stored is all rows.
    let unpacked = job.db.unpacked_words(corpus.id())?.unwrap_or(corpus.words) + changed_words;
    let is_emptied = corpus.sentences + turnover.sentences_added == turnover.sentences_removed;
    if is_emptied || unpacked > FEWEST_WORDS_REPACKED.max((MOST_UNPACKED_SHARE * corpus.words as f64) as u64) {
        drop(counts);
        return repack(job, corpus.id());
    }
    counts.apply(&job.db, corpus.id())?;
    job.db.set_unpacked_words(corpus.id(), unpacked)
}

/// Counts a corpus again, which is as fast as merging its blocks with its rows would be.
pub fn repack(job: &Job<'_>, corpus: ObjectId) -> Result<()> {
    let mut counts = CountDelta::new(job.db.budget);
    job.db.for_each_frame(corpus, |key| counts.add(CountTable::Frames, key, 1))?;
    job.db.for_each_sentence(corpus, |words| counts.add_sentence(words.iter().copied(), 1))?;
    pack(job, corpus, counts)
}

/// Replaces all counts. Blocks are written while another thread makes the next ones.
fn pack(job: &Job<'_>, corpus: ObjectId, counts: CountDelta) -> Result<()> {
    job.db.delete_counts(corpus, &CountTable::ALL)?;
    let (sender, pieces) = sync_channel(PIECES_WAITING);
    let unigrams = std::thread::scope(|scope| {
        let packer = scope.spawn(move || make_blocks(counts, &sender));
        let written = pieces.into_iter().try_for_each(|piece| job.db.insert_blocks(corpus, &piece));
        let unigrams = packer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.and(unigrams)
    })?;
    job.db.end_load();
    job.db.change_counts(corpus, CountTable::Unigrams, &unigrams)?;
    job.db.set_unpacked_words(corpus, 0)
}

/// Sends the blocks, and returns the unigrams.
fn make_blocks(counts: CountDelta, sender: &SyncSender<Vec<Block>>) -> Result<Vec<(Gram, i64)>> {
    let mut packers = CountTable::ALL.map(Packer::new);
    let mut unigrams = Vec::new();
    let mut blocks = Vec::new();
    // Sending fails only after the writer has, and its error is the one that is reported.
    counts.drain(|table, key, count| {
        match table {
            CountTable::Unigrams => unigrams.push((key, count)),
            _ => packers[table as usize].push(key, count as u64, &mut blocks),
        }
        if blocks.len() >= BLOCKS_PER_PIECE {
            let _ = sender.send(std::mem::take(&mut blocks));
        }
    })?;
    for packer in &mut packers {
        packer.flush(&mut blocks);
    }
    let _ = sender.send(blocks);
    Ok(unigrams)
}
