//! The objects that a user has asked for by name, as opposed to the parts that iikae made for them.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::store::{Kind, Object, ObjectId};
use crate::workspace::Job;

pub struct Ownership(BTreeMap<ObjectId, Object>);

impl Ownership {
    pub fn of(job: &Job<'_>) -> Result<Ownership> {
        Ok(Ownership(job.db.objects()?.into_iter().map(|object| (object.id, object)).collect()))
    }

    /// The object itself, or the outermost one that it is a part of.
    pub fn whole(&self, id: ObjectId) -> &Object {
        let object = &self.0[&id];
        object.owner.map_or(object, |owner| self.whole(owner))
    }

    /// An object and its parts.
    pub fn members(&self, whole: ObjectId) -> impl Iterator<Item = &Object> {
        self.0.values().filter(move |object| self.whole(object.id).id == whole)
    }

    /// The objects that a project file has steps for, each after all that it or its parts are made from. What `score`
    /// and `correct` have kept is a record of work on other files, and no part of a project.
    pub fn wholes_in_order(&self, job: &Job<'_>) -> Result<Vec<&Object>> {
        let mut ordered = Vec::new();
        let mut visited = BTreeSet::new();
        let wholes = self.0.values().filter(|object| object.owner.is_none());
        let mut pending: Vec<(&Object, bool)> = wholes.rev().map(|object| (object, false)).collect();
        while let Some((object, inputs_are_done)) = pending.pop() {
            if inputs_are_done {
                ordered.push(object);
            } else if visited.insert(object.id) {
                pending.push((object, true));
                for member in self.members(object.id) {
                    pending.extend(job.db.inputs(member.id)?.iter().map(|input| (self.whole(input.object.id), false)));
                }
            }
        }
        ordered.retain(|object| !matches!(object.kind, Kind::Alignment | Kind::Corrections));
        Ok(ordered)
    }
}
