//! Gives runs names.

use serde::{Deserialize, Serialize};

use super::job::past::find_run;
use super::{Job, Operation, require, require_valid_name};
use crate::error::{Error, ErrorKind, Result};
use crate::store::RunId;

/// Give a run a name, which then stands for its number, as in `best@2026-11`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TagRun {
    /// The tag
    pub name: String,
    /// The run's number in the log [default: the latest]
    #[arg(long, value_name = "N")]
    pub run: Option<i64>,
    /// Take the tag away instead
    #[arg(long, conflicts_with = "run")]
    pub remove: bool,
}

impl TagRun {
    /// Tags the latest run that finished.
    pub fn new(name: impl Into<String>) -> Self {
        TagRun { name: name.into(), run: None, remove: false }
    }
}

/// What [`TagRun`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunTagged {
    /// The tag.
    pub tag: String,
    /// The run that it stands for, or stood for.
    pub tagged_run: RunId,
    /// Whether it was taken away.
    pub is_removed: bool,
}

impl Operation for TagRun {
    type Output = RunTagged;
    const COMMAND: &'static str = "tag";

    fn perform(&self, job: &Job<'_>) -> Result<RunTagged> {
        let tag = self.name.clone();
        let earlier = job.db.tagged_run(&tag)?;
        if self.remove {
            let missing = || Error::new(ErrorKind::NotFound, format!("no run has the tag \"{tag}\"; see `iikae log`"));
            let tagged_run = earlier.ok_or_else(missing)?;
            job.db.delete_tag(&tag)?;
            return Ok(RunTagged { tag, tagged_run, is_removed: true });
        }
        require_valid_name(&tag)?;
        require(!tag.contains('@'), "a tag cannot have an @ in it, since that is what comes before a tag")?;
        require(tag.parse::<i64>().is_err(), "a tag cannot be a number; write `iikae tag NAME --run NUMBER`")?;
        let tagged_run = match self.run {
            Some(number) => find_run(job, RunId(number))?.id,
            None => job.db.latest_run_to_tag()?.ok_or_else(|| Error::input("there is no run to tag yet"))?,
        };
        if let Some(other) = earlier.filter(|&other| other != tagged_run) {
            let message = format!("run {other} has the tag {tag}; choose another, or run `iikae tag {tag} --remove`");
            return Err(Error::new(ErrorKind::InUse, message));
        }
        job.db.save_tag(&tag, tagged_run)?;
        job.amend_request(&TagRun { run: Some(tagged_run.0), ..self.clone() })?;
        Ok(RunTagged { tag, tagged_run, is_removed: false })
    }
}
