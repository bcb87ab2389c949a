//! Cuts references and recognisers' output into words.

use super::csj_tags::{TagReader, has_filler_tag};
use super::detect::is_cut_into_words;
use super::recognised::Recognised;
use crate::error::{Error, Result};
use crate::formats::conventions::tags_start;
use crate::formats::words::given_word;
use crate::japanese::{FILLER_SUFFIX, Mark, Worker};

/// One utterance's words as models would see them.
pub struct Transcribed {
    pub line: u64,
    /// Empty if its file has none.
    pub id: String,
    pub words: Vec<String>,
}

/// The characters of a folded line, in which a filler is `(F …)` or ends in the filler suffix.
/// Other tags on words, such as Kaldi's `+名詞`, are left out.
pub fn marked_characters(text: &str) -> Result<Vec<(char, Mark)>, String> {
    if has_filler_tag(text) {
        return TagReader::default().line(0, text);
    }
    let mut characters = Vec::new();
    for (index, word) in text.split(' ').enumerate() {
        let (word, tags) = word.split_at(tags_start(word).unwrap_or(word.len()));
        let mark = if tags.contains(FILLER_SUFFIX.trim_start_matches('+')) { Mark::Filler } else { Mark::None };
        if index > 0 {
            characters.push((' ', Mark::None));
        }
        characters.extend(word.chars().map(|c| (c, mark)));
    }
    Ok(characters)
}

/// Words are cut by spaces, unless `cut` is set or the file has plainly not been cut.
pub fn cut_utterances(file: &Recognised, cut: bool, worker: &mut Worker) -> Result<Vec<Transcribed>> {
    let mut marked = Vec::new();
    for line in &file.lines {
        marked.push(marked_characters(&line.text).map_err(|cause| Error::at_line(&file.name, line.number, cause))?);
    }
    let plain: Vec<String> = marked.iter().map(|characters| characters.iter().map(|(c, _)| c).collect()).collect();
    // Tags make spaces of their own, so only lines without any show whether the file has been cut.
    let untagged = || file.lines.iter().filter(|line| !has_filler_tag(&line.text));
    let is_spaced = untagged().filter(|line| line.text.trim().contains(' ')).count() * 2 > untagged().count();
    let is_cut = file.is_cut || is_spaced || is_cut_into_words(&plain);

    let mut utterances = Vec::new();
    for (line, characters) in file.lines.iter().zip(marked) {
        let words: Vec<String> = if is_cut && !cut {
            characters.split(|(c, _)| *c == ' ').filter(|word| !word.is_empty()).map(spelled).collect()
        } else {
            worker.cut_marked(&characters).iter().map(|token| token.word().into_owned()).collect()
        };
        let words = words.iter().filter_map(|word| given_word(word).transpose()).collect::<Result<_, _>>();
        let words = words.map_err(|cause| Error::at_line(&file.name, line.number, cause))?;
        utterances.push(Transcribed { line: line.number, id: line.id.clone(), words });
    }
    Ok(utterances)
}

fn spelled(word: &[(char, Mark)]) -> String {
    word.iter().map(|(c, _)| c).collect::<String>() + if word[0].1 == Mark::Filler { FILLER_SUFFIX } else { "" }
}
