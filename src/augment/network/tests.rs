use std::sync::Arc;

use super::arithmetic::row;
use super::examples::Examples;
use super::gradient::Batch;
use super::sampler::{Candidates, Sampler};
use super::*;
use crate::ngram::{Counts, Estimation, Sentences, WordModel, estimate};

fn vocabulary(words: usize) -> Arc<Vocabulary> {
    let words: Vec<String> = (0..words).map(|number| format!("w{number:04}")).collect();
    Arc::new(Vocabulary::new(words.iter().map(String::as_str)))
}

/// Large embeddings, so that contexts matter from the start.
fn lively_network(words: usize) -> Network {
    let vocabulary = vocabulary(words);
    let unigrams: Vec<f64> = (0..vocabulary.len()).map(|id| 1.0 / (1.0 + id as f64)).collect();
    let mut network = Network::untrained(vocabulary, &unigrams, 1);
    network.input *= 5.0;
    network.output *= 5.0;
    network
}

/// The sampled softmax's loss by its definition, in double precision and without matrix products.
fn loss(network: &Network, examples: &Examples, candidates: &Candidates) -> f64 {
    let Layers { first, first_bias, second } = &network.layers;
    let mut loss = 0.0;
    for example in &examples.all {
        let inputs = example.context.0.map(|word| row(&network.input, word.index())).concat();
        let sum = |neuron: usize| {
            let terms = inputs.iter().enumerate().map(|(at, &input)| f64::from(input) * f64::from(first[[at, neuron]]));
            terms.sum::<f64>() + f64::from(first_bias[[0, neuron]])
        };
        let neurons: Vec<f64> = (0..layers::NEURONS).map(|neuron| sum(neuron).max(0.0)).collect();
        let through_neurons =
            |at| neurons.iter().enumerate().map(|(neuron, value)| value * f64::from(second[[neuron, at]])).sum::<f64>();
        let vector: Vec<f64> = (0..WIDTH).map(|at| through_neurons(at) + sum(layers::NEURONS + at)).collect();
        let score = |word: WordId| {
            let terms = vector.iter().zip(row(&network.output, word.index())).map(|(a, &b)| a * f64::from(b));
            terms.sum::<f64>() + f64::from(network.bias[[word.index(), 0]])
        };
        for &target in examples.targets(example) {
            let others = candidates.words.iter().zip(&candidates.log_weights).filter(|(word, _)| **word != target);
            let total: f64 = others.map(|(&word, &weight)| (score(word) + f64::from(weight)).exp()).sum();
            loss += (total + score(target).exp()).ln() - score(target);
        }
    }
    loss
}

#[test]
fn gradients_match_finite_differences() {
    let network = lively_network(9);
    let ids = |numbers: &[u32]| numbers.iter().copied().map(WordId).collect::<Vec<_>>();
    let candidates = Candidates { words: ids(&[1, 3, 5, 7]), frequent: 2, log_weights: vec![0.0, 0.0, 0.7, 1.2] };
    let mut examples = Examples::default();
    // The targets are frequent, drawn, not drawn and repeated.
    examples.add(Context([WordId(4), WordId(5)]), &ids(&[3, 5, 8, 8]));
    examples.add(Context::after(WordId(4)), &ids(&[1, 7]));
    let gradient =
        Batch::new(&network, &examples, &candidates, 0.0).gradient(&examples.all, &mut Random::new(0, Digest(0)));

    let mut found = Network { layers: gradient.layers.clone(), ..network.clone() };
    for matrix in [&mut found.input, &mut found.output, &mut found.bias] {
        matrix.fill(0.0);
    }
    let context_words = examples.all.iter().flat_map(|example| example.context.0);
    for (word, slopes) in context_words.zip(arithmetic::values(&gradient.inputs).chunks(WIDTH)) {
        arithmetic::add_scaled(arithmetic::row_mut(&mut found.input, word.index()), 1.0, slopes);
    }
    for (column, word) in candidates.words.iter().enumerate() {
        found.output.row_mut(word.index()).assign(&gradient.output.row(column));
        found.bias[[word.index(), 0]] = gradient.bias[[column, 0]];
    }
    for target in &gradient.rare_targets {
        found.output.row_mut(target.word.index()).scaled_add(target.slope, &gradient.vectors.row(target.example));
        found.bias[[target.word.index(), 0]] += target.slope;
    }

    let mut random = Random::new(2, Digest::EMPTY);
    for (which, slopes) in found.matrices().enumerate() {
        let mut largest: f64 = 0.0;
        for _ in 0..25 {
            let at = [random.below(slopes.nrows()), random.below(slopes.ncols())];
            let [(high, above), (low, below)] = [1e-4, -1e-4].map(|step| {
                let mut moved = network.clone();
                let weight = &mut moved.matrices().nth(which).unwrap()[at];
                *weight += step;
                (f64::from(*weight), loss(&moved, &examples, &candidates))
            });
            let expected = (above - below) / (high - low);
            assert!((f64::from(slopes[at]) - expected).abs() < 1e-4, "{which} {at:?}: {} for {expected}", slopes[at]);
            largest = largest.max(expected.abs());
        }
        assert!(largest > 0.05, "matrix {which} was tried only where it has no gradient");
    }
}

#[test]
fn the_drawn_words_stand_for_all_the_others() {
    let unigrams: Vec<f64> = (0..3001).map(|id| 1.0 / (1.0 + f64::from(id))).collect();
    let sampler = Sampler::new(&unigrams);
    let mut random = Random::new(1, Digest::EMPTY);
    let words: f32 = (0..200).flat_map(|_| sampler.draw(&mut random).log_weights).map(f32::exp).sum();
    assert!((words / 200.0 / 3000.0 - 1.0).abs() < 0.01, "{words}");
}

#[test]
fn every_context_sums_to_one_also_with_new_words() {
    for network in [lively_network(1500), lively_network(5).with_vocabulary(&vocabulary(8))] {
        let mut text = Sentences::default();
        for word in 2..network.vocabulary.len() as u32 {
            text.push([WordId(3), WordId(4), WordId(word)]);
        }
        text.push([WordId(3), WordId(4)]);
        let total: f64 = network.predict_text(&text).chunks(4).map(|sentence| sentence[2].probability).sum();
        assert!((total - 1.0).abs() < 1e-5, "{total}");
    }
}

/// The third word of each sentence is decided by the first, and the second is noise.
fn patterned_text(sentences: usize, seed: u64) -> Sentences {
    let mut random = Random::new(seed, Digest::EMPTY);
    let mut text = Sentences::default();
    for _ in 0..sentences {
        let first = random.below(4) as u32;
        text.push([3 + first, 11 + random.below(50) as u32, 7 + first].map(WordId));
    }
    text
}

#[test]
fn a_converted_network_supplies_the_trigrams_that_the_text_lacks() {
    let vocabulary = vocabulary(58);
    let text = patterned_text(300, 1);
    let network =
        Training::run(&text, &vocabulary, None, Schedule::from_nothing(0, Some(60)), 1, &|| Ok(())).unwrap().network;
    let (counted, _) = estimate(Counts::of_sentences(&text, 3, 1.0), &vocabulary, &Estimation::default());
    // Sixty passes make the unseen contexts very unlikely, so only a roomy model lists them.
    let converted =
        convert(vec![(network.clone(), 1.0)], vec![(counted.clone(), 1e-6)], None, 5_000_000, &|_| Ok(())).unwrap();

    let test = patterned_text(300, 2);
    let [exact, by_counts, listed] =
        [&network as &dyn WordModel, &counted, &converted].map(|model| model.predict_text(&test));
    let unseen: Vec<usize> = (2..exact.len()).step_by(4).filter(|&token| by_counts[token].matched < 3).collect();
    let supplied: Vec<usize> =
        unseen.iter().copied().filter(|&token| listed[token].taught && listed[token].matched == 3).collect();
    assert!(unseen.len() > 20 && supplied.len() * 10 > unseen.len() * 9, "{} of {}", supplied.len(), unseen.len());
    assert!(supplied.iter().all(|&token| (listed[token].probability / exact[token].probability - 1.0).abs() < 0.01));
    assert!(supplied.iter().map(|&token| exact[token].probability).sum::<f64>() > 0.5 * supplied.len() as f64);
    assert!((0..exact.len()).all(|token| !listed[token].taught || by_counts[token].matched < listed[token].matched));
}
