//! References and recognisers' output, in which an empty line is an utterance too.

use super::csj_tags::{TagReader, has_filler_tag};
use super::detect::is_cut_into_words;
use crate::error::{Error, Result};
use crate::formats::decode::{Input, Lines};
use crate::formats::words::given_word;
use crate::japanese::{Analyzer, FILLER_SUFFIX, Mark, fold_text};

/// One line's words as models would see them.
pub struct Transcribed {
    pub line: u64,
    /// Empty unless ids were asked for.
    pub id: String,
    pub words: Vec<String>,
}

/// Words are cut by spaces, unless `cut` is set or the file has plainly not been cut. Fillers are
/// `(F …)`, or end in the filler suffix.
pub fn read_utterances(input: &Input, with_ids: bool, cut: bool) -> Result<Vec<Transcribed>> {
    let (mut lines, mut all) = (Lines::open(input)?, Vec::new());
    while let Some((number, line)) = lines.next()? {
        let (line, tagged) = (fold_text(line), has_filler_tag(line));
        let (id, text) = if with_ids { line.trim().split_once(' ').unwrap_or((line.trim(), "")) } else { ("", &*line) };
        let characters = if tagged {
            TagReader::default().line(number, text)
        } else {
            Ok(text.chars().map(|c| (c, Mark::None)).collect())
        };
        all.push((number, id.to_owned(), characters.map_err(|cause| Error::at_line(&input.name, number, cause))?));
    }
    let plain: Vec<String> = all.iter().map(|(_, _, characters)| characters.iter().map(|(c, _)| c).collect()).collect();
    // Tags make spaces of their own, so only lines without any show whether the file has been cut.
    let untagged = || {
        plain.iter().zip(&all).filter(|(_, (_, _, characters))| characters.iter().all(|(_, mark)| *mark == Mark::None))
    };
    let spaced = untagged().filter(|(line, _)| line.trim().contains(' ')).count() * 2 > untagged().count();
    let mut worker = (cut || (!spaced && !is_cut_into_words(&plain))).then(|| Analyzer::new().worker());
    let words = |(line, id, characters): (u64, String, Vec<(char, Mark)>)| {
        let spelled = |word: &[(char, Mark)]| {
            word.iter().map(|(c, _)| c).collect::<String>() + if word[0].1 == Mark::Filler { FILLER_SUFFIX } else { "" }
        };
        let words: Vec<String> = match &mut worker {
            Some(worker) => worker.cut_marked(&characters).iter().map(|token| token.word().into_owned()).collect(),
            None => characters.split(|(c, _)| *c == ' ').filter(|word| !word.is_empty()).map(spelled).collect(),
        };
        let words = words.iter().filter_map(|word| given_word(word).transpose()).collect::<Result<_, _>>();
        Ok(Transcribed { line, id, words: words.map_err(|cause| Error::at_line(&input.name, line, cause))? })
    };
    all.into_iter().map(words).collect()
}
