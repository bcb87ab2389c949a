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

/// Which fillers are one word.
#[derive(Clone, Copy, PartialEq)]
pub enum Kinds {
    /// All, as in the paper's table 3.
    One,
    /// The variants of each group, as in its table 4.
    Groups,
    Spellings,
}

pub struct FillerBench<'a> {
    kinds: Kinds,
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

fn spell(word: &Morpheme, kinds: Kinds) -> Cow<'_, str> {
    match kinds {
        _ if !word.is_filler() => word.surface().into(),
        Kinds::One => FILLER_SUFFIX.into(),
        Kinds::Groups => (variant_group(word.surface()) + FILLER_SUFFIX).into(),
        Kinds::Spellings => format!("{}{FILLER_SUFFIX}", word.surface()).into(),
    }
}

fn vocabulary_of<'m>(words: impl Iterator<Item = &'m Morpheme>, kinds: Kinds) -> Vocabulary {
    Vocabulary::new(words.map(|word| spell(word, kinds)).collect::<BTreeSet<_>>().iter().map(|word| &**word))
}

fn push(sentences: &mut Sentences, utterance: &Utterance<'_>, vocabulary: &Vocabulary, kinds: Kinds) {
    sentences.push(utterance.morphemes().map(|word| vocabulary.id(&spell(word, kinds))));
}

impl<'a> FillerBench<'a> {
    pub fn new(training: &[Utterance<'_>], restore: &'a Transcripts, test: &[Utterance<'_>], kinds: Kinds) -> Self {
        let truth = restore.utterances();
        let training_fillers = training.iter().flat_map(|utterance| utterance.gaps.iter().flatten().copied());
        let vocabulary =
            Arc::new(vocabulary_of(truth.iter().flat_map(Utterance::morphemes).chain(training_fillers), kinds));
        let (own, mut sentences) =
            (vocabulary_of(test.iter().flat_map(Utterance::morphemes), kinds), Sentences::default());
        test.iter().for_each(|utterance| push(&mut sentences, utterance, &own, kinds));
        let own_words = || (0..own.len() as u32).map(|id| own.word(WordId(id)));
        FillerBench {
            kinds,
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
    pub fn trial(
        &self,
        model: &FillerModel,
        probabilities: &[Vec<f64>],
        seed: u64,
        samples: u32,
        standalone: bool,
    ) -> Measured {
        let (mut restored, mut matches) = (Vec::new(), Matches::default());
        for ((index, utterance), probabilities) in self.stripped.iter().zip(probabilities) {
            for sample in 0..samples {
                let drawn = model.restore(
                    utterance.clone(),
                    probabilities,
                    &mut Random::new(seed, self.digests[*index].with(sample.into())),
                );
                for (found, actual) in drawn.gaps.iter().zip(&self.truth[*index].gaps) {
                    let same = |a: &Morpheme, b: &Morpheme| spell(a, self.kinds) == spell(b, self.kinds);
                    matches.found += usize::from(!found.is_empty());
                    matches.actual += usize::from(!actual.is_empty());
                    matches.shared += usize::from(
                        found.first().zip(actual.first()).is_some_and(|(found, actual)| same(found, actual)),
                    );
                }
                restored.push(drawn);
                let mut random = Random::new(seed, self.digests[*index].with((samples + sample).into()));
                restored.extend(standalone.then(|| model.standalone(&mut random)).flatten());
            }
        }
        self.measure(&restored, samples, Some(matches))
    }

    fn measure(&self, text: &[Utterance<'_>], samples: u32, matches: Option<Matches>) -> Measured {
        let mut sentences = Sentences::default();
        text.iter().for_each(|utterance| push(&mut sentences, utterance, &self.vocabulary, self.kinds));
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
        row["fillers_told_apart"] = json!(self.kinds != Kinds::One);
        for (index, name) in MEASURES.into_iter().enumerate() {
            let (mean, deviation) =
                mean_and_deviation(&trials.iter().filter_map(|trial| trial[index]).collect::<Vec<_>>()).unzip();
            (row[name], row[format!("{name}_sd")]) = (json!(mean), json!(deviation));
        }
        row
    }
}
