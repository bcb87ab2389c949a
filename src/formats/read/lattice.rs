//! The output of MeCab, Sudachi, ChaSen, CaboCha and KNP: a morpheme a line, and `EOS` after each sentence.

use super::analysed::{Analysed, levels, mark_named};
use super::delimited::split_cells;
use super::{Format, Reader};
use crate::error::Result;
use crate::formats::conventions::is_part_of_speech;
use crate::formats::decode::{Footprint, Holding};
use crate::formats::words::is_blank;
use crate::formats::write::cabocha::{MARK_FEATURE, NOTES_COMMENT, TEXT_COMMENT};
use crate::japanese::{Fields, Mark};

/// UniDic gives at least this many features for a known word.
const UNIDIC_FEATURES: usize = 13;

pub fn read(reader: &mut Reader<'_>, format: Format) -> Result<()> {
    let mut sentence = Analysed::default();
    let mut held = Holding::new(&reader.input, Footprint::MORPHEMES);
    while let Some((number, line)) = reader.lines().next_owned()? {
        held.add(number, line.len())?;
        // A word that is EOS, * or # has its features after it, so it is never mistaken for these.
        if line.trim_ascii() == "EOS" {
            sentence.end(reader)?;
            held.clear();
        } else if let Some(text) = line.strip_prefix(TEXT_COMMENT) {
            sentence.text = Some(text.to_owned());
        } else if let Some(Ok(notes)) = line.strip_prefix(NOTES_COMMENT).map(serde_json::from_str) {
            reader.record(number, notes)?;
        } else if let Some(head) = chunk_head(&line, '*') {
            sentence.begin_chunk(head);
        } else if let Err(cause) = morpheme(&line, format, reader.options.is_revised(), &mut sentence) {
            reader.lines().reject(number, cause)?;
        }
    }
    sentence.end(reader)
}

/// The head in `* 0 2D 0/1` or `* 2D`, if the line is such a one.
pub fn chunk_head(line: &str, sign: char) -> Option<Option<usize>> {
    let head = |field: &str| {
        field.strip_suffix(char::is_alphabetic)?.trim_end_matches(char::is_alphabetic).parse::<i64>().ok()
    };
    let head = line.strip_prefix(sign)?.strip_prefix(' ')?.split(' ').take(2).find_map(head)?;
    Some(usize::try_from(head).ok())
}

fn morpheme(line: &str, format: Format, is_revised: bool, sentence: &mut Analysed) -> Result<(), String> {
    let columns: Vec<&str> = line.split('\t').collect();
    match (format, &columns[..]) {
        (Format::Knp, _) if let Some(fields) = juman_fields(line) => juman(&fields, sentence),
        (Format::Knp, _) if is_revised && let Some(fields) = spaced_juman_fields(line) => juman(&fields, sentence),
        (Format::Sudachi | Format::Mecab, _) if is_revised && is_sudachi(line) => sudachi(&columns, sentence),
        _ if is_blank(line) || line.starts_with("#!") || line.starts_with("# ") => Ok(()),
        // Basic phrases, other readings, and JUMAN++'s comments.
        (Format::Knp, _) if chunk_head(line, '+').is_some() || line.starts_with(['@', '#']) => Ok(()),
        (Format::Mecab | Format::Cabocha, &[surface, features, ..]) if features.matches(',').count() >= 3 => {
            mecab(surface, features, sentence)
        }
        // With no base forms, the tags of `mecab -Osimple` would give wrong case frames.
        (Format::Mecab, &[surface, tag]) if is_revised && is_part_of_speech(tag) => {
            let mark = if tag == "フィラー" { Mark::Filler } else { Mark::None };
            sentence.push(Fields { surface, ..Fields::default() }, mark)
        }
        (Format::Mecab | Format::Chasen | Format::Cabocha, [_, _, _, _, ..]) => chasen(&columns, sentence),
        _ => Err(format!("this is not a line of {format} output; check --format, or add --skip-bad-lines")),
    }
}

/// Each dictionary orders its features in its own way, and gives fewer for unknown words.
fn mecab(surface: &str, features: &str, sentence: &mut Analysed) -> Result<(), String> {
    let features = split_cells(features, ',').unwrap_or_else(|| features.split(',').map(String::from).collect());
    let at = |index: usize| features.get(index).map_or("", String::as_str);
    let (tag_levels, [conjugation_type, conjugation_form, lemma, reading, pronunciation]) = match features.len() {
        7 if at(4) != "*" => (2, [at(2), at(3), at(4), at(5), ""]),
        // UniDic's lemma is a dictionary heading (為る), so the written base form is taken.
        UNIDIC_FEATURES.. => (4, [at(4), at(5), if at(10).is_empty() { at(7) } else { at(10) }, at(9), at(9)]),
        _ => (4, [at(4), at(5), at(6), at(7), at(8)]),
    };
    let (pos, pos_detail, rest) = levels((0..tag_levels).map(at));
    let mark = at(9).strip_prefix(MARK_FEATURE).map_or(Mark::None, mark_named);
    sentence.push(
        Fields {
            surface,
            lemma,
            pos,
            pos_detail,
            pos_subdetail: &rest,
            conjugation_type,
            conjugation_form,
            reading,
            pronunciation,
        },
        mark,
    )?;
    if features.len() >= UNIDIC_FEATURES && pos_detail == "数詞" {
        sentence.join_digits();
    }
    Ok(())
}

/// Surface, six tags and the normalised form; with `-a`, the dictionary form and reading too.
pub fn is_sudachi(line: &str) -> bool {
    let mut columns = line.split('\t').skip(1);
    let has_tags = columns.next().is_some_and(|tags| tags.split(',').count() == 6 && is_part_of_speech(tags));
    has_tags && columns.next().is_some_and(|form| form != "O" && !form.starts_with("B-") && !form.starts_with("I-"))
}

fn sudachi(columns: &[&str], sentence: &mut Analysed) -> Result<(), String> {
    let tags: Vec<&str> = columns[1].split(',').collect();
    let (pos, pos_detail, rest) = levels(tags[..4].iter().copied());
    let lemma = match (columns.get(3), columns[2]) {
        _ if tags[4] == "*" => columns[0],
        (Some(dictionary_form), _) => dictionary_form,
        // Normalising writes even these in kanji.
        (None, "為る") => "する",
        (None, "居る") => "いる",
        (None, "有る") => "ある",
        (None, "成る") => "なる",
        (None, normalised) => normalised,
    };
    let fields = Fields {
        surface: columns[0],
        lemma,
        pos,
        pos_detail,
        pos_subdetail: &rest,
        conjugation_type: tags[4],
        conjugation_form: tags[5],
        reading: columns.get(4).copied().unwrap_or(""),
        pronunciation: "",
    };
    sentence.push(fields, Mark::None)
}

/// Surface, reading, lemma, tags, conjugation. MeCab with UniDic puts one more reading before the lemma.
fn chasen(columns: &[&str], sentence: &mut Analysed) -> Result<(), String> {
    let is_tag = |column: &&str| {
        column
            .split('-')
            .next()
            .is_some_and(|pos| pos.ends_with(['詞', '辞']) || pos.ends_with("記号") || pos == "空白")
    };
    let shift = usize::from(columns.len() >= 7 && columns.get(4).is_some_and(is_tag));
    let at = |index: usize| columns.get(index + shift).copied().unwrap_or("");
    let (pos, pos_detail, rest) = levels(at(3).split('-'));
    let surface = columns[0];
    let reading = columns[1];
    let fields = Fields {
        surface,
        lemma: at(2),
        pos,
        pos_detail,
        pos_subdetail: &rest,
        conjugation_type: at(4),
        conjugation_form: at(5),
        reading,
        pronunciation: "",
    };
    sentence.push(fields, Mark::None)
}

/// The fields of a JUMAN line, in which each tag is followed by its number.
pub fn juman_fields(line: &str) -> Option<Vec<String>> {
    let fields: Vec<String> =
        line.replace("\\ ", "\u{3000}").replace("\\␣", "\u{3000}").split(' ').take(11).map(String::from).collect();
    let numbered = fields.len() == 11 && [4, 6, 8, 10].iter().all(|&at| fields[at].parse::<u32>().is_ok());
    numbered.then_some(fields)
}

/// As [`juman_fields`], for a word such as `(^ ^)`, whose spaces Juman++ does not escape.
fn spaced_juman_fields(line: &str) -> Option<Vec<String>> {
    const MOST_PIECES: usize = 20;
    let pieces: Vec<&str> = line.split(' ').take(3 * MOST_PIECES + 8).collect();
    // The surface, the reading and the lemma each have the same number of pieces.
    (2..=MOST_PIECES).find_map(|length| {
        let (words, tags) = pieces.split_at_checked(3 * length)?;
        let words: Vec<String> = words.chunks(length).map(|word| word.join("\u{3000}")).collect();
        juman_fields(&format!("{} {}", words.join(" "), tags.join(" ")))
    })
}

fn juman(fields: &[String], sentence: &mut Analysed) -> Result<(), String> {
    let [surface, reading, lemma, pos, pos_detail, conjugation_type, conjugation_form] =
        [0, 1, 2, 3, 5, 7, 9].map(|at| fields[at].as_str());
    sentence.push(
        Fields { surface, lemma, pos, pos_detail, conjugation_type, conjugation_form, reading, ..Fields::default() },
        Mark::None,
    )
}
