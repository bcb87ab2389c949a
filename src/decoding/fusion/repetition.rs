//! Finds text that repeats what came just before it, which is how Whisper's loops begin.

/// Shorter repeats, as in 我々 and まあまあ, are too common in speech to be suspect. This is four kana.
const LEAST_BYTES: usize = 12;

/// Real text has this many tokens of punctuation or spaces in a row, as in 。」.
const USUAL_SYMBOLS: u8 = 2;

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
