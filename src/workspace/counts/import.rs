//! Imports count files.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{CountWriter, CountsDetails};
use crate::error::{Error, Result};
use crate::formats::{Input, count_files};
use crate::ngram::{Vocabulary, WordId};
use crate::store::{Content, CorpusKind, CorpusShape, Kind, Link, Object, STORED_ORDER};
use crate::workspace::{Job, Operation, Source};

/// Counts with fractions are kept in millionths.
const FRACTIONAL_UNIT: u64 = 1_000_000;

/// Bounds the memory of remembering what became of each word.
const MOST_WORDS_REMEMBERED: usize = 1 << 20;

const LINES_PER_PROGRESS: u64 = 1 << 16;

/// Imports `w1 w2 w3<TAB>count` files, in any order and of any size, as a corpus of counts.
///
/// It can be a source of `lm build`, and the outside table of `generate topic`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ImportCounts {
    /// The new corpus
    pub name: String,
    /// Files, or folders as Google's Web N-gram, Spark and Hadoop lay them out
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Keep only n-grams of this vocabulary's words; the totals still count all
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// The files' encoding, such as euc-jp [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
    /// Count and pass over lines that cannot be read, instead of stopping
    #[arg(long)]
    pub skip_bad_lines: bool,
    /// Replace what was imported under this name from other files
    #[arg(long)]
    #[serde(default)]
    pub replace: bool,
}

impl ImportCounts {
    /// Keeps every n-gram up to order 3.
    pub fn new(name: impl Into<String>, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        ImportCounts {
            name: name.into(),
            paths: paths.into_iter().map(Into::into).collect(),
            vocab: None,
            encoding: None,
            skip_bad_lines: false,
            replace: false,
        }
    }
}

/// What [`ImportCounts`] reports.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CountsImported {
    /// The new corpus.
    pub name: String,
    /// How many lines were read.
    pub lines: u64,
    /// How many of them were kept.
    pub kept: u64,
    /// The sum of the counts of each order, kept or not.
    pub totals: [f64; STORED_ORDER],
}

impl Operation for ImportCounts {
    type Output = CountsImported;
    const COMMAND: &'static str = "counts import";

    fn perform(&self, job: &Job<'_>) -> Result<CountsImported> {
        let sources = Source::open_all(&self.paths, |path| {
            if path.ends_with(count_files::UNFINISHED_FOLDER) {
                job.warn(format!(
                    "{} is skipped: it holds a job's unfinished parts, so check that the job ended",
                    path.display()
                ));
            }
            count_files::is_auxiliary(path) || job.is_database(path)
        })?;
        let files = sources.iter().map(|source| job.record_file(source)).collect::<Result<Vec<_>>>()?;
        if !self.replace {
            job.require_nothing_lost(Kind::Corpus, &self.name, Self::COMMAND, &files)?;
        }
        let (vocab, vocabulary) = job.vocabulary(self.vocab.as_deref())?.unzip();
        let corpus = job.define_empty(
            self,
            Kind::Corpus,
            &self.name,
            &vocab.iter().map(|vocab| (vocab, Link::Learned)).collect::<Vec<_>>(),
        )?;
        let mut stream = Stream {
            job,
            corpus: &corpus,
            writer: CountWriter::new(job, &corpus),
            vocabulary,
            known: FxHashMap::default(),
            unit: 1,
            report: CountsImported::default(),
        };

        let bytes = sources.iter().map(Source::bytes).sum();
        let progress = job.progress("Reading counts", bytes);
        for source in &sources {
            let input =
                Input { encoding: self.encoding.clone(), skip_bad_lines: self.skip_bad_lines, ..source.input.clone() };
            job.warn_all(count_files::read(&input, |words, count| {
                if stream.report.lines.is_multiple_of(LINES_PER_PROGRESS) {
                    progress.advance(input.bytes_read.swap(0, Ordering::Relaxed) as usize);
                }
                stream.line(words, count)
            })?);
        }
        let Stream { mut writer, unit, report, .. } = stream;
        if report.kept == 0 {
            return Err(Error::input(format!(
                "none of the {} lines is an n-gram to keep, so the corpus would be empty; check the files and --vocab",
                report.lines
            )));
        }
        job.stage("Storing counts");
        writer.flush()?;
        job.db.derive_missing_orders(corpus.id)?;
        job.db.create_corpus(
            corpus.id,
            &CorpusShape { kind: CorpusKind::Counts, content: Content::Counts, method: None, source: None, unit },
        )?;
        job.db.save_details(corpus.id, &CountsDetails { totals: Some(report.totals) })?;
        job.finish(&corpus, writer.finish()?)?;
        Ok(CountsImported { name: self.name.clone(), ..report })
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.paths.iter_mut().collect()
    }
}

struct Stream<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    writer: CountWriter<'a>,
    vocabulary: Option<Vocabulary>,
    /// Each spelling met lately, with its id if it is wanted.
    known: FxHashMap<Box<str>, Option<WordId>>,
    unit: u64,
    report: CountsImported,
}

impl Stream<'_> {
    fn line(&mut self, words: &str, count: f64) -> Result<Result<(), String>> {
        self.report.lines += 1;
        let order = words.split_ascii_whitespace().count();
        let Some(total) = self.report.totals.get_mut(order.wrapping_sub(1)) else {
            self.job.warn(format!("n-grams longer than {STORED_ORDER} words are left out"));
            return Ok(Ok(()));
        };
        *total += count;
        let mut ids = [WordId::UNKNOWN; STORED_ORDER];
        for (slot, word) in ids.iter_mut().zip(words.split_ascii_whitespace()) {
            match self.id(word)? {
                Ok(Some(id)) => *slot = id,
                unwanted => return Ok(unwanted.map(drop)),
            }
        }
        let ids = &ids[..order];
        if ids[1..].contains(&WordId::START) || ids[..order - 1].contains(&WordId::END) {
            self.job.warn("n-grams that cross a sentence boundary are left out".to_owned());
            return Ok(Ok(()));
        }
        if self.unit == 1 && count.fract() != 0.0 {
            self.writer.flush()?;
            self.job.db.scale_counts(self.corpus.id, FRACTIONAL_UNIT)?;
            self.unit = FRACTIONAL_UNIT;
        }
        if self.report.totals[order - 1] * self.unit as f64 >= i64::MAX as f64 / 2.0 {
            return Err(Error::input("the counts add up to more than can be stored; scale them down"));
        }
        self.report.kept += 1;
        self.writer.add(ids, (count * self.unit as f64).round() as i64).map(Ok)
    }

    fn id(&mut self, spelling: &str) -> Result<Result<Option<WordId>, String>> {
        if let Some(&id) = self.known.get(spelling) {
            return Ok(Ok(id));
        }
        let word = match count_files::word(spelling) {
            Ok(word) => word.filter(|word| self.vocabulary.as_ref().is_none_or(|vocabulary| vocabulary.contains(word))),
            Err(cause) => return Ok(Err(cause)),
        };
        let id = word.map(|word| self.writer.word(&word)).transpose()?;
        if self.known.len() == MOST_WORDS_REMEMBERED {
            self.known.clear();
        }
        self.known.insert(spelling.into(), id);
        Ok(Ok(id))
    }
}
