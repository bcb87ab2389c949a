//! Builds vocabularies.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{MARKERS, VocabularyLimit, WordId};
use crate::store::{Corpus, Kind, Link, Object, Words};
use crate::workspace::corpus::unigram_counts;
use crate::workspace::train::pronunciations::Pronouncer;
use crate::workspace::{Job, Operation, require, require_distinct};

/// A corpus to take words from, written `NAME`, or with a limit of its own: `NAME:size=N`,
/// `NAME:min-count=K`, `NAME:coverage=PERCENT` or `NAME:all`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct VocabSource {
    corpus: String,
    limit: Option<VocabularyLimit>,
}

impl VocabSource {
    pub(crate) fn limited(corpus: &str, limit: VocabularyLimit) -> Self {
        VocabSource { corpus: corpus.to_owned(), limit: Some(limit) }
    }
}

impl FromStr for VocabSource {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((corpus, limit)) = text.split_once(':') else {
            return Ok(VocabSource { corpus: text.into(), limit: None });
        };
        Ok(VocabSource::limited(corpus, limit.parse()?))
    }
}

impl TryFrom<String> for VocabSource {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<VocabSource> for String {
    fn from(VocabSource { corpus, limit }: VocabSource) -> String {
        limit.map_or(corpus.clone(), |limit| format!("{corpus}:{limit}"))
    }
}

/// Choose the words of a model. The vocabulary then stays fixed until `update --retrain`.
///
/// Corpora without a limit of their own are pooled under the shared limit. The vocabulary is the
/// union of that choice, of each limited corpus's choice, and of the word list.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct BuildVocab {
    /// The vocabulary
    pub name: String,
    /// Corpora, each with an optional limit of its own: NAME:size=N, NAME:min-count=K,
    /// NAME:coverage=PERCENT or NAME:all
    #[arg(long, num_args = 1.., value_name = "CORPUS[:LIMIT]", required_unless_present_any = ["words", "base"])]
    pub from: Vec<VocabSource>,
    /// Keep the N most frequent words
    #[arg(long, value_name = "N", group = "limit")]
    pub size: Option<usize>,
    /// Keep the words that occur at least K times
    #[arg(long, value_name = "K", group = "limit")]
    pub min_count: Option<f64>,
    /// Keep the fewest words that cover this percentage of the text
    #[arg(long, value_name = "PERCENT", group = "limit")]
    pub coverage: Option<f64>,
    /// Add the words of a list, one a line
    #[arg(long, alias = "word-list", value_name = "FILE")]
    pub words: Option<PathBuf>,
    /// Add the words of this vocabulary. The new one then follows it and the corpora at every `update`
    #[arg(long, value_name = "V")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<String>,
    /// Choose only among the corpora's words that can be said
    #[arg(long)]
    #[serde(default)]
    pub speakable: bool,
    /// Keep the whole vocabulary within N words, by leaving out the shared choice's rarest first
    #[arg(long, value_name = "N")]
    #[serde(default)]
    pub at_most: Option<usize>,
}

impl BuildVocab {
    /// Takes every word of these corpora.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let from = from.into_iter().map(|corpus| VocabSource { corpus: corpus.into(), limit: None }).collect();
        BuildVocab { name: name.into(), from, ..BuildVocab::default() }
    }

    fn shared_limit(&self) -> Result<VocabularyLimit> {
        match (self.size, self.min_count, self.coverage) {
            (None, None, None) => Ok(VocabularyLimit::All),
            (Some(size), None, None) => Ok(VocabularyLimit::Size(size)),
            (None, Some(count), None) => Ok(VocabularyLimit::MinCount(count)),
            (None, None, Some(percent)) => Ok(VocabularyLimit::Coverage(percent)),
            _ => Err(Error::usage("give only one of --size, --min-count and --coverage")),
        }
    }
}

/// What [`BuildVocab`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VocabBuilt {
    /// The vocabulary.
    pub name: String,
    /// Its words, not counting `<s>`, `</s>` and `<unk>`.
    pub size: usize,
    /// The share of the corpora's words that it covers, from 0 to 1.
    pub coverage: Option<f64>,
}

impl Operation for BuildVocab {
    type Output = VocabBuilt;
    const COMMAND: &'static str = "vocab build";

    fn perform(&self, job: &Job<'_>) -> Result<VocabBuilt> {
        let shared = self.shared_limit()?;
        self.from.iter().filter_map(|source| source.limit).chain([shared]).try_for_each(require_valid_limit)?;
        if (self.words.is_none() && self.base.is_none()) || !self.from.is_empty() {
            require_distinct(&self.from.iter().map(|source| &source.corpus).collect::<Vec<_>>())?;
        }
        let corpora = self.from.iter().map(|source| job.input_corpus(&source.corpus)).collect::<Result<Vec<_>>>()?;
        let listed = job.word_list(Kind::Vocab, &self.name, self.words.as_deref())?;
        let base = self.base.as_ref().map(|name| job.input(Kind::Vocab, name)).transpose()?;
        let base_counts = base.as_ref().map_or(Ok(Vec::new()), |base| job.db.vocabulary_counts(base.id))?;

        let words = job.db.words()?;
        let with_limit = |limit| {
            corpora.iter().zip(&self.from).filter(move |(_, source)| source.limit == limit).map(|(corpus, _)| corpus)
        };
        let totals: BTreeMap<&str, f64> = word_counts(job, &words, &corpora)?.into_iter().collect();
        let unspeakable = if self.speakable { unspeakable(job, &corpora, &totals)? } else { FxHashSet::default() };
        let mut left_out: BTreeMap<&str, f64> = BTreeMap::new();
        let mut choose = |limit: VocabularyLimit, corpora: Vec<&Corpus>| -> Result<Vec<&str>> {
            let mut counts = word_counts(job, &words, corpora)?;
            if !unspeakable.is_empty() {
                let wanted = limit.select(counts.clone()).into_iter().map(|(word, _)| word);
                left_out.extend(wanted.filter(|word| unspeakable.contains(word)).map(|word| (word, totals[word])));
                counts.retain(|(word, _)| !unspeakable.contains(word));
            }
            Ok(limit.select(counts).into_iter().map(|(word, _)| word).collect())
        };
        // Ordered by priority, so that cutting the list short drops the least wanted words.
        let mut chosen: Vec<&str> = listed.iter().map(String::as_str).collect();
        chosen.extend(base_counts.iter().map(|(word, _)| &**word));
        for (corpus, source) in corpora.iter().zip(&self.from) {
            if let Some(limit) = source.limit {
                chosen.extend(choose(limit, vec![corpus])?);
            }
        }
        chosen.extend(choose(shared, with_limit(None).collect())?);
        let mut union: BTreeMap<&str, f64> = BTreeMap::new();
        for word in chosen {
            if union.len() < self.at_most.unwrap_or(usize::MAX) {
                union.insert(word, totals.get(word).copied().unwrap_or(0.0));
            }
        }
        // The base's counts rank its words, but are no part of the text that is covered.
        let covered: Vec<(&str, f64)> = VocabularyLimit::All.select(union.clone().into_iter().collect());
        for (word, count) in &base_counts {
            union.entry(word).and_modify(|total| *total += count);
        }
        left_out.retain(|word, _| !union.contains_key(word));
        let ranked = VocabularyLimit::All.select(union.into_iter().collect());
        if ranked.is_empty() {
            return Err(Error::input("the vocabulary would be empty; add text to the corpora, or loosen the limit"));
        }

        let link = if base.is_some() { Link::Read } else { Link::Learned };
        let inputs: Vec<_> =
            corpora.iter().map(|corpus| &corpus.object).chain(&base).map(|input| (input, link)).collect();
        let object = job.define_empty(self, Kind::Vocab, &self.name, &inputs)?;
        job.db.save_word_list(object.id, &listed)?;
        job.db.save_vocabulary(object.id, &ranked)?;
        let left_out: Vec<(&str, f64)> = left_out.into_iter().collect();
        job.db.save_unspeakable_words(object.id, &left_out)?;
        warn_of_unspeakable(job, &object, left_out);
        let tokens: f64 = totals.values().sum();
        let coverage = (tokens > 0.0).then(|| covered.iter().map(|(_, count)| count).sum::<f64>() / tokens);
        let built = VocabBuilt { name: self.name.clone(), size: ranked.len(), coverage };
        job.db.save_details(object.id, &built)?;
        job.finish(&object, ranked.iter().map(|(word, _)| Digest::of(word)).sum())?;
        Ok(built)
    }

    fn can_start_database(&self) -> bool {
        self.from.is_empty() && self.base.is_none()
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.words.iter_mut().collect()
    }
}

fn unspeakable<'a>(job: &Job<'_>, corpora: &[Corpus], words: &BTreeMap<&'a str, f64>) -> Result<FxHashSet<&'a str>> {
    let pronouncer = Pronouncer::of(job, corpora)?;
    let silent =
        |worker: &mut _, (&word, _): (&&'a str, _)| pronouncer.pronounce(word, worker).is_empty().then_some(word);
    Ok(words.par_iter().map_init(|| pronouncer.worker(), silent).flatten_iter().collect())
}

/// Symbols are in the view too, but nobody misses them.
fn warn_of_unspeakable(job: &Job<'_>, vocab: &Object, mut words: Vec<(&str, f64)>) {
    const WORDS_NAMED: usize = 10;
    words.retain(|(word, _)| word.contains(char::is_alphanumeric));
    if words.is_empty() {
        return;
    }
    let commonest: Vec<&str> = VocabularyLimit::All.select(words).into_iter().map(|(word, _)| word).collect();
    let message = format!(
        "{} word(s) have no pronunciation and are left out of {vocab}, such as {}; the view `unspeakable_words` lists \
         them, and `terms add` gives a word its reading",
        commonest.len(),
        commonest[..commonest.len().min(WORDS_NAMED)].join(" ")
    );
    // Any large background has such words. `lm auto` warns of the task's own.
    if job.within_part.get() { job.notice(&message) } else { job.warn(message) }
}

pub(crate) fn require_valid_limit(limit: VocabularyLimit) -> Result<()> {
    match limit {
        VocabularyLimit::All => Ok(()),
        VocabularyLimit::Size(size) => require(size > 0, "a vocabulary's size must be at least 1"),
        VocabularyLimit::MinCount(count) => {
            require(count.is_finite() && count >= 0.0, "a least count must be a number from 0")
        }
        VocabularyLimit::Coverage(percent) => {
            require(percent > 0.0 && percent <= 100.0, "coverage is a percentage above 0, up to 100")
        }
    }
}

/// The words of some corpora with their pooled counts, in no order, without the markers.
pub(crate) fn word_counts<'w, 'c>(
    job: &Job<'_>,
    words: &'w Words,
    corpora: impl IntoIterator<Item = &'c Corpus>,
) -> Result<Vec<(&'w str, f64)>> {
    let mut counts: FxHashMap<WordId, f64> = FxHashMap::default();
    for corpus in corpora {
        for (word, count) in unigram_counts(job, corpus)? {
            *counts.entry(word).or_default() += count as f64 / corpus.shape.denominator as f64;
        }
    }
    Ok(counts
        .into_iter()
        .filter(|(id, _)| id.index() >= MARKERS.len())
        .map(|(id, count)| (words.text(id), count))
        .collect())
}
