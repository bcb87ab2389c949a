//! Counts the contexts of words, and finds each word's nearest.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::embedding::{Index, SparseRows, Vector, embed};
use super::{FrameKey, Neighbours, Term, VERBS, frame_key, identify};
use crate::augment::lanes::LANES;
use crate::digest::Digest;
use crate::japanese::{Case, CasePair, Morpheme};
use crate::ngram::Vocabulary;

/// How many neighbours are kept for each word.
const KEPT: usize = 60;

/// The most frequent words that get a vector, which bounds the time.
const MOST_TERMS: usize = 60_000;

/// The most frequent words of one class that are offered.
const MOST_CANDIDATES: usize = 15_000;

/// Flattens the context distribution, so that rare contexts do not get the highest PMI (Levy,
/// Goldberg and Dagan 2015).
const CONTEXT_SMOOTHING: f64 = 0.75;

const LEAST_COSINE: f32 = 0.001;

const QUERIES_AT_ONCE: usize = 24;

/// A context is its kind in the top two bits, and a hash of its word.
const LEFT: u32 = 0;
const RIGHT: u32 = 1 << 30;
const FRAME: u32 = 2 << 30;
const HASH_BITS: u32 = RIGHT - 1;

#[derive(Default)]
struct Seen {
    count: u32,
    conjugation_types: BTreeMap<String, u32>,
    /// One for each occurrence in a sentence.
    contexts: Vec<u32>,
    /// (context, count), from tables of counts.
    counted_contexts: Vec<(u32, u32)>,
}

/// Identifies a distinct morpheme among those that a [`Learner`] has met.
#[derive(Clone, Copy)]
pub struct Met(u32);

/// What is needed of a morpheme each time that it occurs.
#[derive(Clone, Copy)]
struct Known {
    /// Its term, if it can be replaced.
    term: Option<u32>,
    surface: Digest,
    count: u32,
}

/// Gathers a corpus sentence by sentence.
#[derive(Default)]
pub struct Learner {
    indexes: BTreeMap<(String, String), usize>,
    seen: Vec<Seen>,
    known: Vec<Known>,
    /// The conjugation type of each morpheme that is a free verb.
    conjugation_types: Vec<(Met, String)>,
}

impl Learner {
    /// Works out what is needed of a morpheme. That is slow, so callers keep the result for its later occurrences.
    pub fn meet(&mut self, word: &Morpheme) -> Met {
        let term = identify(word).map(|(class, name)| {
            *self.indexes.entry((class, name.to_owned())).or_insert_with(|| {
                self.seen.push(Seen::default());
                self.seen.len() - 1
            }) as u32
        });
        let met = Met(self.known.len() as u32);
        self.known.push(Known { term, surface: Digest::of(word.surface()), count: 0 });
        if word.class().is_free_verb() {
            self.conjugation_types.push((met, word.fields().conjugation_type.to_owned()));
        }
        met
    }

    /// Takes each pair with its verb's base form.
    pub fn observe<'a>(&mut self, words: &[Met], pairs: impl Iterator<Item = (&'a CasePair, &'a str)>) {
        let hash = |known: &[Known], word: Option<&Met>| {
            word.map_or(0, |met| known[met.0 as usize].surface.0 as u32 & HASH_BITS)
        };
        let mut before = 0;
        for (at, word) in words.iter().enumerate() {
            let after = hash(&self.known, words.get(at + 1));
            let known = &mut self.known[word.0 as usize];
            known.count = known.count.saturating_add(1);
            if let Some(term) = known.term {
                self.seen[term as usize].contexts.extend([LEFT | before, RIGHT | after]);
            }
            before = hash(&self.known, Some(word));
        }
        for (pair, verb_lemma) in pairs {
            let [noun, verb] = [pair.noun, pair.verb.start].map(|at| self.known[words[at].0 as usize]);
            for (term, partner) in [(noun.term, Digest::of(verb_lemma)), (verb.term, noun.surface)] {
                if let Some(term) = term {
                    self.seen[term as usize].contexts.push(FRAME | frame_key(pair.case, partner) & HASH_BITS);
                }
            }
        }
    }

    /// Takes a unigram of a table of counts, as the next two take its bigrams and case frames.
    pub fn observe_word(&mut self, word: Met, count: u32) {
        let known = &mut self.known[word.0 as usize];
        known.count = known.count.saturating_add(count);
    }

    /// `None` is the start or the end of a sentence.
    pub fn observe_bigram(&mut self, first: Option<Met>, second: Option<Met>, count: u32) {
        for (word, side, other) in [(first, RIGHT, second), (second, LEFT, first)] {
            let hash = other.map_or(0, |met| self.known[met.0 as usize].surface.0 as u32 & HASH_BITS);
            if let Some(word) = word {
                self.add_context(word, side | hash, count);
            }
        }
    }

    /// `verb` is the first morpheme of the verb.
    pub fn observe_frame(&mut self, noun: Met, case: Case, verb: Met, base_form: &str, count: u32) {
        let noun_digest = self.known[noun.0 as usize].surface;
        self.add_context(noun, FRAME | frame_key(case, Digest::of(base_form)) & HASH_BITS, count);
        self.add_context(verb, FRAME | frame_key(case, noun_digest) & HASH_BITS, count);
    }

    fn add_context(&mut self, word: Met, context: u32, count: u32) {
        if let Some(term) = self.known[word.0 as usize].term {
            self.seen[term as usize].counted_contexts.push((context, count));
        }
    }

    fn sum_counts_by_term(&mut self) {
        for known in &self.known {
            if let Some(term) = known.term {
                let seen = &mut self.seen[term as usize];
                seen.count = seen.count.saturating_add(known.count);
            }
        }
        for (met, conjugation_type) in self.conjugation_types.drain(..) {
            if let Known { term: Some(term), count, .. } = self.known[met.0 as usize] {
                let total = self.seen[term as usize].conjugation_types.entry(conjugation_type).or_default();
                *total = total.saturating_add(count);
            }
        }
    }

    /// With a vocabulary, only its words are offered, and verbs are checked once conjugated.
    pub fn finish(mut self, vocabulary: Option<&Vocabulary>, seed: u64) -> Neighbours {
        self.sum_counts_by_term();
        let mut counts: Vec<u32> = self.seen.iter().map(|seen| seen.count).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        let too_rare = counts.get(MOST_TERMS).copied().unwrap_or(0);
        let kept = self.indexes.into_iter().map(|(name, index)| (name, std::mem::take(&mut self.seen[index])));
        let kept: Vec<_> = kept.filter(|(_, seen)| seen.count > too_rare).collect();
        let (mut terms, contexts): (Vec<Term>, Vec<Vec<(u32, u32)>>) =
            kept.into_par_iter().map(|(name, seen)| summarise(name, seen)).unzip();
        let (rows, columns) = positive_pmi(&contexts);
        let vectors = embed(&rows, columns, seed);

        let mut first = 0;
        for class in terms.chunk_by_mut(|a, b| a.class == b.class) {
            link_class(class, first, &vectors[first..first + class.len()], vocabulary);
            first += class.len();
        }
        Neighbours { terms }
    }
}

/// The key under which a term's frames are kept.
pub(super) fn stored_frame(key: FrameKey) -> FrameKey {
    key & HASH_BITS
}

/// A term without its neighbours, and how often it had each context.
fn summarise((class, word): (String, String), mut seen: Seen) -> (Term, Vec<(u32, u32)>) {
    seen.contexts.sort_unstable();
    let mut counted = seen.counted_contexts;
    counted.extend(seen.contexts.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)));
    counted.sort_unstable();
    let total = |same: &[(u32, u32)]| (same[0].0, same.iter().fold(0u32, |sum, &(_, count)| sum.saturating_add(count)));
    let contexts: Vec<(u32, u32)> = counted.chunk_by(|a, b| a.0 == b.0).map(total).collect();
    let frames = contexts
        .iter()
        .filter(|(context, _)| *context >= FRAME)
        .map(|&(context, count)| (stored_frame(context), count))
        .collect();
    let conjugation_type =
        seen.conjugation_types.into_iter().max_by_key(|(_, count)| *count).map(|(name, _)| name).unwrap_or_default();
    (Term { class, word, conjugation_type, count: seen.count, neighbours: Vec::new(), frames }, contexts)
}

/// Also returns the number of columns. A context of one word alone links none, and is left out.
fn positive_pmi(contexts: &[Vec<(u32, u32)>]) -> (SparseRows, usize) {
    let mut totals: FxHashMap<u32, (u32, f64)> = FxHashMap::default();
    for &(context, count) in contexts.iter().flatten() {
        let (words, total) = totals.entry(context).or_default();
        *words += 1;
        *total += f64::from(count);
    }
    let mut shared: Vec<(u32, f64)> = totals
        .into_iter()
        .filter(|(_, (words, _))| *words > 1)
        .map(|(context, (_, total))| (context, total.powf(CONTEXT_SMOOTHING)))
        .collect();
    shared.sort_unstable_by_key(|&(context, _)| context);
    let all: f64 = shared.iter().map(|(_, total)| total).sum();

    let row = |contexts: &Vec<(u32, u32)>| {
        let total: f64 = contexts.iter().map(|&(_, count)| f64::from(count)).sum();
        let cell = |&(context, count): &(u32, u32)| {
            let column = shared.binary_search_by_key(&context, |&(context, _)| context).ok()?;
            let pmi = (f64::from(count) / total / (shared[column].1 / all)).ln();
            (pmi > 0.0).then_some((column as u32, pmi as f32))
        };
        contexts.iter().filter_map(cell).collect()
    };
    (contexts.par_iter().map(row).collect(), shared.len())
}

/// Fills in the neighbours of one class, whose first term has the index `first`.
fn link_class(class: &mut [Term], first: usize, vectors: &[Vector], vocabulary: Option<&Vocabulary>) {
    let offered =
        |term: &Term| term.class == VERBS || vocabulary.is_none_or(|vocabulary| vocabulary.contains(&term.word));
    let mut candidates: Vec<usize> = (0..class.len()).filter(|&at| offered(&class[at])).collect();
    candidates.sort_by_key(|&at| std::cmp::Reverse(class[at].count));
    candidates.truncate(MOST_CANDIDATES);
    let index = Index::new(&candidates.iter().map(|&at| &vectors[at]).collect::<Vec<_>>());

    class.par_chunks_mut(QUERIES_AT_ONCE).zip(vectors.par_chunks(QUERIES_AT_ONCE)).enumerate().for_each(
        |(chunk, (terms, queries))| {
            let own_places = chunk * QUERIES_AT_ONCE..;
            for ((term, cosines), own) in terms.iter_mut().zip(index.cosines(queries)).zip(own_places) {
                let neighbour = |(cosine, at): (f32, usize)| ((first + at) as u32, (cosine * 1000.0).round() as u16);
                term.neighbours = nearest(&cosines, &candidates, own).into_iter().map(neighbour).collect();
            }
        },
    );
}

/// The candidates other than `own` with the highest cosines, highest first.
fn nearest(cosines: &[f32], candidates: &[usize], own: usize) -> Vec<(f32, usize)> {
    let mut best: Vec<(f32, usize)> = Vec::with_capacity(KEPT + 1);
    let mut to_beat = LEAST_COSINE;
    for (cosines, candidates) in cosines.chunks(LANES).zip(candidates.chunks(LANES)) {
        // Few groups have one that is near enough, and this test has no branch.
        if !cosines.iter().fold(false, |any, &cosine| any | (cosine > to_beat)) {
            continue;
        }
        for (&cosine, &at) in cosines.iter().zip(candidates) {
            if cosine > to_beat && at != own {
                best.insert(best.partition_point(|other| other.0 >= cosine), (cosine, at));
                best.truncate(KEPT);
                to_beat = best.get(KEPT - 1).map_or(LEAST_COSINE, |last| last.0);
            }
        }
    }
    best
}
