//! Gives a model a stored text in its own words, as the service and `lm score` give it new text.

use super::segmentation::{steps_behind, task_of};
use super::training_corpora;
use crate::decoding::segmenter::{Segmentation, Segmenter};
use crate::error::{Error, Result};
use crate::japanese::merge_terms;
use crate::ngram::Sentences;
use crate::store::{Corpus, Interner, Lexemes, Object};
use crate::workspace::Job;
use crate::workspace::generate::words_with_terms_of;
use crate::workspace::job::past::Dated;
use crate::workspace::job::terms::terms_behind;
use crate::workspace::train::units::is_built_in;

/// A text to test or tune some models on. This may store new words, so read
/// [`Db::words`](crate::store::Db::words) afterwards. The words of the past are among those, under the same ids.
pub fn text_for_models(job: &Job<'_>, text: Dated<'_>, models: &[Dated<'_>]) -> Result<Sentences> {
    let corpus = text.job.db.corpus(text.object.clone())?;
    let mut terms = Vec::new();
    let mut dictionaries = Vec::new();
    for of_one_time in models.chunk_by(|a, b| a.after == b.after) {
        let mut corpora = Vec::new();
        for model in of_one_time {
            corpora.extend(training_corpora(model.job, model.object)?);
        }
        terms.extend(terms_behind(of_one_time[0].job, &corpora)?);
        dictionaries.extend(of_one_time[0].job.user_dictionaries_of(&corpora)?);
    }
    if models.iter().any(|model| model.after.is_some()) {
        terms = merge_terms(terms);
    }
    let Some(segmentation) = recutting(job, text, models)? else {
        return words_with_terms_of(job, text.job, &corpus, &terms);
    };
    job.notice(&format!(
        "{} is raw text, so it is rewritten and cut as the text of {} was",
        text.object, models[0].object
    ));
    dictionaries.dedup();
    let user_entries = Some(dictionaries.concat()).filter(|entries| !entries.is_empty());
    let segmenter = Segmenter::new(Segmentation { user_entries, terms, ..segmentation }).map_err(Error::input)?;
    let mut interner = Interner::new(&job.db);
    let mut lexemes = Lexemes::default();
    let mut sentences = Sentences::default();
    for sentence in text.job.db.all_sentences(&corpus, &mut lexemes)? {
        let words = segmenter.cut_analysed(&sentence.text, &lexemes.morphemes(&sentence));
        sentences.push(words.iter().map(|word| interner.word(word)).collect::<Result<Vec<_>>>()?);
    }
    Ok(sentences)
}

/// As [`text_for_models`], for one model and one corpus of the present.
pub fn text_for_model(job: &Job<'_>, corpus: &Corpus, model: &Object) -> Result<Sentences> {
    text_for_models(job, Dated::present(job, &corpus.object), &[Dated::present(job, model)])
}

/// Whether [`text_for_models`] cuts a corpus anew for a model.
pub fn is_cut_anew(job: &Job<'_>, text: Dated<'_>, model: Dated<'_>) -> Result<bool> {
    Ok(recutting(job, text, &[model])?.is_some())
}

/// What was done to the models' text and not to this one, if anything was. A corpus that the user has had cut in any
/// way is taken as it stands.
fn recutting(job: &Job<'_>, text: Dated<'_>, models: &[Dated<'_>]) -> Result<Option<Segmentation>> {
    let corpus = text.job.db.corpus(text.object.clone())?;
    let is_raw = text.job.db.analyzers(corpus.id())?.iter().all(|analyzer| is_built_in(analyzer))
        && steps_behind(text.job, &corpus)?.is_empty()
        && text.job.tokenizer_behind(&corpus)?.is_none();
    if !is_raw || job.follows_format_7() {
        return Ok(None);
    }
    let mut segmentations = Vec::new();
    for &Dated { job, object, .. } in models {
        let steps = task_of(job, object)?.map(|task| steps_behind(job, &task)).transpose()?.unwrap_or_default();
        let tokenizer = job.tokenizer_source_of(&training_corpora(job, object)?)?;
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
