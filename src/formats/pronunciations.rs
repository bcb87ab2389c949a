//! Users' lists of pronunciations.

use super::conventions::tags_start;
use super::decode::Input;
use super::read::split_cells;
use super::small_table::Row;
use super::word_table;
use super::words::given_word;
use crate::error::{Error, Result};
use crate::japanese::pronunciation::Written;
use crate::japanese::{FILLER_SUFFIX, phones, to_katakana};

/// Each line has a word and then kana or phones, after a space, a tab or a comma. Lines of Julius's
/// and Kaldi's dictionaries are such lines.
pub fn read_list(input: &Input) -> Result<Vec<(String, Written)>> {
    let mut listed = Vec::new();
    for Row { line, mut cells } in word_table::read(input)?.into_iter().filter(|row| row.cell(0) != "#") {
        // What follows kana is a part of speech or a remark, while phones may have a cell each.
        if cells.get(1).is_some_and(|reading| !reading.is_empty() && to_katakana(reading).is_some()) {
            let readings = cells[1..].iter().take_while(|cell| to_katakana(cell).is_some()).count();
            cells.truncate(1 + readings);
        } else if cells.get(1).is_some_and(|sound| sound.contains(' ') && sound.split(' ').all(is_phone)) {
            cells.truncate(2);
        }
        listed.extend(entry(&cells.join(" ")).map_err(|cause| Error::at_line(&input.name, line, cause))?);
    }
    if listed.is_empty() {
        return Err(Error::input(format!("{}: the list is empty; write a word and its kana on each line", input.name)));
    }
    Ok(listed)
}

fn is_phone(field: &str) -> bool {
    field.len() <= 4 && field.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b':')
}

fn entry(line: &str) -> Result<Option<(String, Written)>, String> {
    const SHAPE: &str = "write the word, and then its pronunciation in kana or as phones, as in `言換 いいかえ`";
    let first = line.split(' ').next().unwrap_or_default();
    // 1,000 may be a word.
    let is_csv =
        first.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').contains(',') || !line.contains(' ');
    let cells = if is_csv { split_cells(line, ',').unwrap_or_default() } else { Vec::new() };
    let (word, sound) = match &cells[..] {
        [word, sound, ..] => (word.as_str(), sound.trim()),
        _ => (first, line[first.len()..].trim()),
    };
    // The dictionaries of Julius's kits tag their words, as in を+助詞.
    let word = tags_start(word).filter(|_| !word.ends_with(FILLER_SUFFIX)).map_or(word, |start| &word[..start]);
    let Some(word) = given_word(word)? else { return Ok(None) };
    let sound = sound.rsplit_once(']').map_or(sound, |(_, after_output)| after_output.trim());
    let fields: Vec<&str> = sound.split_whitespace().skip_while(|field| field.starts_with(char::is_numeric)).collect();
    if let Some(katakana) = to_katakana(&fields.concat().replace('・', "")).filter(|kana| phones(kana).is_some()) {
        return Ok(Some((word, Written::Katakana(katakana))));
    }
    if fields.is_empty() || !fields.iter().copied().all(is_phone) {
        return Err(SHAPE.to_owned());
    }
    Ok(Some((word, Written::Phones(fields.join(" ")))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_of_every_shape() {
        let kana = |word: &str, kana: &str| Ok(Some((word.to_owned(), Written::Katakana(kana.to_owned()))));
        let phones = Ok(Some(("猫".to_owned(), Written::Phones("n e k o".to_owned()))));
        assert_eq!(entry("言換 いいかえ"), kana("言換", "イイカエ"));
        assert_eq!(entry("言換,いいかえ,名詞"), kana("言換", "イイカエ"));
        assert_eq!(entry("言換, いいかえ"), kana("言換", "イイカエ"));
        assert_eq!(entry("1,000 せん"), kana("1,000", "セン"));
        for line in [
            "猫 n e k o",
            "猫 [ねこ] n e k o",
            "猫 @-0.3 猫 [猫] n e k o",
            "猫 1.0 n e k o",
            "猫,n e k o",
            "猫+名詞 [猫] n e k o",
        ] {
            assert_eq!(entry(line), phones, "{line}");
        }
        assert_eq!(entry(""), Ok(None));
        assert!(entry("猫").is_err() && entry("猫 寝子").is_err());
    }
}
