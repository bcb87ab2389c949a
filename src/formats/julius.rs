//! Julius's pronunciation dictionary: `word [output] phones`.

use std::io::Write;

use crate::error::Result;
use crate::japanese::{FILLER_SUFFIX, phones};

/// Takes each word with its pronunciations in katakana, and returns the words that have none.
pub fn write_dictionary<'a>(
    words: impl Iterator<Item = (&'a str, Vec<String>)>,
    out: &mut dyn Write,
) -> Result<Vec<&'a str>> {
    writeln!(out, "<s> [] silB\n</s> [] silE")?;
    let mut silent = Vec::new();
    for (word, pronunciations) in words {
        let mut lines: Vec<String> = pronunciations.iter().filter_map(|katakana| phones(katakana)).collect();
        lines.sort();
        lines.dedup();
        let output = word.strip_suffix(FILLER_SUFFIX).unwrap_or(word).replace(['[', ']'], "");
        lines.iter().try_for_each(|phones| writeln!(out, "{word} [{output}] {phones}"))?;
        silent.extend(lines.is_empty().then_some(word));
    }
    Ok(silent)
}
