//! How operations find their inputs and define what they make. Staleness, `update` and `replay`
//! all follow from what is recorded here.

use std::collections::{BTreeMap, BTreeSet};

use super::{Job, Mode, Operation, is_same_request, recipe};
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::ngram::Vocabulary;
use crate::store::{Content, Corpus, CountTable, Fingerprint, Kind, Link, Object, ObjectId};

const MAX_NAME_BYTES: usize = 200;

impl Job<'_> {
    /// Looks an object up, without making it an input of the run.
    pub(crate) fn find(&self, kind: Kind, name: &str) -> Result<Object> {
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
        Err(Error::new(ErrorKind::NotFound, format!("no {kind} is named \"{name}\"; {hint}")))
    }

    /// Looks an object up, and records it as an input of the run.
    pub(crate) fn input(&self, kind: Kind, name: &str) -> Result<Object> {
        let object = self.find(kind, name)?;
        if self.record_input(Fingerprint::new(kind, name, object.fingerprint)) {
            for part in self.db.inputs(object.id)?.into_iter().filter(|input| input.link == Link::Live) {
                self.input(part.object.kind, &part.object.name)?;
            }
            // Other models follow their inputs, which are warned of instead.
            let is_stored =
                kind == Kind::Corpus || self.db.inputs(object.id)?.iter().any(|input| input.link == Link::Read);
            if is_stored && kind != Kind::Experiment && self.is_asked_for() && self.db.is_outdated(object.id)? {
                self.warn(format!("{object} is stale, and is used as it stands; `iikae update` brings it up to date"));
            }
        }
        Ok(object)
    }

    pub(crate) fn corpus(&self, name: &str) -> Result<Corpus> {
        self.db.corpus(self.input(Kind::Corpus, name)?)
    }

    /// A corpus whose sentences are stored. An update accepts one that has become empty, so that
    /// what was made from it can be emptied too.
    pub(crate) fn source(&self, name: &str) -> Result<Corpus> {
        let corpus = self.corpus(name)?;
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
    pub(crate) fn text(&self, name: &str) -> Result<Corpus> {
        Some(self.source(name)?).filter(|corpus| corpus.sentences > 0).ok_or_else(|| empty(name))
    }

    /// Whether a corpus has sentences, or is a table of counts with case frames.
    pub(crate) fn has_frames(&self, corpus: &Corpus) -> Result<bool> {
        if corpus.shape.content == Content::Counts {
            return self.db.has_rows(corpus.id(), CountTable::Frames);
        }
        Ok(corpus.has_text())
    }

    /// A corpus that passes [`Job::has_frames`].
    pub(crate) fn with_frames(&self, name: &str) -> Result<Corpus> {
        let corpus = self.corpus(name)?;
        if corpus.shape.content != Content::Counts {
            return self.text(name);
        }
        if !self.has_frames(&corpus)? {
            return Err(Error::input(format!(
                "corpus {name} holds only counts of n-grams; name a corpus of sentences, or counts with case frames"
            )));
        }
        Ok(corpus)
    }

    pub(crate) fn all_with_frames(&self, names: &[String]) -> Result<Vec<Corpus>> {
        require_distinct(names)?;
        names.iter().map(|name| self.with_frames(name)).collect()
    }

    pub(crate) fn texts(&self, names: &[String]) -> Result<Vec<Corpus>> {
        require_distinct(names)?;
        names.iter().map(|name| self.text(name)).collect()
    }

    /// Words that different analysers cut are different words, even from the same text.
    pub(crate) fn warn_of_mixed_analyzers(&self, corpora: &[Corpus]) -> Result<()> {
        let mut users: BTreeMap<String, &str> = BTreeMap::new();
        for corpus in corpora {
            users.extend(self.db.analyzers(corpus.id())?.into_iter().map(|analyzer| (analyzer, &*corpus.object.name)));
        }
        if users.len() > 1 {
            let list: Vec<String> = users.iter().map(|(analyzer, corpus)| format!("{corpus}: {analyzer}")).collect();
            self.warn(format!(
                "this combines text cut by different analysers ({}); `corpus add --reanalyze` cuts the raw text again",
                list.join("; ")
            ));
        }
        Ok(())
    }

    pub(crate) fn vocabulary(&self, name: Option<&str>) -> Result<Option<(Object, Vocabulary)>> {
        let Some(name) = name else { return Ok(None) };
        let object = self.input(Kind::Vocab, name)?;
        let vocabulary = self.db.vocabulary(object.id)?;
        Ok(Some((object, vocabulary)))
    }

    /// Creates an object, or takes over the one of that name, and records what it is made from.
    /// What it held is kept if its recipe is the same, and deleted otherwise.
    pub(crate) fn define<O: Operation>(
        &self,
        operation: &O,
        kind: Kind,
        name: &str,
        inputs: &[(&Object, Link)],
    ) -> Result<Object> {
        require_valid_name(name)?;
        let recipe = recipe(operation)?;
        if let Some(old) = self.db.find_object(kind, name)? {
            self.require_no_cycle(&old, inputs)?;
            if !is_same_request(&old.recipe, operation)? {
                if self.is_asked_for() {
                    self.require_replaceable(&old, O::COMMAND)?;
                    self.notice(&format!("replacing the earlier {old}, which run {} made", old.run));
                }
                self.db.save_word_list(old.id, &[])?;
                self.db.clear_object(old.id)?;
            }
        }
        let id = self.db.save_recipe(kind, name, &recipe, self.run)?;
        self.db.save_inputs(id, inputs)?;
        self.db.object(id)
    }

    /// As [`Job::define`], for an object that is always made from nothing.
    pub(crate) fn define_empty<O: Operation>(
        &self,
        operation: &O,
        kind: Kind,
        name: &str,
        inputs: &[(&Object, Link)],
    ) -> Result<Object> {
        let object = self.define(operation, kind, name, inputs)?;
        self.db.clear_object(object.id)?;
        self.db.object(object.id)
    }

    fn require_no_cycle(&self, object: &Object, inputs: &[(&Object, Link)]) -> Result<()> {
        let dependants = self.db.dependants(object.id)?;
        if inputs.iter().any(|(input, _)| input.id == object.id || dependants.iter().any(|user| user.id == input.id)) {
            return Err(Error::new(
                ErrorKind::InUse,
                format!("{object} would be made from itself; choose another name"),
            ));
        }
        Ok(())
    }

    /// Records the content of an object that has been made.
    pub(crate) fn finish(&self, object: &Object, fingerprint: Digest) -> Result<()> {
        self.db.save_fingerprint(object.id, fingerprint)?;
        self.record_output(Fingerprint::new(object.kind, &object.name, fingerprint));
        Ok(())
    }

    /// Finishes an object whose content is its details and its live inputs.
    pub(crate) fn finish_live(&self, object: &Object, details: &impl serde::Serialize) -> Result<()> {
        self.db.save_details(object.id, details)?;
        self.finish(object, self.live_fingerprint(&self.db.object(object.id)?)?.unwrap_or_default())
    }

    pub(crate) fn live_fingerprint(&self, object: &Object) -> Result<Option<Digest>> {
        let live: Vec<_> = self.db.inputs(object.id)?.into_iter().filter(|input| input.link == Link::Live).collect();
        if live.is_empty() {
            return Ok(None);
        }
        let details = self.db.details_digest(object.id)?;
        Ok(Some(live.iter().fold(details, |all, input| all.with(input.object.fingerprint.0))))
    }

    /// Passes changes on to the objects that follow their inputs without an update.
    pub(crate) fn refresh_live_objects(&self) -> Result<()> {
        // A replay wipes objects, and they must stay unmade until it makes them again.
        let is_made = |object: &&Object| object.kind == Kind::Lm && object.fingerprint != Digest::default();
        for object in self.objects_in_order()?.iter().filter(is_made) {
            if let Some(fingerprint) = self.live_fingerprint(object)? {
                self.db.save_fingerprint(object.id, fingerprint)?;
            }
        }
        Ok(())
    }

    /// Every object, each after all that it is made from.
    pub(crate) fn objects_in_order(&self) -> Result<Vec<Object>> {
        let mut ordered = Vec::new();
        let mut visited = BTreeSet::new();
        let mut pending: Vec<(Object, bool)> =
            self.db.objects()?.into_iter().rev().map(|object| (object, false)).collect();
        while let Some((object, inputs_done)) = pending.pop() {
            if inputs_done {
                ordered.push(object);
            } else if visited.insert(object.id) {
                let inputs = self.db.inputs(object.id)?;
                pending.push((object, true));
                pending.extend(inputs.into_iter().map(|input| (input.object, false)));
            }
        }
        Ok(ordered)
    }

    /// Whether the object's inputs have changed in a way that this job should follow.
    pub(crate) fn is_due(&self, id: ObjectId) -> Result<bool> {
        let follows = |link| link == Link::Read || (link == Link::Learned && self.mode.get() != Mode::Update);
        Ok(self.db.inputs(id)?.iter().any(|input| input.changed && follows(input.link)))
    }
}

fn empty(name: &str) -> Error {
    Error::input(format!("corpus {name} is empty; add text to it with `iikae corpus add`"))
}

pub(crate) fn require_valid_name(name: &str) -> Result<()> {
    let plain = name.trim() == name && !name.contains(|c: char| c.is_control() || c == ':');
    if name.is_empty() || name.len() > MAX_NAME_BYTES || !plain {
        let rule = format!("1 to {MAX_NAME_BYTES} bytes, with no colon, control character or space at either end");
        return Err(Error::usage(format!("{name:?} cannot be a name; use {rule}")));
    }
    Ok(())
}

/// Requires at least one name, and none twice.
pub(crate) fn require_distinct(names: &[impl AsRef<str>]) -> Result<()> {
    for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
        if names[..index].iter().any(|earlier| earlier.as_ref() == name) {
            return Err(Error::usage(format!("{name} is named twice; name it once")));
        }
    }
    require(!names.is_empty(), "name at least one input")
}

/// Checks a request that may have come from a program rather than through the command line.
pub(crate) fn require(condition: bool, rule: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::usage(rule)) }
}
