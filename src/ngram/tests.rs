//! Small models worked by hand, and the properties that every model must have.

use std::sync::Arc;

use super::model::State;
use super::*;
use crate::digest::{Digest, Random};

pub(super) fn text(vocabulary: &Vocabulary, lines: &[&str]) -> Sentences {
    let mut sentences = Sentences::default();
    for line in lines.iter() {
        sentences.push(line.split_whitespace().map(|word| vocabulary.id(word)));
    }
    sentences
}

pub(super) fn train(words: &str, lines: &[&str], order: usize, how: impl Into<Estimation>) -> Model {
    let vocabulary = Arc::new(Vocabulary::new(words.split(' ')));
    estimate(Counts::of_sentences(&text(&vocabulary, lines), order, 1.0), &vocabulary, &how.into()).0
}

#[track_caller]
pub(super) fn assert_probability(model: &Model, gram: &str, expected: f64) {
    let mut state = State::default();
    let mut found = f64::NAN;
    for word in gram.split(' ') {
        let prediction = model.predict(state, model.vocabulary.id(word));
        state = prediction.next;
        found = prediction.probability;
    }
    assert!((found - expected).abs() < 1e-7, "P({gram}) is {found}, not {expected}");
}

#[track_caller]
pub(super) fn assert_normalised(model: &Model) {
    let contexts = model
        .backoffs
        .iter()
        .zip(1..)
        .flat_map(|(level, length)| (0..level.len()).map(move |node| State { length, node }));
    for state in contexts.chain([State::default()]) {
        let probabilities = (1..model.vocabulary.len() as u32).map(|id| model.predict(state, WordId(id)).probability);
        let total: f64 = probabilities.inspect(|&probability| assert!(probability > 0.0)).sum();
        assert!((total - 1.0).abs() < 1e-6, "{state:?} sums to {total}");
    }
}

#[test]
fn witten_bell_by_hand() {
    // Tokens: a 2, b 1, c 1, </s> 2. N + T = 10, and 4/10 is spread over five words.
    let model = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
    assert_probability(&model, "a", 0.28);
    assert_probability(&model, "<unk>", 0.08);
    assert_probability(&model, "<s> a", 2.0 / 3.0);
    assert_probability(&model, "a b", 0.25);
    // Half is left after a, for the words that hold 1 − 0.18 − 0.18 of the unigrams.
    assert_probability(&model, "a </s>", 0.5 * 0.28 / 0.64);
}

#[test]
fn the_draws_of_a_sentence_are_alternatives() {
    let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
    let of_draws = |groups: &[&[&str]], smoothing: Smoothing| {
        let groups: Vec<Sentences> = groups.iter().map(|draws| text(&vocabulary, draws)).collect();
        estimate(Counts::of_draws(&groups, 4, 2, 1.0), &vocabulary, &smoothing.into()).0
    };
    // After a, b counts 3/4 and c 1/4, and together they are one type.
    assert_probability(&of_draws(&[&["a b", "a b", "a b", "a c"]], Smoothing::WittenBell), "a c", 0.25 / 2.0);

    let same_draws = of_draws(&[&["a b"; 4], &["a c"; 4]], Smoothing::KneserNey);
    assert_eq!(same_draws.probabilities, train("a b c", &["a b", "a c"], 2, Smoothing::KneserNey).probabilities);
}

#[test]
fn witten_bell_counts_a_type_however_small_its_count() {
    let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
    let source = text(&vocabulary, &["a b"]);
    let edit = Edit { span: 1..2, words: vec![vocabulary.id("c")], weight: 0.25 };
    let generated = Counts::of_edits(
        &|visit| source.iter().for_each(|words| visit(words, &edit)),
        GeneratedCounting::Changed,
        2,
        1.0,
    );
    let counts = Counts::of_sentences(&source, 2, 1.0).plus(&generated);
    let (model, _) = estimate(counts, &vocabulary, &Smoothing::WittenBell.into());
    assert_probability(&model, "a c", 0.25 / (1.25 + 2.0));
    assert_probability(&model, "<s> a", 0.5);
}

#[test]
fn katz_by_hand() {
    // Bigram counts: 14 seen once, 4 twice, 2 three times, so the range narrows to 2:
    // A = 3 · 2/14, d1 = (2 · 4/14 − A) / (1 − A) = 1/4, d2 = (3 · 2/8 − A) / (1 − A) = 9/16.
    let lines = ["a", "a", "a", "b", "b", "c", "c", "d", "e", "f", "g", "h", "i", "j"];
    let model = train("a b c d e f g h i j", &lines, 2, Smoothing::Katz);
    assert_probability(&model, "<s> d", 0.25 / 14.0);
    assert_probability(&model, "<s> b", 2.0 * 9.0 / 16.0 / 14.0);
    assert_probability(&model, "<s> a", 3.0 / 14.0);
    assert_probability(&model, "a </s>", 3.0 / 4.0);
    assert_normalised(&model);
}

#[test]
fn kneser_ney_by_hand() {
    // Both orders fall back to 0.5, 1, 1.5. Continuation counts: a 1, b 1, c 1, </s> 2, of which
    // half is discounted and spread over five words.
    let model = train("a b c", &["a b", "a c"], 2, Smoothing::KneserNey);
    assert_probability(&model, "a", 0.5 / 5.0 + 0.1);
    assert_probability(&model, "</s>", 1.0 / 5.0 + 0.1);
    assert_probability(&model, "a b", 0.5 / 2.0 + 0.5 * 0.2);
    assert_probability(&model, "a </s>", 0.5 * 0.3);
}

#[test]
fn evaluation_by_hand() {
    let model = train("a b c", &["a b", "a c"], 2, Smoothing::WittenBell);
    let all_words = Vocabulary::new(["a", "x", "y"]);
    let model_ids: Vec<WordId> = (0..6).map(|id| model.vocabulary.id(all_words.word(WordId(id)))).collect();
    let found = evaluate(&model.score_all(&text(&all_words, &["a x y"]), &model_ids), |word| word == all_words.id("a"));
    let expected = (2.0 / 3.0 * (0.5 * 0.08 / 0.64) * 0.08 * 0.28f64).powf(-0.25);
    assert!((found.perplexity - expected).abs() < 1e-9);
    assert!((found.adjusted_perplexity - expected * 2f64.sqrt()).abs() < 1e-9);
    assert!((found.perplexity_without_oov - (2.0 / 3.0 * 0.28f64).powf(-0.5)).abs() < 1e-9);
    assert!((found.perplexity_on_fillers.unwrap() - 1.5).abs() < 1e-9);
    assert_eq!((found.tokens, found.oov_rate, found.hit_rate), (4, 0.5, 0.25));
}

/// Weighted sentences plus edits of other sentences, so that some contexts have no count.
pub(super) fn random_counts(random: &mut Random, vocabulary: &Vocabulary, order: usize) -> Counts {
    let word = |random: &mut Random| WordId(2 + random.below(vocabulary.len() - 2) as u32);
    let mut sentences = Sentences::default();
    for _ in 0..=random.below(30) {
        sentences.push((0..=random.below(6)).map(|_| word(random)));
    }
    let counts = Counts::of_sentences(&sentences, order, [1.0, 0.1, 7.0][random.below(3)]);
    let other: Vec<WordId> = (0..5).map(|_| word(random)).collect();
    let edit = Edit { span: 2..3, words: vec![word(random)], weight: random.uniform() };
    let generated = Counts::of_edits(&|visit| visit(&other, &edit), GeneratedCounting::Changed, order, 1.0);
    let sum = counts.plus(&generated);
    for (merged, absorbed) in sum.tables.iter().zip(generated.added_to(&counts).tables) {
        assert_eq!((&merged.grams, &merged.tallies), (&absorbed.grams, &absorbed.tallies));
    }
    sum
}

#[test]
fn every_model_is_a_distribution() {
    let mut random = Random::new(7, Digest::EMPTY);
    for _ in 0..60 {
        let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c", "d", "e"].into_iter().take(random.below(6))));
        let order = 1 + random.below(MAX_ORDER);
        let counts = random_counts(&mut random, &vocabulary, order);
        for smoothing in [Smoothing::WittenBell, Smoothing::Katz, Smoothing::KneserNey] {
            let cutoffs = (0..random.below(4)).map(|_| random.below(3) as f64).collect();
            let how = Estimation { cutoffs, ..smoothing.into() };
            assert_normalised(&estimate(counts.clone(), &vocabulary, &how).0);
            assert_normalised(&estimate(counts.reversed(), &vocabulary, &how).0);
        }
    }
}

#[test]
fn reversed_counts_are_those_of_reversed_text() {
    let vocabulary = Arc::new(Vocabulary::new(["a", "b", "c"]));
    let counts = |lines: &[&str]| Counts::of_sentences(&text(&vocabulary, lines), 3, 1.0);
    assert_eq!(format!("{:?}", counts(&["a b c", "a a"]).reversed()), format!("{:?}", counts(&["c b a", "a a"])));
}
