//! Lists of words, which are read once and then kept with the object that was given them.

use std::path::Path;

use crate::digest::Digest;
use crate::error::Result;
use crate::formats::{Input, word_list};
use crate::store::{Fingerprint, Kind, Object};
use crate::workspace::{Job, Mode};

/// The kind of input that a stored list is in the log.
pub const STORED_LIST: &str = "word list of";

pub fn list_fingerprint(object: &Object, words: &[String]) -> Fingerprint {
    Fingerprint::new(STORED_LIST, object, words.iter().fold(Digest::EMPTY, Digest::with_bytes))
}

impl Job<'_> {
    /// The list of the named object, if it has one. The caller saves it once the object is defined.
    pub(crate) fn word_list(&self, kind: Kind, name: &str, path: Option<&Path>) -> Result<Vec<String>> {
        self.kept_list(kind, name, path, word_list::read)
    }

    /// The same for any file that `read` makes a list of.
    pub(crate) fn kept_list(
        &self,
        kind: Kind,
        name: &str,
        path: Option<&Path>,
        read: impl FnOnce(&Input) -> Result<Vec<String>>,
    ) -> Result<Vec<String>> {
        let Some(path) = path else { return Ok(Vec::new()) };
        if let Some(words) = self.stored_list(kind, name)? {
            return Ok(words);
        }
        // Format 2 did not keep lists, so its objects read theirs once more.
        let source = self.open(path)?;
        self.record_file(&source)?;
        read(&source.input)
    }

    /// The list that the named object was made with, unless the user is making it anew.
    pub(crate) fn stored_list(&self, kind: Kind, name: &str) -> Result<Option<Vec<String>>> {
        if let Some(replayed) = &self.replayed
            && let Some(words) = replayed.word_lists.get(&(kind, name.to_owned()))
        {
            return Ok(Some(words.clone()));
        }
        if self.mode.get() != Mode::Fresh
            && let Some(object) = self.db.find_object(kind, name)?
            && let Some(words) = self.db.word_list(object.id)?
        {
            self.record_input(list_fingerprint(&object, &words));
            return Ok(Some(words));
        }
        Ok(None)
    }
}
