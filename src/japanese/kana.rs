//! Kana and morae.

pub fn is_hiragana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ')
}

/// The text in katakana, if it is all kana.
pub fn to_katakana(text: &str) -> Option<String> {
    let convert = |c| match c {
        'ぁ'..='ゖ' => char::from_u32(c as u32 + 0x60),
        'ァ'..='ヺ' | 'ー' => Some(c),
        _ => None,
    };
    text.chars().map(convert).collect()
}

/// Splits katakana into morae: a small vowel or glide joins the letter before it.
pub fn morae(katakana: &str) -> Vec<&str> {
    let starts = katakana.char_indices().filter(|&(at, c)| at == 0 || !"ァィゥェォャュョヮ".contains(c));
    let bounds: Vec<usize> = starts.map(|(at, _)| at).chain([katakana.len()]).collect();
    bounds.windows(2).map(|bounds| &katakana[bounds[0]..bounds[1]]).collect()
}
