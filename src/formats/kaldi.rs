//! The dictionary folder that Kaldi's `prepare_lang.sh` takes.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::phone_list::PhoneList;
use crate::japanese::pronunciation::{DictionaryWord, PAUSE};
use crate::ngram::{MARKERS, WordId};

pub const MODEL: &str = "lm.arpa";
pub const DICTIONARY_FOLDER: &str = "dict";

/// Kaldi's transducers use these symbols for themselves.
pub const RESERVED: [&str; 2] = ["<eps>", "#0"];

/// The phone of spoken noise, which is how `<unk>` sounds.
const NOISE: &str = "spn";

/// The name and the text of each file. With an acoustic model's list, every phone of it is written, used or not, since
/// Kaldi's graphs must know them all by the model's numbers.
pub fn dictionary_files(words: &[DictionaryWord], list: Option<&PhoneList>) -> [(&'static str, String); 6] {
    let optional_silence = list.and_then(PhoneList::optional_silence).unwrap_or(PAUSE);
    let noise = list.map_or(NOISE, |list| list.noise().unwrap_or(optional_silence));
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
    let (silences, sounds): (Vec<&str>, Vec<&str>) = match list {
        Some(list) => {
            (list.silences.iter().map(String::as_str).collect(), list.sounds.iter().map(String::as_str).collect())
        }
        None => (vec![PAUSE, NOISE], phones.into_iter().filter(|phone| ![PAUSE, NOISE].contains(phone)).collect()),
    };
    let one_a_line = |phones: &[&str]| phones.iter().map(|phone| format!("{phone}\n")).collect();
    [
        ("lexicon.txt", plain),
        ("lexiconp.txt", weighted),
        ("silence_phones.txt", one_a_line(&silences)),
        ("nonsilence_phones.txt", one_a_line(&sounds)),
        ("optional_silence.txt", format!("{optional_silence}\n")),
        ("extra_questions.txt", String::new()),
    ]
}
