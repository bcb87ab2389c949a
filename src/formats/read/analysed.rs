//! Gathers one sentence of another analyser's output, whatever its format.

use super::{BUILT_IN_ANALYZER, Reader};
use crate::error::Result;
use crate::formats::sentence::{Given, RawSentence};
use crate::formats::words::{MAX_WORD_BYTES, given_word, is_blank};
use crate::japanese::{Bunsetsu, Fields, Mark, Morpheme, fold_text, fold_word, join_words};

/// Only a file that lacks its sentence ends comes near this.
const MAX_WORDS: usize = 2_000_000;

#[derive(Default)]
pub struct Analysed {
    /// The sentence as written, if the file gives it.
    pub text: Option<String>,
    surfaces: Vec<String>,
    morphemes: Vec<Morpheme>,
    /// Each chunk's first morpheme and its head, which may be out of range.
    chunks: Vec<(usize, Option<usize>)>,
}

impl Analysed {
    pub fn begin_chunk(&mut self, head: Option<usize>) {
        self.chunks.push((self.morphemes.len(), head));
    }

    /// Takes fields as they stand in the file, where `*` is no value. A space is no word.
    pub fn push(&mut self, given: Fields<'_>, mark: Mark) -> Result<(), String> {
        if self.surfaces.len() == MAX_WORDS {
            return Err(format!(
                "the sentence is over the limit of {MAX_WORDS} words; end each sentence as the format requires"
            ));
        }
        let word = given_word(given.surface)?;
        self.surfaces.push(given.surface.to_owned());
        let Some(surface) = word else { return Ok(()) };
        let Fields {
            lemma,
            pos,
            pos_detail,
            pos_subdetail,
            conjugation_type,
            conjugation_form,
            reading,
            pronunciation,
            ..
        } = given;
        let values =
            [lemma, pos, pos_detail, pos_subdetail, conjugation_type, conjugation_form, reading, pronunciation];
        let values = values.map(|value| fold_text(if value == "*" { "" } else { value }));
        let [lemma, pos, pos_detail, pos_subdetail, conjugation_type, conjugation_form, reading, pronunciation] =
            values.each_ref().map(|value| &**value);
        let lemma = &*fold_word(lemma);
        let fields = Fields {
            surface: &surface,
            lemma,
            pos,
            pos_detail,
            pos_subdetail,
            conjugation_type,
            conjugation_form,
            reading,
            pronunciation,
        };
        self.morphemes.push(Morpheme::new(fields, mark));
        Ok(())
    }

    /// Joins the last word to the one before it if both are digits within one chunk. UniDic cuts 25
    /// into 2 and 5, while its CoNLL-U conversions and the built-in analyser keep a number whole.
    pub fn join_digits(&mut self) {
        let is_digits = |word: &Morpheme| word.surface().bytes().all(|byte| byte.is_ascii_digit());
        let begins_chunk = self.chunks.last().is_some_and(|chunk| chunk.0 + 1 >= self.morphemes.len());
        if let [.., before, last] = &self.morphemes[..]
            && is_digits(before)
            && is_digits(last)
            && !begins_chunk
            && before.surface().len() + last.surface().len() <= MAX_WORD_BYTES
        {
            let number = Morpheme::joined(&[before.surface(), last.surface()].concat(), [before, last]);
            self.morphemes.splice(self.morphemes.len() - 2.., [number]);
        }
    }

    /// Passes the sentence on, unless it has no word, and starts afresh.
    pub fn end(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let Analysed { text, surfaces, morphemes, chunks } = std::mem::take(self);
        if morphemes.is_empty() {
            return Ok(());
        }
        let text =
            text.filter(|text| !is_blank(text)).unwrap_or_else(|| join_words(surfaces.iter().map(String::as_str)));
        let chunks = (!chunks.is_empty()).then(|| link(&chunks, morphemes.len()));
        // Words without tags get ours, or they would yield no case frames.
        let given = if morphemes.iter().all(|morpheme| morpheme.fields().pos.is_empty()) {
            let words: Vec<String> = morphemes.iter().map(|morpheme| morpheme.word().into_owned()).collect();
            reader.untagged.remember(&words);
            Given::Words(words)
        } else {
            if reader.analyzer == BUILT_IN_ANALYZER {
                reader.analyzer =
                    morphemes.iter().find_map(|morpheme| tag_set(&morpheme.fields())).unwrap_or(BUILT_IN_ANALYZER);
            }
            Given::Morphemes(morphemes)
        };
        reader.sentence(RawSentence { text, given, chunks })
    }
}

/// The tag set that a tag gives away, unless it is IPADIC's.
fn tag_set(fields: &Fields<'_>) -> Option<&'static str> {
    match (fields.pos, fields.pos_detail) {
        ("特殊" | "判定詞" | "指示詞", _) | ("名詞", "サ変名詞" | "時相名詞" | "形式名詞" | "地名") => {
            Some("juman")
        }
        ("補助記号" | "代名詞" | "形状詞", _) | ("動詞", "一般" | "非自立可能") => Some("unidic"),
        ("名詞", "普通名詞") => Some(if fields.pos_subdetail.is_empty() { "juman" } else { "unidic" }),
        _ => None,
    }
}

/// Makes chunks that cover every morpheme. A chunk of spaces is dropped, and so is a head that
/// points at none.
fn link(chunks: &[(usize, Option<usize>)], length: usize) -> Vec<Bunsetsu> {
    let end = |index: usize| chunks.get(index + 1).map_or(length, |next| next.0);
    let start = |index: usize| if index == 0 { 0 } else { chunks[index].0 };
    let kept: Vec<usize> = (0..chunks.len()).filter(|&index| start(index) < end(index)).collect();
    let chunk = |&index: &usize| {
        let head = chunks[index].1.filter(|&head| head != index).and_then(|head| kept.binary_search(&head).ok());
        Bunsetsu { span: start(index)..end(index), head }
    };
    kept.iter().map(chunk).collect()
}

/// Splits tag levels into the first, the second, and the rest joined by commas.
pub fn levels<'a>(levels: impl IntoIterator<Item = &'a str>) -> (&'a str, &'a str, String) {
    let mut levels = levels.into_iter().filter(|level| !matches!(*level, "*" | ""));
    (levels.next().unwrap_or(""), levels.next().unwrap_or(""), levels.collect::<Vec<_>>().join(","))
}

pub fn mark_named(name: &str) -> Mark {
    serde_json::from_value(name.into()).unwrap_or_default()
}
