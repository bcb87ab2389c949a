//! A greedy search over smoothing, generation and mixing, judged by held-out perplexity.

use serde::Serialize;

use super::Counter;
use crate::error::Result;
use crate::ngram::{
    Counts, Estimation, GeneratedCounting, Interpolation, Mixture, Model, Sentences, Smoothing, WordModel, estimate,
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

/// How the task's own model is made.
#[derive(Clone, Debug)]
pub struct TaskModel {
    pub how: Estimation,
    /// Generated corpora with their weights.
    pub generated: Vec<(String, f64)>,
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
    /// Of the task, and of the generated corpora of the best model.
    best_counts: Counts,
    background: Vec<Model>,
    closest: Vec<Model>,
    /// The task's own part of the best model.
    task_model: Option<Model>,
    best: Best,
    trials: Vec<Trial>,
}

impl<'a> Search<'a> {
    pub fn new(
        job: &'a Job<'a>,
        counter: &'a Counter,
        text: &'a Sentences,
        order: usize,
        task: &Corpus,
    ) -> Result<Self> {
        let counts = counter.count_corpus(job, task, order, 1.0, GeneratedCounting::Changed)?;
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
            best_counts: counts,
            background: Vec::new(),
            closest: Vec::new(),
            task_model: None,
            best,
            trials: Vec::new(),
        })
    }

    /// Mixing comes before generation, so that what is generated is judged by what it adds.
    pub fn run(&mut self, generated: &[Corpus], background: &[Corpus], closest: &[Corpus]) -> Result<()> {
        self.step("baseline", [Smoothing::WittenBell], |best, smoothing| best.task.how.smoothing = smoothing)?;
        self.step("smoothing", [Smoothing::Katz, Smoothing::KneserNey], |best, smoothing| {
            best.task.how.smoothing = smoothing
        })?;
        self.background = self.estimate_each(background)?;
        if !background.is_empty() {
            self.step("mixing", ["one weight each"], |best, _| best.mixing = Mixing::Plain)?;
            self.step("context weights", ["by context"], |best, _| best.mixing = Mixing::ByContext)?;
        }
        if !closest.is_empty() {
            self.closest = self.estimate_each(closest)?;
            self.step("closest part", ["as a model of its own"], |best, _| {
                best.mixing = Mixing::ByContext;
                best.with_closest = true;
            })?;
        }
        let order = self.order;
        for corpus in generated.iter().filter(|corpus| corpus.sentences > 0) {
            self.step(corpus.shape.method.as_deref().unwrap_or_default(), GENERATED_WEIGHTS, |best, weight| {
                best.task.generated.push((corpus.object.name.clone(), weight));
                best.task.how.cutoffs = [0.0, 0.0, GENERATED_CUTOFF * weight].into_iter().take(order).collect();
            })?;
        }
        Ok(())
    }

    pub fn try_extra_discounts(&mut self) -> Result<()> {
        if self.best.task.how.smoothing == Smoothing::KneserNey {
            self.step("extra discount", EXTRA_DISCOUNTS, |best, extra| best.task.how.extra_discount = extra)?;
        }
        Ok(())
    }

    /// Frees the models.
    pub fn finish(mut self) -> (Best, Vec<Trial>) {
        let models: Vec<&Model> = self.task_model.iter().chain(self.others(&self.best)).collect();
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

    /// Mixes a network with the parts of the best model, exactly. Returns the weights, the network's
    /// last, and the trial.
    pub fn try_network(&self, network: &dyn WordModel) -> (Vec<f64>, Trial) {
        self.job.stage("Trying the network");
        let models = self.task_model.iter().chain(self.others(&self.best));
        let mut exact = Interpolation::new(models.map(|model| model as &dyn WordModel).chain([network]).collect());
        let perplexity = exact.tune(&self.text.renumbered(&self.counter.ids), false);
        (exact.weights, Trial::new("network", "mixed in exactly", perplexity, self.best.perplexity))
    }

    /// Tries each value on the best model so far, and keeps the best of them if it helps.
    fn step<T: Copy + std::fmt::Display>(
        &mut self,
        step: &str,
        values: impl IntoIterator<Item = T>,
        apply: impl Fn(&mut Best, T),
    ) -> Result<()> {
        let before = self.best.clone();
        let mut winner = None;
        let mut winning_counts = None;
        for value in values {
            self.job.stage(&format!("Trying {step}: {value}"));
            let mut candidate = before.clone();
            apply(&mut candidate, value);
            let new_counts = match &candidate.task.generated[before.task.generated.len()..] {
                [] => None,
                added => Some(self.with_generated(added)?),
            };
            let task_model = self.measure(&mut candidate, new_counts.as_ref().unwrap_or(&self.best_counts).clone());
            let trial = Trial::new(step, value, candidate.perplexity, before.perplexity);
            if candidate.perplexity < self.best.perplexity && (self.trials.is_empty() || trial.helps()) {
                self.best = candidate;
                self.task_model = Some(task_model);
                winner = Some(self.trials.len());
                winning_counts = new_counts;
            }
            self.trials.push(trial);
        }
        if let Some(index) = winner {
            self.trials[index].kept = true;
        }
        if let Some(counts) = winning_counts {
            self.best_counts = counts;
        }
        Ok(())
    }

    /// The counts of the best model, and of more generated corpora with their weights.
    fn with_generated(&self, added: &[(String, f64)]) -> Result<Counts> {
        let mut counts = self.best_counts.clone();
        for (name, weight) in added {
            let corpus = self.job.corpus(name)?;
            let generated =
                self.counter.count_corpus(self.job, &corpus, counts.order(), *weight, GeneratedCounting::Changed)?;
            counts = counts.plus(&generated);
        }
        Ok(counts)
    }

    /// Scores as the very model that would be exported does, and returns the task's own part of it.
    fn measure(&self, candidate: &mut Best, counts: Counts) -> Model {
        let (task_model, _) = estimate(counts, &self.counter.vocabulary, &candidate.task.how);
        let mut merged = None;
        if candidate.mixing != Mixing::None {
            let models: Vec<&Model> = [&task_model].into_iter().chain(self.others(candidate)).collect();
            let text = self.text.renumbered(&self.counter.ids);
            let mixture = Mixture::tuned(&models, &text, candidate.mixing == Mixing::ByContext);
            merged = Some(mixture.merge_for(&models, &text));
            candidate.mixture = Some(mixture);
        }
        candidate.perplexity = self.counter.evaluate(merged.as_ref().unwrap_or(&task_model), self.text).perplexity;
        task_model
    }
}
