//! Tells what reading some files came across, without a line for each of thousands.

use std::collections::BTreeMap;

use super::import::Imported;
use crate::formats::Bystander;
use crate::workspace::Job;

/// Further kinds of doubt are only counted.
const MOST_DOUBTS: usize = 20;

const FILES_NAMED: usize = 3;

/// Takes each file's path with what reading it came to.
pub fn remark_on<'a>(job: &Job<'_>, files: impl Iterator<Item = (&'a str, &'a Imported)>) {
    if job.replayed.is_some() {
        return;
    }
    // For each remedy, the first file that needs it with its finding, and how many others do.
    let mut doubts: Vec<(&str, String, usize)> = Vec::new();
    let mut unlisted = 0;
    for (path, Imported { report, sentences, .. }) in files {
        job.warn_all(report.warnings.iter().cloned());
        if *sentences == 0 {
            job.warn(format!("{path} has no sentences"));
        }
        for doubt in &report.doubts {
            if let Some((_, _, others)) = doubts.iter_mut().find(|(remedy, ..)| *remedy == doubt.remedy) {
                *others += 1;
            } else if doubts.len() < MOST_DOUBTS {
                doubts.push((&doubt.remedy, format!("{path}: {}", doubt.finding), 0));
            } else {
                unlisted += 1;
            }
        }
        tell_of_bystanders(job, path, &report.bystanders);
    }
    for (remedy, finding, others) in doubts {
        let likewise = if others > 0 { format!(", and likewise in {others} more file(s)") } else { String::new() };
        job.warn(format!("{finding}{likewise}; {remedy}"));
    }
    if unlisted > 0 {
        job.warn(format!("{unlisted} more signs of misread files are not shown"));
    }
}

/// Says which files of a folder or an archive were passed over.
pub fn tell_of_bystanders(job: &Job<'_>, place: &str, bystanders: &[(Bystander, String)]) {
    let mut by_kind: BTreeMap<Bystander, Vec<&str>> = BTreeMap::new();
    for (kind, name) in bystanders {
        by_kind.entry(*kind).or_default().push(name);
    }
    for (kind, mut names) in by_kind {
        names.sort_unstable();
        let more = if names.len() > FILES_NAMED { ", …" } else { "" };
        let message = format!(
            "{place}: skipped {} {kind}: {}{more}",
            names.len(),
            names[..names.len().min(FILES_NAMED)].join(", ")
        );
        if kind.may_hold_text() { job.warn(message) } else { job.notice(&message) }
    }
}
