//! Removes fillers from a corpus, and restores them.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::augment::fillers::{FillerModel, Utterance};
use crate::digest::Random;
use crate::error::Result;
use crate::formats::Analysis;
use crate::japanese::{Token, join_words};
use crate::store::Kind;
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive};
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const MAX_SAMPLES: u32 = 1000;

/// Copy a corpus without its fillers. Sentences of nothing else are left out.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct StripFillers {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
}

impl StripFillers {
    /// Strips one corpus.
    pub fn new(name: impl Into<String>, from: impl Into<String>) -> Self {
        StripFillers { name: name.into(), from: from.into() }
    }
}

/// The text stays as it was written if no word has come or gone.
fn analysis(original: &Original<'_>, utterance: &Utterance<'_>) -> Option<Analysis> {
    let tokens: Vec<_> = utterance.morphemes().map(|word| Cow::Owned(word.clone())).collect();
    let same = tokens.iter().map(|token: &Token| &**token).eq(original.words.iter().copied());
    let text =
        if same { original.sentence.text.clone() } else { join_words(tokens.iter().map(|token| token.surface())) };
    (!tokens.is_empty()).then(|| Analysis::new(text, tokens, original.sentence.chunks.clone().filter(|_| same)))
}

impl Derivation for StripFillers {
    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        analysis(original, &Utterance::new(original.words).without_fillers())
    }
}

impl Operation for StripFillers {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate strip-fillers";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        derive(job, &source, &job.define_generated(self, &Plan::sentences(&self.name, &source, "strip-fillers"))?, self)
    }
}

/// Copy a corpus with fillers inserted where a model draws them.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateFillers {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus; fillers that it already has are kept
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// A model from `fillers train`
    #[arg(long, value_name = "NAME")]
    pub model: String,
    /// Draw each sentence K times, each with the weight 1/K
    #[arg(long, default_value_t = 1, value_name = "K")]
    pub samples: u32,
    /// Also add utterances of fillers alone, such as a lone うん, as often as the model saw them
    #[arg(long)]
    pub standalone: bool,
    /// The seed of the draws
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl GenerateFillers {
    /// Draws each sentence once.
    pub fn new(name: impl Into<String>, from: impl Into<String>, model: impl Into<String>) -> Self {
        GenerateFillers {
            name: name.into(),
            from: from.into(),
            model: model.into(),
            samples: 1,
            standalone: false,
            seed: DEFAULT_SEED,
        }
    }

    pub(crate) fn require_valid_samples(samples: u32) -> Result<()> {
        require((1..=MAX_SAMPLES).contains(&samples), &format!("--samples must be from 1 to {MAX_SAMPLES}"))
    }
}

struct Restoration<'a>(&'a GenerateFillers, FillerModel);

impl Derivation for Restoration<'_> {
    fn samples(&self) -> u32 {
        self.0.samples * (1 + u32::from(self.0.standalone))
    }

    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        let Restoration(request, model) = self;
        let utterance = Utterance::new(original.words);
        let mut random = Random::new(request.seed.into(), original.content);
        if original.sample >= request.samples {
            return analysis(original, &model.standalone(&mut random)?);
        }
        let probabilities = model.probabilities(&utterance.words);
        analysis(original, &model.restore(utterance, &probabilities, &mut random))
    }
}

impl Operation for GenerateFillers {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate fillers";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        GenerateFillers::require_valid_samples(self.samples)?;
        let source = job.input_source(&self.from)?;
        let model = job.input(Kind::Fillers, &self.model)?;
        let plan = Plan {
            tools: vec![&model],
            denominator: source.shape.denominator * u64::from(self.samples),
            ..Plan::sentences(&self.name, &source, "fillers")
        };
        derive(job, &source, &job.define_generated(self, &plan)?, &Restoration(self, job.filler_model(&model)?))
    }
}
