//! Creates the objects that operations make, and records what each is made from.

use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Fingerprint, Kind, Link, Object};
use crate::workspace::{Job, Operation, is_same_request, recipe, require_valid_name};

impl Job<'_> {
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
        self.finish(object, self.live_fingerprint(&self.db.object(object.id)?)?.unwrap_or(Digest::UNMADE))
    }
}
