//! Reads count files into sorted changes, which a table can take or give up.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::count_files::{self, FRAME_MARKER};
use crate::formats::job_output::Parts;
use crate::japanese::Case;
use crate::ngram::{Gram, Vocabulary, WordId};
use crate::store::{CountTable, Interner, ObjectId, STORED_ORDER};
use crate::workspace::corpus::CountDelta;
use crate::workspace::{Job, Source};

/// Counts with fractions are kept in millionths.
pub const FRACTIONAL_DENOMINATOR: u64 = 1_000_000;

/// The memory of remembering what became of a spelling, here and in the interner.
const BYTES_PER_WORD: usize = 150;

const LINES_PER_PROGRESS: u64 = 1 << 16;

/// Why a line is refused.
type Refusal = String;

/// Count files, and how they are read.
pub struct CountFiles {
    sources: Vec<Source>,
    /// The digest of each file's bytes.
    pub digests: Vec<Digest>,
}

impl CountFiles {
    /// Records each file as an input of the run.
    pub fn open(job: &Job<'_>, paths: &[PathBuf], allow_unfinished: bool) -> Result<CountFiles> {
        let sources = Source::open_all(paths, job.db.budget, |path| {
            if path.ends_with(count_files::UNFINISHED_FOLDER) {
                job.warn(format!(
                    "{} is skipped: it holds a job's unfinished parts, so check that the job ended",
                    path.display()
                ));
            }
            count_files::is_auxiliary(path) || job.is_database(path)
        })?;
        let parts = Parts::among(sources.iter().map(|source| &*source.input.path));
        if let Some(folder) = parts.unfinished_folder().filter(|_| !allow_unfinished && job.is_asked_for()) {
            return Err(Error::input(format!(
                "{} has parts but no _SUCCESS, so its job may have failed and the counts be short; \
                 run the job again, or add --allow-unfinished",
                folder.display()
            )));
        }
        for (folder, number) in parts.gaps() {
            job.warn(format!("{} lacks part {number}; unless that was empty, the counts are short", folder.display()));
        }
        let digests = sources.iter().map(|source| job.record_file(source)).collect::<Result<_>>()?;
        Ok(CountFiles { sources, digests })
    }

    pub fn read_into(&self, batch: &mut Batch<'_>, encoding: Option<&str>, skip_bad_lines: bool) -> Result<()> {
        let job = batch.job;
        let progress = job.progress("Reading counts", self.sources.iter().map(Source::bytes).sum());
        for source in &self.sources {
            let input = Input { encoding: encoding.map(String::from), skip_bad_lines, ..source.input.clone() };
            job.warn_all(count_files::read(&input, |words, count| {
                if batch.lines.is_multiple_of(LINES_PER_PROGRESS) {
                    progress.advance(input.bytes_read.swap(0, Ordering::Relaxed) as usize);
                }
                batch.line(words, count)
            })?);
        }
        if batch.kept == 0 {
            return Err(Error::input(format!(
                "none of the {} lines is an n-gram to keep, so the corpus would be empty; check the files and --vocab",
                batch.lines
            )));
        }
        Ok(())
    }
}

/// The counts of some files.
pub struct Batch<'a> {
    job: &'a Job<'a>,
    /// Only n-grams of its words are kept.
    vocabulary: Option<Vocabulary>,
    interner: Interner<'a>,
    /// Each spelling met lately, with its id if it is wanted.
    known: FxHashMap<Box<str>, Option<WordId>>,
    changes: CountDelta,
    frame_total: f64,
    /// The stored count of one occurrence.
    pub denominator: u64,
    pub lines: u64,
    pub kept: u64,
    /// How many of the kept lines are case frames.
    pub frames: u64,
    /// The sum of the counts of each order, kept or not.
    pub totals: [f64; STORED_ORDER],
    /// Covers the lines, in whatever order and files they come.
    pub digest: Digest,
}

impl<'a> Batch<'a> {
    pub fn new(job: &'a Job<'a>, vocabulary: Option<Vocabulary>, denominator: u64) -> Self {
        Batch {
            job,
            vocabulary,
            interner: Interner::new(&job.db),
            known: FxHashMap::default(),
            changes: CountDelta::new(job.db.budget),
            frame_total: 0.0,
            denominator,
            lines: 0,
            kept: 0,
            frames: 0,
            totals: Default::default(),
            digest: Digest::EMPTY,
        }
    }

    fn line(&mut self, words: &str, count: f64) -> Result<Result<(), Refusal>> {
        self.lines += 1;
        self.digest += Digest(count.to_bits()).with_bytes(words);
        let order = words.split_ascii_whitespace().count();
        if order == 4 && words.split_ascii_whitespace().next() == Some(FRAME_MARKER) {
            return self.frame(words, count);
        }
        let Some(total) = self.totals.get_mut(order.wrapping_sub(1)) else {
            self.job.warn(format!("n-grams longer than {STORED_ORDER} words are left out"));
            return Ok(Ok(()));
        };
        *total += count;
        let mut ids = [WordId::UNKNOWN; STORED_ORDER];
        for (slot, word) in ids.iter_mut().zip(words.split_ascii_whitespace()) {
            match self.wanted_id(word)? {
                Ok(Some(id)) => *slot = id,
                unwanted => return Ok(unwanted.map(drop)),
            }
        }
        let ids = &ids[..order];
        if ids[1..].contains(&WordId::START) || ids[..order - 1].contains(&WordId::END) {
            self.job.warn("n-grams that cross a sentence boundary are left out".to_owned());
            return Ok(Ok(()));
        }
        self.keep(CountTable::NGRAMS[order - 1], Gram::of(ids), count).map(Ok)
    }

    /// A verb's base form need be no word of the text, so the vocabulary does not apply.
    fn frame(&mut self, line: &str, count: f64) -> Result<Result<(), Refusal>> {
        let (noun, case, verb) = match parse_frame(line) {
            Ok(frame) => frame,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let key = Gram::of(&[WordId(case as u32), self.interner.word(&noun)?, self.interner.word(&verb)?]);
        self.frames += 1;
        self.frame_total += count;
        self.keep(CountTable::Frames, key, count).map(Ok)
    }

    fn keep(&mut self, table: CountTable, key: Gram, count: f64) -> Result<()> {
        if self.denominator == 1 && count.fract() != 0.0 {
            self.changes.scale(FRACTIONAL_DENOMINATOR as i64)?;
            self.denominator = FRACTIONAL_DENOMINATOR;
        }
        require_storable(self.totals.into_iter().fold(self.frame_total, f64::max), self.denominator)?;
        let stored = (count * self.denominator as f64).round() as i64;
        self.kept += 1;
        self.changes.add(table, key, stored);
        Ok(())
    }

    fn wanted_id(&mut self, spelling: &str) -> Result<Result<Option<WordId>, Refusal>> {
        if let Some(&id) = self.known.get(spelling) {
            return Ok(Ok(id));
        }
        let word = match count_files::word(spelling) {
            Ok(word) => word.filter(|word| self.vocabulary.as_ref().is_none_or(|vocabulary| vocabulary.contains(word))),
            Err(cause) => return Ok(Err(cause)),
        };
        if self.known.len() * BYTES_PER_WORD >= self.job.db.budget.for_remembering() {
            self.known.clear();
            self.interner = Interner::new(&self.job.db);
        }
        let id = word.map(|word| self.interner.word(&word)).transpose()?;
        self.known.insert(spelling.into(), id);
        Ok(Ok(id))
    }

    /// Adds the counts to a table, or with a `sign` of −1 takes them from it. An order that the table is not
    /// given is summed from the order above: every n-gram is the end of a longer one, or else begins a sentence.
    pub fn apply(&mut self, corpus: ObjectId, sign: i64, is_given: [bool; STORED_ORDER]) -> Result<()> {
        self.job.stage("Storing counts");
        for table in CountTable::ALL.into_iter().rev() {
            let n = table.key_length();
            let lacking = match table {
                CountTable::Trigrams | CountTable::Bigrams if !is_given[n - 2] => Some(CountTable::NGRAMS[n - 2]),
                _ => None,
            };
            self.changes.take(table)?.in_batches(|counts| {
                if let Some(lower) = lacking {
                    for &(gram, count) in counts {
                        self.changes.add(lower, gram.suffix(n), count);
                        if gram.first(n) == WordId::START {
                            self.changes.add(lower, gram.context(), count);
                        }
                    }
                }
                let signed: Vec<(Gram, i64)> = counts.iter().map(|&(key, count)| (key, sign * count)).collect();
                self.job.db.change_counts(corpus, table, &signed)
            })?;
        }
        Ok(())
    }
}

fn parse_frame(line: &str) -> Result<(String, Case, String), Refusal> {
    let fields: Vec<&str> = line.split_ascii_whitespace().collect();
    let word = |text: &str| count_files::word(text)?.ok_or_else(|| "a case frame needs a noun and a verb".to_owned());
    let case = fields[2].parse().map_err(|remedy| format!("{} is no case; {remedy}", fields[2]))?;
    Ok((word(fields[1])?, case, word(fields[3])?))
}

pub fn require_storable(total: f64, denominator: u64) -> Result<()> {
    if total * denominator as f64 >= i64::MAX as f64 / 2.0 {
        return Err(Error::input("the counts add up to more than can be stored; scale them down"));
    }
    Ok(())
}
