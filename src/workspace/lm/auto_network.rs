//! The steps of `lm auto` in which a network takes part.

use super::auto::build_each;
use super::search::{Best, Trial};
use super::stored::Converted;
use super::{AutoLm, BuildLm, ConvertLm, MixLm, TrainNetwork};
use crate::error::Result;
use crate::store::{Corpus, Kind, Object};
use crate::workspace::Job;

impl AutoLm {
    pub(super) fn wants_network(&self) -> bool {
        self.network || self.base_network.is_some()
    }

    /// Returns the name of the task's network. With no text in the background, it learns from the task alone.
    pub(super) fn train(&self, job: &Job<'_>, owner: &Object, vocab: &Object, background: &[Corpus]) -> Result<String> {
        let train = |part: &str, from: Vec<&String>, base: Option<String>| {
            let request = TrainNetwork {
                base,
                vocab: Some(vocab.name.clone()),
                seed: self.seed,
                ..TrainNetwork::new(self.part_name(part), from)
            };
            job.part(owner, &request, Kind::Lm, &request.name).map(|network| network.name)
        };
        let texts: Vec<&String> =
            background.iter().filter(|corpus| corpus.has_text()).map(|corpus| &corpus.object.name).collect();
        let mut base = self.base_network.clone();
        if base.is_none() && !texts.is_empty() {
            base = Some(train("base-network", texts, None)?);
        }
        train("network", vec![&self.from], base)
    }
}

/// A network that has been mixed with the best back-off models.
pub struct Lesson<'a> {
    pub request: &'a AutoLm,
    pub owner: &'a Object,
    pub builds: &'a [BuildLm],
    pub network: &'a str,
    /// The mixture weight of each build, and then the network's.
    pub weights: Vec<f64>,
}

impl Lesson<'_> {
    /// Takes the trial of the exact mixture. Returns the converted model if it has become the best.
    pub fn try_converting(
        self,
        job: &Job<'_>,
        mut exact: Trial,
        best: &mut Best,
        trials: &mut Vec<Trial>,
    ) -> Result<Option<Object>> {
        let Lesson { request, owner, .. } = self;
        let is_too_large = request.ngrams.is_some_and(|most| best.sizes.iter().sum::<usize>() > most);
        if !exact.helps() && !is_too_large {
            trials.push(exact);
            return Ok(None);
        }
        let parts = build_each(job, owner, self.builds)?;
        let names = parts.iter().map(|part| &*part.name).chain([self.network]);
        let mix = MixLm { tune_on: None, weights: self.weights, ..MixLm::new(request.part_name("exact"), names, "") };
        job.part(owner, &mix, Kind::Lm, &mix.name)?;
        let convert = ConvertLm {
            ngrams: request.ngrams,
            tune_on: Some(request.tune_on.clone()),
            ..ConvertLm::new(request.part_name("converted"), &mix.name)
        };
        let object = job.part(owner, &convert, Kind::Lm, &convert.name)?;

        let Converted { ngrams, tuning_perplexity, .. } = Converted::of(job, &object)?;
        let perplexity = tuning_perplexity.unwrap_or(f64::INFINITY);
        let size = format!("{} n-grams", ngrams.iter().sum::<usize>());
        // The exact mixture cannot be exported, so the gain is against the last model that could.
        let mut conversion = Trial::new("conversion", size, perplexity, best.perplexity);
        let is_kept = conversion.helps() || is_too_large;
        exact.kept = is_kept;
        conversion.kept = is_kept;
        trials.extend([exact, conversion]);
        if is_kept {
            best.perplexity = perplexity;
            best.sizes = ngrams;
        }
        Ok(is_kept.then_some(object))
    }
}
