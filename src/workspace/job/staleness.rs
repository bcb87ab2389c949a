//! How a change to one object reaches those that are made from it.

use std::collections::BTreeSet;

use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Kind, Link, Object, ObjectId};
use crate::workspace::{Job, Mode};

impl Job<'_> {
    /// The fingerprint of an object that is worked out from its inputs whenever it is used. `None` for any other.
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
        let is_made = |object: &&Object| object.kind == Kind::Lm && object.is_made();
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
