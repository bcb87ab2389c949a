//! Writes a corpus's counts as Google's Web N-gram lays them out.

use std::path::PathBuf;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::formats::count_files;
use crate::store::{CountTable, STORED_ORDER};
use crate::workspace::{Job, Workspace, write_file};

const FILES: [&str; STORED_ORDER] = ["1gms/vocab.gz", "2gms/2gm-0000.gz", "3gms/3gm-0000.gz"];

/// Writes a corpus's counts up to order 3, sorted, as 1gms/vocab.gz, 2gms/… and 3gms/….
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportCounts {
    /// The corpus
    #[arg(value_name = "CORPUS")]
    pub name: String,
    /// The folder to write into
    #[arg(long, short, value_name = "DIR")]
    pub output: PathBuf,
}

impl ExportCounts {
    /// Exports into a folder, which is created if need be.
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        ExportCounts { name: name.into(), output: output.into() }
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
    /// Holds only the n-grams of one first word in memory at a time.
    pub fn export_counts(&self, request: &ExportCounts) -> Result<CountsExported> {
        let job = Job::read(self)?;
        let (corpus, words) = (job.corpus(&request.name)?, job.db.words()?);
        let (first_words, mut ngrams) = (words.ids_in_text_order(), Vec::new());
        let progress = job.progress("Writing counts", STORED_ORDER * first_words.len());
        for ((n, table), name) in (1..).zip(CountTable::NGRAMS).zip(FILES) {
            let path = request.output.join(name);
            std::fs::create_dir_all(path.with_file_name("")).map_err(|error| Error::file(&request.output, error))?;
            ngrams.push(write_file(&path, |out| {
                let mut written = 0;
                for &first in &first_words {
                    let spelled = |(gram, count): (crate::ngram::Gram, i64)| {
                        (gram.words(n).map(|word| words.text(word)).collect(), count)
                    };
                    let mut lines: Vec<(Vec<&str>, i64)> =
                        job.db.counts_beginning_with(corpus.id(), table, first)?.into_iter().map(spelled).collect();
                    lines.sort_unstable();
                    lines.iter().try_for_each(|(words, count)| {
                        count_files::write(out, words, *count as f64 / corpus.shape.unit as f64)
                    })?;
                    written += lines.len() as u64;
                    progress.advance(1);
                }
                Ok(written)
            })?);
        }
        Ok(CountsExported { name: request.name.clone(), output: request.output.display().to_string(), ngrams })
    }
}
