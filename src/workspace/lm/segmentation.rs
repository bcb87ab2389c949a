//! Works out how a model's text is cut, from the recipes of its corpora.

use serde::Deserialize;

use super::{AutoLm, ImportLm, training_corpora};
use crate::decoding::segmenter::{Segmentation, Step, are_characters};
use crate::error::Result;
use crate::formats::tokenizer::TokenizerSource;
use crate::ngram::Vocabulary;
use crate::store::{Corpus, Kind, Link, Object};
use crate::workspace::generate::{GenerateSpoken, GenerateUnits};
use crate::workspace::job::terms::terms_behind;
use crate::workspace::train::units::is_built_in;
use crate::workspace::{Job, Operation};

/// Text is cut as the model's task was cut, with the user dictionaries and the terms of all its corpora.
pub fn segmentation_of(job: &Job<'_>, model: &Object, vocabulary: &Vocabulary) -> Result<Segmentation> {
    let corpora = training_corpora(job, model)?;
    if corpora.is_empty() {
        return Ok(Segmentation::of_vocabulary(vocabulary.words(), has_exact_import(job, model)?));
    }
    let tokenizer = job.tokenizer_source_of(&corpora)?;
    let mut segmentation = Segmentation {
        user_entries: job.user_dictionaries_of(&corpora)?,
        terms: terms_behind(job, &corpora)?,
        is_exact: tokenizer.is_some(),
        tokenizer,
        ..Segmentation::default()
    };
    let task = task_of(job, model)?;
    let mut other_analyzer = None;
    if let Some(task) = &task {
        segmentation.steps = steps_behind(job, task)?;
        for corpus in job.lineage(task)? {
            let mut origins = job.db.files(corpus.id())?.into_iter().filter_map(|file| file.origin);
            segmentation.finds_fillers |= origins.any(|origin| origin.reading.edition.knows_meetings());
        }
        other_analyzer = job.db.analyzers(task.id())?.into_iter().find(|analyzer| !is_built_in(analyzer));
    }
    let is_known = segmentation.is_exact || segmentation.steps.iter().any(|step| matches!(step, Step::Units(_)));
    if is_known || (task.is_some() && other_analyzer.is_none()) {
        return Ok(segmentation);
    }
    if are_characters(vocabulary.words()) {
        segmentation.tokenizer = Some(TokenizerSource::Characters);
    } else {
        segmentation.other_analyzer = other_analyzer;
    }
    Ok(segmentation)
}

/// The text that a model is for. `lm auto` is told it. Of the corpora of any other model, it is the one that comes from
/// the smallest text, so that a small selection from a large background is not taken for it.
pub fn task_of(job: &Job<'_>, model: &Object) -> Result<Option<Corpus>> {
    if model.recipe.command == AutoLm::COMMAND {
        let name = AutoLm::deserialize(&model.recipe.arguments)?.from;
        return job.db.corpus(job.peek(Kind::Corpus, &name)?).map(Some);
    }
    let parts = parts_of(job, model)?;
    let mut candidates = if parts.is_empty() { training_corpora(job, model)? } else { Vec::new() };
    for part in &parts {
        candidates.extend(task_of(job, part)?);
    }
    let size = |corpus: &Corpus| corpus.words / corpus.shape.denominator;
    let mut sized = Vec::new();
    for corpus in candidates.into_iter().filter(Corpus::has_text) {
        let source_size = job.lineage(&corpus)?.last().map_or(0, size);
        sized.push(((source_size, size(&corpus)), corpus));
    }
    Ok(sized.into_iter().min_by_key(|(sizes, _)| *sizes).map(|(_, corpus)| corpus))
}

/// The models that a mixture or a conversion is made of.
fn parts_of(job: &Job<'_>, model: &Object) -> Result<Vec<Object>> {
    let inputs = job.db.inputs(model.id)?.into_iter();
    let parts = inputs.filter(|input| input.link != Link::Learned && input.object.kind == Kind::Lm);
    Ok(parts.map(|input| input.object).collect())
}

fn has_exact_import(job: &Job<'_>, model: &Object) -> Result<bool> {
    if model.recipe.command == ImportLm::COMMAND {
        return Ok(ImportLm::deserialize(&model.recipe.arguments)?.exact);
    }
    for part in parts_of(job, model)? {
        if has_exact_import(job, &part)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What was done to the morphemes of a corpus since it was text, in order.
pub fn steps_behind(job: &Job<'_>, corpus: &Corpus) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    for corpus in job.lineage(corpus)?.iter().rev() {
        let recipe = &corpus.object.recipe;
        if recipe.command == GenerateSpoken::COMMAND {
            let request = GenerateSpoken::deserialize(&recipe.arguments)?;
            let table = request.table(job)?.map(|table| job.spellings(&table)).transpose()?;
            let respellings = table.map(|table| table.respellings).unwrap_or_default();
            steps.push(Step::Spoken { numbers: request.numbers, rules: request.rules, respellings });
        } else if recipe.command == GenerateUnits::COMMAND {
            let model = job.peek(Kind::Units, &GenerateUnits::deserialize(&recipe.arguments)?.model)?;
            steps.push(Step::Units(job.db.parameters(model.id)?));
        }
    }
    Ok(steps)
}
