//! Seeded parts of a corpus, for curves against training size.

use crate::digest::Digest;
use crate::error::Result;
use crate::ngram::{MARKERS, Sentences, WordId};
use crate::store::{Corpus, Words};
use crate::workspace::{Job, require, require_distinct};

pub fn require_valid_percentages(percentages: &[f64]) -> Result<()> {
    require_distinct(&percentages.iter().map(|percent| format!("{percent}%")).collect::<Vec<_>>())?;
    require(
        percentages.iter().all(|&percent| percent > 0.0 && percent <= 100.0),
        "a size is a percentage above 0, up to 100",
    )
}

/// Which of some sentences a sample has: at least one, and all that a smaller sample has.
pub fn members(digests: &[Digest], percent: f64, seed: u32) -> Vec<bool> {
    let mut ranked: Vec<usize> = (0..digests.len()).collect();
    ranked.sort_by_cached_key(|&index| digests[index].with(seed.into()));
    let mut members = vec![false; digests.len()];
    for &index in ranked.iter().take((digests.len() as f64 * percent / 100.0).ceil() as usize) {
        members[index] = true;
    }
    members
}

/// The given percentage of a corpus's sentences.
pub fn sample(job: &Job<'_>, corpus: &Corpus, percent: f64, seed: u32) -> Result<Sentences> {
    let members = members(&job.db.sentence_digests(corpus.id())?, percent, seed);
    let mut sample = Sentences::default();
    for (sentence, _) in job.db.sentence_words(corpus.id())?.iter().zip(members).filter(|(_, member)| *member) {
        sample.push(sentence.iter().copied());
    }
    Ok(sample)
}

/// The words of some sentences with their counts.
pub fn word_counts<'a>(sentences: &Sentences, words: &'a Words) -> Vec<(&'a str, f64)> {
    let mut counts = Vec::new();
    sentences.count(1, |_, gram, count| {
        let word: WordId = gram.last();
        if word.index() >= MARKERS.len() {
            counts.push((words.text(word), count as f64));
        }
    });
    counts
}
