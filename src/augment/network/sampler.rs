//! Chooses the words that stand for the whole vocabulary in a batch's softmax (Jean et al. 2015).

use crate::digest::Random;
use crate::ngram::WordId;

/// The most frequent words are always there, and this many draws stand for the others.
const FREQUENT: usize = 256;
const DRAWS: usize = 512;

pub struct Sampler {
    frequent: Vec<WordId>,
    others: Vec<WordId>,
    /// The running total of the others' unigram probabilities to the power of 3/4.
    cumulative: Vec<f64>,
}

/// The words of one batch.
pub struct Candidates {
    /// The frequent ones and then the drawn ones, each in order.
    pub words: Vec<WordId>,
    pub frequent: usize,
    /// The logarithm of how many words each stands for.
    pub log_weights: Vec<f32>,
}

impl Sampler {
    pub fn new(unigrams: &[f64]) -> Sampler {
        let mut frequent: Vec<WordId> = (WordId::END.0..unigrams.len() as u32).map(WordId).collect();
        frequent.sort_by(|a, b| unigrams[b.index()].total_cmp(&unigrams[a.index()]));
        // Drawing saves nothing in a small vocabulary.
        let mut others = if frequent.len() > FREQUENT + DRAWS { frequent.split_off(FREQUENT) } else { Vec::new() };
        frequent.sort();
        others.sort();
        let mut total = 0.0;
        let running_total = |word: &WordId| {
            let root = unigrams[word.index()].sqrt();
            total += root * root.sqrt();
            total
        };
        Sampler { cumulative: others.iter().map(running_total).collect(), frequent, others }
    }

    pub fn draw(&self, random: &mut Random) -> Candidates {
        let frequent = self.frequent.len();
        let mut candidates = Candidates { words: self.frequent.clone(), frequent, log_weights: vec![0.0; frequent] };
        let Some(&total) = self.cumulative.last() else { return candidates };
        let mut draw = || {
            let point = random.uniform() * total;
            self.cumulative.partition_point(|&sum| sum <= point).min(self.others.len() - 1)
        };
        let mut drawn: Vec<usize> = (0..DRAWS).map(|_| draw()).collect();
        drawn.sort_unstable();
        for repeats in drawn.chunk_by(|a, b| a == b) {
            let at = repeats[0];
            let before = if at == 0 { 0.0 } else { self.cumulative[at - 1] };
            let expected = DRAWS as f64 * (self.cumulative[at] - before) / total;
            candidates.words.push(self.others[at]);
            candidates.log_weights.push(libm::log(repeats.len() as f64 / expected) as f32);
        }
        candidates
    }
}

impl Candidates {
    pub fn column_of(&self, word: WordId) -> Option<usize> {
        let (frequent, drawn) = self.words.split_at(self.frequent);
        frequent.binary_search(&word).ok().or_else(|| Some(self.frequent + drawn.binary_search(&word).ok()?))
    }
}
