//! Takes trigrams for a topic from an outside table of counts.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::augment::Parameter;
use crate::augment::topic::{Adapter, Candidate};
use crate::error::{Error, Result};
use crate::ngram::{Counts, Gram, Sentences, Vocabulary, WhatIf};
use crate::store::{Content, Corpus, CountTable, Kind, Object};
use crate::workspace::counts::{CountWriter, CountsDetails};
use crate::workspace::lm::Counter;
use crate::workspace::train::vocab::word_counts;
use crate::workspace::{Job, Operation, require};

pub(crate) const DEFAULT_CANDIDATES: usize = 1000;

/// Scaled counts are kept in thousandths.
const DENOMINATOR: u64 = 1000;

/// Text whose sentences have fewer words than this on average is a word list.
const SHORTEST_SENTENCES: f64 = 2.0;

/// Take from a table of counts the trigrams that the base text lacks and a topic needs.
///
/// The new corpus holds only those counts; train on it together with the base. The view
/// `topic_words` lists the candidates.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateTopic {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The base text
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// A text on the topic
    #[arg(long, value_name = "CORPUS", required_unless_present = "words", conflicts_with = "words")]
    pub topic: Option<String>,
    /// A list of the topic's words instead, all of which are admitted
    #[arg(long, value_name = "FILE")]
    pub words: Option<PathBuf>,
    /// The outside table: imported counts, or any large corpus
    #[arg(long, value_name = "NAME")]
    pub counts: String,
    /// How many words of the topic text, by TF-IDF, are candidates
    #[arg(long, default_value_t = DEFAULT_CANDIDATES, value_name = "N")]
    pub candidates: usize,
    /// Admit every candidate, not only those whose trigrams lower the topic text's perplexity
    #[arg(long)]
    pub keep_all: bool,
    /// Work within this vocabulary [default: the words of the base and of the topic]
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// Which counts to take.
    #[command(flatten)]
    #[serde(flatten)]
    pub taking: TopicCounts,
}

/// Which outside counts topic adaptation takes. The default is that of *Topic*.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[non_exhaustive]
pub struct TopicCounts {
    /// Take the trigrams whose scaled count is at least this; below 1 takes many more
    #[arg(long, default_value_t = TopicCounts::default().least_count, value_name = "COUNT")]
    pub least_count: f64,
    /// Also count the bigram and the word that end each trigram
    #[arg(long)]
    pub lower_orders: bool,
}

impl Default for TopicCounts {
    fn default() -> Self {
        TopicCounts { least_count: 1.0, lower_orders: false }
    }
}

impl GenerateTopic {
    /// Selects among 1,000 candidates.
    pub fn new(
        name: impl Into<String>,
        from: impl Into<String>,
        topic: impl Into<String>,
        counts: impl Into<String>,
    ) -> Self {
        let name = name.into();
        let from = from.into();
        let topic = Some(topic.into());
        let counts = counts.into();
        GenerateTopic {
            name,
            from,
            topic,
            words: None,
            counts,
            candidates: DEFAULT_CANDIDATES,
            keep_all: false,
            vocab: None,
            taking: TopicCounts::default(),
        }
    }
}

/// What [`GenerateTopic`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TopicGenerated {
    /// The new corpus.
    pub name: String,
    /// How many words were considered.
    pub candidates: usize,
    /// How many were kept.
    pub kept: usize,
    /// How many of those the base lacks.
    pub new_words: usize,
    /// How many trigrams were taken.
    pub trigrams: usize,
}

impl Operation for GenerateTopic {
    type Output = TopicGenerated;
    const COMMAND: &'static str = "generate topic";

    fn perform(&self, job: &Job<'_>) -> Result<TopicGenerated> {
        require(self.topic.is_some() != self.words.is_some(), "give one of --topic and --words")?;
        require((0.001..=1e9).contains(&self.taking.least_count), "--least-count must be from 0.001 to 1e9")?;
        let base = job.input_source(&self.from)?;
        let table = job.input_corpus(&self.counts)?;
        let topic = self.topic.as_ref().map(|name| job.input_source(name)).transpose()?;
        let listed = job.word_list(Kind::Corpus, &self.name, self.words.as_deref())?;
        let words = job.db.words()?;
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let own_words = word_counts(job, &words, [&base].into_iter().chain(&topic))?.into_iter().map(|(word, _)| word);
        let counter = Counter::new(
            &words,
            vocabulary.unwrap_or_else(|| Vocabulary::new(own_words.chain(listed.iter().map(String::as_str)))),
        );

        job.require_room_to_estimate("adapting to a topic", [&base], 3)?;
        job.stage("Reading the outside trigrams");
        let base_text = job.db.sentence_words(base.id())?.renumbered(&counter.ids);
        let outside = scaled_trigrams(job, &base, &table, &counter, self.taking.least_count)?;
        let adapter = Adapter::new(&base_text, &counter.vocabulary, outside);
        let mut topic_text = topic
            .as_ref()
            .map_or(Ok(Sentences::default()), |topic| job.db.sentence_words(topic.id()))?
            .renumbered(&counter.ids);
        for word in listed.iter() {
            topic_text.push([counter.vocabulary.id(word)]);
        }
        let is_list = topic
            .as_ref()
            .is_none_or(|topic| (topic.words as f64) < SHORTEST_SENTENCES * topic.sentences as f64 || topic.words == 0);
        let mut candidates = adapter.candidates(&topic_text, if is_list { usize::MAX } else { self.candidates });
        job.stage("Measuring the candidates");
        let what_if = (!is_list).then(|| {
            WhatIf::new(
                Counts::of_sentences(&base_text, 3, 1.0 / base.shape.denominator as f64),
                &counter.vocabulary,
                &topic_text,
            )
        });
        adapter.measure(&mut candidates, what_if.as_ref());
        let is_kept =
            |candidate: &Candidate| self.keep_all || candidate.perplexity_change.is_none_or(|change| change < 0.0);
        let chosen = candidates.iter().filter(|candidate| is_kept(candidate)).map(|candidate| candidate.word).collect();

        let tools: Vec<&Object> =
            [&table.object].into_iter().chain(topic.iter().map(|topic| &topic.object)).chain(&vocab).collect();
        let corpus = job.define_generated(
            self,
            &Plan {
                tools,
                content: Content::Counts,
                denominator: DENOMINATOR,
                ..Plan::sentences(&self.name, &base, "topic")
            },
        )?;
        job.db.save_word_list(corpus.id, &listed)?;
        let mut writer = CountWriter::new(job, &corpus);
        let mut trigrams = 0;
        for (gram, count) in adapter.admitted(&chosen) {
            let ids =
                gram.words(3).map(|word| writer.word(counter.vocabulary.word(word))).collect::<Result<Vec<_>>>()?;
            let shortest = if self.taking.lower_orders { 1 } else { 3 };
            for n in shortest..=3 {
                writer.add(&ids[3 - n..], (count * DENOMINATOR as f64).round() as i64);
            }
            trigrams += 1;
        }
        let shown: Vec<Parameter> = candidates
            .iter()
            .flat_map(|candidate| describe(counter.vocabulary.word(candidate.word), candidate, is_kept(candidate)))
            .collect();
        job.db.save_parameters(corpus.id, &shown)?;
        job.finish(&corpus, writer.finish()?)?;
        let new_words = candidates.iter().filter(|candidate| is_kept(candidate) && !candidate.in_base).count();
        Ok(TopicGenerated {
            name: self.name.clone(),
            candidates: candidates.len(),
            kept: chosen.len(),
            new_words,
            trigrams,
        })
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.words.iter_mut().collect()
    }
}

/// The table's trigrams whose count, times N / N_outside, is at least `least`; under the vocabulary's ids.
fn scaled_trigrams(
    job: &Job<'_>,
    base: &Corpus,
    table: &Corpus,
    counter: &Counter,
    least: f64,
) -> Result<Vec<(Gram, f64)>> {
    // A sentence has as many trigrams as words.
    let outside_total = match table.shape.content {
        Content::Sentences => table.words as f64,
        _ => match job.db.details(table.id())? {
            CountsDetails { totals: Some([.., trigrams]), .. } => trigrams * table.shape.denominator as f64,
            CountsDetails { totals: None, .. } => 0.0,
        },
    };
    if outside_total == 0.0 {
        return Err(Error::input(format!(
            "{} has no trigram counts; name imported counts or a corpus of text",
            table.object
        )));
    }
    let base_total = base.words as f64 / base.shape.denominator as f64;
    let frequent =
        job.db.counts_from(table.id(), CountTable::Trigrams, (least * outside_total / base_total).ceil() as i64)?;
    let scaled =
        |count: i64| (count as f64 * base_total / outside_total * DENOMINATOR as f64).round() / DENOMINATOR as f64;
    Ok(frequent.into_iter().map(|(gram, count)| (gram.map(3, |word| counter.id(word)), scaled(count))).collect())
}

/// A row of `topic_words`.
fn describe(word: &str, candidate: &Candidate, kept: bool) -> Vec<Parameter> {
    let Candidate { tf_idf, in_base, trigrams, perplexity_change, .. } = *candidate;
    let columns = [
        ("tf_idf", Some(tf_idf)),
        ("in_base", Some(in_base.into())),
        ("trigrams", Some(trigrams as f64)),
        ("perplexity_change", perplexity_change),
        ("kept", Some(kept.into())),
    ];
    columns.into_iter().filter_map(|(column, value)| Some(Parameter::new("candidate", word, column, value?))).collect()
}
