//! Removes named objects.

use serde::{Deserialize, Serialize};

use super::{Job, Operation};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Kind, Object};

/// Removes an object, with those of its parts that nothing else uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remove {
    /// Its kind.
    pub kind: Kind,
    /// Its name.
    pub name: String,
    /// Also remove all that depends on it; otherwise that is an error.
    pub cascade: bool,
}

impl Remove {
    /// Removes an object on which nothing depends.
    pub fn new(kind: Kind, name: impl Into<String>) -> Self {
        Remove { kind, name: name.into(), cascade: false }
    }
}

/// What [`Remove`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Removed {
    /// Each object, as its kind and name.
    pub removed: Vec<String>,
}

impl Operation for Remove {
    type Output = Removed;
    const COMMAND: &'static str = "remove";

    fn perform(&self, job: &Job<'_>) -> Result<Removed> {
        let object = job.peek(self.kind, &self.name)?;
        let mut doomed = job.db.dependants(object.id)?;
        if !doomed.is_empty() && !self.cascade {
            let names: Vec<String> = doomed.iter().map(Object::to_string).collect();
            let message = format!("{object} is used by {}; remove those first, or add --cascade", names.join(", "));
            return Err(Error::new(ErrorKind::InUse, message));
        }
        doomed.insert(0, object);
        job.stage("Removing");
        job.remove_with_parts(doomed).map(|removed| Removed { removed })
    }
}

impl Job<'_> {
    /// Removes the parts of an object that nothing uses, itself included.
    pub(crate) fn remove_unused_parts(&self, owner: &Object) -> Result<()> {
        // Dependants go before their inputs, since removing one may leave its input unused.
        for part in self.objects_in_order()?.into_iter().rev().filter(|part| part.owner == Some(owner.id)) {
            if self.db.dependants(part.id)?.is_empty() {
                let removed = self.remove_with_parts(vec![part])?;
                self.outputs
                    .borrow_mut()
                    .retain(|output| !removed.contains(&format!("{} {}", output.kind, output.name)));
            }
        }
        Ok(())
    }

    /// Takes objects on which no others depend, and returns the names of all that was removed.
    pub(crate) fn remove_with_parts(&self, mut doomed: Vec<Object>) -> Result<Vec<String>> {
        let has = |objects: &[Object], id| objects.iter().any(|object| object.id == id);
        let mut parts = self.db.objects()?;
        loop {
            let before = doomed.len();
            parts.retain(|part| part.owner.is_some() && !has(&doomed, part.id));
            for part in &parts {
                let orphaned = part.owner.is_some_and(|owner| has(&doomed, owner));
                if orphaned && self.db.dependants(part.id)?.iter().all(|user| has(&doomed, user.id)) {
                    doomed.push(part.clone());
                }
            }
            if doomed.len() == before {
                break;
            }
        }
        self.db.delete_objects(&doomed.iter().map(|object| object.id).collect::<Vec<_>>())?;
        Ok(doomed.iter().map(Object::to_string).collect())
    }
}
