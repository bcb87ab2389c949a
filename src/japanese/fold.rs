//! Folds the spellings that depend on how a file was saved.
//!
//! Plain NFKC would do too much: it splits ゛ into a space and a mark, and rewrites ① and ….

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;

/// Prepares text for analysis: NFC, ASCII letters and digits, full-width katakana, one kind of
/// space, and no invisible characters.
///
/// Punctuation keeps its width here, because IPADIC knows only the full-width forms.
pub fn fold_text(text: &str) -> Cow<'_, str> {
    if text.chars().all(is_already_folded) {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '０'..='９' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ' => plain.push(narrow(c)),
            '\u{FF61}'..='\u{FF9F}' => decompose_compatible(c, |wide| plain.push(wide)),
            _ if is_invisible(c) => {}
            _ if c.is_whitespace() || c.is_control() => plain.push(' '),
            _ => plain.push(c),
        }
    }
    let stand_alone = |c| match c {
        '\u{3099}' => '゛',
        '\u{309A}' => '゜',
        _ => c,
    };
    Cow::Owned(plain.nfc().map(stand_alone).collect())
}

/// Finishes the folding for one word of folded text: punctuation becomes narrow, and characters
/// that legacy encodings cannot tell apart become one.
pub fn fold_word(word: &str) -> Cow<'_, str> {
    if word.chars().all(|c| fold_symbol(c) == c) {
        Cow::Borrowed(word)
    } else {
        Cow::Owned(word.chars().map(fold_symbol).collect())
    }
}

fn fold_symbol(c: char) -> char {
    match c {
        '！'..='～' => narrow(c),
        '\u{301C}' => '~',
        '\u{2212}' => '-',
        '\u{2225}' => '\u{2016}',
        '￠' => '¢',
        '￡' => '£',
        '￢' => '¬',
        '￥' => '¥',
        _ => c,
    }
}

fn narrow(c: char) -> char {
    char::from_u32(c as u32 - 0xFEE0).unwrap_or(c)
}

/// The full-width form of a visible ASCII character. Any other stays as it is.
pub fn widen(c: char) -> char {
    char::from_u32(c as u32 + 0xFEE0).filter(|_| c.is_ascii_graphic()).unwrap_or(c)
}

/// The common characters, which let most sentences skip normalisation.
fn is_already_folded(c: char) -> bool {
    matches!(c, '\u{4E00}'..='\u{9FFF}' | 'ぁ'..='ゖ' | '゛'..='ヿ' | '、'..='〟' | ' '..='~'
        | '！'..='／' | '：'..='＠' | '～' | '‐'..='…')
}

/// Zero-width characters, direction marks and variation selectors.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
        | '\u{E0000}'..='\u{E01EF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_and_compositions_fold_to_one_spelling() {
        assert_eq!(fold_text("ｶﾞｯｺｳ｡ＡＢ１　か\u{3099}"), "ガッコウ。AB1 が");
    }

    #[test]
    fn what_nfkc_would_damage_is_kept() {
        assert_eq!(fold_text("あ゛①…㈱"), "あ゛①…㈱");
        assert_eq!(fold_text("あﾞ"), "あ゛");
    }

    #[test]
    fn invisible_characters_vanish_and_controls_separate() {
        assert_eq!(fold_text("学\u{200B}校\t\u{B}\u{A0}\0葛\u{E0100}"), "学校    葛");
    }

    #[test]
    fn both_wave_dashes_are_one_word() {
        assert_eq!(fold_word("\u{301C}"), fold_word("\u{FF5E}"));
        assert_eq!(fold_word("（？）。"), "(?)。");
    }
}
