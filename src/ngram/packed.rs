//! A back-off model as an array of 32-bit numbers, to be stored.
//!
//! Each level has the number of followers of each context, then each gram's last word, then each
//! gram's probability as a single-precision float. Back-off weights are worked out again.

use std::sync::Arc;

use super::gram::WordId;
use super::model::Model;
use super::trie::Trie;
use super::vocabulary::Vocabulary;

/// Set in the word of a gram that a network supplied.
const TAUGHT: u32 = 1 << 31;

impl Model {
    pub fn pack(&self) -> Vec<u32> {
        let mut numbers = Vec::new();
        for (index, level) in self.trie.levels.iter().enumerate() {
            let marked =
                |(node, word): (usize, &WordId)| word.0 | if self.is_taught(index + 1, node) { TAUGHT } else { 0 };
            numbers.extend((0..level.context_count()).map(|context| level.after(context).len() as u32));
            numbers.extend(level.words.iter().enumerate().map(marked));
            numbers.extend(self.probabilities[index].iter().map(|&probability| (probability as f32).to_bits()));
        }
        numbers
    }

    /// Takes what [`Model::pack`] made under the same vocabulary.
    pub fn unpack(vocabulary: Arc<Vocabulary>, order: usize, mut numbers: &[u32]) -> Option<Model> {
        let mut trie = Trie { levels: Vec::new() };
        let mut probabilities = Vec::new();
        let mut taught = Vec::new();
        let mut context_count = 1;
        for _ in 0..order {
            let followers = numbers.split_off(..context_count)?.iter().zip(0..);
            let contexts: Vec<u32> =
                followers.flat_map(|(&count, context)| std::iter::repeat_n(context, count as usize)).collect();
            context_count = contexts.len();
            let words = numbers.split_off(..context_count)?;
            let bits = numbers.split_off(..context_count)?;
            taught.push(words.iter().map(|word| word & TAUGHT != 0).collect());
            probabilities.push(bits.iter().map(|&bits| f64::from(f32::from_bits(bits))).collect());
            trie.push(words.iter().map(|word| WordId(word & !TAUGHT)).collect(), contexts)?;
        }
        Some(Model { taught, ..Model::normalised(vocabulary, trie, probabilities) })
    }
}
