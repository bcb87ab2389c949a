use super::*;
use crate::ngram::tests::{text, train};
use crate::ngram::{Model, Smoothing, WordModel};

const WORDS: [&str; 8] = ["a", "ab", "abc", "ac", "b", "ba", "c", "d"];

fn random_sentences(random: &mut fastrand::Rng, count: usize) -> Vec<String> {
    let mut sentence = |_| {
        let length = random.usize(..7);
        (0..length).map(|_| WORDS[random.usize(..8).min(random.usize(..8))]).collect::<Vec<_>>().join(" ")
    };
    (0..count).map(&mut sentence).collect()
}

/// Models of every order up to 5 and of each smoothing, some of them pruned, each with a text that it has not seen.
fn random_models() -> impl Iterator<Item = (Model, crate::ngram::Sentences)> {
    (0..30).map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let [training, test] = [40, 20].map(|count| random_sentences(&mut random, count));
        let smoothing = [Smoothing::WittenBell, Smoothing::Katz, Smoothing::KneserNey][seed as usize % 3];
        let training: Vec<&str> = training.iter().map(String::as_str).collect();
        let model = train(&WORDS.join(" "), &training, 1 + seed as usize % 5, smoothing);
        let model = if seed % 2 == 0 { model } else { model.pruned(40) };
        let test = text(model.vocabulary(), &test.iter().map(String::as_str).collect::<Vec<_>>());
        (model, test)
    })
}

#[test]
fn whole_texts_and_single_words_get_the_probabilities_of_the_model() {
    for (model, test) in random_models() {
        let compiled = CompiledModel::from_parts(&CompiledModel::new(&model).parts()).unwrap();
        let mut one_by_one = Vec::new();
        for sentence in test.iter() {
            let mut history = compiled.sentence_start();
            for &word in sentence.iter().chain([&WordId::END]) {
                let (prediction, next) = compiled.next_word(&history, word);
                one_by_one.push(prediction);
                history = next;
            }
        }
        assert_eq!(compiled.predict_text(&test), one_by_one);
        for other in [model.predict_text(&test), compiled.to_model().unwrap().predict_text(&test)] {
            assert_eq!(other.len(), one_by_one.len());
            for (found, expected) in one_by_one.iter().zip(other) {
                assert!((found.log10_probability - expected.probability.log10().max(LOG10_ZERO)).abs() < 1e-6);
                assert_eq!(found.matched, expected.matched);
            }
        }
    }
}

#[test]
fn every_word_is_found_or_missed_in_contexts_that_span_many_samples() {
    let words: Vec<String> = (0..100).map(|number| format!("w{number:02}")).collect();
    let has_bigram = |first: usize, second: usize| second.is_multiple_of(1 + first % 7) && second <= first;
    let pairs = || (0..100).flat_map(|first| (0..100).map(move |second| (first, second)));
    let spelled = |(first, second): (usize, usize)| format!("{} {}", words[first], words[second]);
    let training: Vec<String> = pairs().filter(|&(first, second)| has_bigram(first, second)).map(spelled).collect();
    let model =
        train(&words.join(" "), &training.iter().map(String::as_str).collect::<Vec<_>>(), 2, Smoothing::WittenBell);
    let compiled = CompiledModel::new(&model);
    for (first, second) in pairs() {
        let ids = [first, second].map(|index| model.vocabulary().id(&words[index]));
        let expected = 1 + usize::from(has_bigram(first, second));
        assert_eq!(compiled.predict_text(&[&ids[..]].into_iter().collect())[1].matched, expected);
        let history = compiled.next_word(&History::default(), ids[0]).1;
        assert_eq!(compiled.next_word(&history, ids[1]).0.matched, expected);
    }
}

#[test]
fn the_ngrams_are_listed_as_the_model_lists_them() {
    for (model, _) in random_models() {
        let compiled = CompiledModel::new(&model);
        assert_eq!(compiled.sizes(), model.sizes());
        for (order, size) in (1..).zip(model.sizes()) {
            assert!((0..size).all(|index| compiled.gram(order, index).words == model.entry(order, index).words()));
        }
    }
}

#[test]
fn the_probability_of_a_beginning_is_the_sum_over_its_words() {
    for (model, test) in random_models() {
        let prefixes = PrefixModel::new(&model);
        let words = prefixes.ngrams.words();
        let with_a = words.continuing(words.all(), 0, b"a");
        assert_eq!(with_a.clone().map(|id| words.word(WordId(id))).collect::<Vec<_>>(), WORDS[..4]);
        let mut history = prefixes.ngrams.sentence_start();
        for word in test.predicted() {
            let sum: f64 = with_a.clone().map(|id| prefixes.next_word(&history, WordId(id)).0).sum();
            assert!((prefixes.any_of(&history, with_a.clone()) - sum).abs() < 1e-5);
            history = prefixes.next_word(&history, word).1;
        }
    }
}
