//! Verifies the file, and recomputes what is derived from what is stored.

use serde::Serialize;

use crate::augment::replace::PSEUDO_COUNT_UNIT;
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::{Gram, Sentences};
use crate::store::{Content, Corpus, CountTable, Kind, Object, Words};
use crate::workspace::corpus::CountDelta;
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

/// What a corpus's stored content adds up to.
#[derive(Default)]
struct Recount {
    counts: CountDelta,
    sentences: u64,
    words: u64,
    fingerprint: Digest,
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
        Kind::Lm => job.live_fingerprint(object)?.unwrap_or(object.fingerprint),
        Kind::Experiment => return Ok(Vec::new()),
    };
    Ok(Vec::from_iter((fingerprint != object.fingerprint).then(|| "its content is not what was saved".to_owned())))
}

fn corpus_problems(job: &Job<'_>, words: &Words, corpus: &Corpus) -> Result<Vec<String>> {
    let mut problems = Vec::new();
    let mut recount = match corpus.shape.content {
        Content::Sentences => recount_sentences(job, corpus)?,
        Content::Variants => recount_variants(job, corpus, &mut problems)?,
        Content::Counts => return Ok(problems),
    };
    for (what, stored, found) in
        [("sentences", corpus.sentences, recount.sentences), ("words", corpus.words, recount.words)]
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

fn recount_sentences(job: &Job<'_>, corpus: &Corpus) -> Result<Recount> {
    let (mut recount, mut all) = (Recount::default(), Sentences::default());
    job.for_each_batch(
        &format!("Counting {}", corpus.object.name),
        &job.db.sentence_ids(corpus.id())?,
        |sentences, lexemes| {
            for sentence in sentences {
                let words = lexemes.words(sentence);
                recount.counts.add_pairs(&sentence.pairs, 1);
                recount.sentences += 1;
                recount.words += words.len() as u64;
                recount.fingerprint += sentence.digest;
                all.push(words);
            }
            Ok(())
        },
    )?;
    recount.counts.add_sentences(&all, 1);
    Ok(recount)
}

fn recount_variants(job: &Job<'_>, corpus: &Corpus, problems: &mut Vec<String>) -> Result<Recount> {
    let (mut recount, mut unbalanced) = (Recount::default(), 0);
    for source in job.db.origin_ids(corpus.id())? {
        let origin = job.db.origin(corpus.id(), source)?;
        recount.counts.add_edits(&origin, 1);
        recount.sentences += origin.edits.len() as u64;
        recount.words += origin.edited_words() as u64;
        recount.fingerprint += origin.digest;
        let total: f64 = origin.edits.iter().map(|edit| edit.weight).sum();
        unbalanced += usize::from(!origin.edits.is_empty() && (total - 1.0).abs() * PSEUDO_COUNT_UNIT as f64 > 0.5);
    }
    problems.extend(
        (unbalanced > 0).then(|| format!("the pseudo-counts of {unbalanced} source sentence(s) do not sum to 1")),
    );
    Ok(recount)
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
