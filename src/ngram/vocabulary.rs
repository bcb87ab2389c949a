//! The words of a model, and how they are chosen.

use rustc_hash::FxHashMap;

use super::gram::WordId;

/// The words with ids 0, 1 and 2.
pub const MARKERS: [&str; 3] = ["<s>", "</s>", "<unk>"];

/// The markers, then the words in byte order: ids depend on nothing but the set of words.
#[derive(Debug)]
pub struct Vocabulary {
    words: Vec<Box<str>>,
    ids: FxHashMap<Box<str>, WordId>,
}

impl Vocabulary {
    pub fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let mut sorted: Vec<&str> = words.into_iter().filter(|word| !MARKERS.contains(word)).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let words: Vec<Box<str>> = MARKERS.into_iter().chain(sorted).map(Box::from).collect();
        let ids = words.iter().cloned().zip((0..).map(WordId)).collect();
        Vocabulary { words, ids }
    }

    /// The number of words, markers included.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn contains(&self, word: &str) -> bool {
        self.ids.contains_key(word)
    }

    pub fn find(&self, word: &str) -> Option<WordId> {
        self.ids.get(word).copied()
    }

    /// The word's id, or that of `<unk>`.
    pub fn id(&self, word: &str) -> WordId {
        self.find(word).unwrap_or(WordId::UNKNOWN)
    }

    pub fn word(&self, id: WordId) -> &str {
        &self.words[id.index()]
    }

    /// The words in id order, without the markers.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words[MARKERS.len()..].iter().map(|word| &**word)
    }
}

/// Where to stop in a list of words ranked by count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VocabularyLimit {
    All,
    Size(usize),
    MinCount(f64),
    /// The fewest words that cover this percentage of the tokens.
    Coverage(f64),
}

impl std::str::FromStr for VocabularyLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let limit = match text.split_once('=').unwrap_or((text, "")) {
            ("all", "") => Some(VocabularyLimit::All),
            ("size", size) | (size, "") => size.parse().ok().map(VocabularyLimit::Size),
            ("min-count", count) => count.parse().ok().map(VocabularyLimit::MinCount),
            ("coverage", percent) => percent.parse().ok().map(VocabularyLimit::Coverage),
            _ => None,
        };
        limit.ok_or_else(|| format!("{text} is no limit; write size=N, min-count=K, coverage=PERCENT or all"))
    }
}

impl std::fmt::Display for VocabularyLimit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            VocabularyLimit::All => write!(formatter, "all"),
            VocabularyLimit::Size(size) => write!(formatter, "size={size}"),
            VocabularyLimit::MinCount(count) => write!(formatter, "min-count={count}"),
            VocabularyLimit::Coverage(percent) => write!(formatter, "coverage={percent}"),
        }
    }
}

impl VocabularyLimit {
    /// Keeps the most frequent words, in rank order. Ties go to the word that sorts first.
    pub fn select(self, mut counts: Vec<(&str, f64)>) -> Vec<(&str, f64)> {
        counts.retain(|(word, _)| !MARKERS.contains(word));
        counts.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        let size = match self {
            VocabularyLimit::All => counts.len(),
            VocabularyLimit::Size(size) => size,
            VocabularyLimit::MinCount(least) => counts.partition_point(|&(_, count)| count >= least),
            VocabularyLimit::Coverage(percent) => {
                let wanted = counts.iter().map(|(_, count)| count).sum::<f64>() * percent / 100.0;
                let covered_before =
                    counts.iter().scan(0.0, |sum, (_, count)| Some(std::mem::replace(sum, *sum + count)));
                covered_before.take_while(|&covered| covered < wanted).count()
            }
        };
        counts.truncate(size);
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_keep_the_most_frequent_words() {
        let kept = |limit: VocabularyLimit| -> String {
            let counts = vec![("d", 1.0), ("c", 2.0), ("</s>", 9.0), ("b", 2.0), ("a", 5.0)];
            limit.select(counts).iter().map(|(word, _)| *word).collect()
        };
        assert_eq!(kept(VocabularyLimit::Size(2)), "ab");
        assert_eq!(kept(VocabularyLimit::MinCount(2.0)), "abc");
        assert_eq!(kept(VocabularyLimit::Coverage(70.0)), "ab");
        assert_eq!(kept(VocabularyLimit::Coverage(71.0)), "abc");
        assert_eq!(kept(VocabularyLimit::Coverage(100.0)), "abcd");
    }
}
