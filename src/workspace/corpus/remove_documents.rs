//! Removes documents from a corpus.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::CorpusChanged;
use super::recognise::place_in_project;
use super::text::require_text;
use super::writer::CorpusWriter;
use crate::digest::Digest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{FileId, Kind, StoredFile};
use crate::workspace::files::paths::{identity, names, unspelled};
use crate::workspace::{Job, Operation};

/// Removes documents from a corpus. What was made from the corpus becomes stale.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RemoveDocuments {
    /// The corpus.
    pub name: String,
    /// Paths of files or folders, or names from the `documents` view.
    pub documents: Vec<String>,
    /// Take only names from the view, and nothing as a path or a folder.
    #[serde(default)]
    pub exact: bool,
}

impl RemoveDocuments {
    /// Removes these documents.
    pub fn new(name: impl Into<String>, documents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        RemoveDocuments { name: name.into(), documents: documents.into_iter().map(Into::into).collect(), exact: false }
    }
}

impl Operation for RemoveDocuments {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "corpus remove";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let corpus = require_text(job, job.peek(Kind::Corpus, &self.name)?)?;
        let mut writer = CorpusWriter::new(job, &corpus);
        job.stage("Removing");
        let stored = job.db.files(corpus.id)?;
        let mut files = FileFinder::new(job, &stored, self.exact);
        for document in self.documents.iter() {
            if !remove(job, &mut files, document, &mut writer)? {
                let message = format!("{corpus} has no document {document}; the view `documents` lists them");
                return Err(Error::new(ErrorKind::NotFound, message));
            }
        }
        CorpusChanged::new(job, &self.name, writer.finish()?.0)
    }
}

/// Returns whether the corpus had such a document.
fn remove(job: &Job<'_>, files: &mut FileFinder<'_>, document: &str, writer: &mut CorpusWriter<'_>) -> Result<bool> {
    let whole_files = files.named(document);
    for file in &whole_files {
        writer.remove_file(file)?;
        files.removed.insert(file.id);
    }
    if !whole_files.is_empty() {
        return Ok(true);
    }
    if let Some((path, number)) = document.rsplit_once('#')
        && let (&[file], Ok(number)) = (&files.named(path)[..], number.parse())
        && let Some(part) = job.db.find_document(file.id, number)?
    {
        writer.remove_document(file.id, number, &part)?;
        // The corpus no longer has the whole file, so adding it again is a change.
        job.db.describe_file(file.id, Digest::NO_FILE, &file.analyzer)?;
        return Ok(true);
    }
    Ok(false)
}

/// Files with the names along their paths, sorted by those, so that the files of a folder stand together.
type Tree<'f> = Vec<(Vec<String>, &'f StoredFile)>;

/// Finds each of thousands of names without going through all the files.
struct FileFinder<'f> {
    /// In the order of their paths.
    files: &'f [StoredFile],
    is_exact: bool,
    project: PathBuf,
    as_stored: OnceCell<Tree<'f>>,
    /// Where they are if they have moved with the project.
    as_moved: OnceCell<Tree<'f>>,
    removed: HashSet<FileId>,
}

impl<'f> FileFinder<'f> {
    fn new(job: &Job<'_>, files: &'f [StoredFile], is_exact: bool) -> Self {
        let project = job.project_folder();
        FileFinder {
            files,
            is_exact,
            project,
            as_stored: OnceCell::new(),
            as_moved: OnceCell::new(),
            removed: HashSet::new(),
        }
    }

    /// The file of that name; or else those at or below that path, wherever the project was.
    fn named(&self, name: &str) -> Vec<&'f StoredFile> {
        let same = self.files.binary_search_by(|file| file.path.as_str().cmp(name)).ok().map(|at| &self.files[at]);
        let same = same.filter(|file| !self.removed.contains(&file.id));
        if same.is_some() || self.is_exact || name.is_empty() {
            return Vec::from_iter(same);
        }
        let wanted = names(&identity(&unspelled(Path::new(name))));
        let found = self.below(self.as_stored.get_or_init(|| self.tree(|file| Some(file.path.clone()))), &wanted);
        if !found.is_empty() {
            return found;
        }
        self.below(self.as_moved.get_or_init(|| self.tree(|file| place_in_project(&self.project, file))), &wanted)
    }

    fn tree(&self, path_of: impl Fn(&StoredFile) -> Option<String>) -> Tree<'f> {
        let place = |file| path_of(file).filter(|path| Path::new(path).has_root()).map(|path| (names(&path), file));
        let mut tree: Tree<'f> = self.files.iter().filter_map(place).collect();
        tree.sort_by(|a, b| a.0.cmp(&b.0));
        tree
    }

    fn below(&self, tree: &Tree<'f>, folder: &[String]) -> Vec<&'f StoredFile> {
        let first = tree.partition_point(|(path, _)| &path[..] < folder);
        let within = tree[first..].iter().take_while(|(path, _)| path.starts_with(folder));
        within.map(|&(_, file)| file).filter(|file| !self.removed.contains(&file.id)).collect()
    }
}
