//! Fits one case by expectation-maximisation.
//!
//! Sums run in a fixed order over a fixed number of lanes, so neither the thread count nor the
//! processor's vector width changes a bit of the result.

use multiversion::multiversion;
use rayon::prelude::*;

use super::{CaseModel, Role, Term, Topic};
use crate::augment::lanes::{LANES, Lanes, add_scaled, dot};
use crate::digest::{Digest, Random};
use crate::error::Result;

/// Keeps products clear of subnormal numbers, which are a hundred times slower.
const FLOOR: f32 = 1e-15;

/// A topic that explains less than this share of a word's occurrences is not stored for it.
const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// Training stops when an iteration improves the log-likelihood by less than this share.
const TOLERANCE: f64 = 1e-4;

/// The pairs of a large case are split into this many pieces that run side by side.
const SHARDS: usize = 4;
const PAIRS_WORTH_SHARDING: usize = 50_000;

/// The share of a warm start that is drawn afresh, so that new pairs can move a word.
const FRESH_SHARE: f64 = 0.01;

/// How often a noun depends on a verb.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Frame<'a> {
    pub noun: &'a str,
    pub verb: &'a str,
    pub count: f64,
}

/// The settings of EM.
#[derive(Clone, Copy, Debug)]
pub struct Training {
    pub topics: Topic,
    pub max_iterations: u32,
    pub seed: u64,
}

/// A row of topic values for each word, padded with zeros to whole lanes.
#[derive(Clone)]
struct Matrix {
    values: Vec<Lanes>,
    width: usize,
}

impl Matrix {
    fn zeros(rows: usize, width: usize) -> Matrix {
        Matrix { values: vec![[0.0; LANES]; rows * width], width }
    }

    fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks(self.width).map(<[Lanes]>::as_flattened)
    }

    fn column_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.width * LANES];
        for row in self.rows() {
            for (sum, &value) in sums.iter_mut().zip(row) {
                *sum += f64::from(value);
            }
        }
        sums
    }

    /// Divides each column by its total; padding stays zero.
    fn divide(&mut self, totals: &[f64], topics: usize) {
        let factors: Vec<f32> = totals[..topics].iter().map(|total| (1.0 / total) as f32).collect();
        for row in self.values.chunks_mut(self.width) {
            for (value, factor) in row.as_flattened_mut().iter_mut().zip(&factors) {
                *value = (*value * factor).max(FLOOR);
            }
        }
    }
}

/// The count matrix, a row for each noun.
struct Pairs<'a> {
    words: [Vec<&'a str>; 2],
    /// (verb, count) for each noun.
    rows: Vec<Vec<(u32, f32)>>,
    total: f64,
    /// The nouns of each shard.
    shard_sizes: Vec<usize>,
}

impl<'a> Pairs<'a> {
    fn new(mut frames: Vec<Frame<'a>>) -> Self {
        frames.par_sort_unstable_by(|a, b| (a.noun, a.verb).cmp(&(b.noun, b.verb)).then(a.count.total_cmp(&b.count)));
        let mut verbs: Vec<&str> = frames.iter().map(|frame| frame.verb).collect();
        verbs.par_sort_unstable();
        verbs.dedup();
        let cell = |same: &[Frame]| {
            let verb = verbs.partition_point(|&verb| verb < same[0].verb);
            (verb as u32, same.iter().map(|frame| frame.count).sum::<f64>() as f32)
        };
        let row = |frames: &[Frame<'a>]| (frames[0].noun, frames.chunk_by(|a, b| a.verb == b.verb).map(cell).collect());
        let (nouns, rows): (Vec<&str>, Vec<Vec<_>>) = frames.chunk_by(|a, b| a.noun == b.noun).map(row).unzip();

        let cells: usize = rows.iter().map(Vec::len).sum();
        let mut shard_sizes = vec![0; if cells < PAIRS_WORTH_SHARDING { 1 } else { SHARDS }];
        let shards = shard_sizes.len();
        let mut before = 0;
        for row in &rows {
            shard_sizes[before * shards / cells] += 1;
            before += row.len();
        }
        Pairs { total: frames.iter().map(|frame| frame.count).sum(), words: [nouns, verbs], rows, shard_sizes }
    }
}

/// P(n, z) and P(v | z).
#[derive(Clone)]
struct Parameters {
    nouns: Matrix,
    verbs: Matrix,
}

/// Fits a model to at least one frame, starting from `warm` where it knows a word. Also returns
/// the log-likelihood after each iteration, and calls `iterated` as each ends.
pub fn train(
    frames: Vec<Frame<'_>>,
    how: Training,
    warm: Option<&CaseModel>,
    iterated: impl Fn() -> Result<()>,
) -> Result<(CaseModel, Vec<f64>)> {
    let pairs = Pairs::new(frames);
    let topics = usize::from(how.topics);
    let mut current = initial(&pairs, how, warm.filter(|warm| warm.topics.len() == topics));
    let mut accepted = current.clone();
    let mut next = current.clone();
    // Entry 0 is that of the starting point.
    let mut likelihoods: Vec<f64> = Vec::new();
    loop {
        let likelihood = step(&pairs, &current, &mut next, topics);
        // Only rounding can lower it, and then there is nothing left to gain.
        if likelihoods.len() > 1 && likelihoods.last().is_some_and(|&last| likelihood < last) {
            break;
        }
        likelihoods.push(likelihood);
        std::mem::swap(&mut accepted, &mut current);
        std::mem::swap(&mut current, &mut next);
        iterated()?;
        if likelihoods.len() > how.max_iterations as usize || converged(&likelihoods) {
            break;
        }
    }
    Ok((finish(&pairs, &accepted, topics), likelihoods.split_off(1)))
}

/// Gains are also small at first, while topics are alike; but then they are growing.
fn converged(likelihoods: &[f64]) -> bool {
    let &[_, _, .., a, b, c] = likelihoods else { return false };
    c - b <= TOLERANCE * c.abs() && c - b <= b - a
}

fn initial(pairs: &Pairs<'_>, how: Training, warm: Option<&CaseModel>) -> Parameters {
    let topics = usize::from(how.topics);
    let [nouns, verbs] = Role::BOTH.map(|role| {
        let words = &pairs.words[role as usize];
        let mut matrix = Matrix::zeros(words.len(), topics.div_ceil(LANES));
        for (word, row) in words.iter().zip(matrix.values.chunks_mut(matrix.width)) {
            let mut random = Random::new(how.seed, Digest::of(word).with(role as u64));
            let known = warm.and_then(|warm| warm.term(role, word));
            // A word that is new to a warm start begins with little weight in every topic.
            let scale = match (warm, known) {
                (None, _) => 1.0,
                (_, Some(term)) => FRESH_SHARE * term.topics.iter().map(|(_, p)| p).sum::<f64>() / topics as f64,
                (_, None) => 1.0 / pairs.total,
            };
            for (topic, value) in (0..).zip(&mut row.as_flattened_mut()[..topics]) {
                let draw = random.uniform();
                // Cubing spreads the values, which lets topics part sooner.
                let fresh = scale * (0.001 + draw * draw * draw);
                *value = (fresh + known.map_or(0.0, |term| term.probability(topic))) as f32;
            }
        }
        let mut totals = matrix.column_sums();
        if role == Role::Noun {
            let prior = |topic: usize| warm.map_or(1.0 / topics as f64, |warm| warm.topics[topic]);
            for (topic, total) in totals[..topics].iter_mut().enumerate() {
                *total /= prior(topic);
            }
        }
        matrix.divide(&totals, topics);
        matrix
    });
    Parameters { nouns, verbs }
}

/// One iteration from `current` into `next`. Returns the log-likelihood of `current`.
fn step(pairs: &Pairs<'_>, current: &Parameters, next: &mut Parameters, topics: usize) -> f64 {
    let width = current.nouns.width;
    let mut first = 0;
    let mut rest = &mut next.nouns.values[..];
    let mut shards = Vec::new();
    for &size in &pairs.shard_sizes {
        let (output, later) = rest.split_at_mut(size * width);
        shards.push((&pairs.rows[first..first + size], &current.nouns.values[first * width..], output));
        first += size;
        rest = later;
    }
    let expectations: Vec<(f64, Matrix)> =
        shards.into_par_iter().map(|(rows, nouns, output)| expect(rows, nouns, &current.verbs, output)).collect();

    let verb_counts = next.verbs.values.as_flattened_mut();
    verb_counts.fill(0.0);
    for (_, sums) in &expectations {
        for (count, sum) in verb_counts.iter_mut().zip(sums.values.as_flattened()) {
            *count += sum;
        }
    }
    for (count, old) in verb_counts.iter_mut().zip(current.verbs.values.as_flattened()) {
        *count *= old;
    }
    let topic_counts = next.verbs.column_sums();
    next.verbs.divide(&topic_counts, topics);
    next.nouns.divide(&vec![pairs.total; topics], topics);
    expectations.iter().map(|(likelihood, _)| likelihood).sum()
}

/// The E-step for some nouns. Writes their expected counts, and returns the log-likelihood and,
/// for each verb, the sums that become expected counts once multiplied by P(v|z).
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn expect(rows: &[Vec<(u32, f32)>], nouns: &[Lanes], verbs: &Matrix, noun_counts: &mut [Lanes]) -> (f64, Matrix) {
    let width = verbs.width;
    let mut verb_sums = Matrix::zeros(verbs.values.len() / width, width);
    let mut likelihood = 0.0;
    for ((row, noun), noun_sums) in rows.iter().zip(nouns.chunks(width)).zip(noun_counts.chunks_mut(width)) {
        noun_sums.fill([0.0; LANES]);
        for &(verb, count) in row {
            let at = verb as usize * width..(verb as usize + 1) * width;
            let verb = &verbs.values[at.clone()];
            let joint = dot(noun, verb);
            likelihood += f64::from(count) * f64::from(joint).ln();
            add_scaled(noun_sums, count / joint, verb);
            add_scaled(&mut verb_sums.values[at], count / joint, noun);
        }
        for (sum, old) in noun_sums.as_flattened_mut().iter_mut().zip(noun.as_flattened()) {
            *sum *= old;
        }
    }
    (likelihood, verb_sums)
}

/// Drops negligible values, and normalises what is left in double precision.
fn finish(pairs: &Pairs<'_>, parameters: &Parameters, topics: usize) -> CaseModel {
    let mut priors = parameters.nouns.column_sums()[..topics].to_vec();
    let total: f64 = priors.iter().sum();
    for prior in priors.iter_mut() {
        *prior /= total;
    }
    let terms = [(Role::Noun, &parameters.nouns), (Role::Verb, &parameters.verbs)].map(|(role, matrix)| {
        let columns = matrix.column_sums();
        let conditional = |row: &[f32], topic: usize| f64::from(row[topic]) / columns[topic];
        let term = |(word, row): (&&str, &[f32])| {
            let marginal: f64 = (0..topics).map(|topic| priors[topic] * conditional(row, topic)).sum();
            // The second test leaves even a topic that explains nothing with its likeliest words.
            let matters = |&(topic, p): &(Topic, f64)| {
                priors[usize::from(topic)] * p >= NEGLIGIBLE_SHARE * marginal
                    || p * pairs.words[role as usize].len() as f64 >= 0.999
            };
            let topics = (0..topics).map(|topic| (topic as Topic, conditional(row, topic))).filter(matters).collect();
            Term { word: (*word).to_owned(), topics, ..Term::default() }
        };
        let mut terms: Vec<Term> = pairs.words[role as usize].iter().zip(matrix.rows()).map(term).collect();
        let mut sums = vec![0.0; topics];
        for &(topic, p) in terms.iter().flat_map(|term| &term.topics) {
            sums[usize::from(topic)] += p;
        }
        for (topic, p) in terms.iter_mut().flat_map(|term| &mut term.topics) {
            *p /= sums[usize::from(*topic)];
        }
        terms
    });
    CaseModel { topics: priors, terms }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two blocks, each the outer product of its margins, so two topics fit them exactly.
    fn frames() -> Vec<Frame<'static>> {
        [("米", "食べる", 6.0), ("米", "炊く", 3.0), ("豆", "食べる", 2.0), ("豆", "炊く", 1.0), ("本", "読む", 4.0)]
            .map(|(noun, verb, count)| Frame { noun, verb, count })
            .to_vec()
    }

    const TWO_TOPICS: Training = Training { topics: 2, max_iterations: 200, seed: 1 };

    #[test]
    fn reaches_the_likelihood_of_the_exact_fit_without_ever_falling() {
        let (model, likelihoods) = train(frames(), TWO_TOPICS, None, || Ok(())).unwrap();
        let best: f64 = frames().iter().map(|frame| frame.count * (frame.count / 16.0).ln()).sum();
        assert!(likelihoods.is_sorted() && likelihoods.len() < 200);
        assert!((likelihoods.last().unwrap() - best).abs() < 0.01);
        let reading = model.read("豆", "炊く").unwrap();
        let found = [model.topics[usize::from(reading.topic)], reading.probabilities[0], reading.probabilities[1]];
        assert!(found.iter().zip([0.75, 0.25, 1.0 / 3.0]).all(|(found, expected)| (found - expected).abs() < 0.01));
    }

    #[test]
    fn distributions_sum_to_one_with_more_topics_than_words() {
        let (model, _) = train(frames(), Training { topics: 40, ..TWO_TOPICS }, None, || Ok(())).unwrap();
        assert!((model.topics.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        for (terms, topic) in model.terms.iter().flat_map(|terms| (0..40).map(move |topic| (terms, topic))) {
            assert!((terms.iter().map(|term| term.probability(topic)).sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_warm_start_begins_where_the_old_model_ended() {
        let (model, cold) = train(frames(), TWO_TOPICS, None, || Ok(())).unwrap();
        let (_, warm) = train(frames(), TWO_TOPICS, Some(&model), || Ok(())).unwrap();
        assert!(warm[0] > cold[0] && (warm[0] - cold.last().unwrap()).abs() < 0.01);
    }
}
