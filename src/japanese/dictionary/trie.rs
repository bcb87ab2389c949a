//! Finds the words with which a text begins. `build.rs` includes this file.
//!
//! The trie's nodes lie in one hash table, each at the hash of its whole prefix. Unlike in a double
//! array, no address then depends on an earlier load, so the processor waits for several at once.

use std::collections::HashSet;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

/// The parent of the first letters, and the letter of a free place.
const NONE: u32 = u32::MAX;

/// 2⁶⁴ divided by the golden ratio, for Fibonacci hashing.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A prefix of some word.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Prefix {
    parent: u32,
    letter: u32,
    /// The entries of the word that ends here, if one does.
    first_entry: u32,
    entries: u16,
    /// The [`letter_bit`] of every letter that can follow, which spares most look-ups that would fail.
    next_letters: u16,
}

const FREE: Prefix = Prefix { parent: NONE, letter: NONE, first_entry: 0, entries: 0, next_letters: 0 };

fn letter_bit(letter: char) -> u16 {
    1 << (u64::from(letter).wrapping_mul(MULTIPLIER) >> 60)
}

fn extended(hash: u64, letter: char) -> u64 {
    (hash.rotate_left(32) ^ u64::from(letter)).wrapping_mul(MULTIPLIER)
}

fn home(trie: &[Prefix], hash: u64) -> usize {
    (((hash >> 32) * trie.len() as u64) >> 32) as usize
}

/// The place of a prefix, or the free one where it belongs.
fn place(trie: &[Prefix], hash: u64, parent: u32, letter: char) -> usize {
    let mut at = home(trie, hash);
    while (trie[at].parent, trie[at].letter) != (parent, letter.into()) && trie[at].letter != NONE {
        at = if at + 1 == trie.len() { 0 } else { at + 1 };
    }
    at
}

/// The order of a dictionary's entries. Short words are looked up most, so they lie together, and
/// are the first to choose their places in the trie.
pub fn order(word: &str) -> (usize, String) {
    (word.chars().count(), word.to_owned())
}

/// Takes the word of each entry, in [`order`]. `None` if one word has more than 65,535 entries.
pub fn build(words: &[&str]) -> Option<Vec<Prefix>> {
    let mut prefixes = HashSet::new();
    for word in words {
        prefixes.extend(word.char_indices().map(|(at, letter)| &word[..at + letter.len_utf8()]));
    }
    let mut trie = vec![FREE; 2 * prefixes.len() + 1];
    for (entry, word) in words.iter().enumerate() {
        let mut hash = 0;
        let mut parent = NONE;
        for letter in word.chars() {
            if let Some(prefix) = trie.get_mut(parent as usize) {
                prefix.next_letters |= letter_bit(letter);
            }
            hash = extended(hash, letter);
            let at = place(&trie, hash, parent, letter);
            trie[at].parent = parent;
            trie[at].letter = letter.into();
            parent = at as u32;
        }
        let Some(word) = trie.get_mut(parent as usize) else { continue };
        if word.entries == 0 {
            word.first_entry = entry as u32;
        }
        word.entries = word.entries.checked_add(1)?;
    }
    Some(trie)
}

/// Calls `found` with the length and the entries of each word that `text` begins with, shortest first.
pub fn for_each_word(trie: &[Prefix], text: &[char], mut found: impl FnMut(usize, Range<u32>)) {
    let mut hash = 0;
    let mut parent = NONE;
    let mut next_letters = u16::MAX;
    for (index, &letter) in text.iter().enumerate() {
        if next_letters & letter_bit(letter) == 0 {
            return;
        }
        hash = extended(hash, letter);
        let at = place(trie, hash, parent, letter);
        let prefix = trie[at];
        if prefix.entries > 0 {
            found(index + 1, prefix.first_entry..prefix.first_entry + u32::from(prefix.entries));
        }
        parent = at as u32;
        next_letters = prefix.next_letters;
    }
}

/// Brings the shortest prefixes at every place of a text into the cache. With no branch between
/// them, these loads overlap.
pub fn prefetch(trie: &[Prefix], text: &[char]) {
    let mut seen = 0;
    for pair in text.windows(2) {
        let first = extended(0, pair[0]);
        seen ^= trie[home(trie, first)].letter ^ trie[home(trie, extended(first, pair[1]))].letter;
    }
    std::hint::black_box(seen);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_at_the_start_is_found_with_its_entries() {
        let trie = build(&["東", "東", "京都", "𠮷田", "東京都"]).unwrap();
        let words = |text: &str| {
            let mut found = Vec::new();
            for_each_word(&trie, &text.chars().collect::<Vec<_>>(), |length, entries| found.push((length, entries)));
            found
        };
        assert_eq!(words("東京都庁"), [(1, 0..2), (3, 4..5)]);
        assert_eq!(words("𠮷田"), [(2, 3..4)]);
        assert_eq!(words("京"), []);
        assert_eq!(words("都"), []);
    }
}
