//! The corrections to iikae that make an old run give another result.

use crate::error::Result;
use crate::store::{Kind, Run};
use crate::workspace::Job;

/// Those that bear on a run, for a job that has just repeated it.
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
    Ok(found)
}
