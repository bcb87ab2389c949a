//! A corrector within the compiled file of its model.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::language::Sources;
use super::loaded::{Corrector, model_of};
use crate::augment::Parameter;
use crate::decoding::correction::{Habits, Speller};
use crate::decoding::model::read_model;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::compiled_file::CompiledFile;
use crate::ngram::Vocabulary;
use crate::store::{Kind, Object};
use crate::workspace::Job;
use crate::workspace::lm::training_corpora;
use crate::workspace::train::pronunciations::Pronouncer;

const SECTION: &str = "corrector";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CompiledCorrector {
    fingerprint: Digest,
    habits: Vec<Parameter>,
    sources: Sources,
    /// For each word of the model, its katakana with their probabilities.
    pronunciations: BTreeMap<String, Vec<(String, f64)>>,
}

/// Adds the named corrector to the file of a model, which must be its own.
pub fn add_corrector(
    job: &Job<'_>,
    name: &str,
    model: &Object,
    vocabulary: &Vocabulary,
    file: &mut CompiledFile,
) -> Result<()> {
    let object = job.input(Kind::Corrector, name)?;
    let own_model = model_of(job, &object)?;
    if own_model.id != model.id {
        return Err(Error::input(format!(
            "{object} belongs to {own_model}, not to {model}; compile that, or train a corrector with `--lm {}`",
            model.name
        )));
    }
    let corpora = training_corpora(job, model)?;
    let pronouncer = Pronouncer::of(job, &corpora)?;
    let mut worker = pronouncer.worker();
    let pronounce = |word: &str| (word.to_owned(), pronouncer.kana_of(word, &mut worker));
    let corrector = CompiledCorrector {
        fingerprint: object.fingerprint,
        habits: job.db.parameters(object.id)?,
        sources: Sources::of(job, &corpora)?,
        pronunciations: vocabulary.words().map(pronounce).collect(),
    };
    file.add_json(SECTION, &corrector)
}

impl Corrector {
    /// Opens a file from `lm compile --corrector`. It then needs neither the file nor a database.
    pub fn open(path: impl AsRef<Path>) -> Result<Corrector> {
        let file = CompiledFile::open(path.as_ref())?;
        let Some(CompiledCorrector { fingerprint, habits, sources, mut pronunciations }) = file.json(SECTION)? else {
            return Err(file.fault("it holds a model and no corrector; compile it with `--corrector NAME`"));
        };
        let (origin, ngrams, _) = read_model(&file)?;
        let model = ngrams.to_model().ok_or_else(|| file.damage("its n-grams do not fit together"))?;
        let language = sources.into_language(model, |word| pronunciations.remove(word).unwrap_or_default())?;
        let speller = Speller::new(language, Habits::from_parameters(habits));
        Ok(Corrector { speller, fingerprints: [fingerprint, origin.fingerprint], warnings: Vec::new() })
    }
}
