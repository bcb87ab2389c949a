//! Sums up the scores of a text.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::gram::WordId;

/// The lowest value that an ARPA file holds, which stands for the logarithm of zero.
pub const LOG10_ZERO: f64 = -99.0;

/// What a model made of one token.
#[derive(Clone, Copy, Debug)]
pub struct TokenScore {
    /// The token under the text's own ids; the end marker is a token too.
    pub word: WordId,
    pub log10_probability: f64,
    /// The length of the listed n-gram that was used.
    pub matched: usize,
    /// Whether that was the longest n-gram that the order and the sentence start allow.
    pub hit: bool,
    pub unknown: bool,
    /// Whether a network supplied the n-gram.
    pub taught: bool,
}

/// How well a model predicts a text. `</s>` is scored and counted; `<s>` is not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// With unknown words scored as `<unk>`.
    pub perplexity: f64,
    /// With the probability of `<unk>` shared among the unknown word types.
    pub adjusted_perplexity: f64,
    /// Over known words alone.
    pub perplexity_without_oov: f64,
    /// Over the fillers that a transcriber marked, if the text has any.
    pub perplexity_on_fillers: Option<f64>,
    /// Over all other tokens, if the text has such fillers.
    pub perplexity_on_other_words: Option<f64>,
    /// The share of tokens outside the vocabulary, from 0 to 1.
    pub oov_rate: f64,
    /// The share of tokens whose top-order n-gram is in the model, from 0 to 1.
    pub hit_rate: f64,
    /// Words and sentence ends.
    pub tokens: u64,
    /// The total over all tokens.
    pub log10_probability: f64,
}

/// The perplexity of some tokens, if there are any.
pub fn perplexity<'a>(scores: impl Iterator<Item = &'a TokenScore>) -> Option<f64> {
    let (total, count) = scores.fold((0.0, 0u64), |(total, count), score| (total + score.log10_probability, count + 1));
    (count > 0).then(|| 10f64.powf(-total / count as f64))
}

/// Sums up the scores of at least one sentence.
pub fn evaluate(sentences: &[Vec<TokenScore>], is_filler: impl Fn(WordId) -> bool) -> Evaluation {
    let scores = || sentences.iter().flatten();
    let tokens = scores().count() as f64;
    let unknown = || scores().filter(|score| score.unknown);
    let oov_rate = unknown().count() as f64 / tokens;
    let unknown_types = unknown().map(|score| score.word).collect::<FxHashSet<_>>().len().max(1);
    let on_fillers = perplexity(scores().filter(|score| is_filler(score.word)));
    let plain = perplexity(scores()).unwrap_or(1.0);
    Evaluation {
        perplexity: plain,
        // log PP* = log PP + (o / n) log m.
        adjusted_perplexity: plain * (unknown_types as f64).powf(oov_rate),
        perplexity_without_oov: perplexity(scores().filter(|score| !score.unknown)).unwrap_or(1.0),
        perplexity_on_fillers: on_fillers,
        perplexity_on_other_words: on_fillers.and_then(|_| perplexity(scores().filter(|score| !is_filler(score.word)))),
        oov_rate,
        hit_rate: scores().filter(|score| score.hit).count() as f64 / tokens,
        tokens: tokens as u64,
        log10_probability: scores().map(|score| score.log10_probability).sum(),
    }
}
