//! Cuts a sentence into bunsetsu, by the conventions of the Kyoto University corpora.

use std::ops::Range;

use super::fluent::{self, Word};
use super::lexicon;
use crate::japanese::case::Case;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::word_class::{Form, Noun, Particle, Symbol, WordClass as Class};

/// The spans of the bunsetsu. Hesitations between two of them are left in the gap.
pub fn cut(words: &[&Morpheme]) -> Vec<Range<usize>> {
    let fluent = fluent::words(words);
    let mut chunks = Vec::with_capacity(words.len() / 2 + 1);
    let mut start = fluent.first().map_or(0, |word| word.position);
    let mut has_content = false;
    for (at, word) in fluent.iter().enumerate() {
        if has_content && !word.is_piece && (Gap { words: &fluent, at }).is_boundary() {
            chunks.push(start..fluent[at - 1].position + 1);
            start = word.position;
            has_content = false;
        }
        has_content |= !word.class.is_symbol();
    }
    if !words.is_empty() {
        chunks.push(start..words.len());
    }
    chunks
}

/// The place just before `words[at]`. Offset 0 is the word after the gap and -1 the word before it.
struct Gap<'a> {
    words: &'a [Word<'a>],
    at: usize,
}

impl Gap<'_> {
    fn word(&self, offset: isize) -> Option<&Word<'_>> {
        self.words.get(self.at.wrapping_add_signed(offset))
    }

    fn class(&self, offset: isize) -> Class {
        self.word(offset).map_or(Class::Other, |word| word.class)
    }

    fn surface(&self, offset: isize) -> &str {
        self.word(offset).map_or("", |word| word.morpheme.surface())
    }

    fn lemma(&self, offset: isize) -> &str {
        self.word(offset).map_or("", |word| word.morpheme.lemma())
    }

    fn is_boundary(&self) -> bool {
        match (self.class(-1), self.class(0)) {
            (Class::Symbol(Symbol::Open) | Class::Prefix, _) => false,
            // ですねなんか: after the end of a sentence this is "somehow".
            (
                Class::Particle(Particle::Final | Particle::ClauseFinal)
                | Class::Copula(Form::Plain)
                | Class::Auxiliary(Form::Plain),
                Class::Particle(Particle::Focus),
            ) => self.surface(0) == "なんか",
            (_, Class::Particle(_) | Class::Copula(_) | Class::Auxiliary(_) | Class::AuxiliaryStem) => false,
            (before, Class::Symbol(Symbol::Open)) => self.bracket_starts(before),
            (before, Class::Symbol(Symbol::Other)) => self.sign_opens_word(before),
            (_, Class::Symbol(_)) => false,
            (Class::Symbol(Symbol::Comma), _) => !self.is_inside_number() && !self.is_trailing_conjunction(),
            (Class::Symbol(Symbol::Period), _) => !self.is_inside_number(),
            (Class::Symbol(Symbol::Other), _) => self.sign_separates(),
            (_, Class::Conjunction) => !self.is_trailing_conjunction(),
            (before, Class::Noun(noun)) => self.noun_starts(before, noun),
            (before, Class::Prefix) => self.prefix_starts(before),
            (before, Class::Verb(_) | Class::Suru(_) | Class::DependentVerb(_)) => self.verb_starts(before),
            (before, Class::Adjective(_) | Class::DependentAdjective(_)) => self.adjective_starts(before),
            _ => true,
        }
    }

    /// A quotation begins a phrase, but a gloss in round brackets stays with its noun.
    fn bracket_starts(&self, before: Class) -> bool {
        match before {
            Class::Noun(_) => !matches!(self.surface(0), "(" | "〈"),
            Class::Symbol(Symbol::Other) => self.class(-2) == Class::Symbol(Symbol::Close),
            _ => true,
        }
    }

    /// 1,000 and 二、三.
    fn is_inside_number(&self) -> bool {
        self.class(-2).is_number()
            && self.class(0).is_number()
            && match self.surface(-1) {
                "," => self.surface(0).len() == 3,
                "、" => self.surface(0).chars().count() == 1,
                sign => sign == ".",
            }
    }

    /// 本および雑誌: a conjunction between nouns closes the first, as a particle would.
    fn is_trailing_conjunction(&self) -> bool {
        self.class(0) == Class::Conjunction
            && (lexicon::is_coordinator(self.surface(0))
                || self.surface(0) == "また"
                    && self.class(-1) == Class::Symbol(Symbol::Comma)
                    && self.class(1) != Class::Symbol(Symbol::Comma))
    }

    /// A sign after a particle or a comma belongs to the next word: は−5度.
    fn sign_opens_word(&self, before: Class) -> bool {
        matches!(before, Class::Particle(_) | Class::Symbol(Symbol::Comma)) && self.class(1).is_noun()
    }

    /// Most signs join the parts of a name or a compound. A colon or the dash of a range does not.
    fn sign_separates(&self) -> bool {
        if !self.class(0).is_noun() && self.class(0) != Class::Prefix {
            return !matches!(self.class(0), Class::Suru(_));
        }
        match self.surface(-1) {
            "-" | "~" | "–" | "—" | "―" => {
                matches!(self.class(-2), Class::Noun(Noun::Counter) | Class::Symbol(_))
            }
            "…" | "→" | ";" => true,
            _ => false,
        }
    }

    fn noun_starts(&self, before: Class, noun: Noun) -> bool {
        let is_suffix = self.class(0).is_suffix();
        match before {
            _ if noun == Noun::Nominalizer => false,
            Class::Noun(first) => !is_suffix && self.splits_nouns(first, noun),
            // 元年(1989年)5月: a date goes on after its gloss.
            Class::Symbol(_) => !(is_suffix || noun == Noun::Number && self.class(-2) == Class::Noun(Noun::Counter)),
            // 読み方, 高さ, 受け皿: a bare stem makes a compound.
            Class::Verb(Form::Stem) | Class::Adjective(Form::Stem) => false,
            _ if is_suffix && matches!(before.form(), Some(Form::Continuative | Form::Stem)) => false,
            Class::Verb(Form::Continuative) => !self.is_stem_in_compound(),
            _ => !self.opens_modal_ending(before),
        }
    }

    /// A verb that no particle precedes is more likely the first half of a noun than a clause.
    fn is_stem_in_compound(&self) -> bool {
        !matches!(self.class(-2), Class::Particle(Particle::Case(_) | Particle::Topic | Particle::Also) | Class::Adverb)
    }

    /// ことができる, ことがある, わけだ: a dependent noun inside a fixed ending of the predicate.
    fn opens_modal_ending(&self, before: Class) -> bool {
        before.form().is_some()
            && match self.surface(0) {
                "こと" | "事" => self.is_modal_koto(0),
                "わけ" | "はず" => matches!(self.class(1), Class::Copula(_)),
                _ => false,
            }
    }

    fn is_modal_koto(&self, offset: isize) -> bool {
        matches!(self.surface(offset), "こと" | "事")
            && self.class(offset - 1).form().is_some()
            && matches!(self.surface(offset + 1), "が" | "も" | "は")
            && matches!(self.lemma(offset + 2), "できる" | "出来る" | "ある" | "ない")
    }

    /// Adjacent nouns make a compound unless the first works as an adverb.
    fn splits_nouns(&self, first: Noun, second: Noun) -> bool {
        match (first, second) {
            (Noun::DependentAdverbial | Noun::Dependent | Noun::Nominalizer, _) => true,
            (Noun::Pronoun, _) => second != Noun::Number && second != Noun::Adverbial,
            (Noun::Adverbial, Noun::Adverbial) => false,
            (Noun::Adverbial, _) => lexicon::is_adverb_like(self.surface(-1)),
            (Noun::AdverbialSuffix, _) => second != Noun::Adverbial && lexicon::is_time_suffix(self.surface(-1)),
            (Noun::Number, _) => false,
            // 三日出発: a date or an amount before a noun that works as a verb.
            (Noun::Counter, Noun::Verbal) => !self.class(1).is_noun() && !matches!(self.class(1), Class::Particle(_)),
            // 体重60キロ.
            (Noun::Common | Noun::Suffix, Noun::Number) => self.is_measurement(),
            (_, Noun::Pronoun) => true,
            _ => false,
        }
    }

    /// Whether a number of several digits measures the noun before it, rather than continues a date or a name.
    fn is_measurement(&self) -> bool {
        let noun = self.surface(-1);
        let number = self.surface(0);
        number.len() > 1
            && number.is_ascii()
            && !noun.is_ascii()
            && !noun.ends_with('月')
            && self.class(1).is_noun()
            && !matches!(self.surface(1), "年" | "世" | "号")
    }

    /// 第 and 非 continue a compound; 約 and the honorific お begin a phrase.
    fn prefix_starts(&self, before: Class) -> bool {
        match before {
            Class::Noun(first) => {
                self.splits_nouns(first, Noun::Common) || matches!(self.surface(0), "約" | "お" | "ご" | "御")
            }
            _ => true,
        }
    }

    fn verb_starts(&self, before: Class) -> bool {
        let is_suru = matches!(self.class(0), Class::Suru(_));
        match before {
            _ if matches!(self.class(0), Class::DependentVerb(_)) => self.has_no_host() && !self.is_modal_koto(-2),
            Class::Noun(Noun::Adverbial | Noun::Counter | Noun::DependentAdverbial | Noun::Pronoun) => true,
            // 研究する, 研究できる.
            Class::Noun(_) if is_suru => false,
            Class::Noun(_) if before.is_verbal_noun() && lexicon::is_light_verb(self.lemma(0)) => false,
            Class::Noun(_) => !self.is_stem_used_as_noun(),
            // はっきりする.
            Class::Adverb => !is_suru,
            // 書き直す.
            Class::Verb(Form::Continuative | Form::Stem) | Class::Adjective(Form::Stem) => false,
            // 検討し直す, but 検討し|決める.
            Class::Suru(Form::Continuative) => !lexicon::is_aspect_verb(self.lemma(0)),
            // 読んだりする.
            Class::Particle(Particle::Listing) if is_suru => !matches!(self.surface(-1), "たり" | "だり"),
            // 読もうとする, 正しいとされる.
            Class::Particle(Particle::Case(Case::To)) if is_suru => self.class(-2).form().is_none(),
            // 学生でもある, 読んではいる.
            Class::Particle(Particle::Also | Particle::Topic) if matches!(self.surface(-2), "で" | "て") => {
                !matches!(self.lemma(0), "ある" | "いる" | "なる" | "いける")
            }
            _ => !(self.is_change_of_state() || self.is_modal_koto(-2)),
        }
    }

    /// Whether a word tagged as dependent has nothing to lean on, so that the tag must be wrong.
    fn has_no_host(&self) -> bool {
        match self.class(-1) {
            Class::Particle(Particle::Case(_) | Particle::Genitive | Particle::ClauseFinal) => true,
            Class::Particle(Particle::Topic | Particle::Also) => self.class(-2).is_noun() || self.surface(-2) == "に",
            _ => false,
        }
    }

    /// 大きくなる, 静かにする, 読むようになる.
    fn is_change_of_state(&self) -> bool {
        let is_state = match self.class(-1) {
            Class::Adjective(Form::Continuative)
            | Class::DependentAdjective(_)
            | Class::Auxiliary(Form::Continuative) => true,
            Class::Particle(Particle::Adverbial | Particle::Case(Case::Ni)) => {
                matches!(self.class(-2), Class::AuxiliaryStem | Class::Noun(Noun::Adjectival | Noun::AdjectivalSuffix))
            }
            _ => false,
        };
        is_state && matches!(self.lemma(0), "なる" | "する")
    }

    /// 里帰りの: a verb stem between a noun and a particle ends a compound noun.
    fn is_stem_used_as_noun(&self) -> bool {
        self.class(0) == Class::Verb(Form::Continuative)
            && (self.class(1).is_noun()
                || matches!(self.class(1), Class::Particle(Particle::Case(_) | Particle::Genitive | Particle::Topic)))
    }

    fn adjective_starts(&self, before: Class) -> bool {
        match before {
            _ if matches!(self.class(0), Class::DependentAdjective(_)) => self.has_no_host(),
            // 高くない, 学生ではない.
            Class::Adjective(Form::Continuative) | Class::Copula(_) => self.lemma(0) != "ない",
            Class::Particle(Particle::Topic) if self.surface(-2) == "で" => self.lemma(0) != "ない",
            _ => !self.is_modal_koto(-2),
        }
    }
}
