//! Reads corpora as counts under one vocabulary.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::ngram::{
    Counts, Edit, Evaluation, GeneratedCounting, Gram, Sentences, Vocabulary, WordId, WordModel, evaluate,
};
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

    /// Visits the sentences of a corpus of weighted draws, grouped by the sentence that they were drawn from.
    pub(super) fn for_each_draws(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        mut visit: impl FnMut(Sentences),
    ) -> Result<()> {
        let mut origins = job.db.sentence_ids(corpus.id())?;
        for drawn in job.lineage(corpus)?.iter().take_while(|corpus| corpus.shape.denominator > 1) {
            let sources: FxHashMap<_, _> =
                job.db.sentence_ids(drawn.id())?.into_iter().zip(job.db.source_ids(drawn.id())?).collect();
            for origin in &mut origins {
                *origin = sources.get(origin).copied().unwrap_or(*origin);
            }
        }
        let mut origins = origins.into_iter().peekable();
        let mut draws = Sentences::default();
        job.db.for_each_sentence(corpus.id(), |words| {
            draws.push(words.iter().map(|&word| self.id(word)));
            if origins.next().as_ref() != origins.peek() {
                visit(std::mem::take(&mut draws));
            }
        })
    }

    /// Visits the n-grams of one length in a table of counts. Several may have become the same.
    pub(super) fn for_each_listed(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        n: usize,
        mut visit: impl FnMut(Gram, f64),
    ) -> Result<()> {
        job.db.for_each_count(corpus.id(), CountTable::NGRAMS[n - 1], |gram, count| {
            if count > 0 {
                visit(gram.map(n, |word| self.id(word)), count as f64 / corpus.shape.denominator as f64);
            }
            Ok(())
        })
    }

    pub fn count_corpus(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        order: usize,
        weight: f64,
        generated: GeneratedCounting,
    ) -> Result<Counts> {
        require_countable(corpus, order, generated)?;
        match corpus.shape.content {
            Content::Sentences if corpus.shape.denominator > 1 && job.counts_draws_as_alternatives() => {
                let mut groups = Vec::new();
                self.for_each_draws(job, corpus, |draws| groups.push(draws))?;
                Ok(Counts::of_draws(&groups, corpus.shape.denominator, order, weight))
            }
            // Sorting the sentences' words is faster than reading their stored counts back, and
            // serves every order.
            Content::Sentences => {
                Ok(self.count(&job.db.sentence_words(corpus.id())?, order, weight / corpus.shape.denominator as f64))
            }
            Content::Variants | Content::Slots => {
                Ok(self.count_edits(job, corpus, order, &[weight], generated)?.remove(0))
            }
            Content::Counts => {
                let mut lists = vec![Vec::new(); order];
                for (n, list) in (1..).zip(&mut lists) {
                    self.for_each_listed(job, corpus, n, |gram, count| list.push((gram, count)))?;
                }
                Ok(Counts::of_lists(lists, weight))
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
        let ids = job.db.origin_ids(corpus.id())?;
        if corpus.shape.content == Content::Variants {
            let mut origins = ids.into_iter().map(|id| job.db.origin(corpus.id(), id)).collect::<Result<Vec<_>>>()?;
            for origin in &mut origins {
                self.renumber(&mut origin.words);
                for edit in &mut origin.edits {
                    self.renumber(&mut edit.words);
                }
            }
            let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
                for origin in &origins {
                    for edit in &origin.edits {
                        visit(&origin.words, edit);
                    }
                }
            };
            return Ok(Counts::of_edits_under(&for_each_edit, generated, order, weights));
        }
        let mut slots = Slots::default();
        let mut sentences =
            ids.into_iter().map(|id| job.db.slotted(corpus.id(), id, &mut slots)).collect::<Result<Vec<_>>>()?;
        for sentence in &mut sentences {
            self.renumber(&mut sentence.words);
        }
        for edit in slots.all_edits() {
            self.renumber(&mut edit.words);
        }
        let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
            for sentence in &sentences {
                slots.for_each_edit(sentence, |edit| visit(&sentence.words, edit));
            }
        };
        Ok(Counts::of_edits_under(&for_each_edit, generated, order, weights))
    }

    fn renumber(&self, words: &mut [WordId]) {
        for word in words {
            *word = self.id(*word);
        }
    }
}

pub(super) fn require_countable(corpus: &Corpus, order: usize, generated: GeneratedCounting) -> Result<()> {
    let object = &corpus.object;
    match corpus.shape.content {
        Content::Counts if order > STORED_ORDER => {
            Err(Error::input(format!("{object} has counts up to order {STORED_ORDER} only; lower --order")))
        }
        Content::Slots if generated == GeneratedCounting::Whole => {
            Err(Error::input(format!("{object} has hundreds of variants of each sentence; use --generated changed")))
        }
        _ => Ok(()),
    }
}
