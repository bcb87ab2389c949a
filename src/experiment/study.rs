//! The steps of an experiment. A step is done again only if one of its inputs has changed, which
//! is how an experiment both resumes and updates.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Kind, Link, Object};
use crate::workspace::{Checkpoints, Job, Operation, is_same_request};

/// What an experiment reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// The experiment.
    pub name: String,
    /// The SQL view that holds its results.
    pub view: &'static str,
    /// How many steps were taken over from an earlier run.
    pub steps_reused: u32,
    /// Its rows in that view.
    pub rows: Vec<Map<String, Value>>,
    /// Its rows in any further views, by name.
    pub other_views: BTreeMap<&'static str, Vec<Map<String, Value>>>,
}

/// What is stored of an experiment beside its steps. An unfinished one has neither.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StudyDetails {
    /// The views that present its rows, the main one first.
    pub views: Vec<String>,
    steps: u32,
}

impl StudyDetails {
    pub(super) fn new(views: &[&str], steps: u32) -> StudyDetails {
        StudyDetails { views: views.iter().map(|&view| view.into()).collect(), steps }
    }
}

pub struct Study<'a> {
    job: &'a Job<'a>,
    object: Object,
    inputs: RefCell<Vec<Object>>,
    steps: Cell<u32>,
    reused: Cell<u32>,
    digest: Cell<Digest>,
}

impl<'a> Study<'a> {
    /// Takes every input that the user named, so that a wrong name is found before any work.
    pub fn begin<O: Operation>(job: &'a Job<'a>, operation: &O, name: &str, inputs: &[&Object]) -> Result<Self> {
        // With no fingerprints to show for its inputs, the experiment is stale until it finishes.
        let unread: Vec<Object> =
            inputs.iter().map(|&input| Object { fingerprint: Digest::UNMADE, ..input.clone() }).collect();
        let earlier = job.db.find_object(Kind::Experiment, name)?;
        // Replacing a finished experiment is one transaction, so that an interruption cannot lose its results.
        let replaces_results = match &earlier {
            Some(old) => old.is_made() && !is_same_request(&old.recipe, operation)?,
            None => false,
        };
        let object = job.define(
            operation,
            Kind::Experiment,
            name,
            &unread.iter().map(|input| (input, Link::Read)).collect::<Vec<_>>(),
        )?;
        job.checkpoints.set(match earlier {
            None => Checkpoints::OfNew(object.id),
            Some(_) if replaces_results => Checkpoints::None,
            Some(_) => Checkpoints::Allowed,
        });
        let inputs = RefCell::new(inputs.iter().map(|&input| input.clone()).collect());
        Ok(Study { job, object, inputs, steps: Cell::new(0), reused: Cell::new(0), digest: Cell::new(Digest::EMPTY) })
    }

    /// The name of an object that the experiment makes.
    pub fn part_name(&self, part: &str) -> String {
        format!("{}.{part}", self.object.name)
    }

    /// Makes an object as a step of its own.
    pub fn part<O: Operation>(&self, operation: &O, kind: Kind, name: &str) -> Result<Object> {
        let part = self.job.part(&self.object, operation, kind, name)?;
        self.job.checkpoint()?;
        Ok(part)
    }

    /// Finds some result rows, or takes them over from an earlier run.
    pub fn step<Row: Serialize>(
        &self,
        name: &str,
        inputs: &[&Object],
        work: impl FnOnce() -> Result<Vec<Row>>,
    ) -> Result<()> {
        let db = &self.job.db;
        let position = self.steps.replace(self.steps.get() + 1);
        let rows = if let Some(rows) = db.finished_step(self.object.id, name, inputs)? {
            self.reused.set(self.reused.get() + 1);
            rows
        } else {
            self.job.stage(name);
            let rows = work()?.iter().map(serde_json::to_value).collect::<Result<Vec<_>, _>>()?;
            db.save_step(self.object.id, name, position, inputs, &rows)?;
            db.log_lines(&self.object.name, false)?;
            self.job.checkpoint()?;
            rows
        };
        self.digest.set(self.digest.get().with(Digest::of_json(&rows.into()).0));
        self.inputs.borrow_mut().extend(inputs.iter().map(|&input| input.clone()));
        Ok(())
    }

    /// Finds rows that follow from the steps so far. They are no part of the experiment's fingerprint,
    /// so the runs of releases that lacked them still replay.
    pub fn aside<Row: Serialize>(
        &self,
        name: &str,
        inputs: &[&Object],
        work: impl FnOnce() -> Result<Vec<Row>>,
    ) -> Result<()> {
        if self.job.db.finished_step(self.object.id, name, inputs)?.is_some() {
            return Ok(());
        }
        self.job.stage(name);
        let rows = work()?.iter().map(serde_json::to_value).collect::<Result<Vec<_>, _>>()?;
        self.job.db.save_step(self.object.id, name, self.steps.get(), inputs, &rows)
    }

    /// Takes the views that present the rows, the main one first.
    pub fn finish(self, views: &[&'static str]) -> Result<Findings> {
        let db = &self.job.db;
        let inputs = self.inputs.take();
        db.save_inputs(self.object.id, &inputs.iter().map(|input| (input, Link::Read)).collect::<Vec<_>>())?;
        db.save_details(self.object.id, &StudyDetails::new(views, self.steps.get()))?;
        self.job.finish(&self.object, self.digest.get())?;
        db.log_lines(&self.object.name, true)?;
        let rows_in = |view| db.findings(view, &self.object.name).map(|found| found.objects());
        let view = views[0];
        let rows = rows_in(views[0])?;
        let other_views = views[1..].iter().map(|&view| Ok((view, rows_in(view)?))).collect::<Result<_>>()?;
        Ok(Findings { name: self.object.name, view, steps_reused: self.reused.get(), rows, other_views })
    }
}

/// A value that only some steps need, worked out by the first that does.
pub struct Lazy<T>(std::cell::OnceCell<T>);

impl<T> Lazy<T> {
    pub fn new() -> Self {
        Lazy(std::cell::OnceCell::new())
    }

    pub fn get(&self, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        match self.0.get() {
            Some(value) => Ok(value),
            None => make().map(|value| self.0.get_or_init(|| value)),
        }
    }
}
