//! The corrections to iikae that make an old run give another result.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::formats::count_files::UNFINISHED_FOLDER;
use crate::store::{Kind, Run, SentenceId};
use crate::workspace::counts::ImportCounts;
use crate::workspace::files::paths::names;
use crate::workspace::{Job, Operation};

/// The corrections that bear on a run, for a job that has just repeated it.
pub fn corrections(job: &Job<'_>, run: &Run) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for model in run.inputs.iter().chain(&run.outputs).filter(|thing| thing.kind == Kind::Lm.to_string()) {
        if run.format < 3
            && let Some(model) = job.db.find_object(Kind::Lm, &model.name)?
            && job.has_scaled_cutoffs(&model)?
        {
            found.push(format!(
                "iikae then multiplied the Kneser-Ney cut-offs of {model} by its largest corpus weight, \
                 which has been corrected"
            ));
        }
    }
    let is_unfinished = |name: &str| names(name).iter().any(|folder| folder == UNFINISHED_FOLDER);
    if run.format < 3 && run.command == ImportCounts::COMMAND && run.inputs.iter().any(|file| is_unfinished(&file.name))
    {
        found.push(format!(
            "iikae then also counted the unfinished parts in {UNFINISHED_FOLDER}, which has been corrected"
        ));
    }
    Ok(found)
}

/// The corrections that bear on the sentences that a run added.
pub fn corrections_to_analysis(job: &Job<'_>, run: &Run, added: &RangeInclusive<SentenceId>) -> Result<Vec<String>> {
    let mut found = Vec::new();
    if run.format <= 7 && job.db.any_sentence_has(added, "Ð")? {
        found.push("iikae then took the letter Ð for a space, which has been corrected".to_owned());
    }
    Ok(found)
}
