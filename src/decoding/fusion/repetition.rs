//! Finds text that repeats what came just before it, which is how Whisper's loops begin.

/// Shorter repeats, as in 我々 and まあまあ, are too common in speech to be suspect. This is four kana.
const LEAST_BYTES: usize = 12;

/// Real text has this many tokens of punctuation or spaces in a row, as in 。」.
const USUAL_SYMBOLS: u8 = 2;

/// A loop need not be regular, as in 9,7,9,9,7,7. Real text of this many letters is hardly ever so monotonous.
const MONOTONY_LETTERS: usize = 16;

/// The most different pairs of neighbouring letters that a monotonous stretch has.
const MONOTONY_PAIRS: usize = 6;

/// A text without its punctuation and spaces, which do not make a repeat any less one.
#[derive(Clone, Default)]
pub struct Letters {
    bytes: Vec<u8>,
    /// How many of those are the start of a character, which may yet prove to be punctuation.
    unfinished: usize,
    /// How many tokens of punctuation or spaces have come since the last letter.
    symbols: u8,
}

impl Letters {
    pub fn push(&mut self, token: &[u8]) {
        if token.is_empty() {
            return;
        }
        let finished = self.bytes.len() - self.unfinished;
        let mut added = self.bytes.split_off(finished);
        added.extend(token);
        self.bytes.extend(letters_of(&added));
        self.unfinished = added.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        if self.bytes.len() == finished {
            self.symbols = self.symbols.saturating_add(1);
        } else if self.bytes.len() > finished + self.unfinished {
            self.symbols = 0;
        }
    }

    /// As [`repeats_at_end`], after a token. A long row of punctuation is a repeat too, and a time stamp never is.
    pub fn repeats_with(&self, token: &[u8]) -> u8 {
        if token.is_empty() {
            return 0;
        }
        let mut longer = self.clone();
        longer.push(token);
        if longer.symbols > self.symbols || longer.symbols == u8::MAX {
            return ((longer.symbols - 1) / USUAL_SYMBOLS).min(2);
        }
        if ends_monotonously(&longer.bytes) {
            return 2;
        }
        repeats_at_end(&longer.bytes)
    }
}

/// The bytes of a token other than those of punctuation and spaces. Part of a character may be anything, and so counts.
pub fn letters_of(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let letters = chunk.valid().matches(char::is_alphanumeric).flat_map(str::bytes);
        letters.chain(chunk.invalid().iter().copied())
    })
}

fn ends_monotonously(text: &[u8]) -> bool {
    // No letter has more than four bytes.
    let ending = &text[text.len().saturating_sub(4 * MONOTONY_LETTERS)..];
    let letters: Vec<char> = ending.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).collect();
    let Some(stretch) = letters.last_chunk::<MONOTONY_LETTERS>() else { return false };
    let mut pairs: Vec<&[char]> = stretch.windows(2).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.len() <= MONOTONY_PAIRS
}

/// How many times in a row the end of a text says the same again: 0, 1, or 2 for any more.
fn repeats_at_end(text: &[u8]) -> u8 {
    let Some(ending) = text.last_chunk::<LEAST_BYTES>() else { return 0 };
    let starts = (0..text.len() - LEAST_BYTES).rev().filter(|&start| text[start..].starts_with(ending));
    for period in starts.map(|start| text.len() - LEAST_BYTES - start) {
        let mut units = text.rchunks_exact(period);
        let last = units.next();
        let repeats = units.take(2).take_while(|&unit| Some(unit) == last).count();
        if repeats > 0 {
            return repeats as u8;
        }
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_row_of_punctuation_is_a_repeat() {
        let mut letters = Letters::default();
        let mut repeats = Vec::new();
        for token in ["ない", ".", " .", "。", "", " ", ".", "また", "。"] {
            repeats.push(letters.repeats_with(token.as_bytes()));
            letters.push(token.as_bytes());
        }
        assert_eq!(repeats, [0, 0, 0, 1, 0, 1, 2, 0, 0]);
    }

    #[test]
    fn an_irregular_loop_is_a_repeat_and_a_large_number_is_not() {
        for (text, token, repeats) in [
            ("1,2,1,1,2,2,1,2,1,1,1,2,1,2,2,", "1", 2),
            ("はいはいあはいはいはいああはい", "あ", 2),
            ("今年の予算は1,000,000,00", "0", 0),
            ("番号は0120-111-22", "2", 0),
        ] {
            let mut letters = Letters::default();
            letters.push(text.as_bytes());
            assert_eq!(letters.repeats_with(token.as_bytes()), repeats, "{text}");
        }
    }

    #[test]
    fn only_what_follows_itself_is_a_repeat() {
        for (text, repeats) in [
            ("まあまあ", 0),
            ("作られたものから作られたもの", 0),
            ("はいそうですねそうですね", 1),
            ("そうですねそうですねそ", 1),
            ("そうですねそうですねそうですね", 2),
            ("ああああああ", 2),
        ] {
            assert_eq!(repeats_at_end(text.as_bytes()), repeats, "{text}");
        }
    }
}
