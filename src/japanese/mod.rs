//! Japanese analysis: morphemes, bunsetsu, dependencies, case pairs, conjugation and pronunciation.

mod analyzer;
mod bunsetsu;
mod case;
mod conjugation;
mod dependency;
mod dictionary;
mod fields;
mod fold;
mod kana;
mod lattice;
mod marked;
mod morpheme;
pub mod numerals;
mod pairs;
mod phones;
pub mod pronunciation;
mod rewrite;
mod word_class;

pub use analyzer::{Analyzer, IPADIC_NOTICE, Token, Worker};
pub use bunsetsu::Bunsetsu;
pub use case::Case;
pub use conjugation::{Rewrite, Verb, VerbSite};
pub use dependency::parse;
pub use fields::{Fields, Mark};
pub use fold::{fold_text, fold_word, widen};
pub use kana::{is_hiragana, morae, to_katakana};
pub use morpheme::{FILLER_SUFFIX, Morpheme};
pub use pairs::{CasePair, case_pairs};
pub use phones::phones;
