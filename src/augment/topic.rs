//! Adapts a base text to a topic with trigrams from a large outside table.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ngram::{Gram, MARKERS, Sentences, Vocabulary, WhatIf, WordId};

/// A word of the topic text that may be admitted.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub word: WordId,
    pub tf_idf: f64,
    pub in_base: bool,
    /// How many trigrams it would bring.
    pub trigrams: usize,
    /// What those alone do to the perplexity of the topic text, if that was measured.
    pub perplexity_change: Option<f64>,
}

/// All ids are those of one fixed vocabulary.
pub struct Adapter<'a> {
    base: &'a Sentences,
    /// For each word, how many base sentences have it.
    document_counts: Vec<u32>,
    /// The outside trigrams that the base lacks, with counts scaled to its size.
    outside: Vec<(Gram, f64)>,
}

impl<'a> Adapter<'a> {
    /// Takes the outside trigrams whose scaled count is large enough.
    pub fn new(base: &'a Sentences, vocabulary: &Vocabulary, mut outside: Vec<(Gram, f64)>) -> Self {
        let mut document_counts = vec![0; vocabulary.len()];
        let mut last_seen = vec![usize::MAX; vocabulary.len()];
        for (index, sentence) in base.iter().enumerate() {
            for word in sentence.iter() {
                document_counts[word.index()] +=
                    u32::from(std::mem::replace(&mut last_seen[word.index()], index) != index);
            }
        }
        let mut own = Vec::new();
        base.count(3, |n, gram, _| {
            if n == 3 {
                own.push(gram);
            }
        });
        outside
            .retain(|(gram, _)| gram.words(3).all(|word| word != WordId::UNKNOWN) && own.binary_search(gram).is_err());
        outside.sort_by_key(|&(gram, _)| gram);
        Adapter { base, document_counts, outside }
    }

    fn in_base(&self, word: WordId) -> bool {
        word.index() < MARKERS.len() || self.document_counts[word.index()] > 0
    }

    /// The first step: the topic text's words by TF-IDF, taking that text as one more document
    /// beside the base's sentences.
    pub fn candidates(&self, topic: &Sentences, most: usize) -> Vec<Candidate> {
        let documents = self.base.iter().count() as f64 + 1.0;
        let mut candidates = Vec::new();
        topic.count(1, |_, gram, count| {
            let word = gram.last();
            let tf_idf = count as f64 * (documents / (f64::from(self.document_counts[word.index()]) + 1.0)).ln();
            if word.index() >= MARKERS.len() {
                candidates.push(Candidate {
                    word,
                    tf_idf,
                    in_base: self.in_base(word),
                    trigrams: 0,
                    perplexity_change: None,
                });
            }
        });
        candidates.sort_by(|a, b| b.tf_idf.total_cmp(&a.tf_idf));
        candidates.truncate(most);
        candidates
    }

    /// The second step: what each candidate's trigrams alone would do. Without `what_if`, they are
    /// only counted.
    pub fn measure(&self, candidates: &mut [Candidate], what_if: Option<&WhatIf>) {
        let mut brought: FxHashMap<WordId, Vec<(Gram, f64)>> =
            candidates.iter().map(|candidate| (candidate.word, Vec::new())).collect();
        for &(gram, count) in &self.outside {
            for word in gram.words(3).filter(|&word| gram.words(3).all(|other| other == word || self.in_base(other))) {
                if let Some(list) = brought.get_mut(&word)
                    && list.last().is_none_or(|last| last.0 != gram)
                {
                    list.push((gram, count));
                }
            }
        }
        candidates.par_iter_mut().for_each(|candidate| {
            let trigrams = &brought[&candidate.word];
            (candidate.trigrams, candidate.perplexity_change) =
                (trigrams.len(), what_if.map(|what_if| what_if.perplexity_change(trigrams)));
        });
    }

    /// The trigrams all of whose words are in the base or chosen.
    pub fn admitted(&self, chosen: &FxHashSet<WordId>) -> impl Iterator<Item = (Gram, f64)> {
        self.outside
            .iter()
            .copied()
            .filter(|(gram, _)| gram.words(3).all(|word| self.in_base(word) || chosen.contains(&word)))
    }
}
