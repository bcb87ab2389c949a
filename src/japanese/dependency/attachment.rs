//! Chooses the head of each bunsetsu, from right to left.

use super::choice::Choice;
use super::coordination;
use super::lexicon;
use super::phrase::{Phrase, Predicate};
use super::relation::Relation;
use crate::japanese::case::Case;
use crate::japanese::word_class::{Noun, Particle, WordClass};

/// How many heads a bunsetsu chooses among, which keeps parsing linear.
const MAX_CANDIDATES: usize = 24;

/// Gives every phrase but the last a head.
pub fn attach(phrases: &mut [Phrase<'_>]) {
    let mut buffer = [0; MAX_CANDIDATES];
    for index in (0..phrases.len().saturating_sub(1)).rev() {
        let candidates = candidates(phrases, index, &mut buffer);
        let head = Choice { phrases, index, candidates, dependent: &phrases[index] }.head();
        phrases[index].head = Some(head);
        let relation = phrases[index].relation;
        phrases[head].accept(relation);
    }
}

/// The next phrase, its head, that one's head and so on: the only choices that cross no arc.
fn candidates<'a>(phrases: &[Phrase<'_>], index: usize, buffer: &'a mut [usize; MAX_CANDIDATES]) -> &'a [usize] {
    let depth = phrases[index].depth;
    let mut count = 0;
    buffer[0] = index + 1;
    for at in std::iter::successors(Some(index + 1), |&at| phrases[at].head).take(MAX_CANDIDATES) {
        // Nothing reaches into brackets, out of them, or past the end of a sentence.
        if phrases[at].depth <= depth {
            buffer[count] = at;
            count += 1;
            if phrases[at].depth < depth || phrases[at].relation == Relation::Sentence {
                break;
            }
        }
    }
    &buffer[..count.max(1)]
}

impl Choice<'_> {
    /// A phrase that no rule places goes to the end of its sentence.
    fn head(&self) -> usize {
        let head = match self.dependent.relation {
            Relation::Genitive | Relation::Determiner | Relation::Relative => self.modified_noun(),
            Relation::Conjunct => self.partner().or_else(|| self.oblique_head()),
            Relation::Example => self.nearest(|head| !head.modifies_noun()),
            Relation::Partitive => self.subset(),
            Relation::Case(case) => self.gapped_head().or_else(|| self.case_head(case)),
            Relation::Oblique => self.oblique_head(),
            Relation::Topic | Relation::Setting => self.gapped_head().or_else(|| self.topic_head()),
            Relation::Adverb => self.apposition().or_else(|| self.adverb_head()),
            Relation::Connective => self.apposition().or_else(|| self.nearest(|head| head.ends_clause())),
            Relation::Quotation => self.nearest(|head| head.predicate.is_some()),
            Relation::Clause => self.oblique_head(),
            Relation::MainClause | Relation::Sentence => self.nearest(|head| head.relation == Relation::MainClause),
        };
        head.unwrap_or(self.candidates[self.candidates.len() - 1])
    }

    fn modified_noun(&self) -> Option<usize> {
        if self.dependent.has_comma {
            // The comma says that other modifiers stand between this one and its noun.
            return self.nearest(|head| {
                head.noun.is_some()
                    && !head.modifies_noun()
                    && head.relation != Relation::Conjunct
                    && !self.is_inside_modifier(head)
            });
        }
        if self.is_genitive_subject() {
            return Some(self.candidates[0]);
        }
        self.nearest(|head| head.noun.is_some() && !self.passes_over(head))
    }

    fn is_inside_modifier(&self, phrase: &Phrase<'_>) -> bool {
        phrase.relation != Relation::Sentence
            && self.head_of(phrase).is_some_and(|head| head.relation == Relation::Relative)
    }

    /// 背の高い人: inside a relative clause の can stand for が.
    fn is_genitive_subject(&self) -> bool {
        let next = self.next();
        self.dependent.ends_in(Particle::Genitive)
            && next.relation == Relation::Relative
            && match next.predicate {
                Some(Predicate::Verb) => !lexicon::is_adjectival_verb(next.opening.lemma()),
                Some(Predicate::Adjective) => lexicon::measures_a_subject(next.opening.lemma()),
                _ => false,
            }
    }

    /// Whether the modifier belongs to the noun that `noun` depends on, rather than to `noun`.
    fn passes_over(&self, noun: &Phrase<'_>) -> bool {
        let dependent = self.dependent;
        let Some(later) = self.head_of(noun).filter(|later| later.noun.is_some()) else { return false };
        let is_clause = dependent.relation == Relation::Relative && dependent.predicate == Some(Predicate::Verb)
            || dependent.ends_in(Particle::AdnominalCompound) && !dependent.ending.surface().ends_with("いう");
        match noun.relation {
            // こと and ため mean nothing without their modifier.
            _ if matches!(noun.noun, Some(Noun::Dependent | Noun::DependentAdverbial)) => false,
            // 昨日読んだ京都の本: places, times and amounts are seldom described further.
            Relation::Genitive if noun.is_attribute() => is_clause || dependent.relation == Relation::Relative,
            // A definition describes its last noun, and so does における.
            Relation::Genitive => {
                is_clause
                    && (later.ends_clause() || dependent.relation == Relation::Genitive)
                    && !coordination::is_about_whole(later)
            }
            // 町にある店や家: the members of a list share a modifier unless the next has its own.
            Relation::Conjunct => {
                let are_actions = noun.noun == Some(Noun::Verbal) && later.noun == noun.noun;
                (is_clause || are_actions) && noun.head == Some(self.index + 2)
            }
            _ => false,
        }
    }

    /// 果物のうち赤いもの: the whole depends on the part picked out of it.
    fn subset(&self) -> Option<usize> {
        self.nearest(|head| {
            head.noun.is_some()
                && head.relation != Relation::Conjunct
                && !self.is_inside_modifier(head)
                && (!head.modifies_noun() || head.noun == Some(Noun::Dependent))
        })
    }

    fn case_head(&self, case: Case) -> Option<usize> {
        let coordinate = match case {
            Case::To => self.partner_of_to(),
            Case::Kara => self.end_of_range(),
            _ => None,
        };
        if coordinate.is_some() {
            return coordinate;
        }
        // An object stays with the nearest verb even across a comma.
        if self.dependent.has_comma && case != Case::Wo {
            return self.distant_predicate();
        }
        self.nearest(|head| self.takes(head, case) && !head.has_case(case))
            .or_else(|| self.nearest(|head| head.predicate.is_some()))
    }

    fn takes(&self, head: &Phrase<'_>, case: Case) -> bool {
        let is_next = std::ptr::eq(head, &self.phrases[self.index + 1]);
        if is_next && matches!(case, Case::To | Case::Ni | Case::Yori) && lexicon::is_relational(head.opening.lemma()) {
            return true;
        }
        match (head.predicate, case) {
            (Some(Predicate::Verb), _) if is_next => true,
            // につきまして and によって are particles in all but their tags.
            (Some(Predicate::Verb), _)
                if head.has_case(Case::Ni)
                    && head.relation != Relation::Sentence
                    && lexicon::is_postposition(head.opening) =>
            {
                false
            }
            // 彼が走って帰る: the subject belongs to the last verb of a chain.
            (Some(Predicate::Verb), Case::Ga) => !head.ends_in(Particle::Te) || head.is_pause(),
            (Some(Predicate::Verb), _) => true,
            (_, Case::Wo) => self.hides_verb(head),
            (Some(Predicate::Adjective), _) => self.adjective_takes(head, case, is_next),
            (Some(Predicate::Nominal), _) => true,
            (None, _) => false,
        }
    }

    /// An adjective that modifies something takes little but a subject just before it.
    fn adjective_takes(&self, head: &Phrase<'_>, case: Case, is_next: bool) -> bool {
        match (head.relation, case) {
            (Relation::Adverb, _) => is_next && case == Case::Ga && lexicon::measures_a_subject(head.opening.lemma()),
            (Relation::Relative, Case::Ga) => {
                is_next
                    && (head.opening.class().is_adjective()
                        || lexicon::is_relational(head.opening.lemma())
                        || self.head_of(head).is_some_and(|noun| noun.relation != Relation::Case(Case::Wo)))
            }
            (Relation::Relative, Case::Yori) => true,
            // 二番目に高い.
            (Relation::Relative, Case::Ni) => is_next && self.dependent.word.surface().ends_with('目'),
            (Relation::Relative, _) => is_next && head.opening.lemma() == "ない",
            _ => true,
        }
    }

    /// 駅を中心に, 彼を師として: する is left out, or hidden in the particle.
    fn hides_verb(&self, head: &Phrase<'_>) -> bool {
        let verb = self.head_of(head);
        match head.ending.surface() {
            "として" => {
                verb.is_none_or(|verb| verb.has_case(Case::Wo))
                    || head.has_comma
                    || lexicon::heads_absolute(head.word.surface())
            }
            "という" => true,
            _ => {
                lexicon::heads_absolute(head.word.surface())
                    && (head.relation == Relation::Case(Case::Ni) || head.has_comma)
                    && !verb.is_some_and(|verb| matches!(verb.opening.class(), WordClass::Suru(_)))
            }
        }
    }

    fn oblique_head(&self) -> Option<usize> {
        if self.dependent.has_comma {
            return self.distant_predicate();
        }
        self.nearest(|head| self.takes(head, Case::De))
    }

    /// After a comma a phrase skips to the end of a clause.
    fn distant_predicate(&self) -> Option<usize> {
        let end = self.nearest(|head| head.ends_clause())?;
        // 海に面し、漁業で栄えた町だ: in a definition the content sits in the relative clause.
        let last = &self.phrases[end];
        let is_definition =
            last.predicate == Some(Predicate::Nominal) || lexicon::is_defining_verb(last.opening.lemma());
        if is_definition && self.dependent.predicate.is_none_or(|kind| kind == Predicate::Verb) {
            let is_inner_verb = |&at: &usize| at < end && self.phrases[at].predicate == Some(Predicate::Verb);
            return self.candidates.iter().copied().rfind(is_inner_verb).or(Some(end));
        }
        Some(end)
    }

    /// A topic holds until a strong break or the next topic. With no comma it holds for one clause.
    fn topic_head(&self) -> Option<usize> {
        let dependent = self.dependent;
        self.nearest(|head| match head.relation {
            Relation::MainClause => true,
            Relation::Clause if head.has_comma && !head.has_topic => {
                !dependent.has_comma || self.head_of(head).is_some_and(|later| later.has_topic)
            }
            // With no commas to go by, a topic stops at a て when the next clause has its own subject.
            Relation::Clause
                if head.ends_in(Particle::Te)
                    && !dependent.has_comma
                    && !head.has_topic
                    && !head.has_case(Case::Ga) =>
            {
                self.head_of(head).is_some_and(|later| later.has_topic || later.has_case(Case::Ga))
            }
            // この本は面白いと思う: the thinker is the speaker, not the topic.
            Relation::Quotation | Relation::Genitive => {
                self.is_thought(head) && !lexicon::is_speaker(dependent.word.surface())
            }
            Relation::Relative => !head.has_topic && self.head_of(head).is_some_and(|noun| self.tells_frequency(noun)),
            _ => false,
        })
    }

    /// Whether a predicate is followed by と思う or というふうに思う.
    fn is_thought(&self, quoted: &Phrase<'_>) -> bool {
        let mut verb = self.head_of(quoted);
        if quoted.relation == Relation::Genitive {
            verb = verb.filter(|noun| noun.word.surface() == "ふう").and_then(|noun| self.head_of(noun));
        }
        verb.is_some_and(|verb| lexicon::is_thinking_verb(verb.opening.lemma()))
    }

    /// 鍵は忘れることが多い: ことが多い and 場合がある work as auxiliaries.
    fn tells_frequency(&self, noun: &Phrase<'_>) -> bool {
        matches!(noun.word.surface(), "こと" | "事" | "場合")
            && matches!(noun.ending.surface(), "が" | "も")
            && self.head_of(noun).is_some_and(|head| matches!(head.opening.lemma(), "多い" | "少ない" | "ある"))
    }

    fn adverb_head(&self) -> Option<usize> {
        if self.dependent.has_comma {
            return self.distant_predicate();
        }
        if lexicon::is_degree_adverb(self.dependent.opening.surface()) {
            return Some(self.candidates[0]);
        }
        self.nearest(|head| head.predicate.is_some())
    }
}
