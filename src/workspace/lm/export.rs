//! Writes a model as an ARPA file.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::LmBuilt;
use super::pronunciations::pronunciations;
use crate::error::Result;
use crate::formats::{arpa, julius};
use crate::ngram::{Direction, Vocabulary};
use crate::store::{Kind, Object};
use crate::workspace::{Job, Workspace};

/// Writes a model as an ARPA file that Julius, KenLM and Kaldi all read.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportLm {
    /// The model
    pub name: String,
    /// The file to write, compressed if it ends in .gz; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Write the backward model, estimated from reversed sentences, for Julius's second pass
    #[arg(long)]
    pub reverse: bool,
    /// Also write Julius's pronunciation dictionary. Words with no known pronunciation are listed
    /// in FILE.missing
    #[arg(long, value_name = "FILE")]
    pub dictionary: Option<PathBuf>,
}

impl ExportLm {
    /// Exports the forward model.
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        ExportLm { name: name.into(), output: output.into(), reverse: false, dictionary: None }
    }
}

/// What [`ExportLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmExported {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The file.
    pub output: String,
    /// The words that the dictionary lacks, if one was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words_without_pronunciation: Option<Vec<String>>,
    /// What the user should know before using it.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// Estimates a model and writes it.
    pub fn export_lm(&self, request: &ExportLm) -> Result<LmExported> {
        let job = Job::read(self)?;
        let object = job.input(Kind::Lm, &request.name)?;
        let direction = if request.reverse { Direction::Backward } else { Direction::Forward };
        let model = self.write_file(&request.output, |out| {
            let model = job.load_model(&object, &job.db.words()?, direction)?;
            job.stage("Writing ARPA");
            job.warn_all(arpa::write(&model, out)?);
            Ok(model)
        })?;
        let write_dictionary = |path: &PathBuf| self.write_dictionary(&job, &object, model.vocabulary(), path);
        let words_without_pronunciation = request.dictionary.as_ref().map(write_dictionary).transpose()?;
        let output = request.output.display().to_string();
        Ok(LmExported {
            model: LmBuilt::new(&request.name, &model),
            output,
            words_without_pronunciation,
            warnings: job.take_warnings(),
        })
    }

    fn write_dictionary(
        &self,
        job: &Job<'_>,
        model: &Object,
        vocabulary: &Vocabulary,
        path: &Path,
    ) -> Result<Vec<String>> {
        let words = pronunciations(job, model, vocabulary)?;
        let silent = self.write_file(path, |out| julius::write_dictionary(words.into_iter(), out))?;
        if !silent.is_empty() {
            let mut message = format!(
                "{} words have no known pronunciation, such as {}",
                silent.len(),
                silent[..silent.len().min(10)].join(" ")
            );
            if path.is_file() {
                let list = path.with_added_extension("missing");
                self.write_file(&list, |out| Ok(writeln!(out, "{}", silent.join("\n"))?))?;
                message += &format!("; {} lists them", list.display());
            }
            job.warn(message);
        }
        Ok(silent.into_iter().map(String::from).collect())
    }
}
