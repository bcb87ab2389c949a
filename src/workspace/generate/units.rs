//! Cuts a corpus into word units.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::augment::units::{LevelUse, UnitModel};
use crate::digest::Random;
use crate::error::Result;
use crate::formats::Analysis;
use crate::japanese::{Analyzer, Morpheme};
use crate::store::Kind;
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive};
use crate::workspace::train::units::{is_built_in, morphemes_of};
use crate::workspace::{DEFAULT_SEED, Job, Operation};

/// Copy a corpus, cut into the units that people take for words.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateUnits {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// A model from `units train`
    #[arg(long, value_name = "NAME")]
    pub model: String,
    /// Cut wherever a cut is more likely than not, instead of drawing
    #[arg(long)]
    pub most_likely: bool,
    /// The seed of the draws
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl GenerateUnits {
    /// Cuts by draws.
    pub fn new(name: impl Into<String>, from: impl Into<String>, model: impl Into<String>) -> Self {
        GenerateUnits {
            name: name.into(),
            from: from.into(),
            model: model.into(),
            most_likely: false,
            seed: DEFAULT_SEED,
        }
    }
}

struct Cutting<'a> {
    request: &'a GenerateUnits,
    model: UnitModel,
    /// What the model learned from, whose cuts the new corpus shares.
    analyzer: String,
    built_in: Analyzer,
}

impl Derivation for Cutting<'_> {
    fn analyzer(&self) -> Option<String> {
        Some(self.analyzer.clone())
    }

    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        let mut worker = self.built_in.worker();
        // The tree knows IPADIC's morphemes only.
        let recut = (!is_built_in(original.analyzer)).then(|| morphemes_of(original.words, &mut worker));
        let words: Vec<&Morpheme> = recut
            .as_ref()
            .map_or_else(|| original.words.to_vec(), |tokens| tokens.iter().map(|token| &**token).collect());
        let random = (!self.request.most_likely).then(|| Random::new(self.request.seed.into(), original.content));
        let units = self.model.cut(&words, random, &mut worker, &mut LevelUse::default());
        Some(Analysis::new(original.sentence.text.clone(), units.into_iter().map(Cow::Owned).collect(), None))
    }
}

impl Operation for GenerateUnits {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate units";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        let model = job.input(Kind::Units, &self.model)?;
        let teacher = job
            .db
            .inputs(model.id)?
            .into_iter()
            .next()
            .map_or(Ok(Vec::new()), |input| job.db.analyzers(input.object.id))?;
        let analyzer = teacher.into_iter().next().unwrap_or_else(|| model.to_string());
        let cutting = Cutting {
            request: self,
            model: UnitModel::from_parameters(&job.db.parameters(model.id)?),
            analyzer,
            built_in: job.analyzer(),
        };
        derive(
            job,
            &source,
            &job.define_generated(
                self,
                &Plan { tools: vec![&model], ..Plan::sentences(&self.name, &source, "units") },
            )?,
            &cutting,
        )
    }
}
