//! Generates sentences by replacing nouns and verbs in context.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::edits::{EditWriter, Layout};
use crate::augment::replace::{PSEUDO_COUNT_UNIT, Replacer, Target, Variant, pseudo_counts};
use crate::digest::{Digest, Random};
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::{Edit, WordId};
use crate::store::{Content, Interner, Kind, NewVariant, Origin, StoredSentence};
use crate::workspace::corpus::CorpusChanged;
use crate::workspace::{DEFAULT_SEED, Job, Operation, require};

const DEFAULT_TOP: usize = 5;
const MAX_TOP: usize = 1000;

/// How replacements are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// Words of like probability in the pair's topic
    #[default]
    Plsa,
    /// The control: the same places and pseudo-counts, with words drawn at random
    Random,
}

/// Generates sentences that each differ from a source sentence in one noun or verb.
///
/// The new corpus holds only the generated sentences; train on it together with its source.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateReplace {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// The model of case frames
    #[arg(long, value_name = "NAME")]
    pub plsa: String,
    /// Offer only words of this vocabulary
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// Which words to replace
    #[arg(long, value_enum, default_value_t)]
    pub target: Target,
    /// How many sentences to keep for each source sentence; their pseudo-counts sum to 1
    #[arg(long, default_value_t = DEFAULT_TOP, value_name = "N")]
    pub top: usize,
    /// How to choose replacements
    #[arg(long, value_enum, default_value_t)]
    pub measure: Measure,
    /// The seed of --measure random
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl GenerateReplace {
    /// Keeps the five best replacements of nouns and verbs.
    pub fn new(name: impl Into<String>, from: impl Into<String>, plsa: impl Into<String>) -> Self {
        GenerateReplace {
            name: name.into(),
            from: from.into(),
            plsa: plsa.into(),
            vocab: None,
            target: Target::default(),
            top: DEFAULT_TOP,
            measure: Measure::default(),
            seed: DEFAULT_SEED,
        }
    }

    pub(crate) fn require_valid_top(top: usize) -> Result<()> {
        require((1..=MAX_TOP).contains(&top), &format!("--top must be from 1 to {MAX_TOP}"))
    }
}

impl Operation for GenerateReplace {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate replace";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        GenerateReplace::require_valid_top(self.top)?;
        let (source, model) = (job.source(&self.from)?, job.input(Kind::Plsa, &self.plsa)?);
        let (vocab, vocabulary) = job.vocabulary(self.vocab.as_deref())?.unzip();
        let method = if self.measure == Measure::Random { "random" } else { "replace" };
        let plan = Plan {
            tools: [&model].into_iter().chain(&vocab).collect(),
            content: Content::Variants,
            unit: PSEUDO_COUNT_UNIT,
            ..Plan::sentences(&self.name, &source, method)
        };
        let corpus = job.define_generated(self, &plan)?;
        let (mut writer, gone, new) = EditWriter::begin(job, &corpus, &source)?;
        for source in gone {
            writer.tally.add_origin(&job.db.origin(corpus.id, source)?, -1);
            job.db.delete_origin(corpus.id, source)?;
        }
        let plsa = job.db.plsa(model.id, if new.is_empty() { &[] } else { &Case::ALL })?;
        let replacer = Replacer::new(&plsa, vocabulary.as_ref());
        let mut interner = Interner::new(&job.db);

        job.for_each_batch("Replacing words", &new, |sentences, lexemes| {
            let generate = |sentence: &StoredSentence| {
                let words = lexemes.morphemes(sentence);
                let random = (self.measure == Measure::Random).then(|| Random::new(self.seed.into(), sentence.digest));
                (
                    replacer.variants(&words, &sentence.case_pairs(), self.target, self.top, random),
                    Layout::new(&sentence.text, &words),
                )
            };
            for (sentence, (variants, layout)) in
                sentences.iter().zip(sentences.par_iter().map(generate).collect::<Vec<_>>())
            {
                let edits = edits_of(&variants, |word| interner.word(word))?;
                let digest = variants.iter().zip(&edits).fold(sentence.digest, |digest, (variant, edit)| {
                    variant
                        .rewrite
                        .words
                        .iter()
                        .fold(digest, Digest::with_bytes)
                        .with(edit.span.start as u64)
                        .with(edit.weight.to_bits())
                });
                let origin = Origin { source: sentence.id, digest, words: lexemes.words(sentence), edits };
                let shown = |variant| NewVariant { variant, characters: layout.characters(&variant.rewrite.span) };
                job.db.insert_origin(corpus.id, &origin, &layout.text)?;
                job.db.insert_variants(corpus.id, &origin, &variants.iter().map(shown).collect::<Vec<_>>())?;
                writer.tally.add_origin(&origin, 1);
            }
            Ok(())
        })?;
        let changed = writer.finish()?;
        if changed.corpus.sentences == 0 && source.sentences > 0 {
            job.warn(format!("nothing was generated: {model} offers no word for any case pair of {}", source.object));
        }
        Ok(changed)
    }
}

/// One sentence's variants as edits weighted by their pseudo-counts.
pub(crate) fn edits_of(variants: &[Variant], mut word_id: impl FnMut(&str) -> Result<WordId>) -> Result<Vec<Edit>> {
    let edit = |(variant, count): (&Variant, u64)| {
        let words = variant.rewrite.words.iter().map(|word| word_id(word)).collect::<Result<_>>()?;
        Ok(Edit { span: variant.rewrite.span.clone(), words, weight: count as f64 / PSEUDO_COUNT_UNIT as f64 })
    };
    variants.iter().zip(pseudo_counts(variants)).map(edit).collect()
}
