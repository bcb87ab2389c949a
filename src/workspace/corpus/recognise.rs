//! Finds which stored file each given file is, after renames and moves.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::digest::Digest;
use crate::error::Result;
use crate::store::{FileOrigin, StoredFile};
use crate::workspace::Source;
use crate::workspace::files::paths::{exists, followed, names, relative, spelled, unspelled};

/// A file that was given.
pub struct Seen<'a> {
    pub source: &'a Source,
    /// The digest of the file's bytes.
    pub content: Digest,
    /// Its path from the database's folder, if it is on disk.
    pub relative: Option<String>,
    /// What the corpus knows it as.
    pub stored: Option<&'a StoredFile>,
}

impl<'a> Seen<'a> {
    pub fn all(sources: &'a [Source], project: &Path) -> Result<Vec<Self>> {
        let see = |source: &'a Source| {
            let relative = relative(project, &unspelled(Path::new(&source.identity))).filter(|_| source.is_on_disk());
            Ok(Seen { source, content: Digest::of_file(&source.input.path)?, relative, stored: None })
        };
        sources.iter().map(see).collect()
    }

    pub fn has_moved(&self) -> bool {
        self.stored.is_some_and(|stored| stored.path != self.source.identity)
    }
}

/// A stored file that was on disk, and is not among those given so far.
#[derive(Clone, Copy)]
struct Unclaimed<'a> {
    file: &'a StoredFile,
    origin: &'a FileOrigin,
}

/// A stored file that is no longer in its folder.
pub struct Missing<'a> {
    pub file: &'a StoredFile,
    /// With the place where it would now be.
    pub origin: FileOrigin,
}

/// Every path that begins one way now begins another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FolderMove {
    from: Vec<String>,
    to: Vec<String>,
    /// Whether the old folder may still be there.
    is_copy: bool,
}

pub struct Recogniser<'a> {
    project: &'a Path,
    unclaimed: Vec<Option<Unclaimed<'a>>>,
    moves: BTreeSet<FolderMove>,
}

impl<'a> Recogniser<'a> {
    /// Fills in what each file is known as, going from the surest sign to the least sure.
    pub fn recognise(project: &'a Path, stored: &'a [StoredFile], seen: &mut [Seen<'a>]) -> Self {
        let mut by_path: HashMap<&str, &StoredFile> = stored.iter().map(|file| (&*file.path, file)).collect();
        for file in &mut *seen {
            file.stored = by_path.remove(&*file.source.identity);
        }
        let on_disk = |file: &'a StoredFile| {
            let origin = file.origin.as_ref().filter(|origin| origin.on_disk)?;
            by_path.contains_key(&*file.path).then_some(Some(Unclaimed { file, origin }))
        };
        let mut recogniser =
            Recogniser { project, unclaimed: stored.iter().filter_map(on_disk).collect(), moves: BTreeSet::new() };
        recogniser.claim(seen, |_, old| old.origin.relative.clone(), |new| new.relative.clone());
        recogniser.claim_copied_project(seen);
        let named = |content: Digest, path: &str| Some((content, names(path).pop()));
        recogniser.claim(
            seen,
            |this, old| named(old.origin.content, &old.file.path).filter(|_| this.is_gone(old)),
            |new| named(new.content, &new.source.identity),
        );
        recogniser.learn_moves(seen);
        recogniser.claim(seen, Recogniser::moved_path, |new| Some(names(&new.source.identity)));
        recogniser.claim(seen, |this, old| this.is_gone(old).then_some(old.origin.content), |new| Some(new.content));
        recogniser
    }

    /// Pairs given files with stored ones that have the same key.
    fn claim<K: Eq + std::hash::Hash>(
        &mut self,
        seen: &mut [Seen<'a>],
        stored_key: impl Fn(&Self, Unclaimed<'a>) -> Option<K>,
        given_key: impl Fn(&Seen<'a>) -> Option<K>,
    ) {
        let mut unknown = seen.iter_mut().filter(|file| file.stored.is_none() && file.relative.is_some()).peekable();
        if unknown.peek().is_none() {
            return;
        }
        let mut candidates: HashMap<K, Vec<usize>> = HashMap::new();
        for (index, old) in self.unclaimed.iter().enumerate().rev() {
            if let Some(key) = old.and_then(|old| stored_key(self, old)) {
                candidates.entry(key).or_default().push(index);
            }
        }
        for file in unknown {
            if let Some(index) = given_key(file).and_then(|key| candidates.get_mut(&key)?.pop()) {
                file.stored = self.unclaimed[index].take().map(|old| old.file);
            }
        }
    }

    /// Format 2 kept only full paths. A file elsewhere with the same bytes, whose path ends in this
    /// one's path within the project, shows where the project was.
    fn claim_copied_project(&mut self, seen: &mut [Seen<'a>]) {
        let project = names(&spelled(self.project));
        let mut by_content: HashMap<Digest, Vec<Vec<String>>> = HashMap::new();
        for old in self.unclaimed.iter().flatten().filter(|old| old.origin.relative.is_none()) {
            let path = names(&old.file.path);
            if !path.starts_with(&project) {
                by_content.entry(old.origin.content).or_default().push(path);
            }
        }
        for file in seen.iter().filter(|file| file.stored.is_none()) {
            let (Some(relative), Some(twins)) = (&file.relative, by_content.get(&file.content)) else { continue };
            let inner = names(relative.trim_start_matches("../"));
            let path = names(&file.source.identity);
            if let Some(from) = twins.iter().find_map(|twin| twin.strip_suffix(&inner[..])) {
                let to = path[..path.len().saturating_sub(inner.len())].to_vec();
                self.moves.insert(FolderMove { from: from.to_vec(), to, is_copy: true });
            }
        }
        self.claim(seen, Recogniser::moved_path, |new| Some(names(&new.source.identity)));
    }

    /// Files that kept their names show where their folders went.
    fn learn_moves(&mut self, seen: &[Seen<'a>]) {
        for file in seen.iter().filter(|file| file.has_moved()) {
            let Some(stored) = file.stored else { continue };
            let mut from = names(&stored.path);
            let mut to = names(&file.source.identity);
            let shared = from.iter().rev().zip(to.iter().rev()).take_while(|(a, b)| a == b).count();
            from.truncate(from.len() - shared);
            to.truncate(to.len() - shared);
            if shared > 0 {
                self.moves.insert(FolderMove { from, to, is_copy: false });
            }
        }
    }

    /// Where a stored file would be if it went with its folder.
    fn moved_path(&self, old: Unclaimed<'a>) -> Option<Vec<String>> {
        let path = names(&old.file.path);
        let folder_is_gone = || !unspelled(Path::new(&old.file.path)).parent().is_some_and(Path::is_dir);
        let applies = |shift: &&FolderMove| path.starts_with(&shift.from) && (shift.is_copy || folder_is_gone());
        let shift = self.moves.iter().filter(applies).max_by_key(|shift| shift.from.len())?;
        Some([&shift.to[..], &path[shift.from.len()..]].concat())
    }

    fn is_gone(&self, old: Unclaimed<'a>) -> bool {
        // In a copy of the project, it is the copy's file that counts.
        match place_in_project(self.project, old.file) {
            Some(place) if Path::new(&place).parent().is_some_and(Path::is_dir) => !exists(&place),
            _ => !exists(&old.file.path),
        }
    }

    /// The stored files that belong in one of the folders, but are no longer there.
    pub fn missing_from(&mut self, folders: &[PathBuf]) -> Vec<Missing<'a>> {
        let folders: Vec<(Vec<String>, &PathBuf)> =
            folders.iter().map(|folder| (names(&spelled(folder)), folder)).collect();
        let empty_place = |path: Vec<String>| {
            folders.iter().find_map(|(names, folder)| {
                let place = folder.join(path.strip_prefix(&names[..])?.join("/"));
                (!exists(&spelled(&place))).then_some(place)
            })
        };
        let mut missing = Vec::new();
        for index in 0..self.unclaimed.len() {
            let Some(old) = self.unclaimed[index] else { continue };
            let in_project = place_in_project(self.project, old.file).map(|place| names(&place));
            let paths = [Some(names(&old.file.path)), in_project, self.moved_path(old)];
            if let Some(place) = paths.into_iter().flatten().find_map(empty_place) {
                let origin = FileOrigin { relative: relative(self.project, &place), ..old.origin.clone() };
                missing.push(Missing { file: old.file, origin });
                self.unclaimed[index] = None;
            }
        }
        missing
    }

    /// The other stored files that are no longer on disk.
    pub fn gone(&self) -> Vec<&'a StoredFile> {
        self.unclaimed.iter().flatten().filter(|old| self.is_gone(**old)).map(|old| old.file).collect()
    }
}

/// Where a stored file is if it has moved with the database.
pub fn place_in_project(project: &Path, file: &StoredFile) -> Option<String> {
    followed(project, file.origin.as_ref()?.relative.as_ref()?).map(|place| spelled(&place))
}
