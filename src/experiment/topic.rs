//! The comparison of *Topic*.

use serde::{Deserialize, Serialize};

use super::study::{Findings, Study};
use crate::error::Result;
use crate::ngram::{Direction, Smoothing};
use crate::store::Kind;
use crate::workspace::generate::{DEFAULT_CANDIDATES, GenerateTopic, TopicCounts};
use crate::workspace::lm::{BuildLm, Counter};
use crate::workspace::train::vocab::BuildVocab;
use crate::workspace::{Job, Operation, require_distinct};

/// Compare the base text alone, with every candidate's trigrams, with the selected words', and
/// the topic text alone, under one vocabulary.
///
/// Fills the view `topic_report`, and keeps the corpus and the model NAME.selected.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TopicExperiment {
    /// The experiment
    pub name: String,
    /// The base text
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// A text on the topic
    #[arg(long, value_name = "CORPUS")]
    pub topic: String,
    /// The outside table: imported counts, or any large corpus
    #[arg(long, value_name = "NAME")]
    pub counts: String,
    /// The corpus to measure perplexity on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// How many words of the topic text, by TF-IDF, are candidates
    #[arg(long, default_value_t = DEFAULT_CANDIDATES, value_name = "N")]
    pub candidates: usize,
    /// The vocabulary [default: the words of the base and of the topic text]
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// Which counts to take.
    #[command(flatten)]
    #[serde(flatten)]
    pub taking: TopicCounts,
}

impl TopicExperiment {
    /// Selects among 1,000 candidates.
    pub fn new(
        name: impl Into<String>,
        from: impl Into<String>,
        topic: impl Into<String>,
        counts: impl Into<String>,
        test: impl Into<String>,
    ) -> Self {
        TopicExperiment {
            name: name.into(),
            from: from.into(),
            topic: topic.into(),
            counts: counts.into(),
            test: test.into(),
            candidates: DEFAULT_CANDIDATES,
            vocab: None,
            taking: TopicCounts::default(),
        }
    }
}

/// A row of `topic_report`.
#[derive(Serialize)]
struct Line {
    condition: &'static str,
    trigrams: usize,
    perplexity: f64,
    hit_rate: f64,
    oov_rate: f64,
}

impl Operation for TopicExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment topic";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require_distinct(&[&self.from, &self.topic])?;
        let [base, topic, test] =
            [job.input_text(&self.from)?, job.input_text(&self.topic)?, job.input_text(&self.test)?];
        let table = job.input_corpus(&self.counts)?;
        let given = self.vocab.as_ref().map(|name| job.input(Kind::Vocab, name)).transpose()?;
        job.warn_of_leaks(&test, &[base.clone(), table.clone()], std::slice::from_ref(&topic))?;
        let study = Study::begin(
            job,
            self,
            &self.name,
            &[&base.object, &topic.object, &test.object, &table.object].into_iter().chain(&given).collect::<Vec<_>>(),
        )?;
        let build = BuildVocab::new(study.part_name("vocab"), [&self.from, &self.topic]);
        let vocab = Some(given.map_or_else(|| study.part(&build, Kind::Vocab, &build.name), Ok)?.name);

        for (condition, text, keep_all) in [
            ("base", &self.from, None),
            ("all-candidates", &self.from, Some(true)),
            ("selected", &self.from, Some(false)),
            ("topic-only", &self.topic, None),
        ] {
            let name = study.part_name(condition);
            if let Some(keep_all) = keep_all {
                let generate = GenerateTopic {
                    keep_all,
                    taking: self.taking,
                    candidates: self.candidates,
                    vocab: vocab.clone(),
                    ..GenerateTopic::new(&name, &self.from, &self.topic, &self.counts)
                };
                study.part(&generate, Kind::Corpus, &name)?;
            }
            let build = BuildLm {
                vocab: vocab.clone(),
                smoothing: Smoothing::WittenBell,
                ..BuildLm::new(&name, [text].into_iter().chain(keep_all.map(|_| &name)))
            };
            let object = study.part(&build, Kind::Lm, &name)?;
            study.step(condition, &[&object, &test.object], || {
                let words = job.db.words()?;
                let model = job.load_model(&object, &words, Direction::Forward)?;
                let found = Counter::new(&words, model.vocabulary().clone())
                    .evaluate(&model, &job.db.sentence_words(test.id())?);
                Ok(vec![Line {
                    condition,
                    trigrams: model.sizes()[2],
                    perplexity: found.perplexity,
                    hit_rate: found.hit_rate,
                    oov_rate: found.oov_rate,
                }])
            })?;
        }
        study.finish(&["topic_report"])
    }
}
