//! Readers and writers of files. Nothing here sees the database.

pub mod arpa;
mod bystanders;
mod conventions;
pub mod count_files;
mod decode;
pub mod health;
pub mod julius;
mod read;
mod sentence;
pub mod user_dictionary;
pub mod word_list;
mod words;
pub mod write;

pub use bystanders::Bystander;
pub use conventions::{Conventions, Removal, shared_affixes};
pub use decode::{Input, is_plainly_utf8};
pub use read::{
    BUILT_IN_ANALYZER, Documents, Edition, Event, Format, ReadOptions, ReadReport, Transcribed, detect_format,
    is_later_turn, read_corpus, read_utterances, without_turn_notes,
};
pub use sentence::{Analysis, Given, GivenForm, RawSentence, join_words};
