//! The steps that give a corpus of text its present files. They come from what it holds, not from how it got there.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::moves::Moves;
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::store::{Object, Run, StoredFile};
use crate::workspace::corpus::{AddCorpus, TextDetails, dictionary_path};
use crate::workspace::files::paths::spelled;
use crate::workspace::{Job, Operation};

struct File {
    path: PathBuf,
    reading: ReadOptions,
}

/// One request for each way in which files were read. Whatever those cannot bring back is given as a warning.
pub fn requests_for(job: &Job<'_>, corpus: &Object, moves: &Moves) -> Result<Vec<AddCorpus>> {
    let runs = job.db.finished_runs(AddCorpus::COMMAND, Some(&corpus.name))?;
    let runs: Vec<Run> = runs.into_iter().filter(|run| run.id >= corpus.run).collect();
    let files = files_of(job, corpus, &runs, moves)?;
    let folders = whole_folders(&runs, &files, moves)?;
    let user_dict = dictionary_path(job, corpus)?.map(|path| PathBuf::from(spelled(&path)));
    if user_dict.is_none() && job.db.details::<TextDetails>(corpus.id)?.user_dictionary.is_some() {
        job.warn(format!("the user dictionary of {corpus} is no longer a file; add a key user-dict to its steps"));
    }
    let mut requests: Vec<AddCorpus> = Vec::new();
    for File { path, reading } in files {
        let path = PathBuf::from(spelled(folders.iter().find(|folder| path.starts_with(folder)).unwrap_or(&path)));
        match requests.iter_mut().find(|request| request.read == reading) {
            Some(request) if request.paths.last() == Some(&path) => {}
            Some(request) => request.paths.push(path),
            None => {
                let mut request = AddCorpus::new(&corpus.name, [path]);
                request.read = reading;
                request.user_dict.clone_from(&user_dict);
                requests.push(request);
            }
        }
    }
    Ok(requests)
}

/// In the order of their paths.
fn files_of(job: &Job<'_>, corpus: &Object, runs: &[Run], moves: &Moves) -> Result<Vec<File>> {
    let mut files = Vec::new();
    let mut never_files = Vec::new();
    let mut changed = Vec::new();
    let mut partly_removed = Vec::new();
    for stored in job.db.files(corpus.id)? {
        let Some(reading) = reading_of(&stored, runs) else {
            never_files.push(stored.path);
            continue;
        };
        let path = moves.present(Path::new(&stored.path));
        let content = Digest::of_file(&path).ok();
        if stored.digest == Digest::NO_FILE {
            partly_removed.push(spelled(&path));
        } else if content.is_none() || stored.origin.is_some_and(|origin| Some(origin.content) != content) {
            changed.push(spelled(&path));
        }
        files.push(File { path, reading });
    }
    let write_out =
        format!("write it out with `iikae corpus export {} --as text`, and add a step for that", corpus.name);
    for (paths, trouble) in [
        (never_files, format!("came from a pipe or a program, so no step can add them; {write_out}")),
        (changed, "have changed or gone since they were added, so a build will give other results".to_owned()),
        (partly_removed, "have had documents removed, which a build will bring back; edit the files".to_owned()),
    ] {
        if let Some(first) = paths.first() {
            job.warn(format!("{} text(s) of {corpus}, such as {first}, {trouble}", paths.len()));
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}

/// `None` for text that was never a file.
fn reading_of(file: &StoredFile, runs: &[Run]) -> Option<ReadOptions> {
    if let Some(origin) = &file.origin {
        return origin.on_disk.then(|| origin.reading.clone());
    }
    let has_read_it = |run: &&Run| run.outputs.iter().any(|output| output.name == file.path);
    let run = runs.iter().rfind(has_read_it).filter(|_| Path::new(&file.path).is_absolute())?;
    ReadOptions::deserialize(&run.arguments).ok()
}

/// The folders that were added as such, and that can still stand for their files: those were all read in one way,
/// and none that is still there has been removed from the corpus. A folder comes before those within it.
fn whole_folders(runs: &[Run], files: &[File], moves: &Moves) -> Result<BTreeSet<PathBuf>> {
    let mut folders = BTreeSet::new();
    for run in runs {
        let paths = AddCorpus::deserialize(&run.arguments)?.paths;
        folders.extend(paths.iter().map(|path| moves.present(path)).filter(|path| path.is_dir()));
    }
    let kept: HashSet<&Path> = files.iter().map(|file| &*file.path).collect();
    let once_read = runs.iter().flat_map(|run| &run.outputs).map(|output| moves.present(Path::new(&output.name)));
    let removed: Vec<PathBuf> = once_read.filter(|path| !kept.contains(&**path) && path.exists()).collect();
    folders.retain(|folder| {
        let mut readings = files.iter().filter(|file| file.path.starts_with(folder)).map(|file| &file.reading);
        let first = readings.next();
        readings.all(|reading| Some(reading) == first) && !removed.iter().any(|path| path.starts_with(folder))
    });
    Ok(folders)
}
