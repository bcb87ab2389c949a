//! One set of word classes over the tag sets of IPADIC, UniDic and JUMAN.

mod tags;

use super::case::Case;
use super::fields::{Fields, Mark};

/// What a morpheme does in a sentence, in just enough detail to parse without reading tags again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordClass {
    /// えー, あの.
    Filler,
    /// A word broken off.
    Fragment,
    /// Any nominal.
    Noun(Noun),
    /// お, 第, 非.
    Prefix,
    /// A verb that can stand alone, other than する.
    Verb(Form),
    /// する.
    Suru(Form),
    /// A verb that leans on another: the いる of ている, られる.
    DependentVerb(Form),
    /// An adjective in い.
    Adjective(Form),
    /// やすい, the ほしい of てほしい.
    DependentAdjective(Form),
    /// だ and です.
    Copula(Form),
    /// た, ます, ない.
    Auxiliary(Form),
    /// The よう of ようだ, the そう of そうだ.
    AuxiliaryStem,
    /// とても, ゆっくり.
    Adverb,
    /// この, 大きな.
    Adnominal,
    /// しかし, および.
    Conjunction,
    /// はい, ありがとう.
    Interjection,
    /// Any particle.
    Particle(Particle),
    /// Punctuation and other signs.
    Symbol(Symbol),
    /// A tag that none of the three sets defines.
    Other,
}

/// The kinds of nominal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Noun {
    Common,
    /// Takes する: 研究.
    Verbal,
    /// Takes な: 静か.
    Adjectival,
    /// Modifies a verb with no particle: 今日.
    Adverbial,
    /// A name of neither a person nor a place.
    Proper,
    Person,
    Place,
    Pronoun,
    Number,
    /// こと, もの.
    Dependent,
    /// ため, とき.
    DependentAdverbial,
    /// The の or ん that makes a noun of a clause.
    Nominalizer,
    Suffix,
    /// 化.
    VerbalSuffix,
    /// 的.
    AdjectivalSuffix,
    /// 中, 後.
    AdverbialSuffix,
    /// 個, 年.
    Counter,
}

/// Inflected forms, grouped by what can follow them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// Ends a sentence or modifies a noun: 書く.
    Plain,
    /// Only modifies a noun: な.
    Attributive,
    /// 書き, 高く, で.
    Continuative,
    /// 書け(ば), たら.
    Conditional,
    /// 書け.
    Imperative,
    /// Needs an ending: 書か.
    Stem,
}

/// The kinds of particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Particle {
    Case(Case),
    /// は.
    Topic,
    /// も.
    Also,
    /// など, だけ, しか.
    Focus,
    /// の.
    Genitive,
    /// The と that IPADIC takes for "and", often wrongly.
    And,
    /// や, とか, か.
    Listing,
    /// について, として: several words that IPADIC lists as one.
    Compound,
    /// による, という: a compound that modifies a noun.
    AdnominalCompound,
    /// The に of 静かに.
    Adverbial,
    /// The て of 書いて.
    Te,
    /// ば, ながら: opens a clause that sits inside another.
    Conjunctive,
    /// が, けど, ので: closes a clause that could be a sentence.
    ClauseFinal,
    /// ね, よ.
    Final,
}

/// The kinds of symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Comma,
    Period,
    Open,
    Close,
    Other,
}

impl WordClass {
    /// Classifies a morpheme by its tags, whichever of the three analysers gave them.
    pub fn of(fields: &Fields<'_>, mark: Mark) -> Self {
        match mark {
            Mark::Filler => WordClass::Filler,
            Mark::Fragment => WordClass::Fragment,
            Mark::None | Mark::Uncertain => tags::classify(fields),
        }
    }

    /// Any nominal, including pronouns, numbers and nominal suffixes.
    pub fn is_noun(self) -> bool {
        matches!(self, WordClass::Noun(_))
    }

    /// A noun with a meaning of its own: no suffix, number, pronoun or dependent noun.
    pub fn is_free_noun(self) -> bool {
        use Noun::*;
        matches!(self, WordClass::Noun(Common | Verbal | Adjectival | Adverbial | Proper | Person | Place))
    }

    /// A nominal suffix or a counter.
    pub fn is_suffix(self) -> bool {
        use Noun::*;
        matches!(self, WordClass::Noun(Suffix | VerbalSuffix | AdjectivalSuffix | AdverbialSuffix | Counter))
    }

    /// A numeral.
    pub fn is_number(self) -> bool {
        self == WordClass::Noun(Noun::Number)
    }

    /// A family name or a given name.
    pub fn is_personal_name(self) -> bool {
        self == WordClass::Noun(Noun::Person)
    }

    /// Any verb, free or dependent.
    pub fn is_verb(self) -> bool {
        matches!(self, WordClass::Verb(_) | WordClass::Suru(_) | WordClass::DependentVerb(_))
    }

    /// A verb that can stand alone. UniDic does not say whether いる or くる does, so there they count.
    pub fn is_free_verb(self) -> bool {
        matches!(self, WordClass::Verb(_) | WordClass::Suru(_))
    }

    /// An adjective in い, free or dependent.
    pub fn is_adjective(self) -> bool {
        matches!(self, WordClass::Adjective(_) | WordClass::DependentAdjective(_))
    }

    /// Punctuation or another sign.
    pub fn is_symbol(self) -> bool {
        matches!(self, WordClass::Symbol(_))
    }

    /// A filler or a fragment, which grammar looks through.
    pub(super) fn is_disfluency(self) -> bool {
        matches!(self, WordClass::Filler | WordClass::Fragment)
    }

    /// A noun or suffix that makes a verb with する.
    pub fn is_verbal_noun(self) -> bool {
        matches!(self, WordClass::Noun(Noun::Verbal | Noun::VerbalSuffix))
    }

    /// A particle or an auxiliary.
    pub(super) fn is_function_word(self) -> bool {
        matches!(self, WordClass::Particle(_) | WordClass::Copula(_) | WordClass::Auxiliary(_))
    }

    /// The inflected form, if the word inflects.
    pub(super) fn form(self) -> Option<Form> {
        use WordClass::*;
        match self {
            Verb(form)
            | Suru(form)
            | DependentVerb(form)
            | Adjective(form)
            | DependentAdjective(form)
            | Copula(form)
            | Auxiliary(form) => Some(form),
            _ => None,
        }
    }
}
