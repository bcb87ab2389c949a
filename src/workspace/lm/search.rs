//! A greedy search over smoothing, generation and mixing, judged by held-out perplexity.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;

use super::Counter;
use crate::error::{Error, Result};
use crate::ngram::{
    Counts, Estimation, Estimator, GeneratedCounting, Interpolation, Mixture, Model, Sentences, Smoothing, WordModel,
    estimate,
};
use crate::store::Corpus;
use crate::workspace::Job;

const EXTRA_DISCOUNTS: [f64; 2] = [0.1, 0.3];
const GENERATED_WEIGHTS: [f64; 2] = [0.4, 1.0];

/// Generated trigrams with less weight than this are left out: they are most of the model, and noise.
const GENERATED_CUTOFF: f64 = 0.05;

/// A smaller gain is not worth a more complicated model.
const LEAST_GAIN_PERCENT: f64 = 0.01;

/// One model that was tried.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// What was being decided.
    pub step: String,
    /// The value that was tried.
    pub trial: String,
    /// On the held-out corpus.
    pub perplexity: f64,
    /// How far that is below the best model before this step.
    pub gain_percent: f64,
    /// Whether it became the best model.
    pub kept: bool,
}

impl Trial {
    pub(super) fn new(step: &str, trial: impl ToString, perplexity: f64, before: f64) -> Trial {
        let gain_percent = if before.is_finite() { 100.0 * (1.0 - perplexity / before) } else { 0.0 };
        Trial { step: step.to_owned(), trial: trial.to_string(), perplexity, gain_percent, kept: false }
    }

    pub(super) fn helps(&self) -> bool {
        self.gain_percent >= LEAST_GAIN_PERCENT
    }
}

/// A way to generate text from the task.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Generator {
    Neighbours,
    Replace,
}

/// How the task's own model is made.
#[derive(Clone, Debug)]
pub struct TaskModel {
    pub how: Estimation,
    /// The kinds of generated text that it counts, with their weights.
    pub generated: Vec<(Generator, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mixing {
    None,
    Plain,
    ByContext,
}

/// The best model so far.
#[derive(Clone)]
pub struct Best {
    pub task: TaskModel,
    mixing: Mixing,
    /// Whether the closest parts of the background are mixed in too.
    pub with_closest: bool,
    pub mixture: Option<Mixture>,
    pub perplexity: f64,
    /// Known once the search has finished.
    pub sizes: Vec<usize>,
}

pub struct Search<'a> {
    job: &'a Job<'a>,
    counter: &'a Counter,
    text: &'a Sentences,
    order: usize,
    task_counts: Counts,
    background: Vec<Model>,
    closest: Vec<Model>,
    /// The task's own part of the best model, and what it was estimated by.
    task_model: Option<(Model, Arc<Estimator>)>,
    best: Best,
    trials: Vec<Trial>,
}

impl<'a> Search<'a> {
    pub fn new(
        job: &'a Job<'a>,
        counter: &'a Counter,
        text: &'a Sentences,
        order: usize,
        task: &[Corpus],
    ) -> Result<Self> {
        let count = |corpus| counter.count_corpus(job, corpus, order, 1.0, GeneratedCounting::Changed);
        let (first, others) = task.split_first().ok_or_else(|| Error::usage("name at least one input"))?;
        let mut counts = count(first)?;
        for corpus in others {
            counts = counts.plus(&count(corpus)?);
        }
        let task = TaskModel { how: Smoothing::WittenBell.into(), generated: Vec::new() };
        let best = Best {
            task,
            mixing: Mixing::None,
            with_closest: false,
            mixture: None,
            perplexity: f64::INFINITY,
            sizes: Vec::new(),
        };
        Ok(Search {
            job,
            counter,
            text,
            order,
            task_counts: counts,
            background: Vec::new(),
            closest: Vec::new(),
            task_model: None,
            best,
            trials: Vec::new(),
        })
    }

    /// Mixing comes before generation, so that what is generated is judged by what it adds.
    pub fn run(
        &mut self,
        generated: &[(Generator, Vec<Corpus>)],
        background: &[Corpus],
        closest: &[Corpus],
    ) -> Result<()> {
        for (step, methods) in
            [("baseline", &[Smoothing::WittenBell][..]), ("smoothing", &[Smoothing::Katz, Smoothing::KneserNey])]
        {
            let candidate = |&smoothing: &Smoothing| {
                self.candidate(smoothing, Some(self.task_counts.clone()), |best| best.task.how.smoothing = smoothing)
            };
            self.step(step, methods.iter().map(candidate).collect())?;
        }
        self.background = self.estimate_each(background)?;
        if !background.is_empty() {
            self.step("mixing", vec![self.candidate("one weight each", None, |best| best.mixing = Mixing::Plain)])?;
            let by_context = self.candidate("by context", None, |best| best.mixing = Mixing::ByContext);
            self.step("context weights", vec![by_context])?;
        }
        if !closest.is_empty() {
            self.closest = self.estimate_each(closest)?;
            let with_closest = self.candidate("as a model of its own", None, |best| {
                best.mixing = Mixing::ByContext;
                best.with_closest = true;
            });
            self.step("closest part", vec![with_closest])?;
        }
        for (generator, corpora) in generated {
            if corpora.iter().any(|corpus| corpus.sentences > 0) {
                self.try_generated(*generator, corpora, generated)?;
            }
        }
        Ok(())
    }

    fn try_generated(
        &mut self,
        generator: Generator,
        corpora: &[Corpus],
        all: &[(Generator, Vec<Corpus>)],
    ) -> Result<()> {
        let mut earlier = self.task_counts.clone();
        for &(kept, weight) in &self.best.task.generated {
            for (_, corpora) in all.iter().filter(|(other, _)| *other == kept) {
                earlier = self.count_generated(corpora, &[weight], &earlier)?.remove(0);
            }
        }
        let mut candidates = Vec::new();
        let counted = self.count_generated(corpora, &GENERATED_WEIGHTS, &earlier)?;
        for (weight, counts) in GENERATED_WEIGHTS.into_iter().zip(counted) {
            candidates.push(self.candidate(weight, Some(counts), |best| {
                best.task.generated.push((generator, weight));
                best.task.how.cutoffs = [0.0, 0.0, GENERATED_CUTOFF * weight].into_iter().take(self.order).collect();
            }));
        }
        self.step(corpora[0].shape.method.as_deref().unwrap_or_default(), candidates)
    }

    /// For each weight, the earlier counts plus those of some generated corpora.
    fn count_generated(&self, corpora: &[Corpus], weights: &[f64], earlier: &Counts) -> Result<Vec<Counts>> {
        let mut totals: Vec<Counts> = Vec::new();
        for corpus in corpora {
            self.job.stage(&format!("Counting {}", corpus.object.name));
            let counted =
                self.counter.count_edits(self.job, corpus, self.order, weights, GeneratedCounting::Changed)?;
            let added = |(index, counts): (usize, Counts)| counts.added_to(totals.get(index).unwrap_or(earlier));
            totals = counted.into_iter().enumerate().map(added).collect();
        }
        Ok(totals)
    }

    pub fn try_extra_discounts(&mut self) -> Result<()> {
        if self.best.task.how.smoothing == Smoothing::KneserNey {
            let candidate = |extra: f64| self.candidate(extra, None, |best| best.task.how.extra_discount = extra);
            self.step("extra discount", EXTRA_DISCOUNTS.map(candidate).into())?;
        }
        Ok(())
    }

    /// Frees the models.
    pub fn finish(mut self) -> (Best, Vec<Trial>) {
        let models: Vec<&Model> = self.models_of_best().collect();
        self.best.sizes = Mixture::merged_sizes(&models);
        (self.best, self.trials)
    }

    fn estimate_each(&self, corpora: &[Corpus]) -> Result<Vec<Model>> {
        let mut models = Vec::new();
        for corpus in corpora {
            self.job.stage(&format!("Estimating {}", corpus.object.name));
            let counts = self.counter.count_corpus(self.job, corpus, self.order, 1.0, GeneratedCounting::Changed)?;
            models.push(estimate(counts, &self.counter.vocabulary, &Estimation::default()).0);
        }
        Ok(models)
    }

    /// The models that a candidate mixes with the task's.
    fn others(&self, candidate: &Best) -> impl Iterator<Item = &Model> {
        let background = if candidate.mixing == Mixing::None { &[][..] } else { &self.background };
        background.iter().chain(if candidate.with_closest { &self.closest[..] } else { &[] })
    }

    fn models_of_best(&self) -> impl Iterator<Item = &Model> {
        self.task_model.iter().map(|(model, _)| model).chain(self.others(&self.best))
    }

    /// Mixes a network with the parts of the best model, exactly. Returns the weights, the network's
    /// last, and the trial.
    pub fn try_network(&self, network: &dyn WordModel) -> (Vec<f64>, Trial) {
        self.job.stage("Trying the network");
        let models = self.models_of_best();
        let mut exact = Interpolation::new(models.map(|model| model as &dyn WordModel).chain([network]).collect());
        let perplexity = exact.tune(&self.text.renumbered(&self.counter.ids), false);
        (exact.weights, Trial::new("network", "mixed in exactly", perplexity, self.best.perplexity))
    }

    /// The best model so far, with a change. Counts are given if the change needs them arranged anew.
    fn candidate(&self, label: impl ToString, counts: Option<Counts>, change: impl FnOnce(&mut Best)) -> Candidate {
        let mut recipe = self.best.clone();
        change(&mut recipe);
        let source = match (counts, &self.task_model) {
            (Some(counts), _) => Source::Counts(counts),
            (None, Some((_, estimator))) => Source::Estimator(estimator.clone()),
            (None, None) => Source::Counts(self.task_counts.clone()),
        };
        Candidate { label: label.to_string(), recipe, source }
    }

    /// Tries some candidates side by side, and keeps the best of them if it helps.
    fn step(&mut self, step: &str, candidates: Vec<Candidate>) -> Result<()> {
        self.job.db.require_not_cancelled()?;
        let labels: Vec<String> = candidates.iter().map(|candidate| candidate.label.clone()).collect();
        self.job.stage(&format!("Trying {step}: {}", labels.join(", ")));
        let others: Vec<Vec<&Model>> =
            candidates.iter().map(|candidate| self.others(&candidate.recipe).collect()).collect();
        let Search { counter, text, .. } = *self;
        let measured: Vec<_> = candidates
            .into_par_iter()
            .zip(others)
            .map(|(candidate, others)| candidate.measure(&others, counter, text))
            .collect();

        let before = self.best.perplexity;
        let mut winner = None;
        for (label, (recipe, task_model, estimator)) in labels.into_iter().zip(measured) {
            let trial = Trial::new(step, label, recipe.perplexity, before);
            if recipe.perplexity < self.best.perplexity && (self.trials.is_empty() || trial.helps()) {
                self.best = recipe;
                self.task_model = Some((task_model, estimator));
                winner = Some(self.trials.len());
            }
            self.trials.push(trial);
        }
        if let Some(index) = winner {
            self.trials[index].kept = true;
        }
        Ok(())
    }
}

/// What the task's own model is estimated from.
enum Source {
    Counts(Counts),
    Estimator(Arc<Estimator>),
}

/// A model to try.
struct Candidate {
    label: String,
    recipe: Best,
    source: Source,
}

impl Candidate {
    /// Scores as the very model that would be exported does. Also returns the task's own part of it.
    fn measure(self, others: &[&Model], counter: &Counter, text: &Sentences) -> (Best, Model, Arc<Estimator>) {
        let Candidate { mut recipe, source, .. } = self;
        let estimator = match source {
            Source::Counts(counts) => Arc::new(Estimator::new(counts, &counter.vocabulary, &recipe.task.how)),
            Source::Estimator(estimator) => estimator,
        };
        let task_model = estimator.model(recipe.task.how.extra_discount);
        let mut merged = None;
        if recipe.mixing != Mixing::None {
            let models = [&[&task_model], others].concat();
            let text = text.renumbered(&counter.ids);
            let mixture = Mixture::tuned(&models, &text, recipe.mixing == Mixing::ByContext);
            merged = Some(mixture.merge_for(&models, &text));
            recipe.mixture = Some(mixture);
        }
        recipe.perplexity = counter.evaluate(merged.as_ref().unwrap_or(&task_model), text).perplexity;
        (recipe, task_model, estimator)
    }
}
