//! Reads corpora as counts under one vocabulary.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::ngram::{Counts, Edit, Evaluation, GeneratedCounting, Sentences, Vocabulary, WordId, WordModel, evaluate};
use crate::store::{Content, Corpus, CountTable, STORED_ORDER, Slots, Words};
use crate::workspace::Job;

/// Translates stored words into a vocabulary's.
pub struct Counter {
    pub vocabulary: Arc<Vocabulary>,
    /// The vocabulary's id for each stored id.
    pub ids: Vec<WordId>,
}

impl Counter {
    pub fn new(words: &Words, vocabulary: impl Into<Arc<Vocabulary>>) -> Counter {
        let vocabulary = vocabulary.into();
        Counter { ids: words.ids_in(&vocabulary), vocabulary }
    }

    pub fn id(&self, stored: WordId) -> WordId {
        self.ids.get(stored.index()).copied().unwrap_or(WordId::UNKNOWN)
    }

    /// Counts sentences that are still under their stored ids.
    pub fn count(&self, sentences: &Sentences, order: usize, weight: f64) -> Counts {
        Counts::of_sentences(&sentences.renumbered(&self.ids), order, weight)
    }

    /// Evaluates a model of this vocabulary on sentences that are still under their stored ids.
    pub fn evaluate(&self, model: &dyn WordModel, text: &Sentences) -> Evaluation {
        evaluate(&model.score_all(text, &self.ids), |_| false)
    }

    /// The sentences of a corpus of weighted draws, by the sentence that they were drawn from.
    fn draws(&self, job: &Job<'_>, corpus: &Corpus) -> Result<Vec<Sentences>> {
        let mut origins = job.db.sentence_ids(corpus.id())?;
        for drawn in job.lineage(corpus)?.iter().take_while(|corpus| corpus.shape.unit > 1) {
            let sources: FxHashMap<_, _> =
                job.db.sentence_ids(drawn.id())?.into_iter().zip(job.db.source_ids(drawn.id())?).collect();
            for origin in &mut origins {
                *origin = sources.get(origin).copied().unwrap_or(*origin);
            }
        }
        let text = job.db.sentence_words(corpus.id())?.renumbered(&self.ids);
        let mut sentences = text.iter();
        let mut groups = Vec::new();
        for draws in origins.chunk_by(|a, b| a == b) {
            groups.push(sentences.by_ref().take(draws.len()).collect());
        }
        Ok(groups)
    }

    pub fn count_corpus(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        order: usize,
        weight: f64,
        generated: GeneratedCounting,
    ) -> Result<Counts> {
        let weight_of_one = weight / corpus.shape.unit as f64;
        match corpus.shape.content {
            Content::Sentences if corpus.shape.unit > 1 && job.counts_draws_as_alternatives() => {
                Ok(Counts::of_draws(&self.draws(job, corpus)?, corpus.shape.unit, order, weight))
            }
            // Sorting the sentences' words is faster than reading their stored counts back, and
            // serves every order.
            Content::Sentences => Ok(self.count(&job.db.sentence_words(corpus.id())?, order, weight_of_one)),
            Content::Variants | Content::Slots => {
                Ok(self.count_edits(job, corpus, order, &[weight], generated)?.remove(0))
            }
            Content::Counts if order > STORED_ORDER => Err(Error::input(format!(
                "{} has counts up to order {STORED_ORDER} only; lower --order",
                corpus.object
            ))),
            Content::Counts => {
                let list = |(n, table)| {
                    let renumber = |(gram, count): (crate::ngram::Gram, i64)| {
                        (gram.map(n, |word| self.id(word)), count as f64 / corpus.shape.unit as f64)
                    };
                    Ok(job.db.counts(corpus.id(), table)?.into_iter().map(renumber).collect())
                };
                Ok(Counts::of_lists((1..=order).zip(CountTable::NGRAMS).map(list).collect::<Result<_>>()?, weight))
            }
        }
    }

    /// Counts a corpus of variants or of slots, under each of some weights.
    pub fn count_edits(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        order: usize,
        weights: &[f64],
        generated: GeneratedCounting,
    ) -> Result<Vec<Counts>> {
        match corpus.shape.content {
            Content::Variants => {
                let mut origins = job
                    .db
                    .origin_ids(corpus.id())?
                    .into_iter()
                    .map(|id| job.db.origin(corpus.id(), id))
                    .collect::<Result<Vec<_>>>()?;
                for origin in &mut origins {
                    let replacements = origin.edits.iter_mut().flat_map(|edit| &mut edit.words);
                    origin.words.iter_mut().chain(replacements).for_each(|word| *word = self.id(*word));
                }
                let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
                    origins.iter().for_each(|origin| origin.edits.iter().for_each(|edit| visit(&origin.words, edit)));
                };
                Ok(Counts::of_edits_under(&for_each_edit, generated, order, weights))
            }
            _ if generated == GeneratedCounting::Whole => Err(Error::input(format!(
                "{} has hundreds of variants of each sentence; use --generated changed",
                corpus.object
            ))),
            _ => {
                let mut slots = Slots::default();
                let mut sentences = job
                    .db
                    .origin_ids(corpus.id())?
                    .into_iter()
                    .map(|id| job.db.slotted(corpus.id(), id, &mut slots))
                    .collect::<Result<Vec<_>>>()?;
                let replacements = slots.all_edits().flat_map(|edit| &mut edit.words);
                sentences
                    .iter_mut()
                    .flat_map(|sentence| &mut sentence.words)
                    .chain(replacements)
                    .for_each(|word| *word = self.id(*word));
                let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
                    sentences
                        .iter()
                        .for_each(|sentence| slots.for_each_edit(sentence, |edit| visit(&sentence.words, edit)));
                };
                Ok(Counts::of_edits_under(&for_each_edit, generated, order, weights))
            }
        }
    }
}
