//! `correct`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::loaded::{Correction, Corrector, Outcome, Settings};
use super::outputs::{self, Transfer};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::TranscriptOptions;
use crate::store::{CorrectionRow, Kind};
use crate::workspace::{Job, Operation, Workspace, require};

/// Correct a recogniser's transcripts with a corrector, and keep their form.
///
/// A transcript may be plain text, lines with ids, subtitles, a table or a recogniser's JSON. Ids, times, speakers,
/// punctuation and every other byte outside an edit stay as they were. No number's value is changed, and no negation.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[command(mut_arg("reference_field", |flag| flag.hide(true)))]
#[non_exhaustive]
pub struct Correct {
    /// The name of a corrector, or a file from `lm compile --corrector`, which needs no database
    pub name: String,
    /// The transcripts: files or folders; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The file to write, or the folder for several; - is standard output
    #[arg(long, short, value_name = "PATH", default_value = "-")]
    pub output: PathBuf,
    /// Make only the edits with at least this confidence, from 0 to 1 [default: the corrector's, usually 0.5]
    #[arg(long, value_name = "P")]
    pub min_confidence: Option<f64>,
    /// List the edits, and write no transcript
    #[arg(long)]
    pub dry_run: bool,
    /// Log the edits under this name, in the view `corrections`
    #[arg(long, value_name = "NAME", conflicts_with = "dry_run")]
    pub keep: Option<String>,
    /// Take the first word of each plain line for its id, even if it does not look like one
    #[arg(long)]
    pub ids: bool,
    /// How to read the files.
    #[command(flatten, next_help_heading = "Reading")]
    #[serde(flatten)]
    pub reading: TranscriptOptions,
}

/// What [`Correct`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FilesCorrected {
    /// The corrector.
    pub name: String,
    /// Each transcript, in order.
    pub files: Vec<CorrectedFile>,
}

/// What was done to one transcript.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorrectedFile {
    /// The transcript.
    pub file: String,
    /// Where the result went, unless this was a dry run.
    pub output: Option<String>,
    /// How many utterances it has.
    pub utterances: usize,
    /// How many characters they have.
    pub characters: usize,
    /// The changes, in order.
    pub edits: Vec<Correction>,
}

impl Correct {
    /// Corrects files or folders with the corrector's own least confidence, and logs nothing.
    pub fn new(
        name: impl Into<String>,
        files: impl IntoIterator<Item = impl Into<PathBuf>>,
        output: impl Into<PathBuf>,
    ) -> Self {
        Correct {
            name: name.into(),
            files: files.into_iter().map(Into::into).collect(),
            output: output.into(),
            min_confidence: None,
            dry_run: false,
            keep: None,
            ids: false,
            reading: TranscriptOptions::default(),
        }
    }

    /// Nothing is written unless every transcript could be corrected, and nothing at all in a replay.
    fn correct(&self, job: &Job<'_>, writes: bool) -> Result<FilesCorrected> {
        require(!self.files.is_empty(), "name at least one transcript")?;
        let mut warnings = Vec::new();
        let transfers = outputs::plan(&self.files, &self.output, job.db.budget, &mut warnings)?;
        job.warn_all(warnings);
        if writes {
            outputs::require_safe(&self.files, &self.output, &transfers)?;
        }
        for Transfer { source, output } in &transfers {
            job.workspace().require_other_file(output)?;
            job.record_file(source)?;
        }
        let corrector = if job.names_file(Kind::Corrector, &self.name)? {
            require(self.keep.is_none(), "--keep needs a corrector of the database; give its name")?;
            Corrector::open(&self.name)?
        } else {
            Corrector::load(job, &self.name)?
        };

        job.stage("Correcting");
        let settings = Settings {
            reading: &self.reading,
            has_ids: self.ids,
            min_confidence: self.min_confidence,
            rewrites: !self.dry_run,
        };
        let cancellation = &job.workspace().store.cancellation;
        let correct = |transfer: &Transfer| {
            cancellation.check()?;
            corrector.correct_file(&transfer.source.input, &settings)
        };
        let outcomes: Vec<Result<Outcome>> = transfers.par_iter().map(correct).collect();
        let outcomes = outcomes.into_iter().collect::<Result<Vec<_>>>()?;
        let mut files = Vec::new();
        for (Transfer { source, output }, outcome) in transfers.iter().zip(outcomes) {
            if writes {
                write(job.workspace(), output, &outcome.bytes)?;
            }
            job.warn_all(outcome.warnings);
            files.push(CorrectedFile {
                file: source.input.name.clone(),
                output: writes.then(|| output.display().to_string()),
                utterances: outcome.utterances.len(),
                characters: outcome.utterances.iter().map(|text| text.chars().count()).sum(),
                edits: outcome.edits,
            });
        }
        Ok(FilesCorrected { name: self.name.clone(), files })
    }
}

fn write(workspace: &Workspace, path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        std::fs::create_dir_all(folder).map_err(|error| Error::file(folder, error))?;
    }
    workspace.write_file(path, |out| Ok(out.write_all(bytes)?))
}

impl Workspace {
    /// Corrects transcripts without logging a run, and returns the result with what the user should know of them.
    pub fn correct(&self, request: &Correct) -> Result<(FilesCorrected, Vec<String>)> {
        require(request.keep.is_none(), "--keep logs a run; use Workspace::run")?;
        let job = Job::read(self)?;
        Ok((request.correct(&job, !request.dry_run)?, job.take_warnings()))
    }
}

impl Operation for Correct {
    type Output = FilesCorrected;
    const COMMAND: &'static str = "correct";

    fn perform(&self, job: &Job<'_>) -> Result<FilesCorrected> {
        // The log is a record of what was done, so it has no inputs that could make it stale.
        let log = self.keep.as_ref().map(|name| job.define_empty(self, Kind::Corrections, name, &[])).transpose()?;
        let corrected = self.correct(job, !self.dry_run && job.is_asked_for())?;
        let Some(log) = log else { return Ok(corrected) };
        let mut rows = Vec::new();
        let mut digest = Digest::EMPTY;
        for file in &corrected.files {
            for edit in &file.edits {
                let Correction { utterance, position, heard, written, reading, confidence, reason, .. } = edit;
                // The files' paths are left out, since the project may move.
                digest =
                    [utterance, heard, written].into_iter().fold(digest, Digest::with_bytes).with(*position as u64);
                let (position, confidence) = (*position, *confidence);
                rows.push(CorrectionRow {
                    file: &file.file,
                    utterance,
                    position,
                    heard,
                    written,
                    reading,
                    confidence,
                    reason,
                });
            }
        }
        job.db.save_corrections(log.id, &rows)?;
        job.db.save_details(log.id, &Self::logged(&corrected)?)?;
        job.finish(&log, digest)?;
        Ok(corrected)
    }

    /// The log outlasts `compact --forget`, so it keeps the figures and none of the words.
    fn logged(output: &FilesCorrected) -> serde_json::Result<serde_json::Value> {
        let edits: usize = output.files.iter().map(|file| file.edits.len()).sum();
        Ok(serde_json::json!({ "corrector": output.name, "files": output.files.len(), "edits": edits }))
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.files.iter_mut().chain([&mut self.output]).collect()
    }
}
