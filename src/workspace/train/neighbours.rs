//! Learns which words are used alike.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::augment::neighbours::{Learner, Met};
use crate::error::{Error, Result};
use crate::japanese::Morpheme;
use crate::store::{Content, Corpus, CountTable, Kind, Link, Words};
use crate::workspace::counts::{Tags, whole_count};
use crate::workspace::{DEFAULT_SEED, Job, Operation, needs};

/// Find, for each content word of a large corpus, the words that are used most like it.
///
/// `generate neighbours --learn-from` does this by itself; a model of its own can serve many corpora.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainNeighbours {
    /// The model
    pub name: String,
    /// The corpora to learn from
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub from: Vec<String>,
    /// Offer only words of this vocabulary
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// The seed of the SVD's starting point
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl TrainNeighbours {
    /// Offers every word of these corpora.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        TrainNeighbours {
            name: name.into(),
            from: from.into_iter().map(Into::into).collect(),
            vocab: None,
            seed: DEFAULT_SEED,
        }
    }
}

/// What [`TrainNeighbours`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NeighboursTrained {
    /// The model.
    pub name: String,
    /// How many words have neighbours.
    pub words: usize,
}

impl Operation for TrainNeighbours {
    type Output = NeighboursTrained;
    const COMMAND: &'static str = "neighbours train";

    fn perform(&self, job: &Job<'_>) -> Result<NeighboursTrained> {
        let corpora = job.inputs_with_frames(&self.from)?;
        job.db.budget.require("finding neighbours", needs::training_neighbours(job, &corpora)?)?;
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let inputs: Vec<_> =
            corpora.iter().map(|corpus| &corpus.object).chain(&vocab).map(|input| (input, Link::Learned)).collect();
        let object = job.define_empty(self, Kind::Neighbours, &self.name, &inputs)?;
        let mut learner = Learner::default();
        let words = job.db.words()?;
        for corpus in &corpora {
            if corpus.shape.content == Content::Counts {
                observe_counts(job, &words, corpus, &mut learner)?;
            } else {
                observe_sentences(job, &words, corpus, &mut learner)?;
            }
        }
        job.stage("Finding neighbours");
        let model = learner.finish(vocabulary.as_ref(), self.seed.into());
        if model.terms.is_empty() {
            return Err(Error::input(format!(
                "{} has no content words; learn from Japanese text",
                self.from.join(", ")
            )));
        }
        job.db.save_neighbours(object.id, &model)?;
        let trained = NeighboursTrained {
            name: self.name.clone(),
            words: model.terms.iter().filter(|term| !term.neighbours.is_empty()).count(),
        };
        job.db.save_details(object.id, &trained)?;
        job.finish(&object, model.digest())?;
        Ok(trained)
    }
}

fn observe_sentences(job: &Job<'_>, words: &Words, corpus: &Corpus, learner: &mut Learner) -> Result<()> {
    let progress = job.progress("Counting contexts", corpus.sentences as usize);
    let mut met = FxHashMap::default();
    let mut sentence = Vec::new();
    job.db.for_each_analysis(corpus.id(), |lexemes, pairs| {
        sentence.clear();
        for &lexeme in lexemes {
            sentence.push(match met.entry(lexeme) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(learner.meet(&job.db.lexeme(lexeme)?.0)),
            });
        }
        learner.observe(&sentence, pairs.iter().map(|stored| (&stored.pair, words.text(stored.verb))));
        progress.advance(1);
        Ok(())
    })
}

fn observe_counts(job: &Job<'_>, words: &Words, corpus: &Corpus, learner: &mut Learner) -> Result<()> {
    let tags = Tags::of(job, words, corpus)?;
    job.stage("Counting contexts");
    let narrowed = |count: u64| u32::try_from(count).unwrap_or(u32::MAX);
    let mut met: FxHashMap<u64, Met> = FxHashMap::default();
    let mut meet =
        |learner: &mut Learner, word: &Morpheme| *met.entry(word.digest()).or_insert_with(|| learner.meet(word));
    for (gram, count) in job.db.counts(corpus.id(), CountTable::Unigrams)? {
        if let Some(word) = tags.word(gram.last()) {
            let word = meet(learner, word);
            learner.observe_word(word, narrowed(whole_count(corpus, count)));
        }
    }
    job.db.for_each_count(corpus.id(), CountTable::Bigrams, |gram, count| {
        let [first, second] = [gram.first(2), gram.last()].map(|id| tags.word(id).map(|word| meet(learner, word)));
        learner.observe_bigram(first, second, narrowed(whole_count(corpus, count)));
        Ok(())
    })?;
    tags.for_each_frame(job, corpus, |frame| {
        let noun = meet(learner, frame.noun);
        let verb = meet(learner, &frame.verb.morphemes[0]);
        learner.observe_frame(noun, frame.case, verb, &frame.verb.base_form, narrowed(frame.count));
    })
}
