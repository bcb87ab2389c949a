//! CoNLL-U. Word dependencies become bunsetsu dependencies.

use serde_json::Value;

use super::Reader;
use super::analysed::{Analysed, levels, mark_named};
use crate::error::Result;
use crate::formats::conventions::Metadata;
use crate::formats::decode::{Footprint, Holding};
use crate::formats::words::is_blank;
use crate::japanese::Fields;

/// Where UniDic's conjugation type begins within XPOS.
const CONJUGATION_TYPES: [&str; 7] = ["五段", "上一段", "下一段", "サ行変格", "カ行変格", "助動詞", "形容詞"];

/// Relations of words that lean on the word before them, and on the word after.
const TRAILING: [&str; 6] = ["case", "aux", "mark", "cop", "fixed", "punct"];
const LEADING: [&str; 2] = ["compound", "nummod"];

/// A word line: its number in the file, and its ten columns.
struct Word(u64, Vec<String>);

impl Word {
    fn column(&self, index: usize) -> &str {
        Some(&*self.1[index]).filter(|value| *value != "_" || index == 1).unwrap_or("")
    }

    fn misc(&self, key: &str) -> Option<&str> {
        self.column(9).split('|').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
    }

    fn head(&self) -> Option<usize> {
        self.column(6).parse::<usize>().ok()?.checked_sub(1)
    }

    fn begins_chunk_after(&self, previous: &Word) -> bool {
        let relation =
            |word: &Word, relations: &[&str]| relations.contains(&word.column(7).split(':').next().unwrap_or(""));
        self.misc("BunsetuBILabel")
            .map_or_else(|| !relation(self, &TRAILING) && !relation(previous, &LEADING), |label| label == "B")
    }

    fn add_to(&self, sentence: &mut Analysed, is_revised: bool) -> Result<(), String> {
        let tags: Vec<&str> = self.column(4).split('-').collect();
        let conjugates = |tag: &&str| CONJUGATION_TYPES.contains(tag) || tag.starts_with("文語");
        let (tags, conjugation) =
            tags.split_at(tags.iter().skip(1).position(conjugates).map_or(tags.len(), |at| at + 1));
        // Tags in Latin letters belong to no tag set that is known here.
        let (pos, pos_detail, rest) = levels(tags.iter().copied().filter(|_| !self.column(4).is_ascii()));
        let mut info = self.misc("UnidicInfo").filter(|info| !info.contains('"')).unwrap_or_default().to_owned();
        // A long-unit word lists the values of its short units.
        if is_revised && !self.column(1).contains(';') {
            info = info.replace(';', "");
        }
        let unidic: Vec<&str> = info.split(',').collect();
        let unidic = |index: usize| unidic.get(index).copied().filter(|value| !value.is_empty());
        let conjugation = conjugation.join("-");
        let fields = Fields {
            surface: self.column(1),
            lemma: unidic(3).unwrap_or(self.column(2)),
            pos,
            pos_detail,
            pos_subdetail: &rest,
            conjugation_type: self.misc("ConjugationType").unwrap_or(&conjugation),
            conjugation_form: self.misc("ConjugationForm").unwrap_or(""),
            reading: self.misc("Reading").or(unidic(4)).unwrap_or(""),
            pronunciation: self.misc("Pronunciation").or(unidic(4)).unwrap_or(""),
        };
        sentence.push(fields, mark_named(self.misc("Mark").unwrap_or("")))
    }
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let mut words = Vec::new();
    let mut comments = Vec::new();
    let mut held = Holding::new(&reader.input, Footprint::MORPHEMES);
    while let Some((number, line)) = reader.lines().next_owned()? {
        held.add(number, line.len())?;
        let columns: Vec<String> = line.split('\t').map(String::from).collect();
        let is_first_word = columns.len() == 10 && columns[0] == "1";
        if !words.is_empty() && (is_blank(&line) || line.starts_with('#') || is_first_word) {
            sentence(reader, &std::mem::take(&mut words), std::mem::take(&mut comments))?;
            held.clear();
        }
        if let Some(comment) = line.strip_prefix('#') {
            let (key, value) = comment.split_once('=').unwrap_or((comment, ""));
            comments.push((key.trim().to_owned(), value.trim_ascii().to_owned()));
        } else if columns.len() != 10 && !is_blank(&line) {
            reader.lines().reject(
                number,
                format!("a CoNLL-U line has 10 columns between tabs, and this has {}; check --format", columns.len()),
            )?;
        } else if columns[0].parse::<u32>().is_ok() {
            // Ranges such as 1-2 and empty nodes such as 1.1 repeat other words.
            words.push(Word(number, columns));
        }
    }
    sentence(reader, &words, comments)
}

fn sentence(reader: &mut Reader<'_>, words: &[Word], comments: Vec<(String, String)>) -> Result<()> {
    let Some(first) = words.first() else { return Ok(()) };
    let mut sentence = Analysed::default();
    let mut metadata = Metadata::new();
    let begins_document = comments.iter().any(|(key, _)| key.starts_with("newdoc"));
    for (key, value) in comments {
        let parsed = serde_json::from_str(&value).unwrap_or_else(|_| Value::from(&*value));
        match &*key {
            "text" => sentence.text = Some(value),
            "newdoc id" => drop(metadata.insert("document".into(), parsed)),
            "newdoc" | "newpar" | "newpar id" | "sent_id" => {}
            _ => drop(metadata.insert(key, parsed)),
        }
    }
    if begins_document {
        reader.document(first.0, metadata)?;
    }

    let chunks: Vec<&[Word]> = words.chunk_by(|previous, word| !word.begins_chunk_after(previous)).collect();
    let chunk_of: Vec<usize> = chunks.iter().enumerate().flat_map(|(index, chunk)| vec![index; chunk.len()]).collect();
    let parsed = words.iter().any(|word| !word.column(6).is_empty());
    for (index, chunk) in chunks.iter().enumerate() {
        // The chunk depends on what its content words do; punctuation is attached anywhere.
        let mut heads = chunk
            .iter()
            .rev()
            .filter(|word| word.column(7) != "punct")
            .map(|word| word.head().and_then(|head| chunk_of.get(head).copied()));
        if parsed {
            sentence.begin_chunk(heads.find(|&head| head != Some(index)).flatten());
        }
        for word in *chunk {
            word.add_to(&mut sentence, reader.options.is_revised())
                .or_else(|cause| reader.lines().reject(word.0, cause))?;
        }
    }
    sentence.end(reader)
}
