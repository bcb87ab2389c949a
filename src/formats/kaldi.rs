//! The dictionary folder that Kaldi's `prepare_lang.sh` takes.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::japanese::pronunciation::{DictionaryWord, PAUSE, PhoneInventory};
use crate::ngram::{MARKERS, WordId};

pub const MODEL: &str = "lm.arpa";
pub const DICTIONARY_FOLDER: &str = "dict";

/// Kaldi's transducers use these symbols for themselves.
pub const RESERVED: [&str; 2] = ["<eps>", "#0"];

/// The phone of spoken noise, which is how `<unk>` sounds.
const NOISE: &str = "spn";

/// The phones of a pause and of an unknown word.
fn silence_phones(inventory: &PhoneInventory) -> [String; 2] {
    let pause = inventory.fit(PAUSE).unwrap_or_else(|| PAUSE.to_owned());
    let has_noise = matches!(inventory, PhoneInventory::Usual) || inventory.has_phone(NOISE);
    [pause.clone(), if has_noise { NOISE.to_owned() } else { pause }]
}

/// The name and the text of each file.
pub fn dictionary_files(words: &[DictionaryWord], inventory: &PhoneInventory) -> [(&'static str, String); 6] {
    let [pause, noise] = silence_phones(inventory);
    let unknown = MARKERS[WordId::UNKNOWN.index()];
    let mut plain = format!("{unknown} {noise}\n");
    let mut weighted = format!("{unknown} 1.0 {noise}\n");
    let mut phones = BTreeSet::new();
    for DictionaryWord { word, pronunciations } in words {
        for pronunciation in pronunciations {
            // Kaldi gives each word's likeliest pronunciation 1, and refuses 0.
            let share = (pronunciation.probability / pronunciations[0].probability).max(1e-4);
            let _ = writeln!(plain, "{word} {}", pronunciation.phones);
            let _ = writeln!(weighted, "{word} {share:.4} {}", pronunciation.phones);
            phones.extend(pronunciation.phones.split(' '));
        }
    }
    let silent = BTreeSet::from([&*pause, &*noise]);
    let one_a_line = |phones: &mut dyn Iterator<Item = &&str>| phones.map(|phone| format!("{phone}\n")).collect();
    [
        ("lexicon.txt", plain),
        ("lexiconp.txt", weighted),
        ("silence_phones.txt", one_a_line(&mut silent.iter())),
        ("nonsilence_phones.txt", one_a_line(&mut phones.difference(&silent))),
        ("optional_silence.txt", format!("{pause}\n")),
        ("extra_questions.txt", String::new()),
    ]
}
