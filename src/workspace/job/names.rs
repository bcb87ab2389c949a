//! Who may take a name that is in use. Nothing is replaced unless the user names it, and what may
//! be the only copy of imported data is not replaced even then.

use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Kind, Object, ObjectId};
use crate::workspace::{Job, Operation, is_same_request};

const IMPORTS: [&str; 3] = ["corpus add", "counts import", "lm import"];

fn in_use(message: String) -> Error {
    Error::new(ErrorKind::InUse, message)
}

impl Job<'_> {
    /// Checks that a command may give an object another recipe.
    pub(super) fn require_replaceable(&self, old: &Object, command: &str) -> Result<()> {
        if IMPORTS.contains(&&*old.recipe.command) && old.recipe.command != command {
            return Err(in_use(format!("{old} holds imported data; choose another name, or remove it first")));
        }
        match old.owner {
            Some(owner) if !self.within_part.get() => {
                Err(in_use(format!("{old} is a part of {}; choose another name", self.db.object(owner)?)))
            }
            _ => Ok(()),
        }
    }

    /// Checks that an import loses nothing: the files of any earlier one are among its own.
    pub(crate) fn require_nothing_lost(&self, kind: Kind, name: &str, command: &str, files: &[Digest]) -> Result<()> {
        let Some(old) = self.db.find_object(kind, name)? else { return Ok(()) };
        if !self.is_asked_for() || old.recipe.command != command {
            return Ok(());
        }
        let inputs = self.db.find_run(old.run)?.map(|run| run.inputs).unwrap_or_default();
        let given: std::collections::HashSet<String> = files.iter().map(Digest::to_string).collect();
        if inputs.iter().filter(|input| input.kind == "file").all(|file| given.contains(&file.fingerprint)) {
            return Ok(());
        }
        Err(in_use(format!(
            "{old} holds what run {} imported from other data; choose another name, or add --replace",
            old.run
        )))
    }

    /// Makes an object that goes when `owner` does, unless the same recipe has already made it.
    pub(crate) fn part<O: Operation>(&self, owner: &Object, operation: &O, kind: Kind, name: &str) -> Result<Object> {
        let (part, is_own) = self.ensure(Some(owner.id), operation, kind, name)?;
        if is_own {
            self.db.save_owner(part.id, owner.id)?;
        }
        Ok(part)
    }

    /// As [`Job::part`], for an owner that may not exist yet. Also returns whether the object is the
    /// owner's to keep: someone else's is used if it is just what is wanted, but never changed.
    pub(crate) fn ensure<O: Operation>(
        &self,
        owner: Option<ObjectId>,
        operation: &O,
        kind: Kind,
        name: &str,
    ) -> Result<(Object, bool)> {
        let mut is_made = false;
        let mut is_own = true;
        if let Some(old) = self.db.find_object(kind, name)? {
            is_made = is_same_request(&old.recipe, operation)? && old.is_made() && !self.is_due(old.id)?;
            is_own = self.replayed.is_some() || (owner.is_some() && old.owner == owner);
            if !is_made && !is_own {
                return Err(self.name_taken(&old)?);
            }
        }
        if !is_made {
            let outer = self.within_part.replace(true);
            let made = operation.make(self);
            self.within_part.set(outer);
            made?;
        }
        Ok((self.input(kind, name)?, is_own))
    }

    /// For an object that stands where a command would put something that the user did not name.
    pub(crate) fn name_taken(&self, old: &Object) -> Result<Error> {
        let holder = match old.owner {
            Some(owner) => format!("which is a part of {}", self.db.object(owner)?),
            None => format!("which run {} made", old.run),
        };
        Ok(in_use(format!("this would overwrite {old}, {holder}; choose another name, or remove that first")))
    }
}
