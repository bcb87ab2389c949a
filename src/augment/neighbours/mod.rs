//! Replaces every content word by the words that are used most like it in a large corpus.
//!
//! A word is described by its adjacent words and its case frames: positive PMI, reduced by SVD.

mod embedding;
mod learn;
mod substitute;

pub use learn::{Learner, Met};
pub use substitute::{Choice, Slot, Substituter, Substitution};

use crate::digest::Digest;
use crate::japanese::{Case, Morpheme};

/// A hash of a case with the other word of a pair.
pub type FrameKey = u32;

/// Takes the digest of that word.
fn frame_key(case: Case, partner: Digest) -> FrameKey {
    partner.with(case as u64).0 as u32
}

/// The class of verbs, which are known by their base form whatever their conjugation.
const VERBS: &str = "動詞";

fn is_content_word(word: &Morpheme) -> bool {
    let class = word.class();
    class.is_free_noun() || class.is_free_verb() || class.is_adjective() || word.fields().pos == "副詞"
}

/// A word's class and name, unless it is part of the grammar, a number, a symbol or a filler. Only
/// words of one class replace each other.
fn identify(word: &Morpheme) -> Option<(String, &str)> {
    let class = word.class();
    let fields = word.fields();
    if class.is_verb() {
        return class.is_free_verb().then(|| (VERBS.to_owned(), fields.lemma));
    }
    let fixed = class.is_symbol()
        || class.is_number()
        || word.is_filler()
        || matches!(fields.pos, "助詞" | "助動詞" | "判定詞");
    let levels = [fields.pos, fields.pos_detail, fields.conjugation_form].into_iter().filter(|level| !level.is_empty());
    (!fixed).then(|| (levels.collect::<Vec<_>>().join(","), fields.surface))
}

/// A word of the large corpus.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub class: String,
    pub word: String,
    /// Empty except for verbs.
    pub conjugation_type: String,
    pub count: u32,
    /// (index of a term, cosine in thousandths), nearest first.
    pub neighbours: Vec<(u32, u16)>,
    /// How often it stood in each case frame, sorted.
    pub frames: Vec<(FrameKey, u32)>,
}

/// What was learned, sorted by class and word.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Neighbours {
    pub terms: Vec<Term>,
}

impl Neighbours {
    pub fn digest(&self) -> Digest {
        self.terms.iter().fold(Digest::EMPTY, |digest, term| {
            let digest = digest
                .with_bytes(&term.class)
                .with_bytes(&term.word)
                .with_bytes(&term.conjugation_type)
                .with(term.count.into());
            let pairs = term
                .neighbours
                .iter()
                .map(|&(index, cosine)| (index, cosine.into()))
                .chain(term.frames.iter().copied());
            pairs.fold(digest, |digest, (a, b)| digest.with(u64::from(a) << 32 | u64::from(b)))
        })
    }
}
