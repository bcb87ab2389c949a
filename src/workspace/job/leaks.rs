//! Warns when text that is measured on is also text that was learned from.

use rustc_hash::FxHashSet;

use super::past::Dated;
use crate::error::Result;
use crate::japanese::FILLER_SUFFIX;
use crate::ngram::WordId;
use crate::store::{Content, Corpus, CorpusKind, Words};
use crate::workspace::Job;

/// Short sentences such as はい recur in any two texts, so they are no sign of a leak.
const SHORTEST_TELLING_SENTENCE: usize = 5;

/// The share of test sentences also in the other text from which a warning is given.
const LEAK_THRESHOLD: f64 = 0.1;

/// The base of a polynomial hash, in which a sentence's value does not depend on where it is cut.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// Knows a sentence by its characters, whatever its words and fillers.
struct Spelling {
    /// For each word, its hash and the base to the power of its length. A filler has none.
    words: Vec<Option<(u64, u64)>>,
}

impl Spelling {
    fn new(words: &Words) -> Spelling {
        let append = |(hash, power): (u64, u64), byte: u8| {
            (hash.wrapping_mul(BASE).wrapping_add(byte.into()), power.wrapping_mul(BASE))
        };
        let hash = |word: &str| (!word.ends_with(FILLER_SUFFIX)).then(|| word.bytes().fold((0, 1), append));
        Spelling { words: words.iter().map(hash).collect() }
    }

    /// The hash, and the number of words other than fillers.
    fn of(&self, sentence: &[WordId]) -> (u64, usize) {
        let words = sentence.iter().filter_map(|word| *self.words.get(word.index())?);
        words.fold((0, 0), |(all, count), (hash, power)| (all.wrapping_mul(power).wrapping_add(hash), count + 1))
    }
}

impl Job<'_> {
    /// Warns if many of the sentences of `test` are in the training or in the tuning corpora.
    pub(crate) fn warn_of_leaks(&self, test: &Corpus, training: &[Corpus], tuning: &[Corpus]) -> Result<()> {
        self.warn_of_leaks_between(Dated::present(self, &test.object), self, training, tuning)
    }

    /// As [`Job::warn_of_leaks`], for corpora that `learner` sees, which may be at another time than the test text.
    pub(crate) fn warn_of_leaks_between(
        &self,
        test: Dated<'_>,
        learner: &Job<'_>,
        training: &[Corpus],
        tuning: &[Corpus],
    ) -> Result<()> {
        let spelling = Spelling::new(&self.db.words()?);
        let mut telling: Vec<(u64, usize)> =
            test.job.db.sentence_words(test.object.id)?.iter().map(|sentence| spelling.of(sentence)).collect();
        let test = test.job.db.corpus(test.object.clone())?;
        if telling.iter().any(|&(_, words)| words >= SHORTEST_TELLING_SENTENCE) {
            telling.retain(|&(_, words)| words >= SHORTEST_TELLING_SENTENCE);
        }
        for (role, corpora) in [("training", training), ("tuning", tuning)] {
            let mut unseen: FxHashSet<u64> = telling.iter().map(|&(hash, _)| hash).collect();
            let mut holders = Vec::new();
            for corpus in learner.texts_behind(corpora)? {
                let before = unseen.len();
                learner.db.for_each_sentence(corpus.id(), |sentence| {
                    unseen.remove(&spelling.of(sentence).0);
                })?;
                if unseen.len() < before {
                    holders.push(corpus.object.name);
                }
            }
            let seen = telling.iter().filter(|(hash, _)| !unseen.contains(hash)).count();
            if seen > 0 && seen as f64 >= LEAK_THRESHOLD * telling.len() as f64 {
                let remedy = match test.shape.kind {
                    CorpusKind::Split => "add --drop-repeats to the `iikae corpus split` that made it",
                    _ => "`iikae corpus split --drop-repeats` makes parts that do not overlap",
                };
                self.warn(format!(
                    "{seen} of the {} sentences of {} also occur in the {role} data ({}), so the perplexity is too \
                     good; {remedy}",
                    test.sentences,
                    test.object.name,
                    holders.join(", ")
                ));
            }
        }
        Ok(())
    }

    /// For each sentence of a corpus in order, a hash that it shares with those that would be its leaks.
    pub(crate) fn spelling_hashes(&self, corpus: &Corpus) -> Result<Vec<u64>> {
        let spelling = Spelling::new(&self.db.words()?);
        let mut hashes = Vec::new();
        self.db.for_each_sentence(corpus.id(), |sentence| hashes.push(spelling.of(sentence).0))?;
        Ok(hashes)
    }

    /// The corpora of sentences among some, and the sources of those that only edit sentences.
    fn texts_behind(&self, corpora: &[Corpus]) -> Result<Vec<Corpus>> {
        let mut texts: Vec<Corpus> = Vec::new();
        for corpus in corpora {
            let text = match (corpus.shape.content, corpus.shape.source) {
                (Content::Sentences, _) => corpus.clone(),
                (Content::Variants | Content::Slots, Some(source)) => self.db.corpus(self.db.object(source)?)?,
                _ => continue,
            };
            if texts.iter().all(|known| known.id() != text.id()) {
                texts.push(text);
            }
        }
        Ok(texts)
    }
}
