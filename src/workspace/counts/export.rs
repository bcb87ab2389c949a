//! Writes a corpus's counts as Google's Web N-gram lays them out.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::line::write_count;
use crate::error::Result;
use crate::formats::count_files;
use crate::memory::{Reader, Sorter};
use crate::ngram::{Gram, WordId};
use crate::store::{Corpus, CountTable, Words};
use crate::workspace::files::output_folder::OutputFolder;
use crate::workspace::{Job, Workspace, require};

const FRAMES_FILE: &str = "frames/frames.gz";

/// Write a corpus's counts up to order 3 in the layout of Google's Web N-gram.
///
/// The folder 1gms has vocab.gz, vocab_cs.gz and total. 2gms and 3gms have sorted files such as 3gm-0000.gz, and an
/// index such as 3gm.idx that gives the first n-gram of each.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportCounts {
    /// The corpus
    #[arg(value_name = "CORPUS")]
    pub name: String,
    /// The folder to write into
    #[arg(long, short, value_name = "DIR")]
    pub output: PathBuf,
    /// Begin a new file after this many n-grams; Google's have 10,000,000 [default: one file for each order]
    #[arg(long, value_name = "N")]
    pub lines_per_file: Option<u64>,
    /// Also write the case frames, as frames/frames.gz
    #[arg(long)]
    pub frames: bool,
}

impl ExportCounts {
    /// Exports into a folder, which is created if need be.
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        ExportCounts { name: name.into(), output: output.into(), lines_per_file: None, frames: false }
    }
}

/// What [`ExportCounts`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CountsExported {
    /// The corpus.
    pub name: String,
    /// The folder.
    pub output: String,
    /// How many n-grams of each length were written.
    pub ngrams: Vec<u64>,
}

impl Workspace {
    /// Writes all the files or none, and removes the further files of an earlier export.
    pub fn export_counts(&self, request: &ExportCounts) -> Result<CountsExported> {
        require(request.lines_per_file != Some(0), "--lines-per-file must be at least 1")?;
        let job = Job::read(self)?;
        let words = job.db.words()?;
        let corpus = job.input_corpus(&request.name)?;
        let mut export = Export::new(&job, corpus, &words, OutputFolder::new(&request.output)?);
        let most_lines = request.lines_per_file.unwrap_or(u64::MAX);
        let ngrams = vec![
            export.unigrams()?,
            export.longer_ngrams(CountTable::Bigrams, most_lines)?,
            export.longer_ngrams(CountTable::Trigrams, most_lines)?,
        ];
        if request.frames {
            let mut frames = export.sorted(CountTable::Frames)?;
            export.write_counts(FRAMES_FILE, CountTable::Frames, &mut frames, u64::MAX)?;
        } else {
            export.outdated.push(FRAMES_FILE.to_owned());
        }
        export.folder.commit(&export.outdated)?;
        Ok(CountsExported { name: request.name.clone(), output: request.output.display().to_string(), ngrams })
    }
}

/// Here a word's id is its rank in the order of the spellings, so that grams sort as their lines do.
struct Export<'a> {
    job: &'a Job<'a>,
    corpus: Corpus,
    folder: OutputFolder,
    /// The files of an earlier export that this one has no use for. An import would count them too.
    outdated: Vec<String>,
    speller: Speller<'a>,
    /// By stored id.
    ranks: Vec<WordId>,
}

impl<'a> Export<'a> {
    fn new(job: &'a Job<'a>, corpus: Corpus, words: &'a Words, folder: OutputFolder) -> Self {
        let mut sorted: Vec<(&str, usize)> = words.iter().map(count_files::spelled).zip(0..).collect();
        sorted.sort_unstable();
        let mut ranks = vec![WordId::UNKNOWN; sorted.len()];
        for (rank, &(_, stored)) in (0..).zip(&sorted) {
            ranks[stored] = WordId(rank);
        }
        let spellings = sorted.into_iter().map(|(spelling, _)| spelling).collect();
        let speller = Speller { spellings, denominator: corpus.shape.denominator as f64 };
        Export { job, corpus, folder, outdated: Vec::new(), speller, ranks }
    }

    fn sorted(&self, table: CountTable) -> Result<Reader<Gram, i64>> {
        self.job.stage("Sorting counts");
        let rank = |word: WordId| self.ranks.get(word.index()).copied().unwrap_or(self.ranks[WordId::UNKNOWN.index()]);
        let mut sorter = Sorter::new(self.job.db.budget.for_sorting());
        self.job.db.for_each_count(self.corpus.id(), table, |key, count| {
            let ranked = match table {
                CountTable::Frames => Gram::of(&[key.first(3), rank(key.context().last()), rank(key.last())]),
                _ => key.map(table.key_length(), rank),
            };
            sorter.push(ranked, count);
            Ok(())
        })?;
        sorter.finish()?.read()
    }

    /// Here and below, returns how many there are.
    fn unigrams(&mut self) -> Result<u64> {
        let mut reader = self.sorted(CountTable::Unigrams)?;
        let mut counts = Vec::new();
        while let Some(entry) = reader.next()? {
            counts.push(entry);
        }
        let mut write_all = |name: &str, counts: &[(Gram, i64)]| {
            self.folder.write(name, |out| {
                counts.iter().try_for_each(|&entry| self.speller.line(out, CountTable::Unigrams, entry))
            })
        };
        write_all("1gms/vocab.gz", &counts)?;
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        write_all("1gms/vocab_cs.gz", &counts)?;
        let total = counts.iter().map(|&(_, count)| count).sum::<i64>() as f64 / self.speller.denominator;
        self.folder.write("1gms/total", |out| Ok(writeln!(out, "{total}")?))?;
        Ok(counts.len() as u64)
    }

    fn longer_ngrams(&mut self, table: CountTable, most_lines: u64) -> Result<u64> {
        let n = table.key_length();
        let file_name = |number: usize| format!("{n}gm-{number:04}.gz");
        let mut counts = self.sorted(table)?;
        let mut index = String::new();
        let mut written = 0;
        let mut files = 0;
        // An order without n-grams still has its first file.
        while files == 0 || counts.peek().is_some() {
            if let Some(first) = counts.peek() {
                let words: Vec<&str> = first.words(n).map(|rank| self.speller.spellings[rank.index()]).collect();
                index += &format!("{}\t{}\n", file_name(files), words.join(" "));
            }
            written += self.write_counts(&format!("{n}gms/{}", file_name(files)), table, &mut counts, most_lines)?;
            files += 1;
        }
        self.folder.write(&format!("{n}gms/{n}gm.idx"), |out| Ok(out.write_all(index.as_bytes())?))?;
        let later = (files..).map(|number| format!("{n}gms/{}", file_name(number)));
        self.outdated.extend(later.take_while(|name| self.folder.path_of(name).is_file()));
        Ok(written)
    }

    fn write_counts(
        &mut self,
        name: &str,
        table: CountTable,
        counts: &mut Reader<Gram, i64>,
        most: u64,
    ) -> Result<u64> {
        self.job.stage(&format!("Writing {name}"));
        self.folder.write(name, |out| {
            let mut written = 0;
            while written < most
                && let Some(entry) = counts.next()?
            {
                self.speller.line(out, table, entry)?;
                written += 1;
            }
            Ok(written)
        })
    }
}

struct Speller<'a> {
    /// By rank.
    spellings: Vec<&'a str>,
    /// The stored count of one occurrence.
    denominator: f64,
}

impl Speller<'_> {
    fn line(&self, out: &mut dyn Write, table: CountTable, (key, count): (Gram, i64)) -> Result<()> {
        write_count(out, table, key, count as f64 / self.denominator, |rank| self.spellings[rank.index()])
    }
}
