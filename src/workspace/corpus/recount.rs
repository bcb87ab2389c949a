//! Counts a corpus again from its sentences.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Ledger, NetChanges};
use crate::augment::replace::PSEUDO_COUNT_DENOMINATOR;
use crate::error::Result;
use crate::ngram::{Gram, WordId};
use crate::store::{Content, Corpus, CountTable, Slots};
use crate::workspace::Job;

/// `None` for a corpus of counts alone. Faults that are met on the way are added to `problems`.
pub fn recount(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Option<Ledger>> {
    match corpus.shape.content {
        Content::Sentences => recount_sentences(job, corpus).map(Some),
        Content::Variants => recount_variants(job, corpus, problems).map(Some),
        Content::Slots => recount_slots(job, corpus).map(Some),
        Content::Counts => Ok(None),
    }
}

/// How often a corpus has each word, in the unit of its stored counts. Those are all that a model reads of them, so
/// a copy of the past counts them again instead of all its n-grams.
pub fn unigram_counts(job: &Job<'_>, corpus: &Corpus) -> Result<Vec<(WordId, i64)>> {
    let by_word = |(gram, count): (Gram, i64)| (gram.last(), count);
    if job.has_later_counts(corpus) && corpus.shape.content == Content::Sentences {
        let mut counts: FxHashMap<WordId, i64> = FxHashMap::default();
        job.db.for_each_sentence(corpus.id(), |words| {
            for &word in words {
                *counts.entry(word).or_default() += 1;
            }
        })?;
        return Ok(counts.into_iter().collect());
    }
    if job.has_later_counts(corpus)
        && let Some(mut ledger) = recount(job, corpus, &mut Vec::new())?
    {
        let mut counts = Vec::new();
        ledger.counts.take(CountTable::Unigrams)?.in_batches(|batch| {
            counts.extend(batch.iter().copied().map(by_word));
            Ok(())
        })?;
        return Ok(counts);
    }
    Ok(job.db.counts(corpus.id(), CountTable::Unigrams)?.into_iter().map(by_word).collect())
}

fn recount_sentences(job: &Job<'_>, corpus: &Corpus) -> Result<Ledger> {
    let mut ledger = Ledger::new(job);
    let ids = job.db.sentence_ids(corpus.id())?;
    job.for_each_batch(&format!("Counting {}", corpus.object.name), &ids, |sentences, lexemes| {
        for sentence in sentences {
            ledger.add_sentence(lexemes.words(sentence), &sentence.pairs, sentence.digest, 1);
        }
        Ok(())
    })?;
    Ok(ledger)
}

fn recount_variants(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Ledger> {
    let mut ledger = Ledger::new(job);
    let mut unbalanced = 0;
    for source in job.db.origin_ids(corpus.id())? {
        let origin = job.db.origin(corpus.id(), source)?;
        ledger.add_origin(&origin, 1);
        let total: f64 = origin.edits.iter().map(|edit| edit.weight).sum();
        if !origin.edits.is_empty() && (total - 1.0).abs() * PSEUDO_COUNT_DENOMINATOR as f64 > 0.5 {
            unbalanced += 1;
        }
    }
    if unbalanced > 0 {
        problems.push(format!("the pseudo-counts of {unbalanced} source sentence(s) do not sum to 1"));
    }
    Ok(ledger)
}

fn recount_slots(job: &Job<'_>, corpus: &Corpus) -> Result<Ledger> {
    let mut ledger = Ledger::new(job);
    let mut slots = Slots::default();
    let mut uses = BTreeMap::new();
    for source in job.db.origin_ids(corpus.id())? {
        slots.keep_within(job.db.budget.for_remembering());
        let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
        ledger.add_slotted(&sentence, &slots, 1);
        for &(_, _, slot) in &sentence.places {
            *uses.entry(slot).or_insert(0) += 1;
        }
    }
    for (slot, places) in uses {
        slots.keep_within(job.db.budget.for_remembering());
        job.db.load_slot(slot, &mut slots)?;
        ledger.counts.add_replacements(slots.edits(slot), places);
    }
    Ok(ledger)
}

/// A count that is not what the sentences give.
#[derive(Clone, Copy)]
pub struct WrongCount {
    pub key: Gram,
    pub stored: i64,
    pub expected: i64,
}

/// Visits them in key order.
pub fn for_each_wrong_count(
    job: &Job<'_>,
    corpus: &Corpus,
    table: CountTable,
    mut recounted: NetChanges,
    mut visit: impl FnMut(WrongCount),
) -> Result<()> {
    let mut next = recounted.next()?;
    job.db.for_each_count(corpus.id(), table, |key, stored| {
        while let Some((missing, expected)) = next.filter(|&(other, _)| other < key) {
            visit(WrongCount { key: missing, stored: 0, expected });
            next = recounted.next()?;
        }
        match next.filter(|&(other, _)| other == key) {
            Some((_, expected)) => {
                if expected != stored {
                    visit(WrongCount { key, stored, expected });
                }
                next = recounted.next()?;
            }
            None => visit(WrongCount { key, stored, expected: 0 }),
        }
        Ok(())
    })?;
    while let Some((missing, expected)) = next {
        visit(WrongCount { key: missing, stored: 0, expected });
        next = recounted.next()?;
    }
    Ok(())
}
