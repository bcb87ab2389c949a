//! Analyses stored sentences again from what their files gave, without the files.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::SENTENCES_PER_BATCH;
use super::import::{analyzer, sentence_key};
use super::text::TextDetails;
use super::writer::Prepared;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{Given, RawSentence};
use crate::store::{Lexemes, Object, SentenceId, StoredFile};
use crate::workspace::Job;

/// How many of a file's sentences have an id in `added`, if each of them gives the morphemes and
/// case pairs that are stored for it.
pub fn reanalyse(
    job: &Job<'_>,
    corpus: &Object,
    file: &StoredFile,
    added: &RangeInclusive<SentenceId>,
) -> Result<Option<u64>> {
    let TextDetails { user_dictionary, .. } = job.db.details(corpus.id)?;
    let analyzer = analyzer(user_dictionary.as_deref(), 0)?;
    let dictionary = user_dictionary.map(Digest::of);
    let mut places = job.db.places(file.id)?;
    let most_repeats = places.len() as u64;
    places.retain(|place| added.contains(&place.id));

    let progress = job.progress(&format!("Analysing {}", file.path), places.len());
    let mut lexemes = Lexemes::default();
    let mut repeats: FxHashMap<Digest, u64> = FxHashMap::default();
    for places in places.chunks(SENTENCES_PER_BATCH) {
        let ids: Vec<SentenceId> = places.iter().map(|place| place.id).collect();
        let mut batch = Vec::new();
        for (place, stored) in places.iter().zip(job.db.sentences(&ids, &mut lexemes)?) {
            let given = job.db.given_form(stored.id)?.map(|form| form.given(&lexemes.morphemes(&stored)));
            let sentence =
                RawSentence { text: stored.text, given: given.unwrap_or(Given::Nothing), chunks: stored.chunks };
            // Equal sentences are numbered within their file, older ones included. The number is found from the stored key.
            let text = sentence.digest();
            let repeat = repeats.entry(text).or_default();
            match (*repeat..most_repeats).find(|&repeat| sentence_key(text.with(repeat), dictionary) == place.key) {
                Some(found) => *repeat = found,
                None => return Ok(None),
            }
            batch.push((sentence, text.with(*repeat), stored.digest));
        }
        let agrees = |worker: &mut _, (sentence, content, stored): (RawSentence, Digest, Digest)| {
            Prepared::new(sentence.analyze(worker), content, None).digest == stored
        };
        if !batch.into_par_iter().with_min_len(64).map_init(|| analyzer.worker(), agrees).all(|agrees| agrees) {
            return Ok(None);
        }
        progress.advance(places.len());
    }
    Ok(Some(places.len() as u64))
}
