//! Finds objects by name.
//!
//! Every look-up whose name begins with `input` records its object as something that the run read, which `replay`
//! and `diff` go by. [`Job::peek`] records nothing.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::ngram::Vocabulary;
use crate::store::{Content, Corpus, CountTable, Fingerprint, Kind, Link, Object};
use crate::workspace::{Job, Mode, require_distinct};

impl Job<'_> {
    /// Looks an object up, without making it an input of the run.
    pub(crate) fn peek(&self, kind: Kind, name: &str) -> Result<Object> {
        if let Some(object) = self.db.find_object(kind, name)? {
            return Ok(object);
        }
        let names: Vec<String> =
            self.db.objects()?.into_iter().filter(|object| object.kind == kind).map(|object| object.name).collect();
        let hint = match names.len() {
            0 => format!("there is none yet; see `iikae {kind} --help`"),
            1..=12 => format!("the names are: {}", names.join(", ")),
            _ => format!("see `iikae {kind} list`"),
        };
        let noun = if kind == Kind::Terms { "list of terms".to_owned() } else { kind.to_string() };
        Err(Error::new(ErrorKind::NotFound, format!("no {noun} is named \"{name}\"; {hint}")))
    }

    /// Whether an argument that may name an object or a file names a file. An object comes first.
    pub(crate) fn names_file(&self, kind: Kind, name: &str) -> Result<bool> {
        Ok(self.db.find_object(kind, name)?.is_none() && looks_like_file(name))
    }

    /// Looks an object up, and records it as an input of the run.
    pub(crate) fn input(&self, kind: Kind, name: &str) -> Result<Object> {
        let object = self.peek(kind, name)?;
        if self.record_input(Fingerprint::new(kind, name, object.fingerprint)) {
            for part in self.db.inputs(object.id)?.into_iter().filter(|input| input.link == Link::Live) {
                self.input(part.object.kind, &part.object.name)?;
            }
            // A model that is worked out from its inputs is never stale itself; its inputs get the warning.
            let is_stored =
                kind == Kind::Corpus || self.db.inputs(object.id)?.iter().any(|input| input.link == Link::Read);
            if is_stored && kind != Kind::Experiment && self.is_asked_for() && self.db.is_outdated(object.id)? {
                self.warn(format!("{object} is stale, and is used as it stands; `iikae update` brings it up to date"));
            }
        }
        Ok(object)
    }

    pub(crate) fn input_corpus(&self, name: &str) -> Result<Corpus> {
        self.db.corpus(self.input(Kind::Corpus, name)?)
    }

    /// A corpus whose sentences are stored. An update accepts one that has become empty, so that
    /// what was made from it can be emptied too.
    pub(crate) fn input_source(&self, name: &str) -> Result<Corpus> {
        let corpus = self.input_corpus(name)?;
        match corpus.shape.content {
            Content::Sentences if corpus.sentences > 0 || self.mode.get() != Mode::Fresh => Ok(corpus),
            Content::Sentences => Err(empty(name)),
            Content::Counts => {
                Err(Error::input(format!("corpus {name} holds only counts; name a corpus of sentences")))
            }
            _ => Err(Error::input(format!(
                "corpus {name} holds only replacements within other sentences; name its source"
            ))),
        }
    }

    /// A corpus with at least one stored sentence.
    pub(crate) fn input_text(&self, name: &str) -> Result<Corpus> {
        Some(self.input_source(name)?).filter(|corpus| corpus.sentences > 0).ok_or_else(|| empty(name))
    }

    /// Whether a corpus has sentences, or is a table of counts with case frames.
    pub(crate) fn has_frames(&self, corpus: &Corpus) -> Result<bool> {
        if corpus.shape.content == Content::Counts {
            return self.db.has_rows(corpus.id(), CountTable::Frames);
        }
        Ok(corpus.has_text())
    }

    /// A corpus that passes [`Job::has_frames`].
    pub(crate) fn input_with_frames(&self, name: &str) -> Result<Corpus> {
        let corpus = self.input_corpus(name)?;
        if corpus.shape.content != Content::Counts {
            return self.input_text(name);
        }
        if !self.has_frames(&corpus)? {
            return Err(Error::input(format!(
                "corpus {name} holds only counts of n-grams; name a corpus of sentences, or counts with case frames"
            )));
        }
        Ok(corpus)
    }

    pub(crate) fn inputs_with_frames(&self, names: &[String]) -> Result<Vec<Corpus>> {
        require_distinct(names)?;
        names.iter().map(|name| self.input_with_frames(name)).collect()
    }

    pub(crate) fn input_texts(&self, names: &[String]) -> Result<Vec<Corpus>> {
        require_distinct(names)?;
        names.iter().map(|name| self.input_text(name)).collect()
    }

    pub(crate) fn input_vocabulary(&self, name: Option<&str>) -> Result<Option<(Object, Vocabulary)>> {
        let Some(name) = name else { return Ok(None) };
        let object = self.input(Kind::Vocab, name)?;
        let vocabulary = self.db.vocabulary(object.id)?;
        Ok(Some((object, vocabulary)))
    }
}

/// A path with a folder is taken for a file even if there is none, so that its absence is what is reported.
pub fn looks_like_file(name: &str) -> bool {
    Path::new(name).is_file() || name.contains(std::path::is_separator)
}

fn empty(name: &str) -> Error {
    Error::input(format!("corpus {name} is empty; add text to it with `iikae corpus add`"))
}
