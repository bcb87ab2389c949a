//! A greedy search over smoothing, generation and mixing, judged by held-out perplexity.

use serde::Serialize;

use super::Counter;
use crate::error::Result;
use crate::ngram::{Counts, Estimation, GeneratedCounting, Mixture, Model, Sentences, Smoothing, estimate};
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
    pub mixture: Option<Mixture>,
    pub perplexity: f64,
    pub sizes: Vec<usize>,
}

pub struct Search<'a> {
    job: &'a Job<'a>,
    counter: &'a Counter,
    text: &'a Sentences,
    counts: Counts,
    background: Vec<Model>,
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
        let best = Best { task, mixing: Mixing::None, mixture: None, perplexity: f64::INFINITY, sizes: Vec::new() };
        Ok(Search { job, counter, text, counts, background: Vec::new(), best, trials: Vec::new() })
    }

    /// Mixing comes before generation, so that what is generated is judged by what it adds.
    pub fn run(mut self, generated: &[Corpus], background: &[Corpus]) -> Result<(Best, Vec<Trial>)> {
        self.step("baseline", [Smoothing::WittenBell], |best, smoothing| best.task.how.smoothing = smoothing)?;
        self.step("smoothing", [Smoothing::Katz, Smoothing::KneserNey], |best, smoothing| {
            best.task.how.smoothing = smoothing
        })?;
        for corpus in background {
            self.job.stage(&format!("Estimating {}", corpus.object.name));
            let counts =
                self.counter.count_corpus(self.job, corpus, self.counts.order(), 1.0, GeneratedCounting::Changed)?;
            self.background.push(estimate(counts, &self.counter.vocabulary, &Estimation::default()).0);
        }
        if !background.is_empty() {
            self.step("mixing", ["one weight each"], |best, _| best.mixing = Mixing::Plain)?;
            self.step("context weights", ["by context"], |best, _| best.mixing = Mixing::ByContext)?;
        }
        for corpus in generated.iter().filter(|corpus| corpus.sentences > 0) {
            self.step(corpus.shape.method.as_deref().unwrap_or_default(), GENERATED_WEIGHTS, |best, weight| {
                best.task.generated.push((corpus.object.name.clone(), weight));
                best.task.how.cutoffs =
                    [0.0, 0.0, GENERATED_CUTOFF * weight].into_iter().take(best.sizes.len()).collect();
            })?;
        }
        if self.best.task.how.smoothing == Smoothing::KneserNey {
            self.step("extra discount", EXTRA_DISCOUNTS, |best, extra| best.task.how.extra_discount = extra)?;
        }
        Ok((self.best, self.trials))
    }

    /// Tries each value on the best model so far, and keeps the best of them if it helps.
    fn step<T: Copy + std::fmt::Display>(
        &mut self,
        step: &str,
        values: impl IntoIterator<Item = T>,
        apply: impl Fn(&mut Best, T),
    ) -> Result<()> {
        let (before, mut winner) = (self.best.clone(), None);
        for value in values {
            self.job.stage(&format!("Trying {step}: {value}"));
            let mut candidate = before.clone();
            apply(&mut candidate, value);
            self.measure(&mut candidate)?;
            let perplexity = candidate.perplexity;
            let gain_percent =
                if self.trials.is_empty() { 0.0 } else { 100.0 * (1.0 - perplexity / before.perplexity) };
            if perplexity < self.best.perplexity && (self.trials.is_empty() || gain_percent >= LEAST_GAIN_PERCENT) {
                (self.best, winner) = (candidate, Some(self.trials.len()));
            }
            self.trials.push(Trial {
                step: step.to_owned(),
                trial: value.to_string(),
                perplexity,
                gain_percent,
                kept: false,
            });
        }
        winner.into_iter().for_each(|index| self.trials[index].kept = true);
        Ok(())
    }

    /// Scores the very model that would be exported.
    fn measure(&self, candidate: &mut Best) -> Result<()> {
        let mut counts = self.counts.clone();
        for (name, weight) in &candidate.task.generated {
            counts = counts.plus(&self.counter.count_corpus(
                self.job,
                &self.job.corpus(name)?,
                counts.order(),
                *weight,
                GeneratedCounting::Changed,
            )?);
        }
        let (mut model, _) = estimate(counts, &self.counter.vocabulary, &candidate.task.how);
        if candidate.mixing != Mixing::None {
            let models: Vec<&Model> = [&model].into_iter().chain(&self.background).collect();
            let mixture = Mixture::tuned(
                &models,
                &self.text.renumbered(&self.counter.ids),
                candidate.mixing == Mixing::ByContext,
            );
            model = mixture.merge(&models);
            candidate.mixture = Some(mixture);
        }
        (candidate.perplexity, candidate.sizes) = (self.counter.evaluate(&model, self.text).perplexity, model.sizes());
        Ok(())
    }
}
