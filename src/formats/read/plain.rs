//! Text, lines and tokens.

use super::{BUILT_IN_ANALYZER, Documents, Format, Metadata, Reader, csj_tags};
use crate::error::Result;
use crate::formats::sentence::{Given, RawSentence, join_words};
use crate::formats::words::{given_word, is_blank, marker};
use crate::japanese::{Analyzer, FILLER_SUFFIX, fold_text, fold_word};
use crate::ngram::WordId;

/// The name for whatever cut words that the built-in analyser would not have.
pub const UNKNOWN_ANALYZER: &str = "unknown tokeniser";

/// How many lines of tokens are compared with the built-in analyser's cut.
const LINES_COMPARED: usize = 200;

pub fn read(reader: &mut Reader<'_>, format: Format) -> Result<()> {
    let (mut after_blank, mut compared) = (true, Vec::new());
    while let Some((number, line)) = reader.lines.next_owned()? {
        let line = line.trim();
        if is_blank(line) {
            after_blank = true;
            continue;
        }
        if std::mem::take(&mut after_blank) && reader.options.documents == Documents::Paragraph {
            reader.document(number, Metadata::new())?;
        }
        if reader.options.format.is_none() && line.split('\t').count() > 2 {
            reader.warn_once(number, "tabs are read as spaces; for a table, use --format tsv");
        }
        match format {
            Format::Tokens => match tokens(reader, number, line) {
                Ok(words) if words.is_empty() => {}
                Ok(words) => {
                    compared.extend((compared.len() < LINES_COMPARED).then(|| words.clone()));
                    reader.sentence(RawSentence::new(line, Given::Words(words)))?;
                }
                Err(cause) => reader.lines.reject(number, cause)?,
            },
            Format::Lines => {
                if csj_tags::has_filler_tag(line) {
                    reader.warn_once(number, csj_tags::READ_AS_TEXT);
                }
                reader.sentence(RawSentence::new(line, Given::Nothing))?;
            }
            _ => reader.running_text(number, line)?,
        }
    }
    if !compared.is_empty() {
        reader.analyzer = analyzer_of(&compared);
    }
    Ok(())
}

fn tokens(reader: &mut Reader<'_>, number: u64, line: &str) -> Result<Vec<String>, String> {
    let folded = fold_text(line);
    let pieces: Vec<&str> = folded.split_whitespace().collect();
    let is_boundary = |piece: &&str| marker(&fold_word(piece)).is_some_and(|id| id != WordId::UNKNOWN);
    if pieces.get(1..pieces.len() - 1).is_some_and(|inner| inner.iter().any(is_boundary)) {
        reader.warn_once(number, "a sentence marker within a line is left out; put each sentence on a line of its own");
    }
    pieces.into_iter().filter_map(|piece| given_word(piece).transpose()).collect()
}

/// Tokens that MeCab or iikae cut are as good as raw text, and need no warning when combined with it.
pub fn analyzer_of(sentences: &[Vec<String>]) -> &'static str {
    let mut worker = Analyzer::new().worker();
    let (mut shared, mut total) = (0, 0);
    for sentence in sentences {
        let given: Vec<&str> =
            sentence.iter().map(String::as_str).filter(|word| !word.ends_with(FILLER_SUFFIX)).collect();
        let ends = |words: &mut dyn Iterator<Item = &str>| {
            words.scan(0, |end, word| Some(*end + word.len()).inspect(|next| *end = *next)).collect::<Vec<_>>()
        };
        let theirs = ends(&mut given.iter().copied());
        let ours = ends(&mut worker.cut(&join_words(given)).iter().map(|token| token.surface()));
        shared += 2 * ours.iter().filter(|end| theirs.binary_search(end).is_ok()).count();
        total += ours.len() + theirs.len();
    }
    if shared * 100 >= total * 98 { BUILT_IN_ANALYZER } else { UNKNOWN_ANALYZER }
}
