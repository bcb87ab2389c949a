//! Verifies the file, and recomputes what is derived from what is stored.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::augment::Parameter;
use crate::augment::replace::PSEUDO_COUNT_UNIT;
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::{Direction, Gram};
use crate::store::{Content, Corpus, CountTable, Kind, Object, Slots, Words};
use crate::workspace::corpus::Tally;
use crate::workspace::counts::counts_digest;
use crate::workspace::{Job, Workspace};

/// What [`Workspace::check`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether there is no problem.
    pub ok: bool,
    /// How many named objects were examined.
    pub objects: usize,
    /// Each difference that was found.
    pub problems: Vec<String>,
}

impl Workspace {
    /// Runs SQLite's integrity and foreign-key checks, counts every corpus again from its
    /// sentences, and compares every trained model with its fingerprint.
    pub fn check(&self) -> Result<CheckReport> {
        let job = Job::read(self)?;
        job.stage("Checking the file");
        let mut problems = job.db.file_problems().unwrap_or_else(|error| vec![error.to_string()]);
        let mut objects = 0;
        match job.db.words().and_then(|words| Ok((words, job.db.objects()?))) {
            Ok((words, all)) => {
                objects = all.len();
                for object in all {
                    // Being unreadable is one more problem, not the end of the check.
                    let found = problems_of(&job, &words, &object).unwrap_or_else(|error| vec![error.to_string()]);
                    problems.extend(found.into_iter().map(|problem| format!("{object}: {problem}")));
                }
            }
            Err(error) => problems.push(error.to_string()),
        }
        Ok(CheckReport { ok: problems.is_empty(), objects, problems })
    }
}

fn problems_of(job: &Job<'_>, words: &Words, object: &Object) -> Result<Vec<String>> {
    let fingerprint = match object.kind {
        Kind::Corpus => return corpus_problems(job, words, &job.db.corpus(object.clone())?),
        Kind::Vocab => job.db.vocabulary(object.id)?.words().map(Digest::of).sum(),
        Kind::Plsa => job.db.plsa(object.id, &Case::ALL)?.digest(),
        Kind::Fillers | Kind::Units => job.db.parameters(object.id)?.iter().map(Parameter::digest).sum(),
        Kind::Neighbours => job.db.neighbours(object.id)?.digest(),
        Kind::Lm => match job.live_fingerprint(object)? {
            Some(fingerprint) => fingerprint,
            // Loading an imported model verifies it.
            None => return job.load_model(object, words, Direction::Forward).map(|_| Vec::new()),
        },
        Kind::Experiment => return Ok(Vec::new()),
    };
    Ok(Vec::from_iter((fingerprint != object.fingerprint).then(|| "its content is not what was saved".to_owned())))
}

fn corpus_problems(job: &Job<'_>, words: &Words, corpus: &Corpus) -> Result<Vec<String>> {
    let mut problems = Vec::new();
    let mut recount = match corpus.shape.content {
        Content::Sentences => recount_sentences(job, corpus)?,
        Content::Variants => recount_variants(job, corpus, &mut problems)?,
        Content::Slots => recount_slots(job, corpus)?,
        Content::Counts => {
            let intact = counts_digest(job, words, &corpus.object)? == corpus.object.fingerprint;
            return Ok(Vec::from_iter((!intact).then(|| "its counts are not those that were saved".to_owned())));
        }
    };
    for (what, stored, found) in
        [("sentences", corpus.sentences, recount.turnover.added), ("words", corpus.words, recount.words as u64)]
    {
        problems.extend((stored != found).then(|| format!("its total says {stored} {what}, but it has {found}")));
    }
    problems.extend(
        (recount.fingerprint != corpus.object.fingerprint)
            .then(|| "its sentences are not those that were saved".to_owned()),
    );
    job.stage(&format!("Comparing the counts of {}", corpus.object.name));
    for table in CountTable::ALL {
        let differences = differences(job, corpus, table, recount.counts.take(table))?;
        if let Some(&(key, stored, expected)) = differences.first() {
            let (example, unit) = (table.describe(key, words), corpus.shape.unit as f64);
            let (wrong, stored, expected) = (differences.len(), stored as f64 / unit, expected as f64 / unit);
            problems.push(format!(
                "{wrong} wrong count(s); {example} is stored as {stored}, but the sentences give {expected}"
            ));
        }
    }
    Ok(problems)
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
fn differences(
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
