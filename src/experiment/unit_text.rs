//! A corpus under one segmentation: its coverage curve, and a trigram trained on it.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::digest::Digest;
use crate::japanese::Morpheme;
use crate::japanese::numerals::Number;
use crate::ngram::{Counts, HeldOutModel, MARKERS, Sentences, Vocabulary, VocabularyLimit, WordId};

/// One sentence in this many is held out for the interpolation weights.
const HELD_OUT_ONE_IN: u64 = 20;

/// About the characters of JIS X 0208, over which the spelling of unknown words is smoothed.
const ALPHABET: f64 = 7000.0;

#[derive(Default)]
pub struct UnitText {
    /// Each unit's id and its count as anything but a number or a personal name.
    units: FxHashMap<String, (WordId, f64)>,
    training: Sentences,
    held_out: Sentences,
}

#[derive(Serialize)]
pub struct Measured {
    unit_types: usize,
    vocabulary_size: usize,
    oov_rate: f64,
    perplexity: f64,
    /// Unknown words are spelled out, so every segmentation pays for the whole text.
    perplexity_per_character: f64,
}

impl UnitText {
    pub fn push(&mut self, sentence: &[Morpheme], draw: Digest) {
        let id = |unit: &Morpheme| {
            let next = WordId((MARKERS.len() + self.units.len()) as u32);
            let (id, count) = self.units.entry(unit.word().into_owned()).or_insert((next, 0.0));
            let is_number = unit.class().is_number() || unit.surface().starts_with(|c: char| c.is_ascii_digit());
            *count += f64::from(!is_number && !unit.class().is_personal_name());
            *id
        };
        if draw.0.is_multiple_of(HELD_OUT_ONE_IN) { &mut self.held_out } else { &mut self.training }
            .push(sentence.iter().map(id));
    }

    fn ranked(&self, limit: VocabularyLimit) -> Vec<(&str, f64)> {
        limit.select(
            self.units.iter().map(|(unit, &(_, count))| (&**unit, count)).filter(|&(_, count)| count > 0.0).collect(),
        )
    }

    /// The share of the text that vocabularies of 10, 20, 50, 100, … units cover.
    pub fn coverage_curve(&self) -> Vec<(usize, f64)> {
        let ranked = self.ranked(VocabularyLimit::All);
        let covered = |size: usize| ranked[..size].iter().map(|(_, count)| count).sum::<f64>();
        let sizes = (1..8)
            .flat_map(|power| [1, 2, 5].map(|step| step * 10usize.pow(power)))
            .filter(|&size| size < ranked.len());
        sizes.chain([ranked.len()]).map(|size| (size, covered(size) / covered(ranked.len()).max(1.0))).collect()
    }

    pub fn measure(&self, coverage: f64, with_number_words: bool, test: &[Vec<Morpheme>]) -> Measured {
        let covering = self.ranked(VocabularyLimit::Coverage(coverage)).into_iter().map(|(unit, _)| unit);
        let is_number_word =
            |unit: &&str| with_number_words && unit.chars().count() <= 2 && Number::parse(unit).is_some();
        let vocabulary = Vocabulary::new(covering.chain(self.units.keys().map(String::as_str).filter(is_number_word)));
        let mut ids: Vec<WordId> = (0..(MARKERS.len() + self.units.len()) as u32).map(WordId).collect();
        for (unit, (id, _)) in self.units.iter() {
            ids[id.index()] = vocabulary.id(unit);
        }
        let model = HeldOutModel::new(
            Counts::of_sentences(&self.training.renumbered(&ids), 3, 1.0),
            vocabulary.len(),
            &self.held_out.renumbered(&ids),
        );
        let spelling = Spelling::of(self.units.keys().filter(|unit| !vocabulary.contains(unit)));

        let log_probability: f64 = test
            .iter()
            .map(|units| {
                model.log_probability(&units.iter().map(|unit| vocabulary.id(&unit.word())).collect::<Vec<_>>())
            })
            .sum();
        let unknown: Vec<&Morpheme> = test.iter().flatten().filter(|unit| !vocabulary.contains(&unit.word())).collect();
        let spelled: f64 = unknown.iter().map(|unit| spelling.log_probability(unit.surface())).sum();
        // Sentence ends count as tokens and as characters.
        let tokens = test.iter().map(|units| units.len() + 1).sum::<usize>() as f64;
        let characters =
            (test.iter().flatten().map(|unit| unit.surface().chars().count()).sum::<usize>() + test.len()) as f64;
        Measured {
            unit_types: self.units.len(),
            vocabulary_size: vocabulary.words().count(),
            oov_rate: unknown.len() as f64 / tokens,
            perplexity: (-log_probability / tokens).exp(),
            perplexity_per_character: (-(log_probability + spelled) / characters).exp(),
        }
    }
}

/// Add-one character unigrams of the units outside the vocabulary; a space ends each.
struct Spelling {
    counts: FxHashMap<char, f64>,
    total: f64,
}

impl Spelling {
    fn of<'a>(units: impl Iterator<Item = &'a String>) -> Spelling {
        let mut counts = FxHashMap::default();
        for c in units.flat_map(|unit| unit.chars().chain([' '])) {
            *counts.entry(c).or_default() += 1.0;
        }
        Spelling { total: counts.values().sum::<f64>() + ALPHABET, counts }
    }

    fn log_probability(&self, unit: &str) -> f64 {
        unit.chars().chain([' ']).map(|c| ((self.counts.get(&c).unwrap_or(&0.0) + 1.0) / self.total).ln()).sum()
    }
}
