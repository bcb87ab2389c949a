//! A feed-forward network that predicts a word from the two before it (Bengio et al. 2003), and
//! its conversion to a back-off model.

mod adagrad;
mod arithmetic;
mod convert;
mod examples;
mod gradient;
mod layers;
mod predict;
mod sampler;
mod shortlist;
mod teach;
#[cfg(test)]
mod tests;
mod train;
mod waking;

use std::sync::Arc;

use ndarray::{Array2, Axis};

pub use arithmetic::arithmetic_signature;
pub use convert::convert;
pub use train::{Schedule, Training};

use self::arithmetic::Matrix;
use self::layers::{Layers, WIDTH};
use crate::digest::{Digest, Random};
use crate::ngram::{Vocabulary, WordId};

pub const ORDER: usize = 3;

/// The deviation of the embeddings' first values.
const INITIAL_DEVIATION: f32 = 0.05;

/// The two words before a token, the far one first. Either may be hidden, so that the network also
/// gives bigram and unigram distributions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Context([WordId; 2]);

impl Context {
    /// No context holds `</s>`, so its input embedding is free to stand for a hidden word.
    const HIDDEN: WordId = WordId::END;
    const EMPTY: Context = Context([Context::HIDDEN; 2]);

    fn after(near: WordId) -> Context {
        Context([Context::HIDDEN, near])
    }
}

#[derive(Clone)]
pub struct Network {
    vocabulary: Arc<Vocabulary>,
    /// Each has a row for each word; that of `bias` is one number.
    input: Matrix,
    output: Matrix,
    bias: Matrix,
    layers: Layers,
}

impl Network {
    /// A network that knows only how frequent each word is.
    fn untrained(vocabulary: Arc<Vocabulary>, unigrams: &[f64], seed: u64) -> Network {
        let mut random = Random::new(seed, Digest::of("network"));
        let mut embeddings = || arithmetic::random_matrix(vocabulary.len(), WIDTH, INITIAL_DEVIATION, &mut random);
        Network {
            input: embeddings(),
            output: embeddings(),
            bias: Array2::from_shape_fn((vocabulary.len(), 1), |(word, _)| libm::log(unigrams[word]) as f32),
            layers: Layers::random(&mut random),
            vocabulary,
        }
    }

    /// The same network over other words. The new ones are taken for `<unk>`, whose probability
    /// they share.
    pub fn with_vocabulary(&self, vocabulary: &Arc<Vocabulary>) -> Network {
        let old_id = |id: u32| self.vocabulary.id(vocabulary.word(WordId(id))).index();
        let old_ids: Vec<usize> = (0..vocabulary.len() as u32).map(old_id).collect();
        let is_unknown = |word: &usize| old_ids[*word] == WordId::UNKNOWN.index();
        let unknown: Vec<usize> = (0..old_ids.len()).filter(is_unknown).collect();
        let mut bias = self.bias.select(Axis(0), &old_ids);
        for &word in &unknown {
            bias[[word, 0]] -= libm::logf(unknown.len() as f32);
        }
        Network {
            vocabulary: vocabulary.clone(),
            input: arithmetic::rows_of(&self.input, old_ids.iter().copied()),
            output: arithmetic::rows_of(&self.output, old_ids.iter().copied()),
            bias,
            layers: self.layers.clone(),
        }
    }

    fn matrices(&mut self) -> impl Iterator<Item = &mut Matrix> {
        [&mut self.input, &mut self.output, &mut self.bias].into_iter().chain(self.layers.matrices())
    }

    /// The bits of every weight, matrix by matrix and row by row.
    pub fn pack(mut self) -> Vec<u32> {
        self.matrices().flat_map(|matrix| matrix.iter().map(|weight| weight.to_bits())).collect()
    }

    /// Takes what [`Network::pack`] made under the same vocabulary.
    pub fn unpack(vocabulary: Arc<Vocabulary>, mut numbers: &[u32]) -> Option<Network> {
        let zeros = |columns| Matrix::zeros((vocabulary.len(), columns));
        let input = zeros(WIDTH);
        let output = zeros(WIDTH);
        let bias = zeros(1);
        let mut network = Network { vocabulary, input, output, bias, layers: Layers::zeros() };
        for matrix in network.matrices() {
            let bits = numbers.split_off(..matrix.len())?;
            for (weight, &bits) in matrix.iter_mut().zip(bits) {
                *weight = f32::from_bits(bits);
            }
        }
        numbers.is_empty().then_some(network)
    }
}
