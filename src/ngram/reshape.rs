//! Gives a finished model other words, orders or n-grams, as a mixture or a decoder needs them.

use std::sync::Arc;

use rayon::prelude::*;

use super::assemble::Listed;
use super::gram::{Gram, WordId};
use super::mix::Mixture;
use super::model::Model;
use super::vocabulary::{MARKERS, Vocabulary};

impl Model {
    /// The same model over more words, which it finds impossible.
    pub fn widened(&self, vocabulary: &Arc<Vocabulary>) -> Model {
        self.renumbered(vocabulary.clone(), |word| Some(vocabulary.id(self.vocabulary.word(word))))
    }

    /// The model of the words that pass a test. The others' probability is shared among them.
    pub fn keeping_words(self, is_kept: impl Fn(&str) -> bool) -> Model {
        let vocabulary = Arc::new(Vocabulary::new(self.vocabulary.words().filter(|word| is_kept(word))));
        if vocabulary.len() == self.vocabulary.len() {
            return self;
        }
        let mut model = self.renumbered(vocabulary.clone(), |word| vocabulary.find(self.vocabulary.word(word)));
        let total: f64 = model.probabilities[0].iter().sum();
        for probability in &mut model.probabilities[0] {
            *probability /= total.max(f64::MIN_POSITIVE);
        }
        model.renormalise();
        model
    }

    /// The same model with a new spelling, each distinct, for `<unk>` and for every word after it.
    /// `<unk>` itself stays in the vocabulary, as a word that is all but impossible.
    pub fn respelled(&self, spellings: &[String]) -> Model {
        const NEVER: f64 = 1e-10;
        let vocabulary = Arc::new(Vocabulary::new(spellings.iter().map(String::as_str)));
        let new_id = |word: WordId| match word.index().checked_sub(MARKERS.len() - 1) {
            Some(index) => vocabulary.find(&spellings[index]),
            None => Some(word),
        };
        let mut model = self.renumbered(vocabulary.clone(), new_id);
        model.probabilities[0][WordId::UNKNOWN.index()] = NEVER;
        model
    }

    /// Leaves out the n-grams of any word that gets no new id.
    fn renumbered(&self, vocabulary: Arc<Vocabulary>, new_id: impl Fn(WordId) -> Option<WordId>) -> Model {
        let new_ids: Vec<Option<WordId>> = (0..self.vocabulary.len() as u32).map(WordId).map(new_id).collect();
        let mut listed: Vec<Vec<Listed>> = Vec::new();
        for (index, grams) in self.trie.grams(self.order()).into_iter().enumerate() {
            let entry = |(node, gram): (usize, Gram)| {
                let mut renumbered = Gram::empty(self.order());
                for word in gram.words(index + 1) {
                    renumbered = renumbered.then(new_ids[word.index()]?);
                }
                let backoff = self.backoffs.get(index).map_or(1.0, |backoffs| backoffs[node]);
                Some((renumbered, self.probabilities[index][node], backoff))
            };
            let mut level: Vec<Listed> = grams.into_par_iter().enumerate().filter_map(entry).collect();
            level.par_sort_unstable_by_key(|entry| entry.0);
            listed.push(level);
        }
        Model::from_listed(vocabulary, &listed)
    }

    /// Without its longer n-grams.
    pub fn up_to(mut self, order: usize) -> Model {
        self.trie.levels.truncate(order);
        self.probabilities.truncate(order);
        self.backoffs.truncate(order - 1);
        self
    }

    /// This model's probabilities for just the n-grams that a model of the other direction lists,
    /// each reversed. Both have one vocabulary.
    pub fn mirroring(&self, other: &Model) -> Model {
        let mut lists = other.trie.grams(self.order().min(other.order()));
        for (grams, n) in lists.iter_mut().zip(1..) {
            grams.par_iter_mut().for_each(|gram| *gram = gram.reversed(n));
            grams.par_sort_unstable();
        }
        Mixture::fixed(&[1.0]).listing(&[self], lists)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Smoothing;
    use super::super::tests::{assert_normalised, assert_probability, train};

    #[test]
    fn a_dropped_word_leaves_a_distribution() {
        // The unigrams are a 0.28, b 0.18, c 0.18, </s> 0.28 and <unk> 0.08.
        let model = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell).keeping_words(|word| word != "b");
        assert_probability(&model, "a", 0.28 / 0.82);
        assert_probability(&model, "a c", 0.25);
        assert_normalised(&model);
    }

    #[test]
    fn respelling_keeps_every_probability() {
        let model = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
        let model = model.respelled(&["z", "y", "x", "w"].map(String::from));
        assert_probability(&model, "z", 0.08);
        assert_probability(&model, "<s> y", 2.0 / 3.0);
        assert_probability(&model, "y </s>", 0.5 * 0.28 / 0.64);
    }
}
