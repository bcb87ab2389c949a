//! Measures one way of restoring fillers: the perplexity of a Witten-Bell trigram trained on the
//! result, and how many fillers it puts where they were.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::filler_line::{Label, Line, Transcript};
use super::measures::{Matches, Scores, mean_and_deviation};
use crate::augment::fillers::{FillerModel, Utterance, variant_group};
use crate::digest::{Digest, Random};
use crate::japanese::{FILLER_SUFFIX, Morpheme};
use crate::ngram::{Counts, Evaluation, Sentences, Smoothing, Vocabulary, WordId, WordModel, estimate, evaluate};
use crate::workspace::train::fillers::Transcripts;

/// What one trial gives.
pub struct Measured {
    fillers: f64,
    evaluation: Evaluation,
    /// How well the fillers' positions were found, if a model chose them.
    positions: Option<Scores>,
}

/// Which fillers are one word.
#[derive(Clone, Copy, PartialEq)]
pub enum Kinds {
    /// All, as in table 3 of *Fillers*.
    One,
    /// The variants of each group, as in its table 4.
    Groups,
    Spellings,
}

pub struct FillerBench<'a> {
    kinds: Kinds,
    pub draws_are_alternatives: bool,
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
        let own = vocabulary_of(test.iter().flat_map(Utterance::morphemes), kinds);
        let mut sentences = Sentences::default();
        for utterance in test.iter() {
            push(&mut sentences, utterance, &own, kinds);
        }
        let own_words = || (0..own.len() as u32).map(|id| own.word(WordId(id)));
        FillerBench {
            kinds,
            draws_are_alternatives: true,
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
    pub fn reference_rows(&self) -> [Line; 2] {
        let stripped: Vec<Utterance<'_>> = self.stripped.iter().map(|(_, utterance)| utterance.clone()).collect();
        [(Transcript::Stripped, stripped), (Transcript::True, self.truth.clone())]
            .map(|(insertion, text)| self.summarise(Label::Reference { insertion }, &[self.measure(&[text], 1, None)]))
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
        let mut groups = Vec::new();
        let mut matches = Matches::default();
        for ((index, utterance), probabilities) in self.stripped.iter().zip(probabilities) {
            let mut restored = Vec::new();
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
                if standalone {
                    restored.extend(model.standalone(&mut random));
                }
            }
            groups.push(restored);
        }
        self.measure(&groups, samples, Some(matches))
    }

    /// Takes the draws of each utterance.
    fn measure(&self, groups: &[Vec<Utterance<'_>>], samples: u32, matches: Option<Matches>) -> Measured {
        let sentences = |utterances: &mut dyn Iterator<Item = &Utterance<'_>>| {
            let mut sentences = Sentences::default();
            for utterance in utterances {
                push(&mut sentences, utterance, &self.vocabulary, self.kinds);
            }
            sentences
        };
        let counts = if samples > 1 && self.draws_are_alternatives {
            let groups: Vec<Sentences> = groups.iter().map(|draws| sentences(&mut draws.iter())).collect();
            Counts::of_draws(&groups, samples.into(), 3, 1.0)
        } else {
            Counts::of_sentences(&sentences(&mut groups.iter().flatten()), 3, 1.0 / f64::from(samples))
        };
        let (model, _) = estimate(counts, &self.vocabulary, &Smoothing::WittenBell.into());
        let evaluation = evaluate(&model.score_all(&self.test, &self.test_ids), |word| self.test_fillers[word.index()]);
        let fillers = groups.iter().flatten().flat_map(|utterance| &utterance.gaps).map(Vec::len).sum::<usize>() as f64
            / f64::from(samples);
        Measured { fillers, evaluation, positions: matches.map(Matches::scores) }
    }

    /// A line with each measure's mean and deviation over the trials.
    pub fn summarise(&self, label: Label, trials: &[Measured]) -> Line {
        let spread = |measure: fn(&Measured) -> Option<f64>| {
            mean_and_deviation(&trials.iter().filter_map(measure).collect::<Vec<_>>()).unzip()
        };
        let (fillers, fillers_sd) = spread(|trial| Some(trial.fillers));
        let (perplexity, perplexity_sd) = spread(|trial| Some(trial.evaluation.perplexity));
        let (adjusted_perplexity, adjusted_perplexity_sd) = spread(|trial| Some(trial.evaluation.adjusted_perplexity));
        let (perplexity_on_fillers, perplexity_on_fillers_sd) = spread(|trial| trial.evaluation.perplexity_on_fillers);
        let (perplexity_on_other_words, perplexity_on_other_words_sd) =
            spread(|trial| trial.evaluation.perplexity_on_other_words);
        let (precision, precision_sd) = spread(|trial| Some(trial.positions?.precision));
        let (recall, recall_sd) = spread(|trial| Some(trial.positions?.recall));
        let (f, f_sd) = spread(|trial| Some(trial.positions?.f));
        Line {
            label,
            fillers_told_apart: self.kinds != Kinds::One,
            fillers,
            fillers_sd,
            perplexity,
            perplexity_sd,
            adjusted_perplexity,
            adjusted_perplexity_sd,
            perplexity_on_fillers,
            perplexity_on_fillers_sd,
            perplexity_on_other_words,
            perplexity_on_other_words_sd,
            precision,
            precision_sd,
            recall,
            recall_sd,
            f,
            f_sd,
        }
    }
}
