//! Readers and writers of files. Nothing here sees the database.

pub mod arpa;
mod bystanders;
pub mod compiled_file;
mod conventions;
pub mod count_files;
mod decode;
mod edition;
pub mod health;
pub mod job_output;
pub mod julius;
pub mod kaldi;
pub mod nbest;
pub mod phone_list;
pub mod pronunciations;
mod read;
pub mod rewrite;
mod sentence;
mod small_table;
pub mod terms;
pub mod tokenizer;
pub mod user_dictionary;
pub mod utterances;
pub mod word_list;
mod word_table;
mod words;
pub mod write;

pub use bystanders::Bystander;
pub use conventions::{Conventions, Removal, shared_affixes};
pub use decode::{Footprint, Holding, Input, Lines, is_plainly_utf8};
pub use read::{
    BUILT_IN_ANALYZER, Documents, Edition, Event, Format, ReadOptions, ReadReport, detect_format, is_later_turn,
    marked_characters, read_corpus, split_sentences, without_turn_notes,
};
pub use sentence::{Analysis, Given, GivenForm, RawSentence};
pub use utterances::TranscriptOptions;
pub use words::{is_blank, marker};
