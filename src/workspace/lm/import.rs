//! Imports another tool's model.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::LmBuilt;
use super::definition::Definition;
use super::imported::Imported;
use crate::error::Result;
use crate::formats::{Input, arpa};
use crate::ngram::Model;
use crate::store::Kind;
use crate::workspace::{Job, Operation, needs};

/// Rounding, and the mass that some tools give `<s>`, stay well within this.
const TOLERATED_TOTALS: RangeInclusive<f64> = 0.9..=1.05;

/// Copy an ARPA file into the database, to evaluate or to mix.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ImportLm {
    /// The model
    pub name: String,
    /// The ARPA file, plain or compressed
    pub file: PathBuf,
    /// The file's encoding, such as euc-jp [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
    /// Replace what was imported under this name from other files
    #[arg(long)]
    #[serde(default)]
    pub replace: bool,
    /// Keep each word as it is written, as a recogniser's tokens must be, instead of folding widths
    #[arg(long)]
    #[serde(default)]
    pub exact: bool,
}

impl ImportLm {
    /// Detects the encoding.
    pub fn new(name: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        ImportLm { name: name.into(), file: file.into(), encoding: None, replace: false, exact: false }
    }
}

impl Operation for ImportLm {
    type Output = LmBuilt;
    const COMMAND: &'static str = "lm import";

    fn perform(&self, job: &Job<'_>) -> Result<LmBuilt> {
        let source = job.open(&self.file)?;
        let content = job.record_file(&source)?;
        if !self.replace {
            job.require_nothing_lost(Kind::Lm, &self.name, Self::COMMAND, &[content])?;
        }
        job.stage("Reading ARPA");
        let input = Input { encoding: self.encoding.clone(), ..source.input.clone() };
        let require_room =
            |ngrams| job.db.budget.require(format!("reading {}", input.name), needs::reading_arpa(ngrams));
        let file = arpa::read(&input, self.exact, require_room)?;
        job.warn_all(file.warnings);
        let object = job.define_empty(self, Kind::Lm, &self.name, &[])?;
        job.db.save_vocabulary(object.id, &file.vocabulary.words().map(|word| (word, 0.0)).collect::<Vec<_>>())?;
        let imported = Imported { order: file.listed.len(), digest: job.db.save_listed(object.id, &file.listed)? };
        job.finish(&object, imported.fingerprint(&file.vocabulary))?;
        job.db.save_details(object.id, &Definition::Imported(imported))?;
        let model = Model::from_listed(file.vocabulary, &file.listed);
        job.warn_all(improper_totals(&model).map(|fault| format!("{}: {fault}", source.input.name)));
        Ok(LmBuilt::new(&self.name, &model))
    }

    fn can_start_database(&self) -> bool {
        true
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        vec![&mut self.file]
    }
}

fn improper_totals(model: &Model) -> Option<String> {
    let (unigrams, contexts) = model.totals();
    let improper: Vec<f64> = contexts.into_iter().filter(|total| !TOLERATED_TOTALS.contains(total)).collect();
    let finding = if TOLERATED_TOTALS.contains(&unigrams) {
        let worst = improper.iter().max_by(|a, b| (*a - 1.0).abs().total_cmp(&(*b - 1.0).abs()))?;
        format!("after {} context(s) the probabilities are far from summing to 1, at worst {worst:.3}", improper.len())
    } else {
        format!("the 1-grams sum to {unigrams:.3}, not to 1")
    };
    Some(format!("{finding}, so its perplexities will mislead; check that it is whole, and in base-10 logarithms"))
}
