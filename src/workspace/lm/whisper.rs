//! Writes the bundle that fusion in Whisper needs.

use std::path::Path;

use serde::Deserialize;

use super::bundle_folder::Folder;
use super::compile::{load_to_compile, origin_of};
use super::estimated::{Estimated, WeightedCorpus};
use super::segmentation::{segmentation_of, task_of};
use super::{AutoLm, LmBuilt, training_corpora};
use crate::decoding::fusion::{GeneralText, MODEL_FILE, WEIGHTS_FILE, WhisperTokens, add_fusion};
use crate::decoding::model::write_model;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::compiled_file::CompiledFile;
use crate::ngram::{Direction, GeneratedCounting, Model, PrefixModel, Smoothing};
use crate::store::{Corpus, Fingerprint, Object};
use crate::workspace::generate::read_tokenizer_json;
use crate::workspace::{Job, Operation};

/// A smaller corpus lacks too many common words to stand for general text.
const LEAST_BACKGROUND_WORDS: u64 = 200_000;

/// Of a model that was built by hand, a corpus is taken for general text if it is this many times the size of the task.
const BACKGROUND_RATIO: u64 = 5;

/// Returns the model's size. `background` names the general text, if the user has.
pub fn bundle(
    job: &Job<'_>,
    object: &Object,
    tokenizer: &Path,
    background: &[String],
    folder: &mut Folder,
) -> Result<LmBuilt> {
    let source = job.open(tokenizer)?;
    job.record_file(&source)?;
    let tokens = WhisperTokens::of(&read_tokenizer_json(&source.input)?.1)
        .map_err(|cause| Error::input(format!("{}: {cause}", source.input.name)))?;
    let general = match background {
        [] => own_background(job, object)?.into_iter().collect(),
        names => names.iter().map(|name| job.input_corpus(name)).collect::<Result<Vec<_>>>()?,
    };
    let background = general_bigram(job, object, &general)?.as_ref().map(PrefixModel::new);

    let model = load_to_compile(job, object)?;
    let words = PrefixModel::new(&model);
    let mut file = CompiledFile::default();
    write_model(&mut file, &origin_of(object), &words.ngrams, &segmentation_of(job, object, model.vocabulary())?)?;
    let general_text = match &background {
        Some(bigram) if has_learned(job, object, &general)? => GeneralText::InModel(bigram),
        Some(bigram) => GeneralText::BesideModel(bigram),
        None => GeneralText::None,
    };
    add_fusion(&mut file, &words, general_text, &tokens)?;
    folder.write(MODEL_FILE, |out| file.write(out).map(drop))?;
    if folder.has(WEIGHTS_FILE) {
        job.warn(format!(
            "the folder's {WEIGHTS_FILE} was tuned for an earlier bundle, and stays in use; tune again, or remove it"
        ));
    }
    let sizes = model.sizes().into_iter().chain(background.iter().flat_map(|bigram| bigram.ngrams.sizes()));
    let digest = sizes.fold(object.fingerprint, |digest: Digest, size| digest.with(size as u64));
    job.record_output(Fingerprint::new("bundle of", object, digest));
    Ok(LmBuilt::new(&object.name, &model))
}

/// The largest corpus of a model that is not made from its task, if that can stand for general text.
fn own_background(job: &Job<'_>, model: &Object) -> Result<Option<Corpus>> {
    let Some(task) = task_of(job, model)? else { return Ok(None) };
    let mut corpora = Vec::new();
    let mut least_words = LEAST_BACKGROUND_WORDS;
    if model.recipe.command == AutoLm::COMMAND {
        // The search may have left the background out of the model, which says nothing against it as general text.
        for name in AutoLm::deserialize(&model.recipe.arguments)?.background {
            corpora.push(job.input_corpus(&name)?);
        }
    } else {
        corpora = training_corpora(job, model)?;
        corpora.retain(|corpus| !corpus.has_edits());
        least_words = least_words.max(BACKGROUND_RATIO * words_of(&task));
    }
    Ok(corpora.into_iter().filter(|corpus| words_of(corpus) >= least_words).max_by_key(words_of))
}

/// Whether a model is made from any of some corpora, or from a copy of one.
fn has_learned(job: &Job<'_>, model: &Object, corpora: &[Corpus]) -> Result<bool> {
    for own in training_corpora(job, model)? {
        if job.lineage(&own)?.iter().any(|source| corpora.iter().any(|corpus| corpus.id() == source.id())) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn words_of(corpus: &Corpus) -> u64 {
    corpus.words / corpus.shape.denominator
}

/// It stands for what Whisper expects of any text, as in the low-order density ratio (Zheng et al. 2022).
fn general_bigram(job: &Job<'_>, object: &Object, corpora: &[Corpus]) -> Result<Option<Model>> {
    if corpora.is_empty() {
        job.warn(format!(
            "{object} has no large background, so fusion will gain less; name a corpus of general text with --background"
        ));
        return Ok(None);
    }
    if job.tokenizer_source_of(corpora)?.is_some() {
        return Err(Error::input("--background is cut into a recogniser's tokens; name the corpus of words"));
    }
    let words: u64 = corpora.iter().map(words_of).sum();
    if words < LEAST_BACKGROUND_WORDS {
        job.warn(format!(
            "the background has {words} words, too few to stand for general text, so fusion may do harm; give \
             {LEAST_BACKGROUND_WORDS} or more, or none"
        ));
    }
    let names: Vec<&str> = corpora.iter().map(|corpus| &*corpus.object.name).collect();
    job.notice(&format!("{} stands for general text", names.join(" with ")));
    let bigram = Estimated {
        from: names.into_iter().map(|name| WeightedCorpus::new(name, 1.0)).collect(),
        vocab: None,
        order: 2,
        smoothing: Smoothing::WittenBell,
        cutoff: Vec::new(),
        extra_discount: 0.0,
        prune_to: None,
        generated: GeneratedCounting::default(),
    };
    bigram.estimate(job, &job.db.words()?, Direction::Forward)?.in_memory(job, object).map(Some)
}
