//! How icefall's byte-level BPE spells text before SentencePiece cuts it.

use std::sync::LazyLock;

use unicode_normalization::is_nfkc;

use super::normalizer::SPACE;

/// Visible ASCII and the space stand for themselves. The other bytes take, in order, the letters from U+0100 on that
/// NFKC leaves alone.
static LETTER_OF_BYTE: LazyLock<[char; 256]> = LazyLock::new(|| {
    let mut spare = ('\u{100}'..).filter(|letter| is_nfkc(letter.encode_utf8(&mut [0; 4])));
    std::array::from_fn(|byte| match byte as u8 {
        visible @ b' '..=b'~' => visible.into(),
        _ => spare.next().unwrap_or_default(),
    })
});

/// Whether a model's pieces are made of such letters, among them the first byte of kana or of common kanji.
pub fn are_bytes<'a>(pieces: impl Iterator<Item = &'a str>) -> bool {
    let mut has_japanese = false;
    for letter in pieces.flat_map(str::chars) {
        if letter != SPACE && !LETTER_OF_BYTE.contains(&letter) {
            return false;
        }
        has_japanese |= LETTER_OF_BYTE[0xE3..=0xE9].contains(&letter);
    }
    has_japanese
}

/// As the Japanese recipe does: each kana and kanji becomes a word, and other letters are raised to upper case.
pub fn spell(text: &str) -> String {
    let mut spaced = String::new();
    for letter in text.chars() {
        match letter {
            '\u{3040}'..='\u{30FF}' | '\u{4E00}'..='\u{9FFF}' => spaced.extend([' ', letter, ' ']),
            _ => spaced.extend(letter.to_uppercase()),
        }
    }
    let words: Vec<&str> = spaced.split_whitespace().collect();
    words.join(" ").bytes().map(|byte| LETTER_OF_BYTE[usize::from(byte)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_spelled_as_icefall_spells_it() {
        assert_eq!([0, 0x7F, 0x91, 0xFF].map(|byte| LETTER_OF_BYTE[byte] as u32), [256, 288, 308, 422]);
        // あ is E3 81 82, and 。 is E3 80 82.
        assert_eq!(spell(" あok。"), "\u{18A}\u{122}\u{123} OK\u{18A}\u{121}\u{123}");
    }
}
