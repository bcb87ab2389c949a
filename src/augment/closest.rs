//! Finds the sentences of a large corpus that are most like a task's (Moore and Lewis 2010).

use std::sync::Arc;

use rayon::prelude::*;

use crate::digest::Digest;
use crate::ngram::{Counts, Estimation, Model, Sentences, Vocabulary, WordId, estimate};

const ORDER: usize = 2;

/// For each sentence of `general`, whether it is in the closest `share` of its tokens.
///
/// A sentence is ranked by its cross-entropy under a model of the task, less that under a model of as
/// much general text. Both texts are under the vocabulary's ids.
pub fn closest(general: &Sentences, task: &Sentences, vocabulary: &Arc<Vocabulary>, share: f64) -> Vec<bool> {
    let tokens = general.predicted().count() as f64;
    let sampled_share = task.predicted().count() as f64 / tokens;
    // Drawn by content, so that the order of the sentences does not matter.
    let is_sampled = |sentence: &&[WordId]| {
        let digest = sentence.iter().fold(Digest::EMPTY, |all, word| all.with(word.0.into()));
        digest.0 as f64 <= sampled_share * u64::MAX as f64
    };
    let sample: Sentences = general.iter().filter(is_sampled).collect();
    let [own, other] = [task, &sample].map(|text| {
        let (model, _) = estimate(Counts::of_sentences(text, ORDER, 1.0), vocabulary, &Estimation::default());
        cross_entropies(&model, general)
    });
    let distances: Vec<f64> = own.iter().zip(other).map(|(own, other)| own - other).collect();

    let mut ranked: Vec<(f64, usize)> = distances.iter().copied().zip(general.iter().map(<[_]>::len)).collect();
    ranked.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut farthest = f64::NEG_INFINITY;
    let mut taken = 0;
    for (distance, words) in ranked {
        if taken as f64 >= share * tokens {
            break;
        }
        farthest = distance;
        taken += words + 1;
    }
    distances.into_iter().map(|distance| distance <= farthest).collect()
}

/// Each sentence's cross-entropy per token.
fn cross_entropies(model: &Model, text: &Sentences) -> Vec<f64> {
    let entropy =
        |sentence: &&[WordId]| -model.probabilities(sentence).map(libm::log).sum::<f64>() / (sentence.len() + 1) as f64;
    text.iter().collect::<Vec<_>>().par_iter().map(entropy).collect()
}
