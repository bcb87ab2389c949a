//! Held-out interpolation (Jelinek and Mercer 1980): relative frequencies of every order, and the
//! uniform distribution, mixed with weights that depend on the longest context that was seen.

use super::counting::Sentences;
use super::counts::Counts;
use super::gram::WordId;
use super::mix::plain_weights;
use super::trie::Trie;
use crate::minimize::dot;

pub struct HeldOutModel {
    trie: Trie,
    /// For each level and node.
    frequencies: Vec<Vec<f64>>,
    /// For each number of estimates that a token can have.
    weights: Vec<Vec<f64>>,
}

impl HeldOutModel {
    /// All text is under the ids of a vocabulary of the given size.
    pub fn new(counts: Counts, vocabulary_size: usize, held_out: &Sentences) -> Self {
        let (trie, tallies) = counts.arrange(vocabulary_size);
        let frequencies = trie.levels.iter().zip(&tallies).map(|(level, tallies)| {
            let totals: Vec<f64> = (0..level.context_count())
                .map(|context| tallies[level.after(context)].iter().map(|tally| tally.expected).sum())
                .collect();
            tallies
                .iter()
                .zip(&level.contexts)
                .map(|(tally, &context)| tally.expected / totals[context as usize].max(f64::MIN_POSITIVE))
                .collect()
        });
        let mut model = HeldOutModel { frequencies: frequencies.collect(), trie, weights: Vec::new() };
        let mut groups = vec![Vec::<Vec<f64>>::new(); model.frequencies.len() + 2];
        for estimates in held_out.iter().flat_map(|sentence| model.estimates(sentence)) {
            groups[estimates.len()].push(estimates);
        }
        model.weights =
            groups.iter().enumerate().map(|(count, tokens)| plain_weights(count, &tokens.concat())).collect();
        model
    }

    /// For each token: the uniform estimate, then one for each length of context that was seen.
    fn estimates(&self, sentence: &[WordId]) -> Vec<Vec<f64>> {
        let uniform = 1.0 / (self.frequencies[0].len() - 1) as f64;
        // The node of each end of the history, shortest first; the empty one is node 0.
        let mut contexts = vec![0, WordId::START.index()];
        let token = |&word: &WordId| {
            let seen = self
                .trie
                .levels
                .iter()
                .zip(&contexts)
                .take_while(|(level, context)| !level.after(**context).is_empty());
            let nodes: Vec<Option<usize>> = seen.map(|(level, &context)| level.find(context, word)).collect();
            contexts = [0].into_iter().chain(nodes.iter().map_while(|node| *node)).collect();
            [uniform]
                .into_iter()
                .chain(
                    nodes
                        .iter()
                        .zip(&self.frequencies)
                        .map(|(node, frequencies)| node.map_or(0.0, |node| frequencies[node])),
                )
                .collect()
        };
        sentence.iter().chain([&WordId::END]).map(token).collect()
    }

    /// The natural logarithm of a sentence's probability, its end included.
    pub fn log_probability(&self, sentence: &[WordId]) -> f64 {
        self.estimates(sentence).iter().map(|estimates| dot(&self.weights[estimates.len()], estimates).ln()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Vocabulary;
    use super::super::tests::text;
    use super::*;

    #[test]
    fn equal_weights_by_hand() {
        let vocabulary = Vocabulary::new(["a", "b"]);
        let model = HeldOutModel::new(
            Counts::of_sentences(&text(&vocabulary, &["a b", "a"]), 2, 1.0),
            5,
            &Sentences::default(),
        );
        // b after <s>: uniform 1/4, unigram 1/5, bigram 0. </s> after b: 1/4, 2/5, 1.
        let expected: f64 = (0.25 + 0.2) / 3.0 * (0.25 + 0.4 + 1.0) / 3.0;
        assert!((model.log_probability(&[vocabulary.id("b")]) - expected.ln()).abs() < 1e-12);
    }
}
