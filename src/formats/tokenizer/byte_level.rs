//! Cuts text as the byte-level BPE of a Hugging Face `tokenizer.json` does, which is Whisper's kind.
//!
//! The library's own crate would add some thirty others to the build for kinds that no Japanese recogniser uses.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::LazyLock;

use aho_corasick::{AhoCorasick, MatchKind};
use regex::Regex;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::tokenizer_json::{Normalization, SPACES_GROUP, TokenizerJson};

/// Visible Latin-1 stands for itself, and the other bytes take the letters from U+0100 on, in order.
static LETTER_OF_BYTE: LazyLock<[char; 256]> = LazyLock::new(|| {
    let mut spare = '\u{100}'..;
    std::array::from_fn(|byte| match byte as u8 {
        visible @ (b'!'..=b'~' | 0xA1..=0xAC | 0xAE..) => visible.into(),
        _ => spare.next().unwrap_or_default(),
    })
});

type TokenId = u32;

#[derive(Clone, Copy)]
struct Merge {
    rank: u32,
    joined: TokenId,
}

pub struct ByteLevelBpe {
    /// By id. An id that only an added token has is empty.
    tokens: Vec<String>,
    ids: FxHashMap<String, TokenId>,
    id_of_byte: [Option<TokenId>; 256],
    merges: FxHashMap<(TokenId, TokenId), Merge>,
    /// Tokens that are found in the text before anything else is done, such as `<|ja|>`.
    added: FxHashMap<String, TokenId>,
    added_finder: AhoCorasick,
    normalization: Option<Normalization>,
    splitter: Option<Regex>,
    adds_space: bool,
    /// Whether a word that is a token is taken whole, whatever the merges would make of it.
    prefers_whole_words: bool,
}

impl ByteLevelBpe {
    pub fn parse(json: &str) -> Result<ByteLevelBpe, String> {
        let file = TokenizerJson::parse(json)?;
        let ids = file.vocabulary;
        let mut tokens = vec![String::new(); ids.len() + file.added.len()];
        for (token, &id) in ids.iter().filter(|(token, _)| !file.added.contains_key(*token)) {
            token.clone_into(tokens.get_mut(id as usize).ok_or("its tokens are not numbered from 0 on")?);
        }
        let mut merges = FxHashMap::default();
        for ((left, right), rank) in file.merges.iter().zip(0..) {
            let id = |token: &str| ids.get(token).copied().ok_or(format!("its merges have the unlisted token {token}"));
            merges.insert((id(left)?, id(right)?), Merge { rank, joined: id(&format!("{left}{right}"))? });
        }
        let added_finder = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(file.added.keys());
        Ok(ByteLevelBpe {
            id_of_byte: LETTER_OF_BYTE.map(|letter| ids.get(&letter.to_string()).copied()),
            added_finder: added_finder.map_err(|error| error.to_string())?,
            added: file.added,
            normalization: file.normalization,
            splitter: file.splitter,
            adds_space: file.adds_space,
            prefers_whole_words: file.prefers_whole_words,
            tokens,
            ids,
            merges,
        })
    }

    /// The tokens that stand for text.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(String::as_str).filter(|token| !token.is_empty())
    }

    /// The bytes that each id stands for. An added token has none.
    pub fn bytes_of_tokens(&self) -> Vec<Vec<u8>> {
        let byte_of: FxHashMap<char, u8> = LETTER_OF_BYTE.iter().copied().zip(0..=u8::MAX).collect();
        let bytes = |token: &String| token.chars().filter_map(|letter| byte_of.get(&letter).copied()).collect();
        self.tokens.iter().map(bytes).collect()
    }

    pub fn id_of_added(&self, token: &str) -> Option<u32> {
        self.added.get(token).copied()
    }

    pub fn cut(&self, text: &str) -> Vec<String> {
        let mut tokens = Vec::new();
        let mut done = 0;
        for added in self.added_finder.find_iter(text) {
            self.cut_plain(&text[done..added.start()], &mut tokens);
            tokens.push(text[added.range()].to_owned());
            done = added.end();
        }
        self.cut_plain(&text[done..], &mut tokens);
        tokens
    }

    fn cut_plain(&self, text: &str, tokens: &mut Vec<String>) {
        let mut text: Cow<str> = match self.normalization {
            Some(Normalization::Nfc) => text.nfc().collect(),
            Some(Normalization::Nfkc) => text.nfkc().collect(),
            None => text.into(),
        };
        if self.adds_space && !text.is_empty() && !text.starts_with(' ') {
            text.to_mut().insert(0, ' ');
        }
        let mut rest = &*text;
        while !rest.is_empty() {
            let (word, later) = rest.split_at(self.word_length(rest));
            tokens.extend(self.merged(word).into_iter().map(|id| self.tokens[id as usize].clone()));
            rest = later;
        }
    }

    /// The length of the first stretch that merges may not leave.
    fn word_length(&self, text: &str) -> usize {
        let Some(splitter) = &self.splitter else { return text.len() };
        let Some(found) = splitter.find(text).filter(|found| !found.is_empty()) else { return text.len() };
        if found.start() > 0 {
            return found.start();
        }
        // Of several spaces, the last belongs to the word after them.
        let last = text.floor_char_boundary(found.end() - 1);
        let is_run_of_spaces = || splitter.captures(text).is_some_and(|groups| groups.name(SPACES_GROUP).is_some());
        let may_give_back = last > 0 && found.end() < text.len() && text[last..].starts_with(char::is_whitespace);
        if may_give_back && is_run_of_spaces() { last } else { found.end() }
    }

    /// Joins the neighbours of the earliest merge, leftmost first, while there are any.
    fn merged(&self, word: &str) -> Vec<TokenId> {
        if self.prefers_whole_words {
            let spelled: String = word.bytes().map(|byte| LETTER_OF_BYTE[usize::from(byte)]).collect();
            if let Some(&id) = self.ids.get(&spelled) {
                return vec![id];
            }
        }
        // A token stays at the place of its first byte, and the other places become empty.
        let mut ids: Vec<Option<TokenId>> =
            word.bytes().filter_map(|byte| self.id_of_byte[usize::from(byte)]).map(Some).collect();
        let next_of = |ids: &[Option<TokenId>], place: usize| (place + 1..ids.len()).find(|&next| ids[next].is_some());
        let merge_at = |ids: &[Option<TokenId>], place: usize| {
            let next = next_of(ids, place)?;
            Some((*self.merges.get(&(ids[place]?, ids[next]?))?, next))
        };
        let entry = |ids: &[Option<TokenId>], place| Some(Reverse((merge_at(ids, place)?.0.rank, place)));
        let mut queue: BinaryHeap<_> = (0..ids.len()).filter_map(|place| entry(&ids, place)).collect();
        while let Some(Reverse((rank, place))) = queue.pop() {
            let Some((merge, next)) = merge_at(&ids, place).filter(|(merge, _)| merge.rank == rank) else { continue };
            ids[place] = Some(merge.joined);
            ids[next] = None;
            let previous = (0..place).rfind(|&previous| ids[previous].is_some());
            queue.extend(previous.and_then(|previous| entry(&ids, previous)));
            queue.extend(entry(&ids, place));
        }
        ids.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earliest_merge_comes_first_and_a_space_joins_the_next_word() {
        let json = r#"{
            "added_tokens": [{"id": 7, "content": "<|ja|>"}],
            "pre_tokenizer": {"type": "ByteLevel", "add_prefix_space": false},
            "model": {
                "type": "BPE",
                "vocab": {"a": 0, "b": 1, "c": 2, "Ġ": 3, "bc": 4, "ab": 5, "Ġa": 6},
                "merges": ["b c", ["a", "b"], "Ġ a"]
            }
        }"#;
        let tokenizer = ByteLevelBpe::parse(json).unwrap();
        assert_eq!(tokenizer.cut("abc<|ja|>ab  a "), ["a", "bc", "<|ja|>", "ab", "Ġ", "Ġa", "Ġ"]);
        assert_eq!(tokenizer.bytes_of_tokens()[6], b" a");
    }
}
