//! Tells whether the parts that a Spark or Hadoop job wrote are all of its output.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Written last, and only if every task succeeded.
const SUCCESS_MARKER: &str = "_SUCCESS";

/// The numbers of the parts among some files, by their folder.
pub struct Parts<'a>(BTreeMap<&'a Path, BTreeSet<u32>>);

impl<'a> Parts<'a> {
    pub fn among(files: impl IntoIterator<Item = &'a Path>) -> Parts<'a> {
        let mut folders: BTreeMap<&Path, BTreeSet<u32>> = BTreeMap::new();
        for file in files {
            if let Some((folder, number)) = file.parent().zip(part_number(file)) {
                folders.entry(folder).or_default().insert(number);
            }
        }
        Parts(folders)
    }

    /// The first folder whose job did not say that it succeeded.
    pub fn unfinished_folder(&self) -> Option<&'a Path> {
        self.0.keys().copied().find(|folder| !job_folder(folder).join(SUCCESS_MARKER).is_file())
    }

    /// Each folder that lacks a part below its highest, with the number of the first such part.
    pub fn gaps(&self) -> Vec<(&'a Path, u32)> {
        let mut gaps = Vec::new();
        // A task writes a part only into those of a column's folders for which it has rows.
        for (&folder, numbers) in self.0.iter().filter(|(folder, _)| job_folder(folder) == **folder) {
            if let Some((missing, _)) = (0..).zip(numbers).find(|&(expected, &number)| expected != number) {
                gaps.push((folder, missing));
            }
        }
        gaps
    }
}

/// The 12 of `part-00012`, `part-r-00012.gz` or `part-00012-c000.txt`.
fn part_number(file: &Path) -> Option<u32> {
    let name = file.file_name()?.to_str()?.strip_prefix("part-")?;
    let name = name.strip_prefix("r-").or(name.strip_prefix("m-")).unwrap_or(name);
    let digits = name.split(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse().ok().filter(|_| digits.len() >= 5)
}

/// Output that is divided by columns lies in folders such as `n=3`, below the marker.
fn job_folder(folder: &Path) -> &Path {
    let is_of_column = |folder: &Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'='));
    let is_marked = |folder: &Path| folder.join(SUCCESS_MARKER).is_file();
    folder.ancestors().find(|folder| is_marked(folder) || !is_of_column(folder)).unwrap_or(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_known_by_their_names() {
        let names = ["part-00012", "part-r-00003.gz", "part-00007-5f-c000.txt.gz", "part-1.txt", "vocab.gz"];
        assert_eq!(names.map(|name| part_number(name.as_ref())), [Some(12), Some(3), Some(7), None, None]);
    }
}
