//! Kana and morae.

/// The text in katakana, if it is all kana.
pub fn to_katakana(text: &str) -> Option<String> {
    let convert = |c| match c {
        'ぁ'..='ゖ' => char::from_u32(c as u32 + 0x60),
        'ァ'..='ヺ' | 'ー' => Some(c),
        _ => None,
    };
    text.chars().map(convert).collect()
}
