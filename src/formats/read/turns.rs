//! Joins the lines that belong together, and begins a document wherever the metadata change.

use serde_json::Value;

use crate::formats::conventions::{END, Joint, Metadata, Opening, Passage, SPEAKER, START};
use crate::formats::words::is_blank;
use crate::japanese::append_word;

/// Numbers the documents that one talk has become because its speakers or times differ.
const TURN: &str = "turn_in_document";

/// Text that never ends a sentence is not joined beyond this.
const LONGEST_UTTERANCE_BYTES: usize = 1 << 20;

/// Whether a document with these metadata goes on with the talk of the one before it.
pub fn is_later_turn(metadata: &str) -> bool {
    metadata.contains(TURN)
        && serde_json::from_str::<Value>(metadata)
            .is_ok_and(|fields| fields[TURN].as_u64().is_some_and(|turn| turn > 1))
}

/// A document's metadata without those that change when its talk's first turn is edited.
pub fn without_turn_notes(metadata: &str) -> String {
    let Ok(mut fields) = serde_json::from_str::<Metadata>(metadata) else { return metadata.to_owned() };
    if fields.shift_remove(TURN).is_none() {
        return metadata.to_owned();
    }
    fields.retain(|key, _| ![SPEAKER, START, END].contains(&key.as_str()));
    Value::Object(fields).to_string()
}

pub struct Utterance {
    pub line: u64,
    pub text: String,
    /// Set if a document begins with it.
    pub document: Option<Metadata>,
    is_cleaned: bool,
}

impl Utterance {
    /// Cleaning may leave the punctuation of an event behind.
    pub fn is_speech(&self, sentence: &str) -> bool {
        !self.is_cleaned || sentence.contains(char::is_alphanumeric)
    }
}

#[derive(Default)]
pub struct Turns {
    /// What the container says of the document, and what the text says of its part.
    document: Metadata,
    part: Metadata,
    /// Whether a document has begun, and no utterance has told of it yet.
    is_new_document: bool,
    notes: Metadata,
    /// The notes that came with the turn, which nothing in its text overrules.
    given_keys: Vec<String>,
    /// The notes of the last utterance.
    last_notes: Metadata,
    turn: u64,
    open: Option<Utterance>,
    runs_on: bool,
}

impl Turns {
    /// Returns the utterance that this passage shows to be complete.
    pub fn push(&mut self, passage: Passage) -> Option<Utterance> {
        let joins = match passage.joint {
            Joint::Apart => self.runs_on,
            Joint::Continues => true,
            Joint::Breaks => false,
        };
        let is_long = self.open.as_ref().is_some_and(|open| open.text.len() > LONGEST_UTTERANCE_BYTES);
        let complete = if joins && !is_long && passage.opens.is_none() { None } else { self.take_utterance() };
        if let Some(opening) = passage.opens {
            self.begin(opening);
        }
        if passage.begins_turn {
            self.given_keys = passage.notes.keys().cloned().collect();
            self.notes = passage.notes;
        } else {
            self.notes.extend(passage.notes.into_iter().filter(|(key, _)| !self.given_keys.contains(key)));
        }
        if is_blank(&passage.text) {
            return complete;
        }
        self.runs_on = passage.runs_on;
        if let Some(open) = &mut self.open {
            append_word(&mut open.text, &passage.text);
            open.is_cleaned |= passage.is_cleaned;
            if let Some(end) = self.notes.get(END)
                && let Some(earlier) = open.document.as_mut().and_then(|document| document.get_mut(END))
            {
                earlier.clone_from(end);
            }
        } else {
            let document = self.next_turn();
            self.open =
                Some(Utterance { line: passage.line, text: passage.text, document, is_cleaned: passage.is_cleaned });
        }
        complete
    }

    pub fn take_utterance(&mut self) -> Option<Utterance> {
        self.runs_on = false;
        self.open.take()
    }

    /// The metadata of a document that has begun with no utterance.
    pub fn take_document(&mut self) -> Option<Metadata> {
        std::mem::take(&mut self.is_new_document).then(|| self.document.clone())
    }

    fn begin(&mut self, opening: Opening) {
        match opening {
            Opening::Document(metadata) => {
                self.document = metadata;
                self.part.clear();
            }
            Opening::Part(metadata) => self.part = metadata,
        }
        self.is_new_document = true;
        self.notes.clear();
        self.turn = 0;
    }

    /// The metadata of the utterance that is beginning, unless it has those of the last.
    fn next_turn(&mut self) -> Option<Metadata> {
        if !std::mem::take(&mut self.is_new_document) && self.notes == self.last_notes {
            self.turn = self.turn.max(1);
            return None;
        }
        self.turn += 1;
        self.last_notes.clone_from(&self.notes);
        let mut metadata = self.document.clone();
        for (key, value) in self.part.iter().chain(&self.notes) {
            metadata.entry(key).or_insert_with(|| value.clone());
        }
        if self.turn > 1 || !self.notes.is_empty() {
            metadata.insert(TURN.to_owned(), self.turn.into());
        }
        Some(metadata)
    }
}
