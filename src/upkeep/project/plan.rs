//! Decides which steps of a project are due, and finds what the database has beyond them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::file::Project;
use super::ownership::Ownership;
use super::same_work::{
    batches_of, file_name, files_of_terms, has_read_its_files, has_same_files, has_same_options, has_terms_of,
};
use super::step::{Stage, Step};
use crate::error::{Error, Result};
use crate::store::{FileId, Kind, Link, Object, ObjectId, Recipe, RunStatus};
use crate::upkeep::recipes;
use crate::workspace::corpus::{AddCorpus, FileStatus, TextDetails};
use crate::workspace::counts::ImportCounts;
use crate::workspace::terms::AddTerms;
use crate::workspace::{Job, Operation, recipe};

pub const NEW: &str = "it is new";
const OPTIONS_CHANGED: &str = "its options have changed";
const FILES_CHANGED: &str = "its files have changed";

/// A step to take.
pub struct Due<'p> {
    pub step: &'p Step,
    /// The step's own, but for flags that say how to treat what is already there.
    pub recipe: Recipe,
    pub reason: String,
}

/// A step that changes a table of counts, with the reason for taking it.
type DueBatch<'p> = (&'p Step, &'static str);

/// Covers all steps but those of [`Stage::Using`], which depend on how the others come out.
pub struct Plan<'p> {
    pub due: Vec<Due<'p>>,
    /// The objects that exist and will change.
    pub changing: BTreeSet<ObjectId>,
    /// What the database has and the file does not, each with the way to remove it.
    pub not_in_file: Vec<String>,
}

struct Planner<'j, 'p> {
    job: &'j Job<'j>,
    project: &'p Project,
    ownership: Ownership,
    plan: Plan<'p>,
    /// The objects that will be made again, which is more than being given more text.
    redefined: BTreeSet<ObjectId>,
}

pub fn plan<'p>(job: &Job<'_>, project: &'p Project) -> Result<Plan<'p>> {
    let plan = Plan { due: Vec::new(), changing: BTreeSet::new(), not_in_file: Vec::new() };
    let mut planner = Planner { job, project, ownership: Ownership::of(job)?, plan, redefined: BTreeSet::new() };
    planner.plan_text()?;
    for step in project.steps.iter().filter(|step| step.stage() == Stage::Making) {
        planner.plan_making(step).map_err(|error| project.within(step, error))?;
    }
    planner.require_imports_for_batches()?;
    planner.list_other_objects()?;
    Ok(planner.plan)
}

impl<'p> Planner<'_, 'p> {
    fn plan_text(&mut self) -> Result<()> {
        let project = self.project;
        let mut readers: HashMap<(&str, String), u64> = HashMap::new();
        let mut claimed: HashSet<FileId> = HashSet::new();
        let mut corpora: Vec<Object> = Vec::new();
        for step in project.steps.iter().filter(|step| step.stage() == Stage::Text) {
            // The file says how to read, whatever the corpus remembers.
            let mut request: AddCorpus = step.request()?;
            request.detect = true;
            let files = request.pending_files(self.job).map_err(|error| project.within(step, error))?;
            for file in &files {
                if let Some(line) = readers.insert((step.name(), file.path.clone()), step.line) {
                    let cause = format!("the step at line {line} adds {} too; leave it to one of them", file.path);
                    return Err(project.mistake(step.line, Some("paths"), cause));
                }
            }
            claimed.extend(files.iter().filter_map(|file| file.stored));
            let corpus = self.job.db.find_object(Kind::Corpus, step.name())?;
            let differing: Vec<_> = files.iter().filter(|file| file.status != FileStatus::Unchanged).collect();
            let reason = match (&corpus, &differing[..]) {
                (None, _) => Some(NEW.to_owned()),
                (_, []) => None,
                (_, [first, others @ ..]) => {
                    let path = project.shortened(Path::new(&first.path));
                    let status = serde_json::json!(first.status);
                    let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
                    Some(format!("{} is {}{more}", path.display(), status.as_str().unwrap_or_default()))
                }
            };
            if let Some(reason) = reason {
                self.plan.due.push(Due { step, recipe: recipe(&request)?, reason });
            }
            let Some(corpus) = corpus else { continue };
            if differing.iter().any(|file| file.status != FileStatus::Moved) {
                self.plan.changing.insert(corpus.id);
            }
            if corpora.iter().all(|known| known.id != corpus.id) {
                corpora.push(corpus);
            }
        }
        corpora.iter().try_for_each(|corpus| self.list_other_text(corpus, &claimed))
    }

    fn list_other_text(&mut self, corpus: &Object, claimed: &HashSet<FileId>) -> Result<()> {
        let name = &corpus.name;
        let mut others = self.job.db.files(corpus.id)?;
        others.retain(|file| !claimed.contains(&file.id));
        if let Some(first) = others.first() {
            self.plan.not_in_file.push(format!(
                "{} file(s) of {corpus}, such as {} (`iikae corpus remove {name} --document PATH`)",
                others.len(),
                first.path
            ));
        }
        let mut steps = self.project.steps.iter().filter(|step| step.is::<AddCorpus>() && step.name() == name);
        if self.job.db.details::<TextDetails>(corpus.id)?.user_dictionary.is_some()
            && steps.all(|step| step.recipe.arguments["user_dict"].is_null())
        {
            self.plan.not_in_file.push(format!("the user dictionary of {corpus} (`iikae corpus remove {name}`)"));
        }
        Ok(())
    }

    fn plan_making(&mut self, step: &'p Step) -> Result<()> {
        let wanted = step.objects()?;
        let mut objects = Vec::new();
        for (kind, name) in &wanted {
            objects.extend(self.job.db.find_object(*kind, name)?);
        }
        let mut due = Due { step, recipe: step.recipe.clone(), reason: String::new() };
        let reason = match objects.first() {
            Some(list) if step.is::<AddTerms>() => self.change_to_terms(list, &mut due)?,
            Some(_) if objects.len() == wanted.len() => self.change_to(&objects, step)?,
            _ => Some(NEW.to_owned()),
        };
        let (reason, batches) = match objects.first().filter(|_| step.is::<ImportCounts>()) {
            Some(table) => self.plan_batches(table, reason, &mut due)?,
            None => (reason, self.batch_steps(step).map(|batch| (batch, NEW)).collect()),
        };
        if let Some(reason) = reason {
            // An import may be the only copy of its data, so only a newer version of the same file replaces it unasked.
            if recipes::is_import(&step.recipe) && !step.is::<ImportCounts>() && reason == FILES_CHANGED {
                due.recipe.arguments["replace"] = true.into();
            }
            self.plan.due.push(Due { reason, ..due });
            for object in &objects {
                self.redefined.extend(self.ownership.members(object.id).map(|member| member.id));
            }
            self.plan.changing.extend(&self.redefined);
        }
        for (batch, reason) in batches {
            self.plan.changing.extend(objects.iter().map(|table| table.id));
            self.plan.due.push(Due { step: batch, recipe: batch.recipe.clone(), reason: reason.to_owned() });
        }
        Ok(())
    }

    /// Why the objects of a step must be made again, if they must.
    fn change_to(&self, objects: &[Object], step: &Step) -> Result<Option<String>> {
        for object in objects {
            if !has_same_options(step, &object.recipe)? {
                return Ok(Some(OPTIONS_CHANGED.to_owned()));
            }
            if self.job.db.find_run(object.run)?.is_some_and(|run| run.status != RunStatus::Ok) {
                return Ok(Some(format!("run {} did not finish it", object.run)));
            }
            if let Some(teacher) = self.redefined_teacher(object)? {
                return Ok(Some(format!("it has learned from {teacher}, whose step has changed")));
            }
        }
        Ok((!has_read_its_files(self.job, step)?).then(|| FILES_CHANGED.to_owned()))
    }

    /// `update` keeps a trained model fixed while its text grows. A change to the step of what it learned from is
    /// another matter, since the file then asks for another model.
    fn redefined_teacher(&self, whole: &Object) -> Result<Option<Object>> {
        let db = &self.job.db;
        let mut pending = Vec::new();
        for member in self.ownership.members(whole.id) {
            for input in db.inputs(member.id)?.into_iter().filter(|input| input.link == Link::Learned) {
                let is_behind = input.changed || db.is_outdated(input.object.id)?;
                pending.push((input.object, is_behind));
            }
        }
        let mut visited = BTreeSet::new();
        while let Some((ancestor, is_behind)) = pending.pop() {
            if !visited.insert((ancestor.id, is_behind)) {
                continue;
            }
            if self.redefined.contains(&ancestor.id) || (is_behind && self.was_redefined_after(&ancestor, whole)?) {
                return Ok(Some(ancestor));
            }
            pending.extend(db.inputs(ancestor.id)?.into_iter().map(|input| (input.object, is_behind)));
        }
        Ok(None)
    }

    /// As by an earlier build that stopped halfway.
    fn was_redefined_after(&self, ancestor: &Object, learner: &Object) -> Result<bool> {
        let command = &self.ownership.whole(ancestor.id).recipe.command;
        let run = self.job.db.find_run(ancestor.run)?;
        Ok(ancestor.run > learner.run && run.is_some_and(|run| run.command == *command))
    }

    fn change_to_terms(&mut self, list: &Object, due: &mut Due<'_>) -> Result<Option<String>> {
        let AddTerms { files, replace, .. } = due.step.request()?;
        let names: Vec<String> = files.iter().map(|path| file_name(&path.to_string_lossy())).collect();
        let other = files_of_terms(self.job, list)?.into_iter().find(|name| !names.contains(name));
        match other {
            Some(_) if replace => return Ok(Some(FILES_CHANGED.to_owned())),
            Some(name) => {
                self.plan.not_in_file.push(format!("the terms of {name} in {list} (add replace = true to its step)"))
            }
            // In a copy of the project, the files' old terms would otherwise stay beside the new.
            None => due.recipe.arguments["replace"] = true.into(),
        }
        Ok((!has_terms_of(self.job, list, &files)?).then(|| FILES_CHANGED.to_owned()))
    }

    fn batch_steps(&self, import: &'p Step) -> impl Iterator<Item = &'p Step> + use<'p> {
        let is_batch = move |step: &&Step| step.stage() == Stage::Batch && step.name() == import.name();
        self.project.steps.iter().filter(is_batch).filter(move |_| import.is::<ImportCounts>())
    }

    /// Takes the reason to import a table again, if there is one, and returns it with the batches that are due.
    /// A batch that has changed cannot be taken out again, so the table is then made from the beginning.
    fn plan_batches(
        &mut self,
        table: &Object,
        mut reason: Option<String>,
        import: &mut Due<'p>,
    ) -> Result<(Option<String>, Vec<DueBatch<'p>>)> {
        let mut logged = batches_of(self.job, table)?;
        let mut new = Vec::new();
        for step in self.batch_steps(import.step) {
            let same: Vec<bool> =
                logged.iter().map(|run| has_same_options(step, &run.recipe())).collect::<Result<_>>()?;
            match same.iter().position(|&is_same| is_same).map(|index| logged.remove(index)) {
                Some(run) if has_same_files(step, &run)? => {}
                Some(_) => reason = reason.or_else(|| Some(FILES_CHANGED.to_owned())),
                None => new.push((step, NEW)),
            }
        }
        if let Some(run) = logged.first() {
            let batch = format!("the batch that run {} gave {table}", run.id);
            if reason.is_none() {
                self.plan.not_in_file.push(format!("{batch} (`iikae counts remove {}`)", table.name));
            } else if import.recipe.arguments["replace"] != true {
                return Err(Error::input(format!(
                    "importing again would lose {batch}; add a step for it, or replace = true"
                )));
            }
        }
        if reason.is_none() {
            return Ok((None, new));
        }
        if reason.as_deref() != Some(OPTIONS_CHANGED) {
            import.recipe.arguments["replace"] = true.into();
        }
        Ok((reason, self.batch_steps(import.step).map(|step| (step, "its table is imported again")).collect()))
    }

    fn require_imports_for_batches(&self) -> Result<()> {
        let steps = &self.project.steps;
        for batch in steps.iter().filter(|step| step.stage() == Stage::Batch) {
            if !steps.iter().any(|step| step.is::<ImportCounts>() && step.name() == batch.name()) {
                let cause = format!("no step `{}` makes the table {}; add one", ImportCounts::COMMAND, batch.name());
                return Err(self.project.mistake(batch.line, Some("name"), cause));
            }
        }
        Ok(())
    }

    fn list_other_objects(&mut self) -> Result<()> {
        let mut in_file = HashSet::new();
        for step in &self.project.steps {
            in_file.extend(step.objects()?);
        }
        for object in self.ownership.wholes_in_order(self.job)? {
            if !in_file.contains(&(object.kind, object.name.clone())) {
                self.plan.not_in_file.push(format!("{object} (`iikae {} remove {}`)", object.kind, object.name));
            }
        }
        Ok(())
    }
}
