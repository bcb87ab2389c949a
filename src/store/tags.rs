//! The names that users give to runs.

use super::{Db, RunId};
use crate::error::Result;

impl Db {
    pub fn tagged_run(&self, tag: &str) -> Result<Option<RunId>> {
        self.optional("SELECT run_id FROM _tag WHERE name = ?", [tag], |row| row.get(0))
    }

    /// Every tag with its run, in the order of the runs.
    pub fn tags(&self) -> Result<Vec<(String, RunId)>> {
        self.all("SELECT name, run_id FROM _tag ORDER BY run_id, name", [], |row| row.try_into())
    }

    pub fn save_tag(&self, tag: &str, run: RunId) -> Result<()> {
        self.execute("INSERT OR IGNORE INTO _tag VALUES (?, ?)", (tag, run)).map(drop)
    }

    pub fn delete_tag(&self, tag: &str) -> Result<()> {
        self.execute("DELETE FROM _tag WHERE name = ?", [tag]).map(drop)
    }

    /// The latest run that finished, and did more than give a tag.
    pub fn latest_run_to_tag(&self) -> Result<Option<RunId>> {
        let sql = "SELECT id FROM _run WHERE status = 'ok' AND command <> 'tag' ORDER BY id DESC LIMIT 1";
        self.optional(sql, [], |row| row.get(0))
    }
}
