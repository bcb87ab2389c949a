//! Generates sentences by replacing one noun or verb with a word of like probability in the topic
//! of its case pair.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::offers::{Candidate, Offers};
use super::plsa::{Plsa, Reading, Role, Topic};
use crate::digest::Random;
use crate::japanese::{Case, CasePair, Morpheme, Rewrite, TagSets, VerbSite};
use crate::ngram::Vocabulary;

/// Pseudo-counts are whole multiples of one over this, so that removing one undoes adding it.
pub const PSEUDO_COUNT_DENOMINATOR: u64 = 1 << 30;

/// How many words are tried at one place before it is given up; few verbs fit some places.
const MAX_TRIES: usize = 2_000;

/// Which words are replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Target {
    /// The noun of a case pair
    Noun,
    /// The verb of a case pair
    Verb,
    /// Either, one at a time
    #[default]
    Both,
}

impl Target {
    pub(crate) fn includes(self, role: Role) -> bool {
        !matches!((self, role), (Target::Noun, Role::Verb) | (Target::Verb, Role::Noun))
    }
}

/// A generated sentence, as a change to its source.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// The smallest change, which is what counting needs.
    pub rewrite: Rewrite,
    /// The replaced word and its replacement, verbs in base form.
    pub original: String,
    pub replacement: String,
    pub role: Role,
    pub case: Case,
    pub topic: Topic,
    pub confidence: f64,
}

/// Scales confidences to sum to exactly [`PSEUDO_COUNT_DENOMINATOR`], leaving none at zero.
pub fn pseudo_counts(variants: &[Variant]) -> Vec<u64> {
    let total: f64 = variants.iter().map(|variant| variant.confidence).sum();
    let share = |variant: &Variant| ((variant.confidence / total * PSEUDO_COUNT_DENOMINATOR as f64) as u64).max(1);
    let mut counts: Vec<u64> = variants.iter().map(share).collect();
    if let Some((first, others)) = counts.split_first_mut() {
        *first = PSEUDO_COUNT_DENOMINATOR - others.iter().sum::<u64>();
    }
    counts
}

/// A noun or a verb of one sentence that can be replaced.
struct Site<'r, 'a> {
    offers: &'r Offers<'a>,
    role: Role,
    case: Case,
    reading: Reading,
    original: String,
    span: Range<usize>,
    verb: Option<VerbSite>,
}

/// A PLSA model arranged for searching.
pub struct Replacer<'a> {
    plsa: &'a Plsa,
    vocabulary: Option<&'a Vocabulary>,
    offers: BTreeMap<Case, [Offers<'a>; 2]>,
    /// For each role, what any case offers: the control knows nothing of case frames.
    pools: [Vec<Candidate<'a>>; 2],
    tag_sets: TagSets,
}

impl<'a> Replacer<'a> {
    /// With a vocabulary, only words within it are offered.
    pub fn new(plsa: &'a Plsa, vocabulary: Option<&'a Vocabulary>, tag_sets: TagSets) -> Self {
        let offers = |(&case, model)| (case, Role::BOTH.map(|role| Offers::new(model, role, vocabulary)));
        let offers: BTreeMap<Case, [Offers<'a>; 2]> = plsa.cases.iter().map(offers).collect();
        let pools = Role::BOTH.map(|role| {
            let all = offers.values().flat_map(|offers| &offers[role as usize].candidates);
            all.map(|candidate| (candidate.word, candidate.clone())).collect::<BTreeMap<_, _>>().into_values().collect()
        });
        Replacer { plsa, vocabulary, offers, pools, tag_sets }
    }

    /// The words that could stand for one side of a pair, best first, with their confidence.
    pub fn similar(&self, case: Case, reading: Reading, role: Role, word: &str) -> impl Iterator<Item = (&str, f64)> {
        self.offers[&case][role as usize]
            .nearest(reading, word)
            .map(|(candidate, confidence)| (candidate.word, confidence))
    }

    /// The `top` best distinct sentences, best first. With `random`, the control: the same places
    /// and confidences, but words drawn evenly from all that the model offers.
    ///
    /// The result for a smaller `top` is a prefix of this one.
    pub fn variants(
        &self,
        words: &[&Morpheme],
        pairs: &[CasePair],
        target: Target,
        top: usize,
        random: Option<Random>,
    ) -> Vec<Variant> {
        let sites = self.sites(words, pairs, target);
        let mut queues: Vec<_> =
            sites.iter().map(|site| self.fitting(words, site, MAX_TRIES + top).peekable()).collect();
        let mut best: Vec<(&Site, Variant)> = Vec::new();
        while best.len() < top {
            let heads = queues.iter_mut().enumerate().filter_map(|(at, queue)| Some((at, queue.peek()?.confidence)));
            let Some((at, _)) = heads.min_by(|a, b| b.1.total_cmp(&a.1)) else { break };
            let new = queues[at].next().filter(|new| best.iter().all(|(_, old)| old.rewrite != new.rewrite));
            best.extend(new.map(|variant| (&sites[at], variant)));
        }
        match random {
            Some(random) => self.redraw(words, &best, random),
            None => best.into_iter().map(|(_, variant)| variant).collect(),
        }
    }

    fn fitting(&self, words: &[&Morpheme], site: &Site, tries: usize) -> impl Iterator<Item = Variant> {
        let candidates = site.offers.nearest(site.reading, &site.original).take(tries);
        candidates.filter_map(move |(candidate, confidence)| self.variant(words, site, candidate, confidence))
    }

    fn redraw(&self, words: &[&Morpheme], best: &[(&Site, Variant)], mut random: Random) -> Vec<Variant> {
        let mut drawn: Vec<Variant> = Vec::new();
        for (site, model) in best {
            let candidates = &self.pools[site.role as usize];
            let new = (0..MAX_TRIES)
                .filter_map(|_| {
                    self.variant(words, site, &candidates[random.below(candidates.len())], model.confidence)
                })
                .find(|new| drawn.iter().all(|old| old.rewrite != new.rewrite));
            drawn.extend(new);
        }
        drawn
    }

    fn sites(&self, words: &[&Morpheme], pairs: &[CasePair], target: Target) -> Vec<Site<'_, 'a>> {
        let mut sites = Vec::new();
        for pair in pairs {
            let noun = words[pair.noun];
            let verb = pair.verb_lemma(words);
            let case = pair.case;
            let Some(reading) = self.plsa.cases.get(&case).and_then(|model| model.read(noun.surface(), &verb)) else {
                continue;
            };
            let site = |role: Role, original, span, verb| Site {
                offers: &self.offers[&case][role as usize],
                role,
                case,
                reading,
                original,
                span,
                verb,
            };
            // A free noun cannot take the place of the 年 in 3年, or of the さ in 高さ.
            if target.includes(Role::Noun) && !noun.class().is_suffix() && !noun.class().is_number() {
                sites.push(site(Role::Noun, noun.surface().to_owned(), pair.noun..pair.noun + 1, None));
            }
            if target.includes(Role::Verb)
                && let Some(place) = VerbSite::at(words, pair.verb.clone(), self.tag_sets)
            {
                sites.push(site(Role::Verb, verb, pair.verb.clone(), Some(place)));
            }
        }
        sites
    }

    fn variant(&self, words: &[&Morpheme], site: &Site, candidate: &Candidate, confidence: f64) -> Option<Variant> {
        if candidate.word == site.original {
            return None;
        }
        let rewrite = match &site.verb {
            Some(place) => place.fit(candidate.verb.as_ref()?)?.trimmed(words)?,
            None => Rewrite { span: site.span.clone(), words: vec![candidate.word.to_owned()] },
        };
        let known = self.vocabulary.is_none_or(|vocabulary| rewrite.words.iter().all(|word| vocabulary.contains(word)));
        known.then(|| Variant {
            rewrite,
            original: site.original.clone(),
            replacement: candidate.word.to_owned(),
            role: site.role,
            case: site.case,
            topic: site.reading.topic,
            confidence,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::augment::plsa::{CaseModel, Term};
    use crate::japanese::{Analyzer, case_pairs, parse};

    fn variants(target: Target, top: usize) -> Vec<Variant> {
        let term = |(word, p, kind): (&str, f64, &str)| Term {
            word: word.into(),
            topics: vec![(0, p)],
            offered: word != "さ",
            subclass: kind.into(),
        };
        let nouns = [("さ", 0.2, ""), ("機械", 0.2, ""), ("装置", 0.15, ""), ("道具", 0.45, "")];
        let verbs = [("持ち込む", 0.3, "五段・マ行"), ("活用する", 0.2, "サ変・スル"), ("用いる", 0.5, "一段")];
        let model = CaseModel { topics: vec![1.0], terms: [nouns.map(term).to_vec(), verbs.map(term).to_vec()] };
        let plsa = Plsa { cases: [(Case::Wo, model)].into() };
        let tokens = Analyzer::new().worker().cut("えー機械を用いて");
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        Replacer::new(&plsa, None, TagSets::All).variants(
            &words,
            &case_pairs(&words, &parse(&words)),
            target,
            top,
            None,
        )
    }

    #[test]
    fn confidences_follow_the_equations_and_verbs_are_conjugated() {
        // 装置: d = 1/4. 持ち込む: d = 2/5. 活用する: d = 3/5. 道具 has q > 2p, and さ is a suffix.
        let found = variants(Target::Both, 5);
        let expected = [("装置", 0.6), ("持ち込ん で", 3.0 / 7.0), ("活用 し", 0.25)];
        assert_eq!(found.len(), expected.len());
        for (variant, (words, confidence)) in found.iter().zip(expected) {
            assert_eq!(variant.rewrite.words.join(" "), words);
            assert!((variant.confidence - confidence).abs() < 1e-12);
        }
        assert_eq!(variants(Target::Verb, 1), found[1..2]);
    }

    #[test]
    fn pseudo_counts_sum_to_one_exactly() {
        let counts = pseudo_counts(&variants(Target::Both, 2));
        assert_eq!(counts.iter().sum::<u64>(), PSEUDO_COUNT_DENOMINATOR);
        assert!((counts[0] as f64 / PSEUDO_COUNT_DENOMINATOR as f64 - 7.0 / 12.0).abs() < 1e-8);
    }
}
