//! Generates substitutions of every content word by its neighbours.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::edits::{EditWriter, Layout};
use crate::augment::neighbours::{Choice, Neighbours, Slot, Substituter, Substitution};
use crate::digest::Digest;
use crate::error::Result;
use crate::store::{
    Content, Interner, Kind, Object, SLOT_UNIT, SlotId, Slots, SlottedSentence, StoredChoice, StoredSentence,
};
use crate::workspace::corpus::CorpusChanged;
use crate::workspace::neighbours::TrainNeighbours;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_BREADTH: usize = 20;
const DEFAULT_MASS: f64 = 0.4;

/// Replaces every content word by the words that are used most like it in a large corpus.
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
        let source = job.source(&self.from)?;
        let (vocab, vocabulary) = job.vocabulary(self.vocab.as_deref())?.unzip();
        let (model, is_part) = self.model(job)?;
        let plan = Plan {
            tools: [&model].into_iter().chain(&vocab).collect(),
            content: Content::Slots,
            unit: SLOT_UNIT,
            ..Plan::sentences(&self.name, &source, "neighbours")
        };
        let corpus = job.define_generated(self, &plan)?;
        if is_part {
            job.db.save_owner(model.id, corpus.id)?;
        }

        let (mut writer, gone, new) = EditWriter::begin(job, &corpus, &source)?;
        let mut table = SlotTable {
            job,
            corpus: &corpus,
            interner: Interner::new(&job.db),
            ids: FxHashMap::default(),
            slots: Slots::default(),
        };
        for source in gone {
            let sentence = job.db.slotted(corpus.id, source, &mut table.slots)?;
            job.db.delete_origin(corpus.id, source)?;
            writer.count_slotted(&sentence, &table.slots, -1);
        }
        let neighbours = if new.is_empty() { Neighbours::default() } else { job.db.neighbours(model.id)? };
        let substituter = Substituter::new(
            &neighbours,
            vocabulary.as_ref(),
            Substitution { breadth: self.breadth, mass: self.mass, minor_words: self.minor_words },
        );
        job.for_each_batch("Substituting words", &new, |sentences, lexemes| {
            let generate = |sentence: &StoredSentence| {
                let words = lexemes.morphemes(sentence);
                let layout = Layout::new(&sentence.text, &words);
                let slots = substituter.slots(&words, &sentence.case_pairs());
                (slots.into_iter().map(|slot| (digest(&slot, &layout), slot)).collect::<Vec<_>>(), layout)
            };
            for (source, (slots, layout)) in
                sentences.iter().zip(sentences.par_iter().map(generate).collect::<Vec<_>>())
            {
                let mut sentence = SlottedSentence {
                    source: source.id,
                    digest: source.digest,
                    words: lexemes.words(source),
                    places: Vec::new(),
                };
                for (digest, slot) in &slots {
                    let character = layout.characters(&(slot.position..slot.position + 1)).start;
                    sentence.places.push((slot.position, character, table.id(*digest, slot, &layout)?));
                    sentence.digest = sentence.digest.with(digest.0);
                }
                job.db.insert_slotted(corpus.id, &sentence, &layout.text)?;
                writer.count_slotted(&sentence, &table.slots, 1);
            }
            Ok(())
        })?;
        writer.finish_slots(&table.slots)?;
        writer.finish()
    }
}

fn fixed_point(choice: &Choice<'_>) -> u32 {
    ((choice.weight * SLOT_UNIT as f64).round() as u32).max(1)
}

/// Equal for slots that can share their storage.
fn digest(slot: &Slot<'_>, layout: &Layout) -> Digest {
    let start = Digest::of(slot.original).with(slot.case.map_or(0, |case| case as u64 + 1));
    slot.choices.iter().fold(start, |digest, choice| {
        let digest = choice.rewrite.words.iter().fold(digest.with_bytes(choice.replacement), Digest::with_bytes);
        digest
            .with(fixed_point(choice).into())
            .with(choice.rewrite.span.len() as u64)
            .with(layout.characters(&choice.rewrite.span).len() as u64)
    })
}

/// The slots met in this run.
struct SlotTable<'a> {
    job: &'a Job<'a>,
    corpus: &'a Object,
    interner: Interner<'a>,
    ids: FxHashMap<Digest, SlotId>,
    slots: Slots,
}

impl SlotTable<'_> {
    fn id(&mut self, digest: Digest, slot: &Slot<'_>, layout: &Layout) -> Result<SlotId> {
        if let Some(&id) = self.ids.get(&digest) {
            return Ok(id);
        }
        let mut choices = Vec::new();
        for choice in &slot.choices {
            let (span, cosine) = (&choice.rewrite.span, (choice.cosine * 1000.0).round() as u16);
            let words =
                choice.rewrite.words.iter().map(|word| Ok(self.interner.word(word)?.0)).collect::<Result<_>>()?;
            choices.push(StoredChoice(
                fixed_point(choice),
                cosine,
                self.interner.word(choice.replacement)?.0,
                words,
                span.len(),
                layout.characters(span).len(),
            ));
        }
        let id = self.job.db.slot_id(self.corpus.id, digest, slot.original, slot.case, &choices)?;
        self.slots.remember(id, &choices);
        self.ids.insert(digest, id);
        Ok(id)
    }
}
