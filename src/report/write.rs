//! Saves a report, and its plots and tables singly.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::html::document;
use super::text_formats::TableFormat;
use crate::error::{Error, ErrorKind, Result};
use crate::store::Kind;
use crate::workspace::Workspace;

/// Write experiments' tables and plots as one self-contained HTML file.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct Report {
    /// The experiment [default: all]
    pub experiment: Option<String>,
    /// The HTML file to write
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Also save each plot as an SVG file in this folder
    #[arg(long, value_name = "DIR")]
    pub plots: Option<PathBuf>,
    /// Also save each table in this folder
    #[arg(long, value_name = "DIR")]
    pub tables: Option<PathBuf>,
    /// The format of those tables
    #[arg(long, value_enum, default_value_t, value_name = "F", requires = "tables")]
    pub table_format: TableFormat,
}

impl Report {
    /// Reports every experiment.
    pub fn new(output: impl Into<PathBuf>) -> Self {
        Report {
            experiment: None,
            output: output.into(),
            plots: None,
            tables: None,
            table_format: TableFormat::default(),
        }
    }
}

/// What [`Report`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReportWritten {
    /// The experiments in it.
    pub experiments: Vec<String>,
    /// Every file that was written, the HTML file first.
    pub files: Vec<String>,
}

impl Workspace {
    /// Writes a report.
    pub fn report(&self, request: &Report) -> Result<ReportWritten> {
        let experiments = match &request.experiment {
            Some(name) => vec![name.clone()],
            None => self.list(Kind::Experiment)?.into_iter().map(|experiment| experiment.name).collect(),
        };
        if experiments.is_empty() {
            return Err(Error::new(
                ErrorKind::NotFound,
                "there is no experiment to report; see `iikae experiment --help`",
            ));
        }
        let sections = experiments.iter().map(|name| self.section(name)).collect::<Result<Vec<_>>>()?;
        let mut files = vec![(request.output.clone(), document(&sections).into_string())];
        for section in &sections {
            for (folder, plot) in
                request.plots.iter().flat_map(|folder| section.plots.iter().map(move |plot| (folder, plot)))
            {
                files.push((
                    unused_path(&files, folder, &[&section.name, &plot.title], "svg"),
                    plot.svg.0.clone() + "\n",
                ));
            }
            for (folder, (title, table)) in
                request.tables.iter().flat_map(|folder| section.tables.iter().map(move |table| (folder, table)))
            {
                files.push((
                    unused_path(&files, folder, &[&section.name, title], request.table_format.extension()),
                    table.to_format(request.table_format)?,
                ));
            }
        }
        for folder in request.plots.iter().chain(&request.tables) {
            std::fs::create_dir_all(folder).map_err(|error| Error::file(folder, error))?;
        }
        for (path, content) in files.iter() {
            self.write_file(path, |out| Ok(out.write_all(content.as_bytes())?))?;
        }
        Ok(ReportWritten { experiments, files: files.iter().map(|(path, _)| path.display().to_string()).collect() })
    }
}

/// A file name made of the letters and digits of some names, which therefore stays in the folder.
fn unused_path(taken: &[(PathBuf, String)], folder: &Path, names: &[&str], extension: &str) -> PathBuf {
    let words = names
        .iter()
        .flat_map(|name| name.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .filter(|word| !word.is_empty());
    let stem = words.collect::<Vec<_>>().join("-").to_lowercase();
    let stem = &stem[..stem.floor_char_boundary(200)];
    let mut paths = [String::new()]
        .into_iter()
        .chain((2..).map(|number| format!("-{number}")))
        .map(|suffix| folder.join(format!("{stem}{suffix}.{extension}")));
    paths.find(|path| taken.iter().all(|(other, _)| other != path)).unwrap_or_default()
}
