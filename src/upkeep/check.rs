//! Verifies the file, and recomputes what is derived from what is stored.

use serde::Serialize;

use crate::augment::Parameter;
use crate::digest::Digest;
use crate::error::{ErrorKind, Result};
use crate::japanese::Case;
use crate::store::{Corpus, CountTable, Kind, Object, Words};
use crate::workspace::corpus::{WrongCount, for_each_wrong_count, recount};
use crate::workspace::counts::counts_digest;
use crate::workspace::terms::terms_digest;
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
                    let found = match problems_of(&job, &words, &object) {
                        Ok(found) => found,
                        // A lack of room says nothing of the database.
                        Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Memory) => return Err(error),
                        // Being unreadable is one more problem, not the end of the check.
                        Err(error) => vec![error.to_string()],
                    };
                    problems.extend(found.into_iter().map(|problem| format!("{object}: {problem}")));
                }
            }
            Err(error) => problems.push(error.to_string()),
        }
        job.db.require_not_cancelled()?;
        Ok(CheckReport { ok: problems.is_empty(), objects, problems })
    }
}

pub(super) fn problems_of(job: &Job<'_>, words: &Words, object: &Object) -> Result<Vec<String>> {
    if object.kind == Kind::Lm && !job.db.model_rows_are_intact(object.id)? {
        return Ok(vec!["its stored n-grams are not those that were saved; `iikae lm store` mends them".to_owned()]);
    }
    let fingerprint = match object.kind {
        Kind::Corpus => return corpus_problems(job, words, &job.db.corpus(object.clone())?),
        Kind::Vocab => job.db.vocabulary(object.id)?.words().map(Digest::of).sum(),
        Kind::Terms => terms_digest(&job.db.term_list(object.id)?),
        Kind::Plsa => job.db.plsa(object.id, &Case::ALL)?.digest(),
        Kind::Fillers | Kind::Units | Kind::Corrector => {
            job.db.parameters(object.id)?.iter().map(Parameter::digest).sum()
        }
        Kind::Spellings => job.spellings(object)?.digest(),
        Kind::Neighbours => job.db.neighbours(object.id)?.digest(),
        Kind::Lm => match job.live_fingerprint(object)? {
            Some(fingerprint) => fingerprint,
            None => return job.verify_stored_model(object).map(|()| Vec::new()),
        },
        Kind::Experiment | Kind::Alignment | Kind::Corrections | Kind::Scores => return Ok(Vec::new()),
    };
    if fingerprint == object.fingerprint {
        Ok(Vec::new())
    } else {
        Ok(vec!["its content is not what was saved".to_owned()])
    }
}

fn corpus_problems(job: &Job<'_>, words: &Words, corpus: &Corpus) -> Result<Vec<String>> {
    let mut problems = Vec::new();
    let Some(mut recount) = recount(job, corpus, &mut problems)? else {
        if counts_digest(job, words, &corpus.object)? != corpus.object.fingerprint {
            problems.push("its counts are not those that were saved".to_owned());
        }
        return Ok(problems);
    };
    // A stale corpus keeps what it made of sentences that have since been removed.
    if corpus.shape.source.is_some() && !job.db.is_outdated(corpus.id())? {
        let orphans = job.db.orphaned_sentences(corpus.id())?;
        if orphans > 0 {
            problems.push(format!("{orphans} of its source sentences do not exist, yet it is not stale"));
        }
    }
    for (what, stored, found) in [
        ("sentences", corpus.sentences, recount.turnover.sentences_added),
        ("words", corpus.words, recount.turnover.words_added),
    ] {
        if stored != found {
            problems.push(format!("its total says {stored} {what}, but it has {found}"));
        }
    }
    if recount.fingerprint != corpus.object.fingerprint {
        problems.push("its sentences are not those that were saved".to_owned());
    }
    if !job.db.index_agrees(corpus.id())? {
        problems.push("its index differs from its sentences; `iikae corpus index` mends it".to_owned());
    }
    job.stage(&format!("Comparing the counts of {}", corpus.object.name));
    for table in CountTable::ALL {
        let mut first = None;
        let mut wrong = 0u64;
        for_each_wrong_count(job, corpus, table, recount.counts.take(table)?, |count| {
            first.get_or_insert(count);
            wrong += 1;
        })?;
        if let Some(WrongCount { key, stored, expected }) = first {
            let example = table.describe(key, words);
            let [stored, expected] = [stored, expected].map(|count| count as f64 / corpus.shape.denominator as f64);
            problems.push(format!(
                "{wrong} wrong count(s); {example} is stored as {stored}, but the sentences give {expected}"
            ));
        }
    }
    Ok(problems)
}
