//! Finds the dictionaries and lists that have been edited since they were stored, which no update would read.

use std::path::Path;

use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Kind, Object};
use crate::workspace::Job;
use crate::workspace::corpus::{edited_dictionary, files_cut_otherwise};
use crate::workspace::files::paths::unspelled;

/// The options that name a small file of which an object keeps the content.
const LIST_OPTIONS: [&str; 6] = ["words", "files", "token_list", "sentencepiece", "tokenizer", "reference"];

/// What has been edited of an object's own files, each with what to do about it.
pub fn edited_files(job: &Job<'_>, object: &Object) -> Result<Vec<String>> {
    let mut reasons = Vec::new();
    if object.kind == Kind::Corpus {
        let remedy = format!("run `iikae corpus add {}` with its files", object.name);
        let left = files_cut_otherwise(job, object)?.len();
        if let Some(path) = edited_dictionary(job, object)? {
            reasons.push(format!("its user dictionary {} has been edited; {remedy}", path.display()));
        } else if left > 0 {
            reasons.push(format!("{left} file(s) are cut without its present user dictionary; {remedy}"));
        }
    }
    let Some(option) = LIST_OPTIONS.into_iter().find(|option| !object.recipe.arguments[option].is_null()) else {
        return Ok(reasons);
    };
    // These record what was done to some files, and do not follow them.
    if matches!(object.kind, Kind::Alignment | Kind::Corrections) {
        return Ok(reasons);
    }
    let command = &object.recipe.command;
    let inputs = job.db.latest_run_with(command, &object.name, option)?.map(|run| run.inputs).unwrap_or_default();
    for file in inputs.iter().filter(|input| input.kind == "file") {
        let path = unspelled(Path::new(&file.name));
        if path.is_file() && Digest::of_file(&path).is_ok_and(|now| now.to_string() != file.fingerprint) {
            reasons.push(format!("{} has been edited; run `iikae {command} {}` with it again", file.name, object.name));
        }
    }
    Ok(reasons)
}
