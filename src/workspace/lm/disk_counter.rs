//! Reads corpora as counts in temporary files, holding no more of them than the budget allows.

use super::counter::{Counter, require_countable};
use crate::error::Result;
use crate::ngram::{Amount, AmountCounter, DiskCounts, Edit, GeneratedCounting, TextCounter, WordId, edited_grams};
use crate::store::{Content, Corpus, Slots};
use crate::workspace::Job;

impl Counter {
    /// As [`Counter::count_corpus`].
    pub(super) fn count_on_disk(
        &self,
        job: &Job<'_>,
        corpus: &Corpus,
        order: usize,
        weight: f64,
        generated: GeneratedCounting,
    ) -> Result<DiskCounts> {
        require_countable(corpus, order, generated)?;
        let memory = job.db.budget.for_sorting();
        let denominator = corpus.shape.denominator as f64;
        let mut amounts = AmountCounter::new(order, memory);
        match corpus.shape.content {
            Content::Sentences if corpus.shape.denominator > 1 && job.counts_draws_as_alternatives() => {
                self.for_each_draws(job, corpus, |draws| {
                    draws.count(order, |n, gram, count| amounts.add(n, gram, count as f64 / denominator));
                })?;
                amounts.finish(Amount::MeanOfDraws, weight)
            }
            Content::Sentences => {
                let mut text = TextCounter::new(order, memory);
                job.db.for_each_sentence(corpus.id(), |words| text.push(words.iter().map(|&word| self.id(word))))?;
                text.finish(weight / denominator)
            }
            Content::Variants | Content::Slots => {
                self.for_each_edit(job, corpus, |sentence, edit| {
                    for n in 1..=order {
                        edited_grams(sentence, edit, n, order, generated, |gram| amounts.add(n, gram, edit.weight));
                    }
                })?;
                amounts.finish(Amount::PseudoCount, weight)
            }
            Content::Counts => {
                for n in 1..=order {
                    self.for_each_listed(job, corpus, n, |gram, count| amounts.add(n, gram, count))?;
                }
                amounts.finish(Amount::Count, weight)
            }
        }
    }

    /// Visits each edit of a corpus with its sentence, both under this vocabulary, and holds few at a time.
    fn for_each_edit(&self, job: &Job<'_>, corpus: &Corpus, mut visit: impl FnMut(&[WordId], &Edit)) -> Result<()> {
        let renumbered = |words: &[WordId]| -> Vec<WordId> { words.iter().map(|&word| self.id(word)).collect() };
        let mut visit_stored = |sentence: &[WordId], edit: &Edit| {
            visit(sentence, &Edit { span: edit.span.clone(), words: renumbered(&edit.words), weight: edit.weight });
        };
        let mut slots = Slots::default();
        for source in job.db.origin_ids(corpus.id())? {
            if corpus.shape.content == Content::Variants {
                let origin = job.db.origin(corpus.id(), source)?;
                let words = renumbered(&origin.words);
                for edit in &origin.edits {
                    visit_stored(&words, edit);
                }
            } else {
                slots.keep_within(job.db.budget.for_remembering());
                let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
                let words = renumbered(&sentence.words);
                slots.for_each_edit(&sentence, |edit| visit_stored(&words, edit));
            }
        }
        Ok(())
    }
}
