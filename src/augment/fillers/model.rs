//! The insertion model and the selection model together.

use std::collections::{BTreeMap, BTreeSet};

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

/// The most fillers that are drawn in a row.
const LONGEST_RUN: usize = 4;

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
    /// What a baseline insertion model conditions on. `None` for the CRF, which is no baseline.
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
    /// What follows a filler of each group: another group, or no filler.
    sequels: Conditional,
    /// How many utterances had other words, and how many were each run of fillers alone.
    utterances: Conditional,
    /// The spellings of each group.
    variants: Conditional,
    spellings: BTreeMap<String, Morpheme>,
}

impl FillerModel {
    /// Utterances of nothing but fillers are only counted: a transcript without fillers has no
    /// trace of them to condition on.
    pub fn train(utterances: &[Utterance<'_>], options: FillerOptions, analyzer: &Analyzer) -> FillerModel {
        let mut model = FillerModel { options, ..FillerModel::default() };
        for Utterance { words, gaps } in utterances {
            let alone = || gaps[0].iter().map(|filler| filler.surface()).collect::<Vec<_>>().join(" ");
            model.utterances.add("", &if words.is_empty() { alone() } else { NO_FILLER.to_owned() }, 1.0);
        }
        let utterances: Vec<&Utterance<'_>> =
            utterances.iter().filter(|utterance| !utterance.words.is_empty()).collect();
        if let Some(kind) = options.baseline() {
            for Utterance { words, gaps } in &utterances {
                for (gap, fillers) in gaps.iter().enumerate() {
                    model
                        .insertion
                        .observe(&history(kind, words, gap), if fillers.is_empty() { NO_FILLER } else { FILLER });
                }
            }
        } else {
            model.train_crf(&utterances);
        }
        model.with_selection(utterances, options.selection, analyzer)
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
        analyzer: &Analyzer,
    ) -> FillerModel {
        self.options.selection = selection;
        [self.selection, self.sequels, self.variants] = Default::default();
        for Utterance { words, gaps } in utterances.into_iter().filter(|utterance| !utterance.words.is_empty()) {
            for (gap, fillers) in gaps.iter().enumerate().filter(|(_, fillers)| !fillers.is_empty()) {
                let groups: Vec<String> = fillers.iter().map(|filler| self.options.group(filler)).collect();
                self.selection.observe(&history(selection, words, gap), &groups[0]);
                for (at, filler) in fillers.iter().enumerate() {
                    self.sequels.observe(&groups[at..=at], groups.get(at + 1).map_or(NO_FILLER, String::as_str));
                    self.variants.add(&groups[at], filler.surface(), 1.0);
                }
            }
        }
        self.with_spellings(analyzer)
    }

    fn with_spellings(mut self, analyzer: &Analyzer) -> FillerModel {
        let mut worker = analyzer.worker();
        let alone = self
            .utterances
            .counts("")
            .into_iter()
            .filter(|(run, _)| *run != NO_FILLER)
            .flat_map(|(run, _)| run.split(' ').map(String::from));
        let all: BTreeSet<String> = self.variants.parameters("").map(|variant| variant.outcome).chain(alone).collect();
        self.spellings =
            all.into_iter().map(|spelling| (spelling.clone(), worker.marked(&spelling, Mark::Filler))).collect();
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
                .interpolated(&history(kind, words, gap))
                .into_iter()
                .find(|(outcome, _)| *outcome == FILLER)
                .map_or(0.0, |(_, p)| p)
        };
        (0..=words.len()).map(at_gap).collect()
    }

    /// Draws fillers for some of the gaps that have none, given [`FillerModel::probabilities`].
    pub fn restore<'a>(
        &'a self,
        mut utterance: Utterance<'a>,
        probabilities: &[f64],
        random: &mut Random,
    ) -> Utterance<'a> {
        for (gap, (fillers, &probability)) in utterance.gaps.iter_mut().zip(probabilities).enumerate() {
            if random.uniform() < probability && fillers.is_empty() {
                let mut next =
                    draw(&self.selection.distribution(&history(self.options.selection, &utterance.words, gap)), random);
                while let Some(group) = next.filter(|&group| group != NO_FILLER && fillers.len() < LONGEST_RUN) {
                    let Some(filler) =
                        draw(&self.variants.counts(group), random).and_then(|spelling| self.spellings.get(spelling))
                    else {
                        break;
                    };
                    fillers.push(filler);
                    next = draw(&self.sequels.interpolated(&[group.to_owned()]), random);
                }
            }
        }
        utterance
    }

    /// Perhaps an utterance of fillers alone, as often as there was one for each other utterance.
    pub fn standalone(&self, random: &mut Random) -> Option<Utterance<'_>> {
        let (others, alone): (Vec<_>, Vec<_>) =
            self.utterances.counts("").into_iter().partition(|(run, _)| *run == NO_FILLER);
        let total = |counts: &[(&str, f64)]| counts.iter().map(|(_, count)| count).sum::<f64>();
        let run = (random.uniform() * total(&others) < total(&alone)).then(|| draw(&alone, random))??;
        Some(Utterance {
            words: Vec::new(),
            gaps: vec![run.split(' ').filter_map(|spelling| self.spellings.get(spelling)).collect()],
        })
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
            .chain(self.sequels.parameters("sequel"))
            .chain(self.variants.parameters("variant"));
        transitions.chain(features).chain(counts).chain(self.utterances.parameters("utterance")).collect()
    }

    pub fn from_parameters(options: FillerOptions, parameters: Vec<Parameter>, analyzer: &Analyzer) -> FillerModel {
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
                "utterance" => model.utterances.add(&context, &outcome, value),
                "sequel" => model.sequels.add(&context, &outcome, value),
                _ => model.variants.add(&context, &outcome, value),
            }
        }
        model.with_spellings(analyzer)
    }
}
