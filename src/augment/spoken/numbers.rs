//! Finds the numbers among words, and writes them in one spelling.

use serde::{Deserialize, Serialize};

use crate::japanese::Morpheme;
use crate::japanese::number_spelling::Part;
use crate::japanese::numerals::{Number, is_digits, is_kanji_numeral};
use crate::japanese::pronunciation::is_unit;

/// A task writes its years digit by digit if this share of its kanji numerals are 〇.
const LEAST_SHARE_OF_ZEROS: f64 = 0.01;

/// How numbers are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NumberSpelling {
    /// As they are said: 三分の一, 二千二十四年, 一点五
    #[default]
    Kanji,
    /// As in the Diet's minutes: 三分の一, 二〇二四年, 一・五
    Minutes,
    /// 3分の1, 2024年, 1.5, 3万5000
    Digits,
    /// As the source has them
    Unchanged,
}

impl NumberSpelling {
    /// The spelling of a text, given its words with their counts.
    pub(crate) fn of(counts: &[(&str, f64)]) -> NumberSpelling {
        let characters = |test: fn(char) -> bool| -> f64 {
            let numbers = counts.iter().filter(|(word, _)| Number::parse(word).is_some());
            numbers.map(|(word, count)| count * word.chars().filter(|&c| test(c)).count() as f64).sum()
        };
        let kanji = characters(is_kanji_numeral);
        if characters(|c| c.is_ascii_digit()) > kanji {
            NumberSpelling::Digits
        } else if characters(|c| c == '〇') > LEAST_SHARE_OF_ZEROS * kanji {
            NumberSpelling::Minutes
        } else {
            NumberSpelling::Kanji
        }
    }

    fn write(self, number: &Number, is_year: bool) -> Option<String> {
        match self {
            NumberSpelling::Kanji => Some(number.to_kanji('点')),
            NumberSpelling::Minutes if is_year => Some(number.to_kanji_digits()),
            NumberSpelling::Minutes => Some(number.to_kanji('・')),
            NumberSpelling::Digits => Some(number.to_digits()),
            NumberSpelling::Unchanged => None,
        }
    }

    /// The words for a part of a notation.
    pub(super) fn words_of(self, part: &Part) -> Vec<String> {
        match part {
            Part::Digits(digits) if matches!(self, NumberSpelling::Kanji | NumberSpelling::Minutes) => {
                let each = digits.split_inclusive(|_| true).filter_map(Number::parse);
                each.map(|digit| digit.to_kanji_digits()).collect()
            }
            Part::Digits(digits) => digits.chars().map(String::from).collect(),
            _ => vec![part.with_numbers(|number| self.write(number, matches!(part, Part::Year(_))))],
        }
    }
}

fn is_latin(word: &Morpheme) -> bool {
    word.surface().bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// Digits, or kanji that the analyser took for a number: the 八 of a name is not.
pub fn is_numeral(word: &Morpheme) -> bool {
    let is_tagged = || word.fields().pos_detail.starts_with('数');
    is_digits(word.surface()) || (word.surface().chars().all(is_kanji_numeral) && is_tagged())
}

/// The number and the counter of 十月 and 三つ, which the analyser has as one word each.
fn counted(word: &Morpheme) -> Option<(&str, &str)> {
    let is_month = word.fields().pronunciation.ends_with("ガツ");
    let number = word.surface().strip_suffix(if is_month { '月' } else { 'つ' })?;
    (!number.is_empty() && number.chars().all(is_kanji_numeral)).then(|| word.surface().split_at(number.len()))
}

/// How many words from `start` make up a number below a myriad, or a row of digits.
pub fn number_length(words: &[&Morpheme], start: usize) -> usize {
    if !is_numeral(words[start]) {
        return usize::from(counted(words[start]).is_some());
    }
    let in_digits = is_digits(words[start].surface());
    let goes_on =
        |at: usize| words.get(at).is_some_and(|word| is_numeral(word) && is_digits(word.surface()) == in_digits);
    let mut end = start + 1;
    while let Some(word) = words.get(end) {
        let joins = match word.surface() {
            "," => in_digits && goes_on(end + 1) && words[end + 1].surface().len() == 3,
            "." => in_digits && goes_on(end + 1),
            "・" | "点" => !in_digits && goes_on(end + 1),
            _ => false,
        };
        match (joins, !in_digits && goes_on(end)) {
            (true, _) => end += 2,
            (_, true) => end += 1,
            _ => break,
        }
    }
    end - start
}

/// `None` if the words stay as they are.
pub fn respelled(words: &[&Morpheme], start: usize, end: usize, spelling: NumberSpelling) -> Option<String> {
    let written: String = words[start..end].iter().map(|word| word.surface()).collect();
    let (number, counter) = counted(words[start]).unwrap_or((&written, ""));
    let before = start.checked_sub(1).map(|at| words[at]);
    let after = words.get(end).copied();
    // CO2 and 3D are names; the 十 of 数十 and the 千 of 5千 are no numbers of their own.
    let is_name =
        before.is_some_and(is_latin) || after.is_some_and(|after| is_latin(after) && !is_unit(after.surface()));
    let is_place = !number.is_ascii()
        && before.is_some_and(|before| is_digits(before.surface()) || ["数", "何", "幾"].contains(&before.surface()));
    if is_name || is_place {
        return None;
    }
    let number = Number::parse(number)?;
    let names_year = after.is_some_and(|after| ["年", "年度", "年代"].contains(&after.surface()));
    let text = spelling.write(&number, names_year && number.could_be_year())? + counter;
    (text != written).then_some(text)
}

/// Cuts a number in kanji into UniDic's short units, which are its places: 二千|二十|四, 三|万, and 二|〇|一|二. Any other
/// word stays whole.
pub fn short_units(word: &str) -> Vec<String> {
    if !word.starts_with(is_kanji_numeral) || !word.chars().all(|c| is_kanji_numeral(c) || "万億兆点・".contains(c))
    {
        return vec![word.to_owned()];
    }
    let mut units: Vec<String> = Vec::new();
    for letter in word.chars() {
        let is_digit = |unit: &&mut String| unit.chars().all(|c| "一二三四五六七八九".contains(c));
        match units.last_mut().filter(is_digit) {
            Some(digit) if "十百千".contains(letter) => digit.push(letter),
            _ => units.push(letter.into()),
        }
    }
    units
}
