//! Julius's pronunciation dictionary and its configuration, and the limits of a default build.

use std::io::Write;

use crate::error::Result;
use crate::japanese::FILLER_SUFFIX;
use crate::japanese::pronunciation::{DictionaryWord, PhoneInventory};

/// The limit on a model's words, and also on the lines of a dictionary.
pub const MOST_WORDS: usize = 65_535;

/// The longest line of an ARPA file.
pub const MOST_LINE_BYTES: usize = 798;

/// Keeps a line of the dictionary within its 1,023 bytes, and a word within its 255 phones.
pub const MOST_PHONE_BYTES: usize = 220;

pub const FORWARD: &str = "forward.arpa";
pub const BACKWARD: &str = "backward.arpa";
pub const DICTIONARY: &str = "dictionary.txt";
pub const CONFIGURATION: &str = "julius.jconf";

/// Whether Julius can read a word in a model of some order. A quote would begin a quoted name.
pub fn can_read(word: &str, order: usize) -> bool {
    const BYTES_OF_NUMBERS: usize = 30;
    !word.starts_with('"') && (word.len() + 1) * order + BYTES_OF_NUMBERS <= MOST_LINE_BYTES
}

/// The phones that begin and end an utterance, if the acoustic model has any.
pub fn silences(inventory: &PhoneInventory) -> Option<[&'static str; 2]> {
    [["silB", "silE"], ["sil", "sil"]].into_iter().find(|pair| pair.iter().all(|phone| inventory.has_phone(phone)))
}

/// Writes `word [output] phones`. With `weighted`, each of a word's several lines has its probability.
pub fn write_dictionary(
    words: &[DictionaryWord],
    [start, end]: [&str; 2],
    weighted: bool,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "<s> [] {start}\n</s> [] {end}")?;
    for DictionaryWord { word, pronunciations } in words {
        let output = word.strip_suffix(FILLER_SUFFIX).unwrap_or(word).replace(['[', ']'], "");
        for pronunciation in pronunciations {
            write!(out, "{word} ")?;
            let share = pronunciation.probability / pronunciations[0].probability;
            if weighted && share < 1.0 {
                write!(out, "@{:.3} {word} ", share.log10())?;
            }
            writeln!(out, "[{output}] {}", pronunciation.phones)?;
        }
    }
    Ok(())
}

/// Paths in it are relative to the file, so the folder can move.
pub fn write_configuration(out: &mut dyn Write) -> Result<()> {
    writeln!(out, "# julius -C {CONFIGURATION} -h MODEL -hlist LIST -filelist FILES")?;
    writeln!(out, "# Options after -C override these; -input mic listens to the microphone.")?;
    writeln!(out, "-nlr {FORWARD}\n-nrl {BACKWARD}")?;
    writeln!(out, "-v {DICTIONARY}\n-input rawfile\n-fallback1pass")?;
    writeln!(out, "# A wider second pass than the default, where the longer n-grams apply.")?;
    Ok(writeln!(out, "-b2 100 -s 500 -m 10000 -n 30 -output 1")?)
}
