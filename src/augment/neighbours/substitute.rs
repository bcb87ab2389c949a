//! Chooses the replacements of each content word in a sentence.

use rustc_hash::FxHashMap;

use super::learn::stored_frame;
use super::{Neighbours, Term, VERBS, frame_key, identify, is_content_word};
use crate::digest::Digest;
use crate::japanese::{Case, CasePair, Morpheme, Rewrite, TagSets, Verb, VerbSite};
use crate::ngram::Vocabulary;

/// A neighbour's weight is exp(this · cosine) · √frequency.
const SHARPNESS: f64 = 8.0;

/// Multiplies the weight of a neighbour that has been seen in the word's present case frame.
const FRAME_BONUS: f64 = 5.0;

/// How much is generated.
#[derive(Clone, Copy, Debug)]
pub struct Substitution {
    /// The most replacements for one word.
    pub breadth: usize,
    /// What their pseudo-counts sum to.
    pub mass: f64,
    /// Whether suffixes, pronouns, conjunctions and the like are replaced too.
    pub minor_words: bool,
    pub tag_sets: TagSets,
}

/// One replacement.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice<'a> {
    /// Begins at the slot's word, and covers following words that must change with it.
    pub rewrite: Rewrite,
    /// A verb is in base form.
    pub replacement: &'a str,
    pub cosine: f64,
    pub weight: f64,
}

/// A content word of a sentence with its replacements, best first.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot<'a> {
    pub position: usize,
    pub original: &'a str,
    /// The case of the pair that favoured some replacements, if one did.
    pub case: Option<Case>,
    pub choices: Vec<Choice<'a>>,
}

/// A model arranged for substituting.
pub struct Substituter<'a> {
    terms: &'a [Term],
    by_name: FxHashMap<(&'a str, &'a str), usize>,
    verbs: Vec<Option<Verb>>,
    /// For each term, the weight of each neighbour out of context.
    weights: Vec<Vec<f64>>,
    vocabulary: Option<&'a Vocabulary>,
    how: Substitution,
}

impl<'a> Substituter<'a> {
    pub fn new(model: &'a Neighbours, vocabulary: Option<&'a Vocabulary>, how: Substitution) -> Self {
        let terms = &model.terms[..];

        let weight = |&(index, cosine): &(u32, u16)| {
            (SHARPNESS * f64::from(cosine) / 1000.0).exp() * f64::from(terms[index as usize].count).sqrt()
        };
        Substituter {
            by_name: terms.iter().enumerate().map(|(index, term)| ((&*term.class, &*term.word), index)).collect(),
            verbs: terms
                .iter()
                .map(|term| (term.class == VERBS).then(|| Verb::new(&term.word, &term.conjugation_type)).flatten())
                .collect(),
            weights: terms.iter().map(|term| term.neighbours.iter().map(weight).collect()).collect(),
            terms,
            vocabulary,
            how,
        }
    }

    pub fn slots(&self, words: &[&Morpheme], pairs: &[CasePair]) -> Vec<Slot<'a>> {
        // A verb's context is its nearest case pair, which comes last.
        let mut frames = vec![None; words.len()];
        for pair in pairs {
            frames[pair.noun] = Some((pair.case, frame_key(pair.case, Digest::of(pair.verb_lemma(words)))));
            frames[pair.verb.start] = Some((pair.case, frame_key(pair.case, Digest::of(words[pair.noun].surface()))));
        }
        (0..words.len()).filter_map(|position| self.slot(words, position, frames[position])).collect()
    }

    fn slot(&self, words: &[&Morpheme], position: usize, frame: Option<(Case, u32)>) -> Option<Slot<'a>> {
        let (class, name) =
            identify(Some(words[position]).filter(|word| self.how.minor_words || is_content_word(word))?)?;
        let index = *self.by_name.get(&(&*class, name))?;
        let site =
            if class == VERBS { Some(VerbSite::at(words, position..position + 1, self.how.tag_sets)?) } else { None };
        let term = &self.terms[index];

        let mut case = None;

        let in_context = |(&(other, cosine), &weight): (&(u32, u16), &f64)| {
            let frames = &self.terms[other as usize].frames;
            let shared =
                frame.filter(|&(_, key)| frames.binary_search_by_key(&stored_frame(key), |&(key, _)| key).is_ok());
            case = case.or(shared.map(|(case, _)| case));
            (other as usize, cosine, if shared.is_some() { weight * FRAME_BONUS } else { weight })
        };
        let mut ranked: Vec<(usize, u16, f64)> =
            term.neighbours.iter().zip(&self.weights[index]).map(in_context).collect();
        ranked.sort_by(|a, b| b.2.total_cmp(&a.2));

        let choice = |(other, cosine, weight): (usize, u16, f64)| {
            let replacement = &*self.terms[other].word;
            let rewrite = match &site {
                Some(site) => site.fit(self.verbs[other].as_ref()?)?,
                None => Rewrite { span: position..position + 1, words: vec![replacement.to_owned()] },
            };
            let known =
                self.vocabulary.is_none_or(|vocabulary| rewrite.words.iter().all(|word| vocabulary.contains(word)));
            let differs = rewrite.words[0] != words[position].surface();
            (known && differs).then(|| Choice { rewrite, replacement, cosine: f64::from(cosine) / 1000.0, weight })
        };
        let mut choices: Vec<Choice<'a>> = ranked.into_iter().filter_map(choice).take(self.how.breadth).collect();
        let total: f64 = choices.iter().map(|choice| choice.weight).sum();

        for choice in choices.iter_mut() {
            choice.weight *= self.how.mass / total;
        }
        (!choices.is_empty()).then_some(Slot { position, original: &term.word, case, choices })
    }
}
