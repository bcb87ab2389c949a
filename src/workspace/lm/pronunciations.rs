//! Finds how the words of a model are pronounced.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::japanese::{Analyzer, FILLER_SUFFIX, Morpheme, Worker, to_katakana};
use crate::ngram::Vocabulary;
use crate::store::{Content, Kind, Object};
use crate::workspace::Job;

/// Each word with the pronunciations that it has in the corpora behind the model, or failing that
/// with the analyser's.
pub fn pronunciations<'a>(
    job: &Job<'_>,
    model: &Object,
    vocabulary: &'a Vocabulary,
) -> Result<Vec<(&'a str, Vec<String>)>> {
    let mut attested: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    let (mut pending, mut visited, mut seen) = (vec![model.clone()], BTreeSet::new(), FxHashSet::default());
    while let Some(object) = pending.pop() {
        pending.extend(
            job.db.inputs(object.id)?.into_iter().map(|input| input.object).filter(|input| visited.insert(input.id)),
        );
        if object.kind == Kind::Corpus && job.db.corpus(object.clone())?.shape.content == Content::Sentences {
            job.for_each_batch("Gathering pronunciations", &job.db.sentence_ids(object.id)?, |sentences, lexemes| {
                for word in sentences
                    .iter()
                    .flat_map(|sentence| lexemes.morphemes(sentence))
                    .filter(|word| seen.insert(word.digest()))
                {
                    attested
                        .entry(word.word().into_owned())
                        .or_default()
                        .extend(to_katakana(word.fields().pronunciation).filter(|sound| !sound.is_empty()));
                }
                Ok(())
            })?;
        }
    }
    let mut worker = Analyzer::new().worker();
    let of_word = |word: &'a str| match attested.remove(word).filter(|sounds| !sounds.is_empty()) {
        Some(sounds) => (word, sounds.into_iter().collect()),
        None => (word, vec![guess(word.strip_suffix(FILLER_SUFFIX).unwrap_or(word), &mut worker)]),
    };
    Ok(vocabulary.words().map(of_word).collect())
}

/// Empty if there is no telling.
fn guess(word: &str, worker: &mut Worker) -> String {
    if word.is_ascii() {
        // IPADIC lists NHK and 7 in full width only; spelling out anything else would be a guess.
        return worker.full_width_entry(word).map(|entry| entry.fields().pronunciation.to_owned()).unwrap_or_default();
    }
    let parts = worker.cut(word);
    Morpheme::joined(word, parts.iter().map(|part| &**part)).fields().pronunciation.to_owned()
}
