//! The spellings that can only be fillers, however their vowels are drawn out.

use std::ops::Range;

const INITIALS: [char; 6] = ['あ', 'う', 'え', 'そ', 'ま', 'ん'];

/// No spelling has other characters than these.
const LETTERS: &str = "あうえそまんのとっーｰ〜～~ぁぅぇぉ";
const LONGEST_SPELLING: usize = 12;

/// With each drawn-out vowel as one ー. あの, その, まあ, ええ and えと are left out, since they are words too.
const SPELLINGS: [&str; 31] = [
    "えー",
    "えっと",
    "えっとー",
    "えーと",
    "えーとー",
    "えーっと",
    "えーっとー",
    "ええと",
    "ええとー",
    "ええっと",
    "ええっとー",
    "ええーと",
    "ええーっと",
    "えとー",
    "あー",
    "あのー",
    "あのう",
    "あのうー",
    "あのーう",
    "そのー",
    "そのう",
    "まー",
    "うー",
    "うーん",
    "うーんと",
    "うーんとー",
    "うーんっと",
    "んー",
    "んーと",
    "んーとー",
    "んーっと",
];

/// Whether a character draws out the vowel of the kana before it: ー, a wave dash, or that vowel written small.
fn lengthens(kana: char, next: char) -> bool {
    match next {
        'ー' | 'ｰ' | '〜' | '～' | '~' => true,
        'ぁ' => matches!(kana, 'あ' | 'ま'),
        'ぅ' => matches!(kana, 'う' | 'の' | 'と'),
        'ぇ' => kana == 'え',
        'ぉ' => matches!(kana, 'の' | 'と'),
        _ => false,
    }
}

/// Whether a word can only be a filler, as えっと, あのー, え〜と and そのぉ can.
pub fn is_filler_spelling(word: &str) -> bool {
    if !word.starts_with(INITIALS) {
        return false;
    }
    let mut plain = String::with_capacity(word.len());
    let mut kana = ' ';
    for c in word.chars() {
        if !lengthens(kana, c) {
            plain.push(c);
            kana = c;
        } else if !plain.ends_with('ー') {
            plain.push('ー');
        }
    }
    SPELLINGS.contains(&plain.as_str())
}

/// Whether any stretch of a text is spelled as a filler, which few are.
pub fn has_filler_spelling(text: &str) -> bool {
    !spelled_spans(text).is_empty()
}

/// The bytes of each stretch of a text that is spelled as a filler, whether or not it is a word there.
pub(super) fn spelled_spans(text: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (start, _) in text.match_indices(INITIALS) {
        if spans.last().is_some_and(|last| start < last.end) {
            continue;
        }
        let letters = text[start..].char_indices().take(LONGEST_SPELLING).take_while(|&(_, c)| LETTERS.contains(c));
        let ends = letters.skip(1).map(|(at, c)| start + at + c.len_utf8());
        if let Some(end) = ends.filter(|&end| is_filler_spelling(&text[start..end])).last() {
            spans.push(start..end);
        }
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vowel_may_be_drawn_out_in_any_way() {
        for word in
            ["えっと", "ええと", "えーーっと", "え〜と", "えぇと", "あのぉー", "あのう", "う～ん", "ん~", "まー"]
        {
            assert!(is_filler_spelling(word), "{word}");
        }
    }

    #[test]
    fn a_spelling_that_is_also_a_word_is_none() {
        for word in
            ["", "ー", "あの", "その", "まあ", "ええ", "ああ", "えと", "うん", "ううん", "うぇ", "えっ", "あのうち"]
        {
            assert!(!is_filler_spelling(word), "{word}");
        }
    }
}
