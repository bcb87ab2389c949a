//! Trains models of word units.

use serde::{Deserialize, Serialize};

use crate::augment::units::{UnitLearner, boundaries};
use crate::error::Result;
use crate::japanese::{Mark, Morpheme, Token, Worker};
use crate::store::{Kind, Link};
use crate::workspace::{Job, Operation, require};

pub(crate) const DEFAULT_MIN_COUNT: u64 = 50;

/// Learn where people cut text into words, from text that they cut with spaces.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainUnits {
    /// The model
    pub name: String,
    /// Corpora that were added as tokens
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub from: Vec<String>,
    /// Keep the nodes of the back-off tree that were seen at least this often
    #[arg(long, default_value_t = DEFAULT_MIN_COUNT, value_name = "K")]
    pub min_count: u64,
}

impl TrainUnits {
    /// Keeps nodes seen 50 times.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        TrainUnits { name: name.into(), from: from.into_iter().map(Into::into).collect(), min_count: DEFAULT_MIN_COUNT }
    }
}

/// What [`TrainUnits`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnitsTrained {
    /// The model.
    pub name: String,
    /// The size of its back-off tree.
    pub nodes: usize,
}

/// The built-in analyser's morphemes of some words, however those were cut.
pub(crate) fn morphemes_of(words: &[&Morpheme], worker: &mut Worker) -> Vec<Token> {
    let mut characters = Vec::new();
    for word in words {
        characters.extend(
            word.surface()
                .chars()
                .map(|c| (c, word.mark()))
                .chain(word.mark().is_disfluent().then_some((' ', Mark::None))),
        );
    }
    worker.cut_marked(&characters)
}

impl Operation for TrainUnits {
    type Output = UnitsTrained;
    const COMMAND: &'static str = "units train";

    fn perform(&self, job: &Job<'_>) -> Result<UnitsTrained> {
        require(self.min_count > 0, "--min-count must be at least 1")?;
        let corpora = job.input_texts(&self.from)?;
        let object = job.define_empty(
            self,
            Kind::Units,
            &self.name,
            &corpora.iter().map(|corpus| (&corpus.object, Link::Learned)).collect::<Vec<_>>(),
        )?;
        let mut learner = UnitLearner::default();
        let mut worker = job.analyzer().worker();
        for corpus in &corpora {
            if job.is_cut_by_built_in_analyzer(corpus)? {
                job.warn(format!(
                    "{} is cut as the analyser cuts it, so there is little to learn; \
                 add text that people cut, with --format tokens",
                    corpus.object
                ));
            }
            job.for_each_batch("Counting cuts", &job.db.sentence_ids(corpus.id())?, |sentences, lexemes| {
                for units in sentences.iter().map(|sentence| lexemes.morphemes(sentence)) {
                    let tokens = morphemes_of(&units, &mut worker);
                    learner.observe(
                        &tokens.iter().map(|token| &**token).collect::<Vec<_>>(),
                        &boundaries(units.iter().map(|unit| unit.surface())),
                    );
                }
                Ok(())
            })?;
        }
        let parameters = learner.parameters(self.min_count);
        job.warn_all(
            parameters
                .is_empty()
                .then(|| "no node was seen often enough, so the units will be morphemes; lower --min-count".to_owned()),
        );
        let trained = UnitsTrained { name: self.name.clone(), nodes: parameters.len() / 2 };
        job.db.save_details(object.id, &trained)?;
        job.finish(&object, job.db.save_parameters(object.id, &parameters)?)?;
        Ok(trained)
    }
}

impl Job<'_> {
    pub(crate) fn is_cut_by_built_in_analyzer(&self, corpus: &crate::store::Corpus) -> Result<bool> {
        Ok(self.db.analyzers(corpus.id())?.iter().all(|analyzer| is_built_in(analyzer)))
    }
}

pub(crate) fn is_built_in(analyzer: &str) -> bool {
    analyzer.starts_with(crate::formats::BUILT_IN_ANALYZER)
}
