//! Finds text that repeats what came just before it, which is how Whisper's loops begin.

/// Shorter repeats, as in 我々 and まあまあ, are too common in speech to be suspect. This is four kana.
const LEAST_BYTES: usize = 12;

/// How many times in a row the end of a text says the same again: 0, 1, or 2 for any more.
pub fn repeats_at_end(text: &[u8]) -> u8 {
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
