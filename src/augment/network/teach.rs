//! Writes a network down as a back-off trigram.
//!
//! It lists every n-gram of a guide, and those others whose listing gains most in relative entropy.
//! The guide also tells how often each context occurs.

use std::cmp::Reverse;

use ndarray::s;
use rayon::prelude::*;

use super::arithmetic::{Matrix, add_scaled, product, row, row_mut, rows_of};
use super::layers::WIDTH;
use super::shortlist::{Bar, Listing, Luck, Request, Shortlist};
use super::{Context, Network, ORDER};
use crate::error::Result;
use crate::ngram::{Flow, Gram, Model, WordId};

/// With room for N n-grams: a context's resolution is at least its mass times `RESOLUTION` · N, two
/// words are a context if their mass is above `LEAST_MASS` / N, and a listing gains `LEAST_GAIN` / N.
const RESOLUTION: f32 = 250.0;
const LEAST_MASS: f32 = 0.2;
const LEAST_GAIN: f32 = 0.08;

/// A pair that the guide lacks gets this share of the mass that the network gives it.
const UNGUIDED: f32 = 0.6;

/// The coarsest resolutions after one word and after two. The others are these times a power of 2.
const COARSEST: [f32; 2] = [4096.0, 256.0];

const CONTEXTS_PER_BLOCK: usize = 128;

/// Near words between two raisings of the bar. It is fixed, so that threads change nothing.
const WORDS_PER_ROUND: usize = 4096;

/// Two words whose followers are to be looked at.
struct Pair<'a> {
    far: WordId,
    near: WordId,
    request: Request<'a>,
}

#[derive(Clone, Copy)]
struct Trigram {
    words: [WordId; 3],
    probability: f32,
    gain: f32,
}

/// The distribution after one word.
#[derive(Clone, Default)]
struct AfterWord {
    log_total: f32,
    /// The guide's words first, in order.
    listings: Vec<Listing>,
}

struct Lesson<'a> {
    network: &'a Network,
    flow: &'a Flow<'a>,
    /// How many n-grams the final model has room for.
    room: f32,
    words: Vec<WordId>,
    /// For each word: the share of all tokens that come after it, and its own probability.
    masses: Vec<f32>,
    unigrams: Vec<f32>,
    luck: Luck,
}

impl Network {
    /// Adds at most `room` trigrams to the guide's, which has the same vocabulary. `advance` is told
    /// of each word.
    pub(super) fn as_back_off(
        &self,
        guide: &Model,
        order: usize,
        room: usize,
        advance: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Model> {
        let flow = Flow::rough(guide);
        let unigrams = self.unigrams();
        let lesson = Lesson {
            network: self,
            flow: &flow,
            room: room as f32,
            words: (0..unigrams.len() as u32).map(WordId).collect(),
            masses: flow.after_words().into_iter().map(|mass| mass as f32).collect(),
            unigrams: unigrams.iter().map(|&unigram| unigram as f32).collect(),
            luck: Luck::new(unigrams.len()),
        };
        let vectors = self.vectors(&lesson.words.iter().copied().map(Context::after).collect::<Vec<_>>());
        let after_words = lesson.after_words(&vectors);
        let trigrams = if order >= ORDER { lesson.trigrams(&after_words, advance)? } else { Vec::new() };

        // A taught trigram may end in a bigram that was not worth listing for its own sake.
        let taught = trigrams.iter().filter(|trigram| trigram.gain.is_finite());
        let mut bigrams: Vec<[WordId; 2]> = taught.map(|trigram| [trigram.words[1], trigram.words[2]]).collect();
        for (&near, after) in lesson.words.iter().zip(&after_words) {
            bigrams.extend(after.listings.iter().map(|listing| [near, listing.word]));
        }
        bigrams.par_sort_unstable();
        bigrams.dedup();
        let of_near_word = |group: &[[WordId; 2]]| {
            let near = group[0][0].index();
            let log_total = after_words[near].log_total;
            within_one(group.iter().map(|&[_, word]| self.score(row(&vectors, near), word) - log_total))
        };
        let probabilities = vec![
            unigrams,
            bigrams.par_chunk_by(|a, b| a[0] == b[0]).flat_map_iter(of_near_word).collect(),
            trigrams.par_iter().map(|trigram| trigram.probability.into()).collect(),
        ];
        let grams = vec![
            lesson.words.iter().map(|&word| Gram::of(&[word])).collect(),
            bigrams.into_par_iter().map(|bigram| Gram::of(&bigram)).collect(),
            trigrams.into_par_iter().map(|trigram| Gram::of(&trigram.words)).collect(),
        ];
        Ok(Model::from_whole_lists(self.vocabulary.clone(), grams, probabilities).up_to(order.min(ORDER)))
    }
}

/// Probabilities from their logarithms. A total that was estimated too low must not take them over 1.
fn within_one(logarithms: impl Iterator<Item = f32>) -> Vec<f64> {
    let probabilities: Vec<f64> = logarithms.map(|logarithm| libm::exp(logarithm.into())).collect();
    let total = probabilities.iter().sum::<f64>().max(1.0);
    probabilities.into_iter().map(|probability| probability / total).collect()
}

impl<'a> Lesson<'a> {
    fn resolution(&self, mass: f32, context_length: usize) -> f32 {
        let wanted = mass * RESOLUTION * self.room;
        let mut resolution = COARSEST[context_length - 1];
        while resolution < wanted {
            resolution *= 2.0;
        }
        resolution
    }

    /// Takes the vector after each word.
    fn after_words(&self, vectors: &Matrix) -> Vec<AfterWord> {
        let resolution = |word: &WordId| self.resolution(self.masses[word.index()], 1);
        let mut words = self.words.clone();
        words.sort_by_key(|word| Reverse(resolution(word).to_bits()));
        let list = Shortlist::new(self.network, &self.unigrams, &self.luck, resolution(&words[0]));
        let bar = Bar { least_gain: LEAST_GAIN / self.room, worth_as_context: LEAST_GAIN / LEAST_MASS };
        let request = |&word: &WordId| Request { mass: self.masses[word.index()], required: self.flow.followers(word) };

        let mut after_words = vec![AfterWord::default(); words.len()];
        for alike in words.chunk_by(|a, b| resolution(a) == resolution(b)) {
            let sample = list.sample(resolution(&alike[0]), alike.len());
            let of_block = |block: &[WordId]| {
                let requests: Vec<_> = block.iter().map(request).collect();
                let vectors = rows_of(vectors, block.iter().map(|word| word.index()));
                let mut found = Vec::new();
                sample.expand(&requests, &vectors, bar, |_, log_total, listings| {
                    found.push(AfterWord { log_total, listings: listings.to_vec() });
                });
                found
            };
            let found: Vec<AfterWord> = alike.par_chunks(CONTEXTS_PER_BLOCK).flat_map_iter(of_block).collect();
            for (word, after) in alike.iter().zip(found) {
                after_words[word.index()] = after;
            }
        }
        after_words
    }

    /// By near word, and then by falling mass. A pair's mass is the mean of the network's and the guide's.
    fn pairs(&self, after_words: &[AfterWord]) -> Vec<Pair<'a>> {
        let mut pairs = Vec::new();
        for (&far, after) in self.words.iter().zip(after_words) {
            let mut guided = self.flow.pairs_from(far);
            for listing in &after.listings {
                let own_mass = self.masses[far.index()] * listing.probability;
                let request = match guided.next() {
                    Some((mass, required)) => Request { mass: (mass as f32 + own_mass) / 2.0, required },
                    None => Request { mass: own_mass * UNGUIDED, required: &[] },
                };
                let is_wanted = request.mass * self.room > LEAST_MASS || !request.required.is_empty();
                if is_wanted && listing.word != WordId::END {
                    pairs.push(Pair { far, near: listing.word, request });
                }
            }
        }
        pairs.par_sort_unstable_by_key(|pair| (pair.near, Reverse(pair.request.mass.to_bits()), pair.far));
        pairs
    }

    /// In order.
    fn trigrams(&self, after_words: &[AfterWord], advance: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Trigram>> {
        let pairs = self.pairs(after_words);
        // The first layer is linear, so each word's part in it is worked out once.
        let first = &self.network.layers.first;
        let far_sums = product(self.network.input.view(), first.slice(s![..WIDTH, ..]));

        let mut required = Vec::new();
        let mut taught: Vec<Trigram> = Vec::new();
        let mut bar = Bar { least_gain: LEAST_GAIN / self.room, worth_as_context: 0.0 };
        for round in self.words.chunks(WORDS_PER_ROUND) {
            let embeddings = rows_of(&self.network.input, round.iter().map(|word| word.index()));
            let near_sums = product(embeddings.view(), first.slice(s![WIDTH.., ..]));
            let of_word = |(index, &near): (usize, &WordId)| {
                let pairs = &pairs[pairs.partition_point(|pair| pair.near < near)..];
                let pairs = &pairs[..pairs.partition_point(|pair| pair.near == near)];
                self.expand(pairs, &after_words[near.index()], &far_sums, row(&near_sums, index), bar)
            };
            for found in round.par_iter().enumerate().with_max_len(16).map(of_word).collect::<Vec<_>>() {
                required.extend(found.iter().filter(|trigram| trigram.gain.is_infinite()));
                taught.extend(found.iter().filter(|trigram| trigram.gain.is_finite()));
            }
            bar.least_gain = bar.least_gain.max(keep_best(&mut taught, self.room as usize));
            advance(round.len())?;
        }
        required.append(&mut taught);
        required.par_sort_unstable_by_key(|trigram: &Trigram| trigram.words);
        Ok(required)
    }

    /// The back-off distribution after a word.
    fn bigrams(&self, after: &AfterWord) -> Vec<f32> {
        let rest = |probability: &dyn Fn(&Listing) -> f32| {
            (1.0 - after.listings.iter().map(probability).sum::<f32>()).max(1e-4)
        };
        let backoff = rest(&|listing| listing.probability) / rest(&|listing| self.unigrams[listing.word.index()]);
        let mut bigrams: Vec<f32> = self.unigrams.iter().map(|unigram| backoff * unigram).collect();
        for listing in &after.listings {
            bigrams[listing.word.index()] = listing.probability;
        }
        bigrams
    }

    /// The trigrams of the pairs that share one near word.
    fn expand(
        &self,
        pairs: &[Pair<'_>],
        after: &AfterWord,
        far_sums: &Matrix,
        near_sums: &[f32],
        bar: Bar,
    ) -> Vec<Trigram> {
        let Some(likeliest) = pairs.first() else { return Vec::new() };
        let resolution = |pair: &Pair<'_>| self.resolution(pair.request.mass, 2);
        let bigrams = self.bigrams(after);
        let list = Shortlist::new(self.network, &bigrams, &self.luck, resolution(likeliest));
        let mut trigrams = Vec::new();
        for alike in pairs.chunk_by(|a, b| resolution(a) == resolution(b)) {
            let sample = list.sample(resolution(&alike[0]), alike.len());
            let of_block = |block: &[Pair<'_>]| {
                let mut sums = rows_of(far_sums, block.iter().map(|pair| pair.far.index()));
                for index in 0..block.len() {
                    add_scaled(row_mut(&mut sums, index), 1.0, near_sums);
                }
                let requests: Vec<_> = block.iter().map(|pair| pair.request).collect();
                let mut found = Vec::new();
                sample.expand(&requests, &self.network.layers.finish(&mut sums), bar, |index, _, listings| {
                    let Pair { far, near, .. } = block[index];
                    for &Listing { word, probability, gain } in listings {
                        found.push(Trigram { words: [far, near, word], probability, gain });
                    }
                });
                found
            };
            trigrams.par_extend(alike.par_chunks(CONTEXTS_PER_BLOCK).flat_map_iter(of_block));
        }
        trigrams
    }
}

/// Returns the largest gain of those that had to go.
fn keep_best(trigrams: &mut Vec<Trigram>, most: usize) -> f32 {
    if trigrams.len() <= most {
        return 0.0;
    }
    let lost = trigrams.select_nth_unstable_by(most, |a, b| b.gain.total_cmp(&a.gain)).1.gain;
    trigrams.retain(|trigram| trigram.gain > lost);
    lost
}
