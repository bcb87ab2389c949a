//! Generates substitutions of every content word by its neighbours.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::edits::{Due, EditWriter, Editing, SourceSentence};
use crate::augment::neighbours::{Choice, Neighbours, Slot, Substituter, Substitution};
use crate::augment::spelled_text::SpelledText;
use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Content, Kind, Object, SLOT_DENOMINATOR, SlottedSentence, StoredChoice};
use crate::workspace::corpus::CorpusChanged;
use crate::workspace::train::neighbours::TrainNeighbours;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_BREADTH: usize = 20;
const DEFAULT_MASS: f64 = 0.4;

/// Replace every content word by the words that are used most like it in a large corpus.
///
/// The new corpus holds only the substitutions; train on it together with its source, with
/// Kneser-Ney smoothing.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateNeighbours {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// Learn the neighbours from these corpora, as the model NEW.neighbours
    #[arg(long, num_args = 1.., value_name = "CORPUS", required_unless_present = "model", conflicts_with = "model")]
    pub learn_from: Vec<String>,
    /// Use a model from `neighbours train` instead
    #[arg(long, value_name = "NAME")]
    pub model: Option<String>,
    /// Offer only words of this vocabulary
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// The most replacements for one word
    #[arg(long, default_value_t = DEFAULT_BREADTH, value_name = "N")]
    pub breadth: usize,
    /// What the pseudo-counts of one word's replacements sum to, up to 1
    #[arg(long, default_value_t = DEFAULT_MASS)]
    pub mass: f64,
    /// Also replace suffixes, pronouns, conjunctions and the like, each within its own class
    #[arg(long)]
    pub minor_words: bool,
    /// The seed for learning the neighbours
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl GenerateNeighbours {
    /// Learns the neighbours from the given corpora.
    pub fn new(
        name: impl Into<String>,
        from: impl Into<String>,
        learn_from: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let learn_from = learn_from.into_iter().map(Into::into).collect();
        GenerateNeighbours {
            name: name.into(),
            from: from.into(),
            learn_from,
            model: None,
            vocab: None,
            breadth: DEFAULT_BREADTH,
            mass: DEFAULT_MASS,
            minor_words: false,
            seed: DEFAULT_SEED,
        }
    }

    pub(crate) fn with_model(name: &str, from: &str, model: &str, vocab: &str) -> Self {
        GenerateNeighbours {
            model: Some(model.into()),
            vocab: Some(vocab.into()),
            ..GenerateNeighbours::new(name, from, [""; 0])
        }
    }

    /// Also returns whether the model is to be a part of the new corpus.
    fn model(&self, job: &Job<'_>) -> Result<(Object, bool)> {
        if let Some(name) = &self.model {
            return Ok((job.input(Kind::Neighbours, name)?, false));
        }
        let train = TrainNeighbours {
            name: format!("{}.neighbours", self.name),
            from: self.learn_from.clone(),
            vocab: self.vocab.clone(),
            seed: self.seed,
        };
        let owner = job.db.find_object(Kind::Corpus, &self.name)?;
        job.ensure(owner.map(|corpus| corpus.id), &train, Kind::Neighbours, &train.name)
    }
}

impl Operation for GenerateNeighbours {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate neighbours";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        require(self.breadth > 0, "--breadth must be at least 1")?;
        require(self.mass > 0.0 && self.mass <= 1.0, "--mass must be above 0, up to 1")?;
        let source = job.input_source(&self.from)?;
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let (model, is_part) = self.model(job)?;
        let plan = Plan {
            tools: [&model].into_iter().chain(&vocab).collect(),
            settings: job.verb_settings(&source)?,
            content: Content::Slots,
            denominator: SLOT_DENOMINATOR,
            ..Plan::sentences(&self.name, &source, "neighbours")
        };
        let corpus = job.define_generated(self, &plan)?;
        if is_part {
            job.db.save_owner(model.id, corpus.id)?;
        }

        let due = Due::of(job, &corpus, &source)?;
        let neighbours = if due.new.is_empty() { Neighbours::default() } else { job.db.neighbours(model.id)? };
        let how = Substitution {
            breadth: self.breadth,
            mass: self.mass,
            minor_words: self.minor_words,
            tag_sets: job.verb_tag_sets(),
        };
        due.edit(job, &corpus, &Substituter::new(&neighbours, vocabulary.as_ref(), how))
    }
}

impl<'a> Editing for Substituter<'a> {
    /// A sentence's slots, each with its digest.
    type Edits = Vec<(Digest, Slot<'a>)>;

    fn make(&self, source: &SourceSentence<'_>) -> Self::Edits {
        let slots = self.slots(&source.morphemes, &source.stored.case_pairs());
        slots.into_iter().map(|slot| (digest(&slot, &source.spelled), slot)).collect()
    }

    fn store(&self, source: &SourceSentence<'_>, slots: Self::Edits, writer: &mut EditWriter<'_>) -> Result<()> {
        let SourceSentence { stored, words, spelled, .. } = source;
        let mut sentence =
            SlottedSentence { source: stored.id, digest: stored.digest, words: words.clone(), places: Vec::new() };
        for (digest, slot) in slots {
            let id = writer.slot(digest, slot.original, slot.case, |writer| stored_choices(&slot, spelled, writer))?;
            let character = spelled.characters(&(slot.position..slot.position + 1)).start;
            sentence.places.push((slot.position, character, id));
            sentence.digest = sentence.digest.with(digest.0);
        }
        writer.add_slotted(&sentence, &spelled.text)
    }
}

fn fixed_point(choice: &Choice<'_>) -> u32 {
    ((choice.weight * SLOT_DENOMINATOR as f64).round() as u32).max(1)
}

/// Equal for slots that can share their storage.
fn digest(slot: &Slot<'_>, spelled: &SpelledText) -> Digest {
    let start = Digest::of(slot.original).with(slot.case.map_or(0, |case| case as u64 + 1));
    slot.choices.iter().fold(start, |digest, choice| {
        let digest = choice.rewrite.words.iter().fold(digest.with_bytes(choice.replacement), Digest::with_bytes);
        digest
            .with(fixed_point(choice).into())
            .with(choice.rewrite.span.len() as u64)
            .with(spelled.characters(&choice.rewrite.span).len() as u64)
    })
}

fn stored_choices(slot: &Slot<'_>, spelled: &SpelledText, writer: &mut EditWriter<'_>) -> Result<Vec<StoredChoice>> {
    let mut choices = Vec::new();
    for choice in &slot.choices {
        let span = &choice.rewrite.span;
        let cosine = (choice.cosine * 1000.0).round() as u16;
        let words = choice.rewrite.words.iter().map(|word| Ok(writer.word(word)?.0)).collect::<Result<_>>()?;
        let replacement = writer.word(choice.replacement)?.0;
        let characters = spelled.characters(span).len();
        choices.push(StoredChoice(fixed_point(choice), cosine, replacement, words, span.len(), characters));
    }
    Ok(choices)
}
