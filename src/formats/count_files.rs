//! Count files, `w1 w2 w3<TAB>count`, as SRILM, Google's Web N-gram and Spark jobs write them. A case frame is
//! `<frame> noun case verb<TAB>count`.

use std::io::Write;
use std::path::Path;

use super::decode::{Input, Lines};
pub use super::words::count_word as word;
use crate::error::Result;
use crate::ngram::MARKERS;

/// Far beyond any corpus, and small enough to add up without overflow.
const MAX_COUNT: f64 = 1e15;

/// Begins the line of a case frame.
pub const FRAME_MARKER: &str = "<frame>";

/// Where Spark and Hadoop keep the output of tasks that have not finished, or have been repeated.
pub const UNFINISHED_FOLDER: &str = "_temporary";

/// Whether something in a folder of counts holds none that are wanted: indexes, notes, Hadoop's
/// markers and unfinished parts, Google's second copy of the unigrams, and its longer n-grams.
pub fn is_auxiliary(path: &Path) -> bool {
    if path.is_dir() {
        return path.ends_with(UNFINISHED_FOLDER);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let second_copy = name.starts_with("vocab_cs") && path.with_file_name(name.replace("_cs", "")).exists();
    second_copy
        || name.starts_with('_')
        || name.starts_with("readme")
        || name == "total"
        || name.ends_with(".idx")
        || ["4gms", "5gms", "6gms", "7gms"].contains(&&*folder)
}

/// Streams each line's words, still as one text, and its count. `found` may refuse a line with a
/// cause. Returns any warnings.
pub fn read(input: &Input, mut found: impl FnMut(&str, f64) -> Result<Result<(), String>>) -> Result<Vec<String>> {
    let mut lines = Lines::open(input)?;
    while let Some((number, line)) = lines.next()? {
        let line = line.trim_ascii();
        let entry = line.rsplit_once(['\t', ' ']).and_then(|(words, count)| Some((words, count.parse::<f64>().ok()?)));
        let outcome = match entry.filter(|(_, count)| (0.0..=MAX_COUNT).contains(count)) {
            Some((words, count)) => found(words, count)?,
            None if line.is_empty() => Ok(()),
            None => {
                Err("expected words, a tab and a count from 0 to 10^15; mend the line, or add --skip-bad-lines"
                    .to_owned())
            }
        };
        outcome.or_else(|cause| lines.reject(number, cause))?;
    }
    Ok(lines.take_warnings())
}

/// A word as it is written, with Google's upper-case markers.
pub fn spelled(word: &str) -> &str {
    MARKERS.iter().position(|&marker| marker == word).map_or(word, |id| ["<S>", "</S>", "<UNK>"][id])
}

/// Takes words that are [`spelled`].
pub fn write<'a>(out: &mut dyn Write, words: impl IntoIterator<Item = &'a str>, count: f64) -> Result<()> {
    let mut separator = "";
    for word in words {
        out.write_all(separator.as_bytes())?;
        out.write_all(word.as_bytes())?;
        separator = " ";
    }
    if count.fract() != 0.0 || count > MAX_COUNT {
        return Ok(writeln!(out, "\t{count}")?);
    }
    // Formatting a float would take most of the time.
    for piece in ["\t", itoa::Buffer::new().format(count as i64), "\n"] {
        out.write_all(piece.as_bytes())?;
    }
    Ok(())
}
