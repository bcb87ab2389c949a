//! Measures one way of restoring fillers: the perplexity of a Witten-Bell trigram trained on the
//! result, and how many fillers it puts where they were.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::measures::{Matches, mean_and_deviation};
use crate::augment::fillers::{FillerModel, Utterance, variant_group};
use crate::digest::{Digest, Random};
use crate::japanese::{FILLER_SUFFIX, Morpheme};
use crate::ngram::{Counts, Sentences, Smoothing, Vocabulary, WordId, estimate, evaluate};
use crate::workspace::fillers::Transcripts;

const MEASURES: [&str; 8] = [
    "fillers",
    "perplexity",
    "adjusted_perplexity",
    "perplexity_on_fillers",
    "perplexity_on_other_words",
    "precision",
    "recall",
    "f",
];

/// A value for each of [`MEASURES`].
pub type Measured = [Option<f64>; MEASURES.len()];

pub struct FillerBench<'a> {
    /// Otherwise all fillers are one word, as in the paper's table 3.
    tell_apart: bool,
    truth: Vec<Utterance<'a>>,
    /// What `generate strip-fillers` leaves: (index in `truth`, utterance).
    pub stripped: Vec<(usize, Utterance<'a>)>,
    digests: Vec<Digest>,
    /// The true transcript's words and the training fillers, for every line alike.
    vocabulary: Arc<Vocabulary>,
    test: Sentences,
    /// For each of the test's own ids: the vocabulary's, and whether it is a filler.
    test_ids: Vec<WordId>,
    test_fillers: Vec<bool>,
}

fn spell(word: &Morpheme, tell_apart: bool) -> Cow<'_, str> {
    match (word.is_filler(), tell_apart) {
        (false, _) => word.surface().into(),
        (true, true) => format!("{}{FILLER_SUFFIX}", word.surface()).into(),
        (true, false) => FILLER_SUFFIX.into(),
    }
}

fn vocabulary_of<'m>(words: impl Iterator<Item = &'m Morpheme>, tell_apart: bool) -> Vocabulary {
    Vocabulary::new(words.map(|word| spell(word, tell_apart)).collect::<BTreeSet<_>>().iter().map(|word| &**word))
}

fn push(sentences: &mut Sentences, utterance: &Utterance<'_>, vocabulary: &Vocabulary, tell_apart: bool) {
    sentences.push(utterance.morphemes().map(|word| vocabulary.id(&spell(word, tell_apart))));
}

impl<'a> FillerBench<'a> {
    pub fn new(training: &[Utterance<'_>], restore: &'a Transcripts, test: &[Utterance<'_>], tell_apart: bool) -> Self {
        let truth = restore.utterances();
        let training_fillers = training.iter().flat_map(|utterance| utterance.gaps.iter().flatten().copied());
        let vocabulary =
            Arc::new(vocabulary_of(truth.iter().flat_map(Utterance::morphemes).chain(training_fillers), tell_apart));
        let (own, mut sentences) =
            (vocabulary_of(test.iter().flat_map(Utterance::morphemes), tell_apart), Sentences::default());
        test.iter().for_each(|utterance| push(&mut sentences, utterance, &own, tell_apart));
        let own_words = || (0..own.len() as u32).map(|id| own.word(WordId(id)));
        FillerBench {
            tell_apart,
            stripped: truth
                .iter()
                .map(Utterance::without_fillers)
                .enumerate()
                .filter(|(_, utterance)| !utterance.words.is_empty())
                .collect(),
            digests: restore.sentences.iter().map(|sentence| sentence.digest).collect(),
            truth,
            test: sentences,
            test_ids: own_words().map(|word| vocabulary.id(word)).collect(),
            test_fillers: own_words().map(|word| word.ends_with(FILLER_SUFFIX)).collect(),
            vocabulary,
        }
    }

    /// The lines that no model takes part in.
    pub fn reference_rows(&self) -> [Value; 2] {
        let stripped: Vec<Utterance<'_>> = self.stripped.iter().map(|(_, utterance)| utterance.clone()).collect();
        [("none", &stripped), ("true transcript", &self.truth)]
            .map(|(name, text)| self.summarise(json!({ "insertion": name }), &[self.measure(text, 1, None)]))
    }

    /// Takes the model's probabilities for each stripped utterance.
    pub fn trial(&self, model: &FillerModel, probabilities: &[Vec<f64>], seed: u64, samples: u32) -> Measured {
        let (mut restored, mut matches) = (Vec::new(), Matches::default());
        for ((index, utterance), probabilities) in self.stripped.iter().zip(probabilities) {
            for sample in 0..samples {
                let drawn = model.restore(
                    utterance.clone(),
                    probabilities,
                    &mut Random::new(seed, self.digests[*index].with(sample.into())),
                );
                for (found, actual) in drawn.gaps.iter().zip(&self.truth[*index].gaps) {
                    let same = |a: &Morpheme, b: &Morpheme| {
                        !self.tell_apart || variant_group(a.surface()) == variant_group(b.surface())
                    };
                    matches.found += found.len();
                    matches.actual += usize::from(!actual.is_empty());
                    matches.shared +=
                        found.iter().filter(|found| actual.iter().any(|actual| same(found, actual))).count();
                }
                restored.push(drawn);
            }
        }
        self.measure(&restored, samples, Some(matches))
    }

    fn measure(&self, text: &[Utterance<'_>], samples: u32, matches: Option<Matches>) -> Measured {
        let mut sentences = Sentences::default();
        text.iter().for_each(|utterance| push(&mut sentences, utterance, &self.vocabulary, self.tell_apart));
        let (model, _) = estimate(
            Counts::of_sentences(&sentences, 3, 1.0 / f64::from(samples)),
            &self.vocabulary,
            &Smoothing::WittenBell.into(),
        );
        let found = evaluate(&model.score_all(&self.test, &self.test_ids), |word| self.test_fillers[word.index()]);
        let fillers =
            text.iter().flat_map(|utterance| &utterance.gaps).map(Vec::len).sum::<usize>() as f64 / f64::from(samples);
        let [precision, recall, f] = matches.map_or([None; 3], |matches| matches.scores().map(Some));
        [
            Some(fillers),
            Some(found.perplexity),
            Some(found.adjusted_perplexity),
            found.perplexity_on_fillers,
            found.perplexity_on_other_words,
            precision,
            recall,
            f,
        ]
    }

    /// Adds each measure's mean and deviation to a row's label.
    pub fn summarise(&self, mut row: Value, trials: &[Measured]) -> Value {
        row["fillers_told_apart"] = json!(self.tell_apart);
        for (index, name) in MEASURES.into_iter().enumerate() {
            let (mean, deviation) =
                mean_and_deviation(&trials.iter().filter_map(|trial| trial[index]).collect::<Vec<_>>()).unzip();
            (row[name], row[format!("{name}_sd")]) = (json!(mean), json!(deviation));
        }
        row
    }
}
