//! The models that were used last, since estimating one takes seconds.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;
use crate::workspace::Workspace;
use crate::workspace::lm::Scorer;

/// The page that scores a sentence needs two.
const KEPT: usize = 2;

/// The models that were used last, each with its name. The latest comes last.
#[derive(Default)]
pub struct Scorers(Mutex<Vec<(String, Arc<Scorer>)>>);

impl Scorers {
    /// The lock is held while a model loads, so that many requests do not load many.
    pub fn current(&self, workspace: &Workspace, name: &str) -> Result<Arc<Scorer>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = kept.iter().position(|(other, _)| other == name).map(|index| kept.remove(index).1);
        let scorer = match earlier {
            Some(scorer) if workspace.is_current(&scorer, name)? => scorer,
            outdated => {
                // Their memory is freed before more is taken.
                drop(outdated);
                if kept.len() == KEPT {
                    kept.remove(0);
                }
                Arc::new(workspace.scorer(name)?)
            }
        };
        kept.push((name.to_owned(), scorer.clone()));
        Ok(scorer)
    }
}
