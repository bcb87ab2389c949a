//! The estimator in memory, which is checked against values worked by hand, is the reference here.

use std::sync::Arc;

use super::*;
use crate::ngram::{
    Counts, Edit, Estimation, GeneratedCounting, Gram, Listed, Listing, Sentences, Smoothing, Vocabulary, WordId,
    WordModel, edited_grams, estimate,
};

const WORDS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

/// So little that every sorter spills.
const MEMORY: usize = 1000;

fn random_words(random: &mut fastrand::Rng, count: usize) -> Vec<WordId> {
    (0..count).map(|_| WordId(random.u32(2..8))).collect()
}

fn random_text(random: &mut fastrand::Rng, sentences: usize) -> Sentences {
    let mut text = Sentences::default();
    for _ in 0..sentences {
        let length = random.usize(1..9);
        text.push(random_words(random, length));
    }
    text
}

/// The same counts in both forms: of text, of edits, of draws, or of a table with gaps.
fn random_source(random: &mut fastrand::Rng, order: usize) -> (Counts, DiskCounts) {
    let weight = [1.0, 0.3, 2.5][random.usize(..3)];
    let mut amounts = AmountCounter::new(order, MEMORY);
    match random.usize(..4) {
        0 => {
            let text = random_text(random, 80);
            let mut counter = TextCounter::new(order, MEMORY);
            for sentence in text.iter() {
                counter.push(sentence.iter().copied());
            }
            (Counts::of_sentences(&text, order, weight), counter.finish(weight).unwrap())
        }
        1 => {
            let mut edits = Vec::new();
            for _ in 0..100 {
                let start = random.usize(..5);
                let edit = Edit { span: start..start + 1, words: random_words(random, 1), weight: random.f64() };
                edits.push((random_words(random, 5), edit));
            }
            let counting = GeneratedCounting::Changed;
            for (sentence, edit) in &edits {
                for n in 1..=order {
                    edited_grams(sentence, edit, n, order, counting, |gram| amounts.add(n, gram, edit.weight));
                }
            }
            let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
                for (sentence, edit) in edits.iter() {
                    visit(sentence, edit);
                }
            };
            (
                Counts::of_edits(&for_each_edit, counting, order, weight),
                amounts.finish(Amount::PseudoCount, weight).unwrap(),
            )
        }
        2 => {
            let groups: Vec<Sentences> = (0..20).map(|_| random_text(random, 3)).collect();
            for group in &groups {
                group.count(order, |n, gram, count| amounts.add(n, gram, count as f64 / 3.0));
            }
            (Counts::of_draws(&groups, 3, order, weight), amounts.finish(Amount::MeanOfDraws, weight).unwrap())
        }
        _ => {
            let mut lists = vec![Vec::new(); order];
            for _ in 0..150 {
                let n = random.usize(1..=order);
                let gram = Gram::empty(order).followed_by(random_words(random, n).into_iter());
                let count = f64::from(random.u8(1..12)) / 2.0;
                lists[n - 1].push((gram, count));
                amounts.add(n, gram, count);
            }
            (Counts::of_lists(lists, weight), amounts.finish(Amount::Count, weight).unwrap())
        }
    }
}

fn entries(model: &dyn Listing) -> Vec<Listed> {
    (1..=model.sizes().len()).flat_map(|n| model.batches(n).unwrap()().unwrap()).collect()
}

#[test]
fn the_model_on_disk_is_the_model_in_memory() {
    let mut random = fastrand::Rng::with_seed(1);
    let vocabulary = Arc::new(Vocabulary::new(WORDS));
    for round in 0..210 {
        let order = 1 + round % 7;
        let (mut in_memory, mut on_disk) = random_source(&mut random, order);
        if random.bool() {
            let (more, more_on_disk) = random_source(&mut random, order);
            in_memory = in_memory.plus(&more);
            on_disk = on_disk.plus(more_on_disk).unwrap();
        }
        if random.bool() {
            in_memory = in_memory.reversed();
            on_disk = on_disk.reversed(MEMORY).unwrap();
        }
        let how = Estimation {
            smoothing: [Smoothing::KneserNey, Smoothing::Katz, Smoothing::WittenBell][round % 3],
            cutoffs: [vec![], vec![0.0, 1.0], vec![30.0, 0.0, 0.4]][random.usize(..3)].clone(),
            extra_discount: [0.0, 0.2][random.usize(..2)],
        };
        let (expected, expected_warnings) = estimate(in_memory, &vocabulary, &how);
        let (found, warnings) = DiskModel::estimate(on_disk, &vocabulary, &how, MEMORY).unwrap();
        assert_eq!((found.sizes(), warnings), (expected.sizes(), expected_warnings), "round {round}");
        assert_eq!(entries(&found), entries(&expected), "round {round}");
        assert_eq!(entries(&found.load().unwrap()), entries(&expected), "round {round}");

        let text = random_text(&mut random, 3);
        let scores = |model: &dyn WordModel| -> Vec<(f64, usize)> {
            model.predict_text(&text).iter().map(|token| (token.probability, token.matched)).collect()
        };
        assert_eq!(scores(&found.load_for(&text).unwrap()), scores(&expected), "round {round}");
    }
}
