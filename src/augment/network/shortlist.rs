//! The softmax after a context, from a few of the words that are likely one order down.
//!
//! With q its probability there and r the resolution, a word is looked at if q · r exceeds a random
//! number that is fixed for the word. So words above 1/r are always there, and the others stand for
//! the rest (priority sampling, Duffield et al. 2007). A finer resolution only lengthens the list.

use multiversion::multiversion;

use super::Network;
use super::arithmetic::{
    Matrix, exp, exponentiate, positions_above, product, row, row_mut, rows_of, values, values_mut,
};
use super::layers::WIDTH;
use crate::augment::lanes;
use crate::digest::{Digest, Random};
use crate::ngram::WordId;

/// For fewer contexts, a matrix product spends most of its time arranging the words.
const LEAST_FOR_PRODUCT: usize = 16;

/// For each word, one over its random number.
pub struct Luck(Vec<f32>);

impl Luck {
    pub fn new(words: usize) -> Luck {
        let mut random = Random::new(0, Digest::of("shortlist"));
        Luck((0..words).map(|_| 1.0 / (1.0 - random.uniform()) as f32).collect())
    }
}

/// The words for the contexts that back off to one distribution, at the finest resolution they need.
pub struct Shortlist<'a> {
    network: &'a Network,
    /// Indexed by word, as are the priorities: q times the word's luck.
    lower: &'a [f32],
    priorities: Vec<f32>,
    /// By falling priority.
    words: Vec<WordId>,
}

impl<'a> Shortlist<'a> {
    pub fn new(network: &'a Network, lower: &'a [f32], luck: &Luck, resolution: f32) -> Shortlist<'a> {
        let priorities: Vec<f32> = lower.iter().zip(&luck.0).map(|(lower, luck)| lower * luck).collect();
        let mut words: Vec<WordId> =
            positions_above(&priorities, 1.0 / resolution).map(|at| WordId(at as u32)).collect();
        words.sort_unstable_by_key(|&word| (std::cmp::Reverse(priorities[word.index()].to_bits()), word));
        Shortlist { network, lower, priorities, words }
    }

    /// Takes the number of contexts that it is for.
    pub fn sample(&self, resolution: f32, contexts: usize) -> Sample<'_> {
        let least = 1.0 / resolution;
        let words = &self.words[..self.words.partition_point(|word| self.priorities[word.index()] > least)];
        let lower: Vec<f32> = words.iter().map(|word| self.lower[word.index()]).collect();
        let sure = || lower.iter().filter(|&&lower| lower > least);
        let rest = 1.0 - sure().map(|&lower| f64::from(lower)).sum::<f64>();
        let mut sample = Sample {
            list: self,
            least,
            output: (contexts >= LEAST_FOR_PRODUCT)
                .then(|| rows_of(&self.network.output, words.iter().map(|word| word.index()))),
            share: rest as f32 / (lower.len() - sure().count()).max(1) as f32,
            log_lower: lower.iter().map(|&lower| libm::logf(lower)).collect(),
            biases: words.iter().map(|word| self.network.bias[[word.index(), 0]]).collect(),
            weighted_biases: Vec::new(),
            lower,
        };
        let weighted = |(&word, bias): (&WordId, &f32)| bias + libm::logf(sample.weight(word));
        sample.weighted_biases = words.iter().zip(&sample.biases).map(weighted).collect();
        sample
    }
}

/// The first words of a shortlist, as many as one resolution needs.
pub struct Sample<'a> {
    list: &'a Shortlist<'a>,
    /// One over the resolution.
    least: f32,
    /// The words' embeddings, if they are worth copying.
    output: Option<Matrix>,
    /// The lower-order probability that each drawn word stands for.
    share: f32,
    lower: Vec<f32>,
    log_lower: Vec<f32>,
    biases: Vec<f32>,
    /// Each plus the logarithm of the word's weight.
    weighted_biases: Vec<f32>,
}

/// A context whose words are wanted.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The share of all tokens that come after it.
    pub mass: f32,
    /// The words that must be listed, in order.
    pub required: &'a [WordId],
}

/// Which other words are listed.
#[derive(Clone, Copy)]
pub struct Bar {
    /// What listing must gain in relative entropy over backing off.
    pub least_gain: f32,
    /// What each of an n-gram's tokens counts for at least, since longer ones may need it.
    pub worth_as_context: f32,
}

#[derive(Clone, Copy)]
pub struct Listing {
    pub word: WordId,
    pub probability: f32,
    /// Infinite for a required word.
    pub gain: f32,
}

impl Sample<'_> {
    /// How many words a word stands for; 0 if it was not drawn.
    fn weight(&self, word: WordId) -> f32 {
        let lower = self.list.lower[word.index()];
        if self.list.priorities[word.index()] <= self.least {
            0.0
        } else if lower > self.least {
            1.0
        } else {
            (self.share / lower).max(1.0)
        }
    }

    /// Calls `found` with each request's index, the logarithm of its softmax's total, and the words to
    /// list after it. `vectors` has a row for each request.
    pub fn expand(
        &self,
        requests: &[Request<'_>],
        vectors: &Matrix,
        bar: Bar,
        mut found: impl FnMut(usize, f32, &[Listing]),
    ) {
        let Shortlist { network, words, .. } = self.list;
        let length = self.lower.len();
        let mut all_scores = match &self.output {
            Some(output) => product(vectors.view(), output.t()),
            None => dots(vectors, &network.output, &words[..length]),
        };
        let mut scratch = vec![0.0; length];
        let mut listings: Vec<Listing> = Vec::new();
        for (index, request) in requests.iter().enumerate() {
            let scores = row_mut(&mut all_scores, index);
            scratch.copy_from_slice(scores);
            let (shift, sampled_total) = exponentiate(&mut scratch, &self.weighted_biases);

            // A required word counts once, drawn or not, so that the listed words never sum to over 1.
            let mut total = f64::from(sampled_total);
            let mut required_total = 0.0;
            listings.clear();
            for &word in request.required {
                let own = exp(network.score(row(vectors, index), word) - shift);
                total += f64::from(own * (1.0 - self.weight(word)));
                required_total += f64::from(own);
                listings.push(Listing { word, probability: own, gain: f32::INFINITY });
            }
            let total = total.max(required_total * (1.0 + 1e-4)) as f32;
            for listing in listings.iter_mut() {
                listing.probability /= total;
            }

            let log_total = shift + libm::logf(total);
            let gains = &mut scratch;
            find_gains(self, scores, log_total, request.mass, bar.worth_as_context, gains);
            for column in positions_above(gains, bar.least_gain) {
                if request.required.binary_search(&words[column]).is_err() {
                    listings.push(Listing { word: words[column], probability: scores[column], gain: gains[column] });
                }
            }
            found(index, log_total, &listings);
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn dots(vectors: &Matrix, embeddings: &Matrix, words: &[WordId]) -> Matrix {
    let mut scores = Matrix::zeros((vectors.nrows(), words.len()));
    let all_scores = values_mut(&mut scores);
    for (column, word) in words.iter().enumerate() {
        let embedding = row(embeddings, word.index()).as_chunks().0;
        for (index, vector) in values(vectors).chunks(WIDTH).enumerate() {
            all_scores[index * words.len() + column] = lanes::dot(vector.as_chunks().0, embedding);
        }
    }
    scores
}

/// The gain is P(context) (p log(p/q) − p + q). Also turns the scores into the probabilities p.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn find_gains(sample: &Sample<'_>, scores: &mut [f32], log_total: f32, mass: f32, least_worth: f32, gains: &mut [f32]) {
    let lower = sample.lower.iter().zip(&sample.log_lower);
    for (((score, gain), bias), (q, log_q)) in scores.iter_mut().zip(gains).zip(&sample.biases).zip(lower) {
        let log_p = *score + bias - log_total;
        let p = exp(log_p);
        *score = p;
        *gain = mass * (p * (log_p - log_q) - p + q).max(least_worth * p);
    }
}
