//! Rewrites written text as a recogniser should hear it: without the symbols that nobody says, and
//! with numbers in one spelling.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::japanese::numerals::{Number, is_digits, is_kanji_numeral};
use crate::japanese::pronunciation::{is_spoken_symbol, is_unit};
use crate::japanese::{Mark, Morpheme, Token, Worker, widen};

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
}

/// A part of the spoken sentence.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// The word at this index.
    Kept(usize),
    Number(String),
    /// A pause, or a symbol that was part of a longer word.
    Symbol(char),
    /// Where symbols were dropped. No word reaches across it.
    Gap,
}

/// What a sentence becomes; nothing, if it had no word that is said.
pub fn rewrite(words: &[&Morpheme], spelling: NumberSpelling) -> Vec<Piece> {
    let Some(last_word) = words.iter().rposition(|word| !is_symbols(word)) else { return Vec::new() };
    let mut pieces = Vec::new();
    let mut at = 0;
    while at < words.len() {
        let length = number_length(words, at);
        if length > 0 {
            match respelled(words, at, at + length, spelling) {
                Some(text) => pieces.push(Piece::Number(text)),
                None => pieces.extend((at..at + length).map(Piece::Kept)),
            }
            at += length;
            // 12:30 and 3〜5 must not become one number.
            let next = words[at..].iter().position(|word| !is_symbols(word) || is_spoken_symbol(word.surface()));
            if let Some(symbols) = next
                && is_numeral(words[at + symbols])
                && (symbols > 0 || (is_digits(words[at].surface()) && is_digits(words[at - 1].surface())))
            {
                pieces.push(if symbols == 1 && words[at].surface() == "、" {
                    Piece::Kept(at)
                } else {
                    Piece::Symbol('、')
                });
                at += symbols;
            }
        } else if is_symbols(words[at]) {
            push_symbols(words, at, at > last_word, &mut pieces);
            at += 1;
        } else {
            pieces.push(Piece::Kept(at));
            at += 1;
        }
    }
    pieces
}

fn is_symbols(word: &Morpheme) -> bool {
    !word.surface().contains(char::is_alphanumeric)
}

fn is_latin(word: &Morpheme) -> bool {
    word.surface().bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// Digits, or kanji that the analyser took for a number: the 八 of a name is not.
fn is_numeral(word: &Morpheme) -> bool {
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
fn number_length(words: &[&Morpheme], start: usize) -> usize {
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
fn respelled(words: &[&Morpheme], start: usize, end: usize, spelling: NumberSpelling) -> Option<String> {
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

/// Keeps the pauses and the symbols that are said, of a word that has nothing else.
fn push_symbols(words: &[&Morpheme], at: usize, ends_sentence: bool, pieces: &mut Vec<Piece>) {
    let surface = words[at].surface();
    for c in surface.chars() {
        let said = match c {
            '。' | '.' | '!' | '?' if ends_sentence => '。',
            '、' | ',' | '。' | '!' | '?' | ':' | ';' | '…' | '‥' => '、',
            _ if is_spoken_symbol(c.encode_utf8(&mut [0; 4])) => c,
            _ => {
                pieces.push(Piece::Gap);
                continue;
            }
        };
        let previous = pieces.iter().rposition(|piece| *piece != Piece::Gap);
        let pause_before = previous.and_then(|previous| pause_of(&pieces[previous], words));
        match (previous, pause_before, said) {
            (None, _, '、' | '。') | (_, Some(_), '、') | (_, Some('。'), '。') => continue,
            (Some(previous), Some(_), '。') => pieces.truncate(previous),
            _ => {}
        }
        pieces.push(if surface.chars().eq([said]) { Piece::Kept(at) } else { Piece::Symbol(said) });
    }
}

fn pause_of(piece: &Piece, words: &[&Morpheme]) -> Option<char> {
    let symbol = match piece {
        Piece::Kept(at) => words[*at].surface().parse().ok()?,
        Piece::Symbol(symbol) => *symbol,
        _ => return None,
    };
    matches!(symbol, '、' | '。').then_some(symbol)
}

/// The morphemes of a rewritten sentence. If the source was cut by the worker's analyser, a sentence
/// with a new number is cut again, so that 1月 becomes the one word 一月, as in any other text.
pub fn morphemes(pieces: &[Piece], words: &[&Morpheme], may_cut: bool, worker: &mut Worker) -> Vec<Token> {
    if may_cut && pieces.iter().any(|piece| matches!(piece, Piece::Number(_))) {
        return worker.cut_marked(&characters(pieces, words));
    }
    let mut tokens = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Kept(at) => tokens.push(Cow::Owned(words[*at].clone())),
            Piece::Number(text) => tokens.extend(worker.tag(&[text])),
            Piece::Symbol(symbol) => tokens.extend(worker.cut(&widen(*symbol).to_string())),
            Piece::Gap => {}
        }
    }
    tokens
}

fn characters(pieces: &[Piece], words: &[&Morpheme]) -> Vec<(char, Mark)> {
    const SPACE: (char, Mark) = (' ', Mark::None);
    let mut characters = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Kept(at) => {
                let word = words[*at];
                // IPADIC knows ％ in full width only.
                let is_said = is_spoken_symbol(word.surface());
                characters.extend(word.surface().chars().map(|c| (if is_said { widen(c) } else { c }, word.mark())));
                if word.mark().is_disfluent() || is_symbols(word) || word.surface().is_ascii() {
                    characters.push(SPACE);
                }
            }
            Piece::Number(text) => characters.extend(text.chars().map(|c| (c, Mark::None))),
            Piece::Symbol(symbol) => characters.extend([(widen(*symbol), Mark::None), SPACE]),
            Piece::Gap => characters.push(SPACE),
        }
    }
    characters
}

#[cfg(test)]
mod tests {
    use super::NumberSpelling::*;
    use super::*;
    use crate::japanese::Analyzer;

    fn spoken(text: &str, spelling: NumberSpelling) -> String {
        let mut worker = Analyzer::new().worker();
        let tokens = worker.cut(text);
        let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
        morphemes(&rewrite(&words, spelling), &words, true, &mut worker).iter().map(|token| token.surface()).collect()
    }

    #[test]
    fn symbols_go_and_pauses_stay() {
        assert_eq!(spoken("■「すごい!!」と、（彼は）言った…。", Kanji), "すごい、と、彼は言った。");
        assert_eq!(spoken("、本当?", Kanji), "本当。");
        assert_eq!(spoken("★☆★", Kanji), "");
    }

    #[test]
    fn numbers_take_one_spelling() {
        for (written, spelling, expected) in [
            ("3分の1が2024年に1.5％増えた。", Kanji, "三分の一が二千二十四年に一点五%増えた。"),
            ("3分の1が2024年に1.5％増えた。", Minutes, "三分の一が二〇二四年に一・五%増えた。"),
            ("三分の一が二〇二四年十月に三万五千円になる", Digits, "3分の1が2024年10月に3万5000円になる"),
            ("1,200円と2000人", Minutes, "千二百円と二千人"),
            ("12:30に3〜5人", Kanji, "十二、三十に三、五人"),
            ("CO2と3Dと5km", Kanji, "CO2と3Dと五km"),
            ("数十人と二三日と5千円と一緒", Digits, "数十人と二三日と5千円と一緒"),
            ("(1,200.5)", Unchanged, "1,200.5"),
        ] {
            assert_eq!(spoken(written, spelling), expected);
        }
    }

    #[test]
    fn a_text_shows_its_spelling() {
        assert_eq!(NumberSpelling::of(&[("三", 9.0), ("2024", 3.0)]), Digits);
        assert_eq!(NumberSpelling::of(&[("三", 9.0), ("2", 3.0), ("一緒", 50.0)]), Kanji);
        assert_eq!(NumberSpelling::of(&[("三", 9.0), ("〇", 1.0)]), Minutes);
    }
}
