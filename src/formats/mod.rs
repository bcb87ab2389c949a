//! Readers and writers of files. Nothing here sees the database.

pub mod arpa;
pub mod cabocha;
mod corpus;
pub mod julius;
mod lines;
mod sentence;
mod split;
pub mod user_dictionary;
pub mod word_list;
mod words;

pub use corpus::{BUILT_IN_ANALYZER, Documents, Event, Format, ReadOptions, ReadReport, read_corpus};
pub use lines::Input;
pub use sentence::{Analysis, RawSentence};
