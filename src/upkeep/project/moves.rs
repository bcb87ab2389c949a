//! Finds a project's files after its folder has been moved or copied. Recipes keep the paths of their own time.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::workspace::Job;
use crate::workspace::files::paths::{followed, names, resolved, unspelled};

/// Each folder that files were read from, as its names, with the folder where they are now.
pub struct Moves(BTreeSet<(Vec<String>, PathBuf)>);

impl Moves {
    /// A corpus keeps both the full path of each file and the way to it from the database, which tell of any move.
    pub fn of(job: &Job<'_>) -> Result<Moves> {
        let project = job.project_folder();
        let mut moves = BTreeSet::new();
        for corpus in job.db.corpora()? {
            for file in job.db.files(corpus.id())? {
                let Some(way) = file.origin.and_then(|origin| origin.relative) else { continue };
                let upward = way.split('/').take_while(|name| *name == "..").count();
                let mut then = names(&file.path);
                then.truncate(then.len().saturating_sub(way.split('/').count() - upward));
                let now = followed(&project, &"../".repeat(upward));
                moves.extend(now.map(|now| (then, now)));
            }
        }
        Ok(Moves(moves))
    }

    /// Where a logged path leads now. A copy of a project has its own files, even while the original's exist.
    pub fn present(&self, logged: &Path) -> PathBuf {
        let path = names(&logged.to_string_lossy());
        // In reverse, a folder comes before those that hold it.
        let places = self.0.iter().rev().filter_map(|(then, now)| {
            Some(unspelled(&now.join(path.strip_prefix(&then[..])?.join("/")))).filter(|place| place.exists())
        });
        resolved(&places.into_iter().next().unwrap_or_else(|| unspelled(logged)))
    }
}
