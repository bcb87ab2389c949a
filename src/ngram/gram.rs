//! Word ids, and n-grams packed into one integer so that counting is sorting.

use crate::memory::Packed;

/// The longest n-gram.
pub const MAX_ORDER: usize = 10;

/// The longest n-gram that has room for any word of a database.
const LONGEST_OF_ANY_WORDS: usize = 5;

/// A word's number in a database or a vocabulary. The three markers have the same ids in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(pub u32);

impl WordId {
    pub const START: WordId = WordId(0);
    pub const END: WordId = WordId(1);
    pub const UNKNOWN: WordId = WordId(2);
    /// The first id that does not fit into any [`Gram`].
    pub const LIMIT: u32 = 1 << WORD_BITS[0];

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The bits of a gram that hold words. The three above them are its packing.
const PAYLOAD_BITS: usize = 125;
const PAYLOAD: u128 = (1 << PAYLOAD_BITS) - 1;

/// The width of a word in each packing: the first serves up to five words, the next six, and so on.
const WORD_BITS: [usize; 8] = [25, 20, 17, 15, 13, 12, 11, 10];

/// Some words, the last in the lowest bits. Grams of one order and packing sort as their words do.
///
/// All the grams of a model are packed for its order; the default packing serves orders up to 5.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gram(u128);

impl Gram {
    /// No words yet, packed for a model of this order.
    pub fn empty(model_order: usize) -> Self {
        Gram((model_order.saturating_sub(LONGEST_OF_ANY_WORDS) as u128) << PAYLOAD_BITS)
    }

    /// How many words, markers included, a model of this order can have.
    pub fn capacity(model_order: usize) -> usize {
        1 << Gram::empty(model_order).word_bits()
    }

    /// Says why a model cannot have so many words, if it cannot.
    pub fn require_room(model_order: usize, words: usize) -> Result<(), String> {
        let most = Gram::capacity(model_order);
        if words <= most {
            return Ok(());
        }
        Err(format!(
            "a model of order {model_order} holds at most {most} words, markers included; lower the order, or \
             use a smaller vocabulary"
        ))
    }

    pub fn of(words: &[WordId]) -> Self {
        Gram::default().followed_by(words.iter().copied())
    }

    fn word_bits(self) -> usize {
        WORD_BITS[(self.0 >> PAYLOAD_BITS) as usize]
    }

    fn with_payload(self, payload: u128) -> Self {
        Gram(self.0 & !PAYLOAD | payload & PAYLOAD)
    }

    pub fn then(self, word: WordId) -> Self {
        self.with_payload(self.0 << self.word_bits() | u128::from(word.0))
    }

    pub fn followed_by(self, words: impl Iterator<Item = WordId>) -> Self {
        words.fold(self, Gram::then)
    }

    pub fn last(self) -> WordId {
        WordId(self.0 as u32 & ((1 << self.word_bits()) - 1))
    }

    /// The first of its `order` words.
    pub fn first(self, order: usize) -> WordId {
        self.without_last(order - 1).last()
    }

    fn without_last(self, words: usize) -> Self {
        self.with_payload((self.0 & PAYLOAD) >> (self.word_bits() * words))
    }

    /// Without the last word.
    pub fn context(self) -> Self {
        self.without_last(1)
    }

    /// Without the first of its `order` words.
    pub fn suffix(self, order: usize) -> Self {
        self.with_payload(self.0 & ((1 << (self.word_bits() * (order - 1))) - 1))
    }

    pub fn words(self, order: usize) -> impl DoubleEndedIterator<Item = WordId> {
        (0..order).rev().map(move |from_end| self.without_last(from_end).last())
    }

    pub fn map(self, order: usize, convert: impl Fn(WordId) -> WordId) -> Self {
        self.with_payload(0).followed_by(self.words(order).map(convert))
    }

    /// The gram as it occurs in the reversed sentence.
    pub fn reversed(self, order: usize) -> Self {
        let swap_markers = |word| match word {
            WordId::START => WordId::END,
            WordId::END => WordId::START,
            _ => word,
        };
        self.with_payload(0).followed_by(self.words(order).rev().map(swap_markers))
    }
}

impl Packed for Gram {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        // With the packing in the lowest bits, a short gram is a small number.
        self.0.rotate_right(PAYLOAD_BITS as u32).pack(bytes);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Gram {
        Gram(u128::unpack(bytes).rotate_left(PAYLOAD_BITS as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_holds_its_largest_ids() {
        for order in 1..=MAX_ORDER {
            let words: Vec<WordId> = (1..=order).map(|place| WordId((Gram::capacity(order) - place) as u32)).collect();
            let packed = |words: &[WordId]| Gram::empty(order).followed_by(words.iter().copied());
            let gram = packed(&words);
            assert_eq!(gram.words(order).collect::<Vec<_>>(), words);
            assert_eq!(gram.context(), packed(&words[..order - 1]));
            assert_eq!(gram.suffix(order), packed(&words[1..]));
        }
    }
}
