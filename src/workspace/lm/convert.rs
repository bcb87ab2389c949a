//! Converts a mixture with a network in it into one back-off model.

use serde::{Deserialize, Serialize};

use super::definition::Definition;
use super::eval::tuning_corpora;
use super::mixed::union_of;
use super::stored::Converted;
use super::{Counter, LmBuilt};
use crate::augment::network::convert;
use crate::error::{Error, Result};
use crate::ngram::{Direction, Gram, WordModel};
use crate::store::{Kind, Link, Object};
use crate::workspace::{Job, Operation, needs, require};

/// The default size is this many n-grams for each word, up to the largest.
const NGRAMS_PER_WORD: usize = 300;
const LARGEST_DEFAULT: usize = 14_000_000;

const MOST_NGRAMS: usize = 500_000_000;

/// Turn a network, or a mixture with one in it, into a back-off model that any decoder reads.
///
/// It lists the n-grams that gain most, whether a corpus has them or the network supplies them. The
/// result is stored, and `update` converts it again when its parts change.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ConvertLm {
    /// The new model
    pub name: String,
    /// The network or the mixture
    #[arg(long, value_name = "MODEL")]
    pub from: String,
    /// List at most this many n-grams in all; words always stay [default: 300 for each word, up to 14 million]
    #[arg(long, value_name = "N")]
    pub ngrams: Option<usize>,
    /// The held-out corpus to learn the weights on, for each order and by context [default: the mixture's]
    #[arg(long, value_name = "CORPUS")]
    pub tune_on: Option<String>,
}

impl ConvertLm {
    /// To the default size.
    pub fn new(name: impl Into<String>, from: impl Into<String>) -> Self {
        ConvertLm { name: name.into(), from: from.into(), ngrams: None, tune_on: None }
    }

    pub(super) fn require_valid_size(ngrams: Option<usize>) -> Result<()> {
        let is_valid = ngrams.is_none_or(|ngrams| (1..=MOST_NGRAMS).contains(&ngrams));
        require(is_valid, &format!("--ngrams must be from 1 to {MOST_NGRAMS}"))
    }
}

/// What [`ConvertLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmConverted {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// How many of its n-grams of each length a network supplied.
    pub taught: Vec<usize>,
    /// Its perplexity on the held-out corpus.
    pub tuning_perplexity: Option<f64>,
}

impl Operation for ConvertLm {
    type Output = LmConverted;
    const COMMAND: &'static str = "lm convert";

    fn perform(&self, job: &Job<'_>) -> Result<LmConverted> {
        ConvertLm::require_valid_size(self.ngrams)?;
        let source = job.input(Kind::Lm, &self.from)?;
        if !job.has_network(&source)? {
            return Err(Error::input(format!(
                "{source} has no network in it, and is a back-off model already; `lm mix --prune-to` makes it smaller"
            )));
        }
        let own_held_out = tuning_corpora(job, &source)?.into_iter().next().map(|corpus| corpus.object.name);
        let held_out = self.tune_on.clone().or(own_held_out).map(|name| job.input_text(&name)).transpose()?;
        let learned = held_out.iter().map(|corpus| (&corpus.object, Link::Learned));
        let inputs: Vec<_> = [(&source, Link::Read)].into_iter().chain(learned).collect();
        let object = job.define_empty(self, Kind::Lm, &self.name, &inputs)?;

        let text = held_out.map(|corpus| super::text_for_model(job, &corpus, &source)).transpose()?;
        let words = job.db.words()?;
        let mut networks = Vec::new();
        let mut models = Vec::new();
        for (part, weight) in parts_of(job, &source, 1.0)? {
            match job.db.details(part.id)? {
                Definition::Network(stored) => networks.push((stored.network(job, &part)?, weight)),
                _ => models.push((job.load_model(&part, &words, Direction::Forward)?, weight)),
            }
        }
        let of_networks = networks.iter().map(|(network, _)| network.vocabulary());
        let vocabulary = union_of(job, of_networks.chain(models.iter().map(|(model, _)| model.vocabulary())).collect());
        for (network, _) in &mut networks {
            *network = network.with_vocabulary(&vocabulary);
        }
        for (model, _) in models.iter_mut().filter(|(model, _)| model.vocabulary().len() < vocabulary.len()) {
            Gram::require_room(model.order(), vocabulary.len()).map_err(Error::input)?;
            *model = model.widened(&vocabulary);
        }

        let counter = Counter::new(&words, vocabulary.clone());
        let size = self.ngrams.unwrap_or(LARGEST_DEFAULT.min(NGRAMS_PER_WORD * vocabulary.len()));
        let mixed_in: usize = models.iter().flat_map(|(model, _)| model.sizes()).sum();
        job.db.budget.require("converting", needs::converting(size.saturating_add(mixed_in)))?;
        let progress = job.progress("Choosing n-grams", networks.len() * vocabulary.len());
        let tuning_text = text.as_ref().map(|text| text.renumbered(&counter.ids));
        let model = convert(networks, models, tuning_text.as_ref(), size, &|words| progress.advance_or_stop(words))?;

        job.stage("Storing the n-grams");
        Converted::save(job, &object, &model, text.map(|text| counter.evaluate(&model, &text).perplexity))?;
        let Converted { taught, tuning_perplexity, .. } = Converted::of(job, &object)?;
        Ok(LmConverted { model: LmBuilt::new(&self.name, &model), taught, tuning_perplexity })
    }
}

/// The networks and back-off models within a model, each with its share of some weight.
fn parts_of(job: &Job<'_>, model: &Object, weight: f64) -> Result<Vec<(Object, f64)>> {
    let mixed = match job.db.details(model.id)? {
        Definition::Mixed(mixed) if job.has_network(model)? => mixed,
        _ => return Ok(vec![(model.clone(), weight)]),
    };
    let mut parts = Vec::new();
    for (name, share) in mixed.of.iter().zip(&mixed.mixture.weights) {
        parts.extend(parts_of(job, &job.input(Kind::Lm, name)?, weight * share)?);
    }
    Ok(parts)
}
