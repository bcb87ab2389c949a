//! Counts a corpus again from its sentences.

use std::collections::BTreeMap;

use crate::augment::replace::PSEUDO_COUNT_UNIT;
use crate::error::Result;
use crate::ngram::Gram;
use crate::store::{Content, Corpus, CountTable, Slots};
use crate::workspace::Job;
use crate::workspace::corpus::Tally;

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
    let mut tally = Tally::default();
    job.for_each_batch(
        &format!("Counting {}", corpus.object.name),
        &job.db.sentence_ids(corpus.id())?,
        |sentences, lexemes| {
            sentences
                .iter()
                .for_each(|sentence| tally.add_sentence(lexemes.words(sentence), &sentence.pairs, sentence.digest, 1));
            Ok(())
        },
    )?;
    tally.count_ngrams();
    Ok(tally)
}

fn recount_variants(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Tally> {
    let (mut tally, mut unbalanced) = (Tally::default(), 0);
    for source in job.db.origin_ids(corpus.id())? {
        let origin = job.db.origin(corpus.id(), source)?;
        tally.add_origin(&origin, 1);
        let total: f64 = origin.edits.iter().map(|edit| edit.weight).sum();
        unbalanced += usize::from(!origin.edits.is_empty() && (total - 1.0).abs() * PSEUDO_COUNT_UNIT as f64 > 0.5);
    }
    problems.extend(
        (unbalanced > 0).then(|| format!("the pseudo-counts of {unbalanced} source sentence(s) do not sum to 1")),
    );
    Ok(tally)
}

fn recount_slots(job: &Job<'_>, corpus: &Corpus) -> Result<Tally> {
    let (mut tally, mut slots, mut uses) = (Tally::default(), Slots::default(), BTreeMap::new());
    for source in job.db.origin_ids(corpus.id())? {
        let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
        tally.add_slotted(&sentence, &slots, 1);
        sentence.places.iter().for_each(|&(_, _, slot)| *uses.entry(slot).or_insert(0) += 1);
    }
    uses.into_iter().for_each(|(slot, places)| tally.counts.add_replacements(slots.edits(slot), places));
    Ok(tally)
}

/// (key, stored, expected) wherever the two differ.
pub fn differences(
    job: &Job<'_>,
    corpus: &Corpus,
    table: CountTable,
    expected: Vec<(Gram, i64)>,
) -> Result<Vec<(Gram, i64, i64)>> {
    let (mut expected, mut found) = (expected.into_iter().peekable(), Vec::new());
    job.db.for_each_count(corpus.id(), table, |key, stored| {
        while let Some((missing, count)) = expected.next_if(|&(other, _)| other < key) {
            found.push((missing, 0, count));
        }
        let count = expected.next_if(|&(other, _)| other == key).map(|(_, count)| count);
        found.extend((count != Some(stored)).then_some((key, stored, count.unwrap_or(0))));
        Ok(())
    })?;
    found.extend(expected.map(|(missing, count)| (missing, 0, count)));
    Ok(found)
}
