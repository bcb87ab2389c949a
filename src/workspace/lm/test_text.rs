//! Gives a model a stored text in its own words, as the service and `lm score` give it new text.

use super::segmentation::{steps_behind, task_of};
use super::training_corpora;
use crate::decoding::segmenter::{Segmentation, Segmenter};
use crate::error::{Error, Result};
use crate::ngram::Sentences;
use crate::store::{Corpus, Interner, Lexemes, Object};
use crate::workspace::Job;
use crate::workspace::generate::words_with_terms;
use crate::workspace::job::terms::terms_behind;
use crate::workspace::train::units::is_built_in;

/// A text to test or tune some models on. This may store new words, so read
/// [`Db::words`](crate::store::Db::words) afterwards.
pub fn text_for_models(job: &Job<'_>, corpus: &Corpus, models: &[&Object]) -> Result<Sentences> {
    let mut corpora = Vec::new();
    for model in models {
        corpora.extend(training_corpora(job, model)?);
    }
    let terms = terms_behind(job, &corpora)?;
    let Some(segmentation) = recutting(job, corpus, models)? else { return words_with_terms(job, corpus, &terms) };
    job.notice(&format!("{} is raw text, so it is rewritten and cut as the text of {} was", corpus.object, models[0]));
    let user_entries = job.user_dictionaries_of(&corpora)?;
    let segmenter = Segmenter::new(Segmentation { user_entries, terms, ..segmentation }).map_err(Error::input)?;
    let mut interner = Interner::new(&job.db);
    let mut lexemes = Lexemes::default();
    let mut text = Sentences::default();
    for sentence in job.db.all_sentences(corpus, &mut lexemes)? {
        let words = segmenter.cut_analysed(&sentence.text, &lexemes.morphemes(&sentence));
        text.push(words.iter().map(|word| interner.word(word)).collect::<Result<Vec<_>>>()?);
    }
    Ok(text)
}

/// Whether [`text_for_models`] cuts a corpus anew for a model.
pub fn is_cut_anew(job: &Job<'_>, corpus: &Corpus, model: &Object) -> Result<bool> {
    Ok(recutting(job, corpus, &[model])?.is_some())
}

/// What was done to the models' text and not to this one, if anything was. A corpus that the user has had cut in any
/// way is taken as it stands.
fn recutting(job: &Job<'_>, corpus: &Corpus, models: &[&Object]) -> Result<Option<Segmentation>> {
    let is_raw = job.db.analyzers(corpus.id())?.iter().all(|analyzer| is_built_in(analyzer))
        && steps_behind(job, corpus)?.is_empty()
        && job.tokenizer_behind(corpus)?.is_none();
    if !is_raw || job.follows_format_7() {
        return Ok(None);
    }
    let mut segmentations = Vec::new();
    for model in models {
        let steps = task_of(job, model)?.map(|task| steps_behind(job, &task)).transpose()?.unwrap_or_default();
        let tokenizer = job.tokenizer_source_of(&training_corpora(job, model)?)?;
        segmentations.push(Segmentation { steps, tokenizer, ..Segmentation::default() });
    }
    if segmentations.array_windows().any(|[a, b]| serde_json::json!(a) != serde_json::json!(b)) {
        job.warn(format!(
            "the models cut text differently, so both are given {} as it is stored, which wrongs one of them; \
             compare the errors that they lead to instead",
            corpus.object
        ));
        return Ok(None);
    }
    Ok(segmentations.pop().filter(|found| !found.steps.is_empty() || found.tokenizer.is_some()))
}
