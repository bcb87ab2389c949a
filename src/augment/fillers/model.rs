//! The insertion model and the selection model together.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::conditional::{Conditional, draw};
use super::crf::{self, Example, TRANSITIONS};
use super::features::{attributes, history};
use super::{Insertion, OmitText, Selection, Utterance, variant_group};
use crate::augment::Parameter;
use crate::digest::Random;
use crate::japanese::{Analyzer, Mark, Morpheme};

const DEFAULT_VARIANCE: f64 = 1.0;
const TRANSITION_NAMES: [&str; TRANSITIONS] = ["none→none", "none→filler", "filler→none", "filler→filler"];

/// The outcomes of the baseline insertion models.
const FILLER: &str = "filler";
const NO_FILLER: &str = "none";

/// Which filler models to train.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct FillerOptions {
    /// How the places of fillers are predicted
    #[arg(long, value_enum, default_value_t)]
    pub insertion: Insertion,
    /// How the filler for a place is chosen
    #[arg(long, value_enum, default_value_t)]
    pub selection: Selection,
    /// Which words the CRF sees only as a part of speech
    #[arg(long, value_enum, default_value_t)]
    pub omit_text: OmitText,
    /// The variance of the CRF's Gaussian prior
    #[arg(long, default_value_t = DEFAULT_VARIANCE)]
    pub variance: f64,
    /// Treat えーと and えっと as unrelated, instead of choosing their group and then the spelling
    #[arg(long)]
    pub no_grouping: bool,
}

impl Default for FillerOptions {
    fn default() -> Self {
        FillerOptions {
            insertion: Insertion::Crf,
            selection: Selection::Word,
            omit_text: OmitText::None,
            variance: DEFAULT_VARIANCE,
            no_grouping: false,
        }
    }
}

impl FillerOptions {
    /// What a baseline insertion model goes by; the CRF is none.
    fn baseline(&self) -> Option<Selection> {
        match self.insertion {
            Insertion::Crf => None,
            Insertion::Word => Some(Selection::Word),
            Insertion::Pos => Some(Selection::Pos),
            Insertion::Unigram => Some(Selection::Unigram),
        }
    }

    pub(crate) fn group(&self, filler: &Morpheme) -> String {
        if self.no_grouping { filler.surface().to_owned() } else { variant_group(filler.surface()) }
    }
}

#[derive(Clone, Default)]
pub struct FillerModel {
    options: FillerOptions,
    /// The CRF's features, with the index of each one's weight.
    features: FxHashMap<String, u32>,
    weights: Vec<f64>,
    insertion: Conditional,
    /// Over groups of variants.
    selection: Conditional,
    /// The spellings of each group.
    variants: Conditional,
    spellings: BTreeMap<String, Morpheme>,
}

impl FillerModel {
    /// Utterances of nothing but fillers are left out: a transcript without fillers has none.
    pub fn train(utterances: &[Utterance<'_>], options: FillerOptions) -> FillerModel {
        let utterances: Vec<&Utterance<'_>> =
            utterances.iter().filter(|utterance| !utterance.words.is_empty()).collect();
        let mut model = FillerModel { options, ..FillerModel::default() };
        if let Some(kind) = options.baseline() {
            for Utterance { words, gaps } in &utterances {
                gaps.iter().enumerate().for_each(|(gap, fillers)| {
                    model
                        .insertion
                        .observe(&history(kind, words, gap), if fillers.is_empty() { NO_FILLER } else { FILLER })
                });
            }
        } else {
            model.train_crf(&utterances);
        }
        model.with_selection(utterances, options.selection)
    }

    fn train_crf(&mut self, utterances: &[&Utterance<'_>]) {
        let mut examples = Vec::with_capacity(utterances.len());
        for utterances in utterances.chunks(1024) {
            let named: Vec<_> =
                utterances.par_iter().map(|utterance| attributes(&utterance.words, self.options.omit_text)).collect();
            for (utterance, gaps) in utterances.iter().zip(named) {
                let mut index = |name: String| {
                    let next = (TRANSITIONS + self.features.len()) as u32;
                    *self.features.entry(name).or_insert(next)
                };
                let features = gaps.into_iter().map(|names| names.into_iter().map(&mut index).collect()).collect();
                examples.push(Example {
                    features,
                    labels: utterance.gaps.iter().map(|fillers| !fillers.is_empty()).collect(),
                });
            }
        }
        self.weights = crf::train(&examples, TRANSITIONS + self.features.len(), self.options.variance);
    }

    /// The same insertion model with another selection model.
    pub fn with_selection<'u>(
        mut self,
        utterances: impl IntoIterator<Item = &'u Utterance<'u>>,
        selection: Selection,
    ) -> FillerModel {
        (self.options.selection, self.selection, self.variants) =
            (selection, Conditional::default(), Conditional::default());
        for Utterance { words, gaps } in utterances.into_iter().filter(|utterance| !utterance.words.is_empty()) {
            for (gap, filler) in
                gaps.iter().enumerate().flat_map(|(gap, fillers)| fillers.iter().map(move |filler| (gap, filler)))
            {
                self.selection.observe(&history(selection, words, gap), &self.options.group(filler));
                self.variants.add(&self.options.group(filler), filler.surface(), 1.0);
            }
        }
        self.with_spellings()
    }

    fn with_spellings(mut self) -> FillerModel {
        let mut worker = Analyzer::new().worker();
        self.spellings = self
            .variants
            .parameters("")
            .map(|variant| (variant.outcome.clone(), worker.marked(&variant.outcome, Mark::Filler)))
            .collect();
        self
    }

    /// Every filler that it can insert.
    pub fn fillers(&self) -> impl Iterator<Item = &Morpheme> {
        self.spellings.values()
    }

    /// P(a filler) for each gap. The CRF gives its marginals: the single best labelling would
    /// hardly ever have a filler.
    pub fn probabilities(&self, words: &[&Morpheme]) -> Vec<f64> {
        let Some(kind) = self.options.baseline() else {
            let known = |names: Vec<String>| names.iter().filter_map(|name| self.features.get(name).copied()).collect();
            return crf::marginals(
                &self.weights,
                &attributes(words, self.options.omit_text).into_iter().map(known).collect(),
            );
        };
        let at_gap = |gap| {
            self.insertion
                .distribution(&history(kind, words, gap))
                .into_iter()
                .find(|(outcome, _)| *outcome == FILLER)
                .map_or(0.0, |(_, p)| p)
        };
        (0..=words.len()).map(at_gap).collect()
    }

    /// Draws a filler for some of the gaps that have none, given [`FillerModel::probabilities`].
    pub fn restore<'a>(
        &'a self,
        mut utterance: Utterance<'a>,
        probabilities: &[f64],
        random: &mut Random,
    ) -> Utterance<'a> {
        for (gap, (fillers, &probability)) in utterance.gaps.iter_mut().zip(probabilities).enumerate() {
            if random.unit() < probability && fillers.is_empty() {
                let group =
                    draw(&self.selection.distribution(&history(self.options.selection, &utterance.words, gap)), random);
                fillers.extend(group.and_then(|group| self.spellings.get(draw(&self.variants.counts(group), random)?)));
            }
        }
        utterance
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        let transitions = TRANSITION_NAMES
            .iter()
            .zip(&self.weights)
            .map(|(name, &weight)| Parameter::new("transition", name, "", weight));
        let features = self
            .features
            .iter()
            .map(|(name, &index)| Parameter::new("feature", name, "", self.weights[index as usize]));
        let counts = self
            .insertion
            .parameters("insertion")
            .chain(self.selection.parameters("selection"))
            .chain(self.variants.parameters("variant"));
        transitions.chain(features).chain(counts).collect()
    }

    pub fn from_parameters(options: FillerOptions, parameters: Vec<Parameter>) -> FillerModel {
        let mut model = FillerModel { options, weights: vec![0.0; TRANSITIONS], ..FillerModel::default() };
        for Parameter { part, context, outcome, value } in parameters {
            match &*part {
                "transition" => TRANSITION_NAMES
                    .iter()
                    .zip(&mut model.weights)
                    .filter(|(name, _)| **name == context)
                    .for_each(|(_, weight)| *weight = value),
                "feature" => {
                    model.features.insert(context, model.weights.len() as u32);
                    model.weights.push(value);
                }
                "insertion" => model.insertion.add(&context, &outcome, value),
                "selection" => model.selection.add(&context, &outcome, value),
                _ => model.variants.add(&context, &outcome, value),
            }
        }
        model.with_spellings()
    }
}
