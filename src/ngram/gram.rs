//! Word ids, and n-grams packed into one integer so that counting is sorting.

/// The longest n-gram.
pub const MAX_ORDER: usize = 5;

/// A word's number in a database or a vocabulary. The three markers have the same ids in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(pub u32);

impl WordId {
    pub const START: WordId = WordId(0);
    pub const END: WordId = WordId(1);
    pub const UNKNOWN: WordId = WordId(2);
    /// The first id that does not fit into a [`Gram`].
    pub const LIMIT: u32 = 1 << WORD_BITS;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

const WORD_BITS: usize = 25;

/// Up to five words, the last in the lowest bits. Grams of one order sort as their words do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gram(u128);

impl Gram {
    pub fn of(words: &[WordId]) -> Self {
        words.iter().fold(Gram::default(), |gram, &word| gram.then(word))
    }

    pub fn then(self, word: WordId) -> Self {
        Gram(self.0 << WORD_BITS | u128::from(word.0))
    }

    pub fn last(self) -> WordId {
        WordId(self.0 as u32 & (WordId::LIMIT - 1))
    }

    /// Without the last word.
    pub fn context(self) -> Self {
        Gram(self.0 >> WORD_BITS)
    }

    /// Without the first of its `order` words.
    pub fn suffix(self, order: usize) -> Self {
        Gram(self.0 & ((1 << (WORD_BITS * (order - 1))) - 1))
    }

    pub fn words(self, order: usize) -> impl DoubleEndedIterator<Item = WordId> {
        (0..order).rev().map(move |from_end| Gram(self.0 >> (WORD_BITS * from_end)).last())
    }

    pub fn map(self, order: usize, convert: impl Fn(WordId) -> WordId) -> Self {
        self.words(order).map(convert).fold(Gram::default(), Gram::then)
    }

    /// The longest gram that leaves room for a weight.
    pub(super) const LONGEST_WITH_WEIGHT: usize = (128 - 32) / WORD_BITS;

    /// One number that sorts by gram and then by weight.
    pub(super) fn with_weight(self, weight: f32) -> u128 {
        self.0 << 32 | u128::from(weight.to_bits())
    }

    pub(super) fn split_weight(packed: u128) -> (Gram, f32) {
        (Gram(packed >> 32), f32::from_bits(packed as u32))
    }

    /// The gram as it occurs in the reversed sentence.
    pub fn reversed(self, order: usize) -> Self {
        let swap_markers = |word| match word {
            WordId::START => WordId::END,
            WordId::END => WordId::START,
            _ => word,
        };
        self.words(order).rev().map(swap_markers).fold(Gram::default(), Gram::then)
    }
}
