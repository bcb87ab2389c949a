//! Trains PLSA on the case frames of corpora.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::augment::plsa::{self, CaseModel, Frame, Plsa, Role, Training, Usage};
use crate::error::{Error, Result};
use crate::japanese::Case;
use crate::store::{Content, Corpus, CountTable, Kind, Link, Words};
use crate::workspace::counts::{TaggedFrame, Tags};
use crate::workspace::{DEFAULT_SEED, Job, Mode, Operation, needs, require};

pub(crate) const DEFAULT_TOPICS: u16 = 100;
pub(crate) const DEFAULT_ITERATIONS: u32 = 200;
const MAX_TOPICS: u16 = 2000;

/// Fit a topic model of noun-verb pairs for each case.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainPlsa {
    /// The model
    pub name: String,
    /// The corpora whose case frames it learns from
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub from: Vec<String>,
    /// Topics for each case
    #[arg(long, default_value_t = DEFAULT_TOPICS, value_name = "N")]
    pub topics: u16,
    /// Stop after this many iterations if EM has not converged
    #[arg(long, default_value_t = DEFAULT_ITERATIONS, value_name = "N")]
    pub iterations: u32,
    /// The seed of the starting point
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl TrainPlsa {
    /// Trains 100 topics until EM converges.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let from = from.into_iter().map(Into::into).collect();
        TrainPlsa {
            name: name.into(),
            from,
            topics: DEFAULT_TOPICS,
            iterations: DEFAULT_ITERATIONS,
            seed: DEFAULT_SEED,
        }
    }
}

/// What [`TrainPlsa`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlsaTrained {
    /// The model.
    pub name: String,
    /// Topics for each case.
    pub topics: u16,
    /// Each case that had frames.
    pub cases: Vec<CaseTrained>,
}

/// The training of one case. The view `plsa_iterations` has every iteration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CaseTrained {
    /// The case.
    pub case_marker: Case,
    /// Distinct nouns.
    pub nouns: usize,
    /// Distinct verbs.
    pub verbs: usize,
    /// How many iterations ran.
    pub iterations: usize,
    /// The natural logarithm of the frames' probability at the end.
    pub log_likelihood: f64,
}

impl Operation for TrainPlsa {
    type Output = PlsaTrained;
    const COMMAND: &'static str = "plsa train";

    fn perform(&self, job: &Job<'_>) -> Result<PlsaTrained> {
        require((1..=MAX_TOPICS).contains(&self.topics), &format!("--topics must be from 1 to {MAX_TOPICS}"))?;
        require(self.iterations > 0, "--iterations must be at least 1")?;
        let corpora = job.inputs_with_frames(&self.from)?;
        let words = job.db.words()?;
        let frames = case_frames(job, &words, &corpora)?;
        if frames.is_empty() {
            return Err(Error::input(format!(
                "{} has no noun that depends on a verb; train on more Japanese text",
                self.from.join(", ")
            )));
        }
        let (frame_count, term_count) = sizes(&frames);
        job.db.budget.require("training PLSA", needs::training_plsa(frame_count, term_count, self.topics))?;
        let warm = match job.db.find_object(Kind::Plsa, &self.name)? {
            Some(old) if job.mode.get() == Mode::Retrain => job.db.plsa(old.id, &Case::ALL)?,
            _ => Plsa::default(),
        };
        let inputs: Vec<_> = corpora.iter().map(|corpus| (&corpus.object, Link::Learned)).collect();
        let object = job.define_empty(self, Kind::Plsa, &self.name, &inputs)?;
        let usage = usage(job, &words, &corpora)?;

        let how = Training { topics: self.topics, max_iterations: self.iterations, seed: self.seed.into() };
        let steps_per_case = self.iterations as usize + 1;
        let progress = job.progress("Training PLSA", frames.len() * steps_per_case);
        let analyzer = job.analyzer();
        let train = |(case, frames): (Case, Vec<Frame<'_>>)| {
            let (mut model, likelihoods) =
                plsa::train(frames, how, warm.cases.get(&case), || progress.advance_or_stop(1))?;
            progress.advance(steps_per_case - likelihoods.len() - 1);
            let mut worker = analyzer.worker();
            for (role, terms) in Role::BOTH.into_iter().zip(&mut model.terms) {
                for term in terms.iter_mut() {
                    usage.describe(role, term, &mut worker);
                }
            }
            Ok((case, model, likelihoods))
        };
        let trained: Vec<(Case, CaseModel, Vec<f64>)> = frames.into_par_iter().map(train).collect::<Result<_>>()?;

        job.stage("Storing the model");
        let mut whole = Plsa::default();
        let mut cases = Vec::new();
        for (case, model, likelihoods) in trained {
            job.db.save_case_model(object.id, case, &model, &likelihoods)?;
            let [nouns, verbs] = [0, 1].map(|role| model.terms[role].len());
            let log_likelihood = likelihoods.last().copied().unwrap_or_default();
            cases.push(CaseTrained { case_marker: case, nouns, verbs, iterations: likelihoods.len(), log_likelihood });
            whole.cases.insert(case, model);
        }
        let trained = PlsaTrained { name: self.name.clone(), topics: self.topics, cases };
        job.db.save_details(object.id, &trained)?;
        job.finish(&object, whole.digest())?;
        Ok(trained)
    }
}

/// The frames of some corpora by case; a pair that several have is listed for each.
pub(crate) fn case_frames<'w>(
    job: &Job<'_>,
    words: &'w Words,
    corpora: &[Corpus],
) -> Result<BTreeMap<Case, Vec<Frame<'w>>>> {
    let mut frames: BTreeMap<Case, Vec<Frame<'_>>> = BTreeMap::new();
    for corpus in corpora {
        for (key, count) in job.db.counts(corpus.id(), CountTable::Frames)? {
            let case = key.context().context().last();
            let noun = key.context().last();
            let verb = key.last();
            if let Some(&case) = Case::ALL.get(case.index()) {
                let count = count as f64 / corpus.shape.denominator as f64;
                frames.entry(case).or_default().push(Frame { noun: words.text(noun), verb: words.text(verb), count });
            }
        }
    }
    Ok(frames)
}

/// The number of frames, and of the distinct nouns and verbs of each case.
fn sizes(frames: &BTreeMap<Case, Vec<Frame<'_>>>) -> (usize, usize) {
    let mut terms = 0;
    for frames in frames.values() {
        terms += frames.iter().map(|frame| frame.noun).collect::<FxHashSet<_>>().len();
        terms += frames.iter().map(|frame| frame.verb).collect::<FxHashSet<_>>().len();
    }
    (frames.values().map(Vec::len).sum(), terms)
}

fn usage(job: &Job<'_>, words: &Words, corpora: &[Corpus]) -> Result<Usage> {
    let mut usage = Usage::default();
    for corpus in corpora {
        if corpus.shape.content == Content::Counts {
            Tags::of(job, words, corpus)?.for_each_frame(
                job,
                corpus,
                |TaggedFrame { noun, verb, count, .. }| {
                    usage.observe_noun(noun, count);
                    if let Some(inflected) = verb.morphemes.last() {
                        usage.observe_verb(verb.base_form.clone(), inflected, verb.morphemes.len() > 1, count);
                    }
                },
            )?;
            continue;
        }
        job.for_each_batch("Reading case pairs", &job.db.sentence_ids(corpus.id())?, |sentences, lexemes| {
            for sentence in sentences {
                let words = lexemes.morphemes(sentence);
                for stored in sentence.pairs.iter() {
                    usage.observe(&words, &stored.pair);
                }
            }
            Ok(())
        })?;
    }
    Ok(usage)
}
