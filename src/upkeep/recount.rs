//! Counts a corpus again from its sentences.

use std::collections::BTreeMap;

use crate::augment::replace::PSEUDO_COUNT_UNIT;
use crate::error::Result;
use crate::ngram::Gram;
use crate::store::{Content, Corpus, CountTable, Slots};
use crate::workspace::Job;
use crate::workspace::corpus::{NetChanges, Tally};

/// `None` for a corpus of counts alone. Faults that are met on the way are added to `problems`.
pub fn recount(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Option<Tally>> {
    match corpus.shape.content {
        Content::Sentences => recount_sentences(job, corpus).map(Some),
        Content::Variants => recount_variants(job, corpus, problems).map(Some),
        Content::Slots => recount_slots(job, corpus).map(Some),
        Content::Counts => Ok(None),
    }
}

fn recount_sentences(job: &Job<'_>, corpus: &Corpus) -> Result<Tally> {
    let mut tally = Tally::new(job);
    let ids = job.db.sentence_ids(corpus.id())?;
    job.for_each_batch(&format!("Counting {}", corpus.object.name), &ids, |sentences, lexemes| {
        for sentence in sentences {
            tally.add_sentence(lexemes.words(sentence), &sentence.pairs, sentence.digest, 1);
        }
        Ok(())
    })?;
    Ok(tally)
}

fn recount_variants(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Tally> {
    let mut tally = Tally::new(job);
    let mut unbalanced = 0;
    for source in job.db.origin_ids(corpus.id())? {
        let origin = job.db.origin(corpus.id(), source)?;
        tally.add_origin(&origin, 1);
        let total: f64 = origin.edits.iter().map(|edit| edit.weight).sum();
        if !origin.edits.is_empty() && (total - 1.0).abs() * PSEUDO_COUNT_UNIT as f64 > 0.5 {
            unbalanced += 1;
        }
    }
    if unbalanced > 0 {
        problems.push(format!("the pseudo-counts of {unbalanced} source sentence(s) do not sum to 1"));
    }
    Ok(tally)
}

fn recount_slots(job: &Job<'_>, corpus: &Corpus) -> Result<Tally> {
    let mut tally = Tally::new(job);
    let mut slots = Slots::default();
    let mut uses = BTreeMap::new();
    for source in job.db.origin_ids(corpus.id())? {
        slots.keep_within(job.db.budget.for_remembering());
        let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
        tally.add_slotted(&sentence, &slots, 1);
        for &(_, _, slot) in &sentence.places {
            *uses.entry(slot).or_insert(0) += 1;
        }
    }
    for (slot, places) in uses {
        slots.keep_within(job.db.budget.for_remembering());
        job.db.load_slot(slot, &mut slots)?;
        tally.counts.add_replacements(slots.edits(slot), places);
    }
    Ok(tally)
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
