//! Readers and writers of files. Nothing here sees the database.

pub mod arpa;
pub mod count_files;
mod decode;
pub mod julius;
mod read;
mod sentence;
pub mod user_dictionary;
pub mod word_list;
mod words;
pub mod write;

pub use decode::{Input, is_plainly_utf8};
pub use read::{
    BUILT_IN_ANALYZER, Documents, Event, Format, ReadOptions, ReadReport, Transcribed, detect_format, read_corpus,
    read_utterances,
};
pub use sentence::{Analysis, Given, GivenForm, RawSentence, join_words};
