//! Trains filler models.

use serde::{Deserialize, Serialize};

use crate::augment::fillers::{FillerModel, FillerOptions, Utterance};
use crate::error::{Error, Result};
use crate::store::{Corpus, Kind, Lexemes, Link, Object, StoredSentence};
use crate::workspace::{Job, Operation, require};

/// Learn where fillers occur, and which, from verbatim transcripts.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainFillers {
    /// The model
    pub name: String,
    /// Transcripts in which fillers are marked
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub from: Vec<String>,
    /// Which models to train.
    #[command(flatten)]
    #[serde(flatten)]
    pub options: FillerOptions,
}

impl TrainFillers {
    /// A CRF, and selection by the two words before.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        TrainFillers {
            name: name.into(),
            from: from.into_iter().map(Into::into).collect(),
            options: FillerOptions::default(),
        }
    }
}

/// What [`TrainFillers`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FillersTrained {
    /// The model.
    pub name: String,
    /// How many fillers it learned from.
    pub fillers: usize,
    /// How many distinct ones it can insert.
    pub kinds: usize,
    /// How many numbers it consists of.
    pub parameters: usize,
}

/// Whole corpora in memory.
pub(crate) struct Transcripts {
    /// In the order of their digests, so that no sum depends on paths.
    pub sentences: Vec<StoredSentence>,
    lexemes: Lexemes,
}

impl Transcripts {
    /// Requires that some sentence has both a filler and another word.
    pub fn load(job: &Job<'_>, corpora: &[Corpus]) -> Result<Transcripts> {
        let mut sentences = Vec::new();
        let mut lexemes = Lexemes::default();
        for corpus in corpora {
            sentences.extend(job.db.all_sentences(corpus, &mut lexemes)?);
        }
        sentences.sort_by_key(|sentence| sentence.digest);
        let transcripts = Transcripts { sentences, lexemes };
        if count_fillers(&transcripts.utterances()) == 0 {
            let names: Vec<&str> = corpora.iter().map(|corpus| &*corpus.object.name).collect();
            return Err(Error::input(format!(
                "{} has no fillers among other words; add transcripts with tags such as (F えー)",
                names.join(", ")
            )));
        }
        Ok(transcripts)
    }

    pub fn utterances(&self) -> Vec<Utterance<'_>> {
        self.sentences.iter().map(|sentence| Utterance::new(&self.lexemes.morphemes(sentence))).collect()
    }
}

fn count_fillers(utterances: &[Utterance<'_>]) -> usize {
    utterances
        .iter()
        .filter(|utterance| !utterance.words.is_empty())
        .flat_map(|utterance| &utterance.gaps)
        .map(Vec::len)
        .sum()
}

impl Operation for TrainFillers {
    type Output = FillersTrained;
    const COMMAND: &'static str = "fillers train";

    fn perform(&self, job: &Job<'_>) -> Result<FillersTrained> {
        require((1e-6..=1e6).contains(&self.options.variance), "--variance must be from 1e-6 to 1e6")?;
        let corpora = job.input_texts(&self.from)?;
        let transcripts = Transcripts::load(job, &corpora)?;
        let object = job.define_empty(
            self,
            Kind::Fillers,
            &self.name,
            &corpora.iter().map(|corpus| (&corpus.object, Link::Learned)).collect::<Vec<_>>(),
        )?;
        job.stage("Training the filler model");
        let utterances = transcripts.utterances();
        let model = FillerModel::train(&utterances, self.options, &job.analyzer());
        let parameters = model.parameters();
        let trained = FillersTrained {
            name: self.name.clone(),
            fillers: count_fillers(&utterances),
            kinds: model.fillers().count(),
            parameters: parameters.len(),
        };
        job.db.save_details(object.id, &trained)?;
        job.finish(&object, job.db.save_parameters(object.id, &parameters)?)?;
        Ok(trained)
    }
}

impl Job<'_> {
    pub(crate) fn filler_model(&self, object: &Object) -> Result<FillerModel> {
        let request: TrainFillers = serde_json::from_value(object.recipe.arguments.clone())?;
        Ok(FillerModel::from_parameters(request.options, self.db.parameters(object.id)?, &self.analyzer()))
    }
}
