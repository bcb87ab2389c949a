//! Lists, ranges and appositions. Their members tend to resemble each other.

use super::choice::Choice;
use super::lexicon;
use super::phrase::{Phrase, Predicate};
use super::relation::Relation;
use crate::japanese::case::Case;
use crate::japanese::word_class::{Noun, WordClass};

/// How far back a rule looks for the phrase that opens a list member.
const MAX_MODIFIERS: usize = 4;

/// How much two nouns look like members of one list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    None,
    /// Both have a modifier: 春の花と秋の月.
    Shape,
    /// Both are places, persons, amounts, actions or loanwords, or the list goes on.
    Kind,
    /// They end in the same character: 小学校と中学校.
    Ending,
}

impl Choice<'_> {
    /// The next member of the list that the dependent is in.
    pub fn partner(&self) -> Option<usize> {
        // お茶飲む: speech drops particles.
        if self.dependent.ending.class().is_noun()
            && !self.dependent.has_comma
            && self.next().predicate == Some(Predicate::Verb)
        {
            return None;
        }
        self.gapped_partner().or_else(|| self.most_alike(self.index))
    }

    /// The nearest of the candidates that are most like `phrases[first]`.
    fn most_alike(&self, first: usize) -> Option<usize> {
        let mut best: Option<(usize, Likeness)> = None;
        let mut has_left_phrase = false;
        for &at in self.candidates {
            let second = &self.phrases[at];
            if second.noun.is_some() {
                let likeness = self.likeness(first, at);
                // Beyond the next noun phrase only the same ending, or a relative clause on both, is evidence.
                let is_plausible = !has_left_phrase
                    || likeness == Likeness::Ending
                    || self.has_relative(first) && self.has_relative(at);
                if is_plausible && best.is_none_or(|(_, most)| likeness > most) {
                    best = Some((at, likeness));
                }
                has_left_phrase |= !second.modifies_noun();
            }
            // A list with commas can hold a list without them.
            let is_next_member =
                second.relation == Relation::Conjunct && (second.has_comma || !self.dependent.has_comma);
            if is_next_member || second.ends_clause() {
                break;
            }
        }
        best.map(|(at, _)| at)
    }

    fn likeness(&self, one: usize, other: usize) -> Likeness {
        let first = &self.phrases[one];
        let second = &self.phrases[other];
        let last_character = |phrase: &Phrase<'_>| phrase.word.surface().chars().next_back().unwrap_or(' ');
        let ends = [last_character(first), last_character(second)];
        let is_telling = matches!(first.noun, Some(Noun::Place | Noun::Person | Noun::Counter | Noun::Verbal));
        // One kana is no sign of meaning, but one kanji is.
        if ends[0] == ends[1] && (ends[0] > 'ー' || first.word.surface() == second.word.surface()) {
            Likeness::Ending
        } else if is_telling && first.noun == second.noun
            || ends.iter().all(|end| ('ァ'..='ー').contains(end))
            || ends.iter().all(char::is_ascii)
            || second.relation == Relation::Conjunct
            || second.is_list_end
        {
            Likeness::Kind
        } else if self.modifier(one).is_some() && self.modifier(other).is_some() && !is_about_whole(second) {
            Likeness::Shape
        } else {
            Likeness::None
        }
    }

    /// The relation of the phrase before, if that modifies nouns.
    fn modifier(&self, at: usize) -> Option<Relation> {
        self.phrases[..at].last().filter(|before| before.modifies_noun()).map(|before| before.relation)
    }

    fn has_relative(&self, at: usize) -> bool {
        self.modifier(at) == Some(Relation::Relative)
    }

    /// と is "and" unless a word that wants "with" follows at once.
    pub fn partner_of_to(&self) -> Option<usize> {
        let next = self.next();
        let wants_with = next.predicate == Some(Predicate::Verb)
            || next.predicate.is_some() && next.noun.is_none() && next.relation != Relation::Relative
            || next.relation == Relation::Adverb
            || next.relation == Relation::Oblique && next.ending.class() == WordClass::Noun(Noun::Adverbial)
            || lexicon::is_relational(next.opening.lemma());
        if wants_with || self.dependent.ending.surface() != "と" {
            return None;
        }
        // 友達と映画を見る: people are seldom listed with things.
        let is_companion = |&at: &usize| {
            let second = &self.phrases[at];
            matches!(second.relation, Relation::Case(_))
                && lexicon::is_person(self.dependent.word)
                && !lexicon::is_person(second.word)
        };
        self.most_alike(self.index).filter(|at| !is_companion(at))
    }

    /// 朝から晩まで, 三月から五月の間.
    pub fn end_of_range(&self) -> Option<usize> {
        let is_like_next =
            self.next().noun.is_some() && self.likeness(self.index, self.candidates[0]) == Likeness::Ending;
        let end = self
            .nearest(|head| head.is_range_end || head.predicate.is_some())
            .filter(|&at| self.phrases[at].is_range_end);
        end.or((is_like_next || self.dependent.has_number && self.next().has_number).then_some(self.candidates[0]))
    }

    /// 兄は東京、弟は大阪に住む: 兄は depends on 東京, which stands for the missing verb.
    pub fn gapped_head(&self) -> Option<usize> {
        let at =
            self.nearest(|head| !head.modifies_noun() && (head.relation != Relation::Conjunct || head.has_comma))?;
        let is_gapped = self.phrases[at].relation == Relation::Conjunct
            && !self.dependent.has_comma
            && self.is_repeated(self.index, at + 1);
        is_gapped.then_some(at)
    }

    /// In the same sentence 東京 depends on 大阪に, not on 弟は.
    fn gapped_partner(&self) -> Option<usize> {
        let is_opener = |&at: &usize| {
            !self.phrases[at].modifies_noun()
                && (self.phrases[at].relation != Relation::Conjunct || self.phrases[at].has_comma)
        };
        let opener = (0..self.index).rev().take(MAX_MODIFIERS).find(is_opener)?;
        if !self.dependent.has_comma || !self.is_repeated(opener, self.index + 1) {
            return None;
        }

        self.candidates.get(1).copied()
    }

    /// Whether the phrase at `second` has the same case or topic ending as the one at `first`.
    fn is_repeated(&self, first: usize, second: usize) -> bool {
        let first = &self.phrases[first];
        matches!(first.relation, Relation::Case(Case::Ga | Case::Wo | Case::Ni) | Relation::Topic | Relation::Setting)
            && !first.has_comma
            && self.phrases.get(second).is_some_and(|second| second.ending.surface() == first.ending.surface())
    }

    /// 果物、特に桃を: the word between two nouns in apposition goes with the second.
    pub fn apposition(&self) -> Option<usize> {
        let before = self.index.checked_sub(1)?;
        let is_between = self.phrases[before].relation == Relation::Conjunct && !self.dependent.has_comma;
        is_between.then(|| self.most_alike(before)).flatten()
    }
}

/// Nouns that speak of all that precedes their の, so that nothing skips to them: 兄と弟の間, 読んだ本の一つ.
pub fn is_about_whole(phrase: &Phrase<'_>) -> bool {
    matches!(
        phrase.noun,
        Some(Noun::Dependent | Noun::DependentAdverbial | Noun::Adverbial | Noun::Counter | Noun::Number)
    ) || lexicon::names_part_or_relation(phrase.word.surface())
}
