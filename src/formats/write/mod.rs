//! Writes sentences in forms that the readers take back unchanged.

pub mod cabocha;
mod conllu;

use std::fmt::Write;

use serde_json::{Map, Value, json};

use crate::japanese::{Bunsetsu, Morpheme};

/// The form of an exported corpus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ExportAs {
    /// The words exactly as language models see them, cut by spaces
    #[default]
    Tokens,
    /// The sentences as they were written, one a line
    Text,
    /// CaboCha's lattice format
    Cabocha,
    /// CoNLL-U, with bunsetsu dependencies
    Conllu,
    /// A JSON object for each sentence, with its words, bunsetsu and metadata
    Jsonl,
}

/// What is known of a sentence beside its words: its document, that one's metadata, its pseudo-count.
pub type Notes = Map<String, Value>;

/// A sentence to write in one of the analysed forms.
pub struct Exported<'a> {
    pub text: &'a str,
    pub words: &'a [&'a Morpheme],
    pub chunks: &'a [Bunsetsu],
    pub notes: &'a Notes,
    /// Whether the notes differ from the previous sentence's.
    pub notes_are_new: bool,
    /// Counts from 1.
    pub number: u64,
}

impl Exported<'_> {
    pub fn write(&self, form: ExportAs, out: &mut String) {
        match form {
            ExportAs::Cabocha => cabocha::write_with_comments(out, self),
            ExportAs::Conllu => conllu::write(out, self),
            _ => {
                let tokens: Value = self.words.iter().map(|word| word.word()).collect();
                let own = [
                    ("text", json!(self.text)),
                    ("tokens", tokens),
                    ("bunsetsu", bunsetsu_json(self.words, self.chunks)),
                ];
                let mut record = Notes::from_iter(own.map(|(key, value)| (key.to_owned(), value)));
                for (key, value) in self.notes {
                    record.entry(key).or_insert_with(|| value.clone());
                }
                let _ = writeln!(out, "{}", Value::Object(record));
            }
        }
    }
}

pub fn bunsetsu_json(words: &[&Morpheme], chunks: &[Bunsetsu]) -> Value {
    chunks.iter().map(|chunk| json!({ "head": chunk.head, "morphemes": words[chunk.span.clone()] })).collect()
}
