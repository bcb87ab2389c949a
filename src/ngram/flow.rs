//! How often a back-off model visits each of its n-grams while it generates sentences without end.
//!
//! Multiplying its lower orders does not give that, since they are made for backing off and are not
//! marginals (Chelba et al. 2010).

use rayon::prelude::*;

use super::assemble::Listed;
use super::gram::{Gram, WordId};
use super::model::Model;

const MOST_ITERATIONS: usize = 200;

/// The total change of mass at which iteration stops: for ranking n-grams, and for reversing a model.
const ROUGH: f64 = 0.02;
const PRECISE: f64 = 1e-4;

pub struct Flow<'a> {
    model: &'a Model,
    /// For each level and node, the share of all tokens after which the model is in that state, or
    /// backs off through it. A top-level n-gram backs off at once.
    pub(super) masses: Vec<Vec<f64>>,
    /// The same for the empty context.
    root: f64,
}

impl<'a> Flow<'a> {
    pub fn rough(model: &'a Model) -> Flow<'a> {
        Flow::settled(model, ROUGH)
    }

    /// Power iteration, from the empty context.
    fn settled(model: &'a Model, tolerance: f64) -> Flow<'a> {
        let masses = model.probabilities.iter().map(|level| vec![0.0; level.len()]).collect();
        let mut flow = Flow { model, masses, root: 1.0 };
        for _ in 0..MOST_ITERATIONS {
            if flow.advance() < tolerance {
                break;
            }
        }
        flow
    }

    /// The mass that backs off from a node to its suffix.
    fn leaving(&self, index: usize, node: usize) -> f64 {
        match self.model.backoffs.get(index) {
            // The next sentence begins instead.
            _ if index == 0 && node == WordId::END.index() => 0.0,
            Some(backoffs) if self.model.trie.levels[index].words[node] != WordId::END => {
                self.masses[index][node] * backoffs[node]
            }
            _ => self.masses[index][node],
        }
    }

    /// Generates one more token, and returns how far the masses of the words moved. A level needs
    /// the old masses of the one below and the new ones of the one above, so the top goes first.
    fn advance(&mut self) -> f64 {
        let levels = &self.model.trie.levels;
        let before = self.masses[0].clone();
        let mut total = 0.0;
        // For each node of the level at hand: the mass that reached its context but had already found
        // its word after a longer one, and the mass that backs off into it.
        let mut from_above: Vec<[f64; 2]> = Vec::new();
        for (index, level) in levels.iter().enumerate().rev() {
            let mut masses = std::mem::take(&mut self.masses[index]);
            for (node, mass) in masses.iter_mut().enumerate() {
                let [taken, backed_off] = from_above.get(node).copied().unwrap_or_default();
                let context =
                    if index == 0 { self.root } else { self.masses[index - 1][level.contexts[node] as usize] };
                let generated = self.model.probabilities[index][node] * (context - taken).max(0.0);
                total += generated;
                *mass = generated + backed_off;
            }
            self.masses[index] = masses;
            if index > 0 {
                from_above = vec![[0.0; 2]; levels[index - 1].len()];
                for (node, (&context, &suffix)) in level.contexts.iter().zip(&level.suffixes).enumerate() {
                    let [taken, backed_off] = &mut from_above[suffix as usize];
                    *taken += self.leaving(index - 1, context as usize);
                    *backed_off += self.leaving(index, node);
                }
            }
        }
        // An imported model may not sum to 1.
        let scale = 1.0 / total.max(f64::MIN_POSITIVE);
        for level in self.masses.iter_mut() {
            level.par_iter_mut().for_each(|mass| *mass *= scale);
        }
        self.masses[0][WordId::START.index()] = self.masses[0][WordId::END.index()];
        self.root = (0..before.len()).map(|word| self.leaving(0, word)).sum();
        before.iter().zip(&self.masses[0]).map(|(old, new)| (old - new).abs()).sum()
    }

    /// Indexed by word: the share of all tokens that come after it. Nothing comes after `</s>`.
    pub fn after_words(&self) -> Vec<f64> {
        let levels = &self.model.trie.levels;
        let mut shares = self.masses[0].clone();
        // A longer state is after its last word too, also when it does not back off.
        for (index, level) in levels.iter().enumerate().skip(1) {
            for (node, word) in level.words.iter().enumerate() {
                shares[word.index()] += self.masses[index][node] - self.leaving(index, node);
            }
        }
        shares[WordId::END.index()] = 0.0;
        shares
    }

    /// The words that are listed after a word, in order.
    pub fn followers(&self, word: WordId) -> &'a [WordId] {
        self.model.trie.levels.get(1).map_or(&[], |bigrams| &bigrams.words[bigrams.after(word.index())])
    }

    /// For each of those bigrams, its mass and the words that are listed after it.
    pub fn pairs_from(&self, word: WordId) -> impl Iterator<Item = (f64, &'a [WordId])> {
        let levels = &self.model.trie.levels;
        let nodes = levels.get(1).map_or(0..0, |bigrams| bigrams.after(word.index()));
        nodes.map(move |node| {
            (self.masses[1][node], levels.get(2).map_or(&[][..], |trigrams| &trigrams.words[trigrams.after(node)]))
        })
    }
}

impl Model {
    /// The backward model that gives each sentence the same probability, with the same n-grams.
    ///
    /// By Bayes' rule, the word before a context is as likely as the share of the context's mass that
    /// came through it.
    pub fn reversed(&self) -> Model {
        let flow = Flow::settled(self, PRECISE);
        let mut listed: Vec<Vec<Listed>> = Vec::new();
        for (index, grams) in self.trie.grams(self.order()).into_iter().enumerate() {
            let entry = |(node, gram): (usize, Gram)| {
                let suffix = self.trie.levels[index].suffixes[node] as usize;
                let context = if index == 0 { flow.root } else { flow.masses[index - 1][suffix] };
                (gram.reversed(index + 1), (flow.leaving(index, node) / context.max(f64::MIN_POSITIVE)).min(1.0), 1.0)
            };
            let mut level: Vec<Listed> = grams.into_par_iter().enumerate().map(entry).collect();
            level.par_sort_unstable_by_key(|entry| entry.0);
            listed.push(level);
        }
        let mut model = Model::from_listed(self.vocabulary.clone(), &listed);
        model.renormalise();
        model
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{assert_normalised, text, train};
    use super::super::{Smoothing, WordModel};

    #[test]
    fn a_reversed_model_gives_reversed_sentences_the_same_probability() {
        for order in 1..=4 {
            for smoothing in [Smoothing::WittenBell, Smoothing::KneserNey] {
                let forward = train("a b c", &["a b c", "a b c", "a b", "c a a", "b"], order, smoothing).pruned(24);
                let backward = forward.reversed();
                assert_normalised(&backward);
                assert_eq!(backward.sizes(), forward.sizes());
                for (sentence, reversed) in [("a b c", "c b a"), ("c c x a b", "b a x c c"), ("", "")] {
                    let [one, other] = [(&forward, sentence), (&backward, reversed)].map(|(model, line)| {
                        let tokens = model.predict_text(&text(&model.vocabulary, &[line]));
                        tokens.iter().map(|token| token.probability).product::<f64>()
                    });
                    assert!((one / other - 1.0).abs() < 2e-3, "{order} {sentence}: {one} and {other}");
                }
            }
        }
    }
}
