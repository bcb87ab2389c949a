//! Users' own words: lines of a MeCab dictionary, or just `word[,reading[,part of speech]]`.

use std::fmt::Write;

use super::conventions::is_part_of_speech;
use super::decode::{Footprint, Holding, Input, Lines};
use super::read::{Edition, split_cells};
use super::small_table::Row;
use super::word_table;
use super::words::{MAX_WORD_BYTES, marker};
use crate::error::{Error, Result};
use crate::japanese::{fold_text, fold_word, to_katakana};

/// Low enough that a user's word beats any cut of it into IPADIC's.
const DEFAULT_COST: i16 = -5000;

const CONTEXT_COUNT: u16 = 1316;

/// IPADIC's context id for each part of speech that does not inflect; the first match wins.
const CONTEXTS: [(&str, u16); 12] = [
    ("名詞,固有名詞,人名", 1289),
    ("名詞,固有名詞,地域", 1293),
    ("名詞,固有名詞,組織", 1292),
    ("名詞,固有名詞", 1288),
    ("名詞,サ変接続", 1283),
    ("名詞,形容動詞語幹", 1287),
    ("名詞,副詞可能", 1314),
    ("名詞", 1285),
    ("副詞", 1281),
    ("感動詞", 3),
    ("フィラー", 2),
    ("記号", 5),
];

/// Reads a dictionary, and returns it as complete MeCab lines with folded surfaces.
pub fn read(input: &Input, edition: Edition) -> Result<String> {
    let rows = if edition.knows_meetings() { rows_of_any_table(input)? } else { rows_between_commas(input)? };
    let mut entries = String::new();
    for row in rows {
        let fields: Vec<&str> = row.cells.iter().map(|cell| cell.trim()).collect();
        let at_line = |cause| Error::at_line(&input.name, row.line, cause);
        if edition > Edition::First {
            check_columns(&fields).map_err(at_line)?;
        }
        let entry = entry(&fields).map_err(at_line)?;
        let _ = writeln!(entries, "{entry}");
    }
    if entries.is_empty() {
        return Err(Error::input(format!("{}: the dictionary has no entries; write one word a line", input.name)));
    }
    Ok(entries)
}

fn rows_of_any_table(input: &Input) -> Result<Vec<Row>> {
    let mut rows = word_table::read(input)?;
    rows.retain(|row| row.cell(0) != "#");
    // Some lines of a list may have commas and others not.
    for row in rows
        .iter_mut()
        .filter(|row| row.cell(0).trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').contains(','))
    {
        let cells = split_cells(row.cells.join(" ").trim_end_matches(','), ',').unwrap_or_default();
        if cells.len() > 3 || cells.get(1).is_some_and(|reading| to_katakana(reading.trim()).is_some()) {
            row.cells = cells;
        }
    }
    for row in rows.iter_mut().filter(|row| !row.cell(1).is_empty() && to_katakana(row.cell(1)).is_some()) {
        // What follows the part of speech of a short entry is a remark.
        row.cells.truncate(3);
        if let Some(tags) = row.cells.get_mut(2) {
            *tags = tags.trim().replace([' ', '・', '/', ','], "-");
        }
    }
    Ok(rows)
}

/// As earlier editions read a dictionary.
fn rows_between_commas(input: &Input) -> Result<Vec<Row>> {
    let mut lines = Lines::open(input)?;
    let mut rows = Vec::new();
    let mut held = Holding::new(input, Footprint::LIST);
    while let Some((number, line)) = lines.next()? {
        held.add(number, line.len())?;
        let line = line.replace('\t', ",");
        let line = fold_text(&line);
        if !line.trim().is_empty() && !line.starts_with("# ") {
            rows.push(Row { line: number, cells: split_cells(&line, ',').unwrap_or_default() });
        }
    }
    Ok(rows)
}

/// A column too many or too few puts a reading where a tag belongs, or a word where its reading does.
fn check_columns(fields: &[&str]) -> Result<(), String> {
    let Some(features) = fields.get(4..).filter(|features| !features.is_empty()) else { return Ok(()) };
    let at = |index: usize| features.get(index).copied().filter(|value| !["", "*"].contains(value));
    let inflects = ["動詞", "形容詞", "助動詞"].contains(&features[0]);
    let has_kanji = |reading: &str| reading.contains(|c| matches!(c, '\u{4E00}'..='\u{9FFF}'));
    let misplaced = if !is_part_of_speech(features[0]) {
        Some((0, "a part of speech"))
    } else if let Some(index) = (1..6).find(|&index| at(index) == Some(fields[0]) && !(index < 4 && at(6).is_some())) {
        Some((index, "a tag"))
    } else if let Some(index) = (4..6).find(|&index| !inflects && at(index).is_some()) {
        Some((index, "*"))
    } else if at(6).is_none() && at(7) == Some(fields[0]) && features.len() > 9 {
        Some((6, "the base form"))
    } else {
        (7..9).find(|&index| at(index).is_some_and(has_kanji)).map(|index| (index, "a reading"))
    };
    let Some((index, expected)) = misplaced else { return Ok(()) };
    Err(format!(
        "column {} has \"{}\" where {expected} belongs, so the columns seem shifted; a full line has the word, two \
         context ids, a cost, six tags, the base form and two readings, and `word,reading` is enough",
        index + 5,
        features[index]
    ))
}

fn entry(fields: &[&str]) -> Result<String, String> {
    let surface = fields.first().copied().unwrap_or("");
    if surface.is_empty()
        || surface.contains(' ')
        || surface.len() > MAX_WORD_BYTES
        || marker(&fold_word(surface)).is_some()
    {
        return Err("a word must have 1 to 255 bytes and no space; separate the columns with commas".into());
    }
    let (numbers, features) = match fields {
        [_, left, right, cost, features @ ..] if !features.is_empty() => ([*left, *right, *cost], features.join(",")),
        [_, short @ ..] if short.len() <= 2 => {
            let reading = short.first().copied().unwrap_or("");
            let reading = to_katakana(reading).ok_or("write the reading, the second column, in kana")?;
            let mut tags: Vec<&str> = short.get(1).map_or("名詞-固有名詞-一般", |tags| tags).split('-').collect();
            tags.resize(7, "*");
            ([""; 3], format!("{},{reading},{reading}", tags.join(",")))
        }
        _ => return Err("write `word,reading,part of speech`, or a full line of a MeCab dictionary".into()),
    };
    let context = |given: &str| match given {
        "" | "*" | "-1" => {
            CONTEXTS.iter().find(|(tags, _)| features.starts_with(tags)).map(|&(_, id)| id).ok_or_else(|| {
                "this part of speech needs IPADIC's context ids in the second and third columns of a full line"
                    .to_owned()
            })
        }
        _ => given
            .parse()
            .ok()
            .filter(|&id| id < CONTEXT_COUNT)
            .ok_or(format!("{given} is not a context id of IPADIC; leave it empty")),
    };
    let cost = match numbers[2] {
        "" | "*" => DEFAULT_COST,
        given => given.parse().map_err(|_| format!("{given} is not a cost from -32768 to 32767; leave it empty"))?,
    };
    let quoted = surface.replace('"', "\"\"");
    Ok(format!("\"{quoted}\",{},{},{cost},{}", context(numbers[0])?, context(numbers[1])?, features.replace('"', "")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_entries_are_completed() {
        let expected = "\"言換\",1283,1283,-5000,名詞,サ変接続,*,*,*,*,*,イイカエ,イイカエ";
        assert_eq!(entry(&["言換", "いいかえ", "名詞-サ変接続"]).unwrap(), expected);
        assert!(entry(&["走る", "はしる", "動詞"]).unwrap_err().contains("context ids"));
    }

    #[test]
    fn shifted_columns_are_refused() {
        let check = |line: &str| check_columns(&line.split(',').collect::<Vec<_>>());
        for (line, column) in [
            ("言換,1285,1285,100,,名詞,一般,*,*,*,*,言換,イイカエ,イイカエ", "column 5"),
            ("言換,1285,1285,100,言換,名詞,一般,*,*,*,*,イイカエ,イイカエ", "column 5"),
            ("言換,,,,名詞,一般,*,*,*,言換,イイカエ,イイカエ", "column 10"),
            ("言換,,,,名詞,一般,*,*,*,*,*,言換,イイカエ,イイカエ", "column 11"),
            ("言換,,,,名詞,一般,*,*,*,*,イイカエ,言換,イイカエ", "column 12"),
        ] {
            assert!(check(line).unwrap_err().starts_with(column), "{line}");
        }
        assert_eq!(check("一般,,,,名詞,一般,*,*,*,*,一般,イッパン,イッパン"), Ok(()));
        assert_eq!(check("ググる,772,772,100,動詞,自立,*,*,五段・ラ行,基本形,ググる,ググル,ググル,注記"), Ok(()));
    }
}
