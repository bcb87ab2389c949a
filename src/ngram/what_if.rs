//! What some more trigrams would do to a Witten-Bell model's perplexity on one text.
//!
//! New trigrams leave the lower orders alone and change only their own contexts, so only the
//! text's tokens in those contexts are scored again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::NEGLIGIBLE;
use super::counting::Sentences;
use super::counts::Counts;
use super::discount::Smoothing;
use super::estimate::estimate;
use super::gram::{Gram, WordId};
use super::model::{Model, State};
use super::perplexity::evaluate;
use super::vocabulary::Vocabulary;
use super::word_model::WordModel;

/// A context of the text, with what the model has seen after it.
#[derive(Default)]
struct Context {
    seen: Seen,
    tokens: Vec<Token>,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    total: f64,
    types: f64,
    /// The bigram probability of all the seen words.
    lower: f64,
}

struct Token {
    gram: Gram,
    times_in_text: f64,
    count_in_model: f64,
    lower: f64,
}

impl Seen {
    fn add(&mut self, count: f64, lower: f64) {
        *self = Seen { total: self.total + count, types: self.types + 1.0, lower: self.lower + lower };
    }

    fn probability(self, count: f64, lower: f64) -> f64 {
        let denominator = self.total + self.types;
        match (self.types > 0.0, 1.0 - self.lower > NEGLIGIBLE) {
            (false, _) => lower,
            (true, false) => (count + self.types * lower) / denominator,
            (true, true) if count > 0.0 => count / denominator,
            (true, true) => self.types / denominator * lower / (1.0 - self.lower),
        }
    }
}

pub struct WhatIf {
    model: Model,
    contexts: FxHashMap<Gram, Context>,
    perplexity: f64,
    tokens: f64,
}

impl WhatIf {
    /// Takes trigram counts, and a text under the vocabulary's ids.
    pub fn new(counts: Counts, vocabulary: &Arc<Vocabulary>, text: &Sentences) -> WhatIf {
        let trigrams = counts.tables[2].clone();
        let (model, _) = estimate(counts, vocabulary, &Smoothing::WittenBell.into());
        let same_ids: Vec<WordId> = (0..vocabulary.len() as u32).map(WordId).collect();
        let before = evaluate(&model.score_all(text, &same_ids), |_| false);
        let mut contexts: FxHashMap<Gram, Context> = FxHashMap::default();
        text.count(3, |n, gram, times| {
            if n == 3 {
                let count_in_model =
                    trigrams.grams.binary_search(&gram).map_or(0.0, |at| trigrams.tallies[at].expected);
                contexts.entry(gram.context()).or_default().tokens.push(Token {
                    gram,
                    times_in_text: times as f64,
                    count_in_model,
                    lower: lower(&model, gram),
                });
            }
        });
        for (&gram, tally) in trigrams.grams.iter().zip(&trigrams.tallies) {
            if let Some(context) = contexts.get_mut(&gram.context()) {
                context.seen.add(tally.expected, lower(&model, gram));
            }
        }
        WhatIf { model, contexts, perplexity: before.perplexity, tokens: before.tokens as f64 }
    }

    /// Takes sorted trigrams that the model lacks, with their counts.
    pub fn perplexity_change(&self, added: &[(Gram, f64)]) -> f64 {
        let mut gain = 0.0;
        for added in added.chunk_by(|a, b| a.0.context() == b.0.context()) {
            let Some(context) = self.contexts.get(&added[0].0.context()) else { continue };
            let mut seen = context.seen;
            for &(gram, count) in added.iter() {
                seen.add(count, lower(&self.model, gram));
            }
            for token in &context.tokens {
                let count = added
                    .binary_search_by_key(&token.gram, |entry| entry.0)
                    .map_or(token.count_in_model, |at| added[at].1);
                gain += token.times_in_text
                    * (seen.probability(count, token.lower)
                        / context.seen.probability(token.count_in_model, token.lower))
                    .ln();
            }
        }
        self.perplexity * ((0.0 - gain) / self.tokens).exp_m1()
    }
}

/// The probability of a trigram's last word after its second alone.
fn lower(model: &Model, trigram: Gram) -> f64 {
    model.predict(State { length: 1, node: trigram.context().last().index() }, trigram.last()).probability
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::digest::{Digest, Random};

    #[test]
    fn the_shortcut_equals_a_full_rebuild() {
        let mut random = Random::new(5, Digest::EMPTY);
        for size in [2, 3, 6].into_iter().cycle().take(30) {
            let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c", "d", "e", "f"].into_iter().take(size)));
            let [base, topic, outside] = [(); 3].map(|()| {
                let mut sentences = Sentences::default();
                for _ in 0..12 {
                    sentences.push((0..=random.below(5)).map(|_| WordId(2 + random.below(size + 1) as u32)));
                }
                sentences
            });
            let counts = Counts::of_sentences(&base, 3, 1.0);
            let mut added = Vec::new();
            outside.count(3, |n, gram, count| {
                added.extend((n == 3 && !counts.tables[2].grams.contains(&gram)).then_some((gram, 1.3 * count as f64)))
            });
            let same_ids: Vec<WordId> = (0..vocabulary.len() as u32).map(WordId).collect();
            let perplexity = |counts: Counts| {
                evaluate(
                    &estimate(counts, &vocabulary, &Smoothing::WittenBell.into()).0.score_all(&topic, &same_ids),
                    |_| false,
                )
                .perplexity
            };
            let rebuilt = perplexity(counts.plus(&Counts::of_lists(vec![Vec::new(), Vec::new(), added.clone()], 1.0)))
                - perplexity(counts.clone());
            assert!(
                rebuilt != 0.0
                    && (WhatIf::new(counts, &vocabulary, &topic).perplexity_change(&added) - rebuilt).abs() < 1e-9
            );
        }
    }
}
