//! Splits running text into sentences.

use super::Edition;
use crate::formats::words::is_blank;
use crate::japanese::is_hiragana;

const OPENERS: [char; 8] = ['「', '『', '（', '(', '【', '“', '《', '｢'];
const CLOSERS: [char; 8] = ['」', '』', '）', ')', '】', '”', '》', '｣'];

/// These both open and close.
const STRAIGHT_QUOTES: [char; 2] = ['"', '＂'];

const PERIODS: [char; 2] = ['．', '.'];

/// A longer sentence of running text is cut into pieces of at most [`PIECE_BYTES`].
const LONGEST_SENTENCE_BYTES: usize = 1 << 20;
const PIECE_BYTES: usize = 16 << 10;

fn ends_sentence(c: char) -> bool {
    matches!(c, '。' | '！' | '？' | '｡' | '!' | '?')
}

fn is_latin(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ')
}

fn is_latin_or_digit(c: char) -> bool {
    is_latin(c) || matches!(c, '0'..='9' | '０'..='９')
}

pub fn split_sentences(line: &str, edition: Edition) -> Vec<&str> {
    let mut start = 0;
    let piece = |end| line[std::mem::replace(&mut start, end)..end].trim();
    sentence_ends(line, edition).into_iter().map(piece).filter(|sentence| !sentence.is_empty()).collect()
}

pub const CUT_INTO_PIECES: &str = "a sentence of over 1 MiB is cut into several; end each with 。 or a line break";

/// Whether a text is too long to be worked on at once. Earlier editions took it whole.
pub fn is_overlong(text: &str, edition: Edition) -> bool {
    edition.knows_meetings() && text.len() > LONGEST_SENTENCE_BYTES
}

/// Cuts a text that has no sentence ends into pieces, each of which ends at a pause if there is one.
pub fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let most = &text[..text.floor_char_boundary(PIECE_BYTES)];
        let pause = most.rmatch_indices(['。', '、', '，', ' ', '\u{3000}']).next().filter(|_| most.len() < text.len());
        let (piece, rest) = text.split_at(pause.map_or(most.len(), |(at, mark)| at + mark.len()));
        text = rest;
        (!piece.is_empty()).then(|| piece.trim())
    })
    .filter(|piece| !is_blank(piece))
}

/// After 。．！？ outside quotes and brackets, and at the line's end. A quote that never closes
/// quotes nothing.
pub fn sentence_ends(line: &str, edition: Edition) -> Vec<usize> {
    let knows_more = edition > Edition::First;
    let writes_periods = line.trim_end().ends_with('．') && !line.contains(['。', '｡']);
    let mut ends: Vec<usize> = Vec::new();
    // For each open bracket, and for the open straight quote, how many ends came before it.
    let mut open: Vec<usize> = Vec::new();
    let mut open_quote: Option<usize> = None;
    for (at, c) in line.char_indices() {
        let after = at + c.len_utf8();
        let is_stop = if OPENERS.contains(&c) {
            open.push(ends.len());
            false
        } else if CLOSERS.contains(&c) {
            ends.truncate(open.pop().unwrap_or(ends.len()));
            false
        } else if knows_more && STRAIGHT_QUOTES.contains(&c) {
            match open_quote.take() {
                Some(earlier) => ends.truncate(earlier),
                None => open_quote = Some(ends.len()),
            }
            false
        } else if knows_more && PERIODS.contains(&c) {
            let sentence = &line[ends.last().copied().unwrap_or(0)..at];
            is_full_stop(sentence, &line[after..], writes_periods && c == '．')
        } else {
            ends_sentence(c) && !is_within_name(&line[..at], c, &line[after..])
        };
        if is_stop {
            let rest = &line[after..];
            let is_stray_quote = knows_more && rest.strip_prefix(STRAIGHT_QUOTES).is_some_and(str::is_empty);
            if !is_stray_quote && !rest.starts_with(|next| ends_sentence(next) || CLOSERS.contains(&next)) {
                ends.push(after);
            }
        }
    }
    ends.push(line.len());
    ends
}

/// After a Latin letter, a mark is part of a name or an address: Yahoo!ニュース, a.php?id=1.
fn is_within_name(before: &str, mark: char, after: &str) -> bool {
    mark.is_ascii() && before.ends_with(|c| is_latin(c) || c == '/') && after.starts_with(|c: char| !c.is_whitespace())
}

/// A period is also in numbers, initials, file names, ellipses and the heads of lists.
fn is_full_stop(sentence: &str, after: &str, writes_periods: bool) -> bool {
    if after.starts_with(PERIODS) || sentence.ends_with(PERIODS) {
        return false;
    }
    if sentence.ends_with(is_hiragana) {
        return writes_periods || !after.starts_with(is_latin_or_digit);
    }
    let is_short = sentence.chars().nth(2).is_none();
    let is_initial = sentence.strip_suffix(is_latin).is_some_and(|rest| !rest.ends_with(is_latin));
    let is_inside = sentence.ends_with(is_latin_or_digit) && after.starts_with(is_latin_or_digit);
    writes_periods && !is_short && !is_initial && !is_inside
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_outside_quotes_only() {
        let line = "「行く。来る？」と言った。本当！？　はい";
        assert_eq!(split_sentences(line, Edition::CURRENT), ["「行く。来る？」と言った。", "本当！？", "はい"]);
    }

    #[test]
    fn an_unclosed_quote_does_not_swallow_the_line() {
        assert_eq!(split_sentences("「行く。来る。", Edition::CURRENT), ["「行く。", "来る。"]);
    }

    #[test]
    fn periods_and_straight_quotes() {
        for sentences in [
            &["値は３．５だ．", "Ｊ．Ｆ．ケネディの写真．", "１．概要を示す．"][..],
            &["雨だ.", "傘はa.txtにある。"],
            &["一．教えを守る。", "まちへ．．．行く。"],
            &["\"雨？　雪？\"と聞いた。", "\"はい\"と言う。", "借ります。\""],
        ] {
            assert_eq!(split_sentences(&sentences.concat(), Edition::CURRENT), sentences);
        }
        assert_eq!(split_sentences("雨だ．\"行く？\"と聞く", Edition::First), ["雨だ．\"行く？", "\"と聞く"]);
    }
}
