//! `corrector train`.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::language;
use crate::decoding::correction::{CrossValidation, Habits, train};
use crate::error::{Error, Result};
use crate::formats::TranscriptOptions;
use crate::formats::utterances::{WordCutting, without_markers};
use crate::japanese::FILLER_SUFFIX;
use crate::store::{Kind, Link};
use crate::workspace::score::TestFiles;
use crate::workspace::{Job, Operation, require};

/// Above this share of references in the model's text, the gain that is measured means little.
const MOST_SHARE_IN_TEXT: f64 = 0.25;

/// With more errors than this, the two files are hardly of the same speech.
const MOST_ERROR_RATE: f64 = 0.7;

/// Learn to correct a recogniser's transcripts with a model of the task's words.
///
/// With --reference and --hypothesis it also learns what this recogniser confuses and when a change is right, and
/// reports the gain by cross-validation. Without them it changes only what is clearly wrong.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainCorrector {
    /// The corrector
    pub name: String,
    /// The language model, of words
    #[arg(long, value_name = "MODEL")]
    pub lm: String,
    /// What was said in some recordings, in any file or folder that `score` reads. It should not be in the model's text
    #[arg(long, value_name = "FILE", requires = "hypothesis")]
    pub reference: Option<PathBuf>,
    /// What the recogniser made of them
    #[arg(long, value_name = "FILE", requires = "reference")]
    pub hypothesis: Option<PathBuf>,
    /// Take the first word of each plain line for its id, even if it does not look like one
    #[arg(long, requires = "reference")]
    pub ids: bool,
    /// Pair whole recordings, for two sides that cut them differently
    #[arg(long, requires = "reference")]
    pub join: bool,
    /// How to read the files.
    #[command(flatten, next_help_heading = "Reading")]
    #[serde(flatten)]
    pub reading: TranscriptOptions,
}

/// What [`TrainCorrector`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorrectorTrained {
    /// The corrector.
    pub name: String,
    /// How many of the model's words it can write.
    pub words: usize,
    /// How many pairs of utterances it learned from.
    pub pairs: usize,
    /// How many different mistakes they showed, in whole words.
    pub replacements: usize,
    /// The least confidence of an edit, unless `correct` is given another.
    pub min_confidence: f64,
    /// What it did to pairs that it had not seen, if there were any.
    pub cross_validation: Option<CrossValidation>,
}

impl TrainCorrector {
    /// Trains without pairs.
    pub fn new(name: impl Into<String>, lm: impl Into<String>) -> Self {
        TrainCorrector {
            name: name.into(),
            lm: lm.into(),
            reference: None,
            hypothesis: None,
            ids: false,
            join: false,
            reading: TranscriptOptions::default(),
        }
    }

    /// Each reference and then its hypothesis. They are kept with the corrector, so that `update` needs no files.
    fn texts(&self, job: &Job<'_>) -> Result<Vec<String>> {
        let (Some(reference), Some(hypothesis)) = (&self.reference, &self.hypothesis) else { return Ok(Vec::new()) };
        match job.stored_list(Kind::Corrector, &self.name)? {
            Some(texts) => Ok(texts),
            None => self.read_pairs(job, reference, hypothesis),
        }
    }

    fn read_pairs(&self, job: &Job<'_>, reference: &Path, hypothesis: &Path) -> Result<Vec<String>> {
        let files = TestFiles {
            reference,
            hypotheses: vec![hypothesis],
            options: &self.reading,
            has_ids: self.ids,
            join: self.join,
            cutting: WordCutting::default(),
            budget: job.db.budget,
        };
        let test_set = files.read(&job.analyzer(), |source| job.record_file(source).map(drop))?;
        job.warn_all(test_set.warnings);
        let mut texts = Vec::new();
        for (said, heard) in test_set.said.iter().zip(&test_set.heard[0]) {
            // An utterance that one side lacks teaches nothing about spelling.
            if !said.words.is_empty() && !heard.words.is_empty() {
                texts.push(said.words.concat().replace(FILLER_SUFFIX, ""));
                texts.push(without_markers(&heard.text));
            }
        }
        if texts.is_empty() {
            return Err(Error::input(format!(
                "{}: no utterance has a hypothesis; check the file",
                hypothesis.display()
            )));
        }
        Ok(texts)
    }
}

impl Operation for TrainCorrector {
    type Output = CorrectorTrained;
    const COMMAND: &'static str = "corrector train";

    fn perform(&self, job: &Job<'_>) -> Result<CorrectorTrained> {
        require(self.reference.is_some() == self.hypothesis.is_some(), "give both --reference and --hypothesis")?;
        let model = job.input(Kind::Lm, &self.lm)?;
        let texts = self.texts(job)?;
        let object = job.define_empty(self, Kind::Corrector, &self.name, &[(&model, Link::Read)])?;
        job.db.save_word_list(object.id, &texts)?;
        let language = language::load(job, &model)?;

        let pairs: Vec<(&str, &str)> = texts.chunks_exact(2).map(|pair| (&*pair[0], &*pair[1])).collect();
        let mut habits = Habits::default();
        let mut cross_validation = None;
        if !pairs.is_empty() {
            job.stage("Learning from the pairs");
            let trained = train(&language, &pairs);
            warn_of_doubts(job, &trained.validation, trained.share_in_task_text);
            habits = trained.habits;
            cross_validation = Some(trained.validation);
        }
        let trained = CorrectorTrained {
            name: self.name.clone(),
            words: language.words(),
            pairs: pairs.len(),
            replacements: habits.replacements(),
            min_confidence: habits.min_confidence,
            cross_validation,
        };
        job.db.save_details(object.id, &trained)?;
        let parameters = job.db.save_parameters(object.id, &habits.parameters())?;
        job.finish(&object, parameters)?;
        Ok(trained)
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.reference.iter_mut().chain(&mut self.hypothesis).collect()
    }
}

fn warn_of_doubts(job: &Job<'_>, validation: &CrossValidation, share_in_task_text: f64) {
    if !validation.helps {
        job.warn(
            "cross-validation shows no gain on these pairs, so the corrector will change next to nothing; \
             more text of the task, or a background, may help"
                .to_owned(),
        );
    }
    if validation.errors_before as f64 > MOST_ERROR_RATE * validation.characters as f64 {
        job.warn(
            "most characters of the pairs differ; see with `iikae score` whether the files belong together".to_owned(),
        );
    }
    if share_in_task_text > MOST_SHARE_IN_TEXT {
        job.warn(format!(
            "{:.0}% of the references are in the model's own text, so the gain is overstated and the corrector \
             will be too bold; keep the pairs out of the corpus",
            100.0 * share_in_task_text
        ));
    }
}
