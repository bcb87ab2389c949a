//! Generates sentences by replacing nouns and verbs in context.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::edits::{Due, EditWriter, Editing, SourceSentence};
use crate::augment::replace::{PSEUDO_COUNT_DENOMINATOR, Replacer, Target, Variant, pseudo_counts};
use crate::digest::{Digest, Random};
use crate::error::Result;
use crate::japanese::Case;
use crate::ngram::{Edit, WordId};
use crate::store::{Content, Kind, NewVariant, Origin};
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

/// Generate sentences that each differ from a source sentence in one noun or verb.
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
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # for name in ["written", "set-a"] {
    /// #     workspace.run(&iikae::AddCorpus::new(name, [format!("fixtures/demo/{name}.txt")]))?;
    /// # }
    /// let mut plsa = iikae::TrainPlsa::new("frames", ["written"]);
    /// plsa.topics = 12;
    /// workspace.run(&plsa)?;
    /// let grown = workspace.run(&iikae::GenerateReplace::new("grown", "set-a", "frames"))?.output;
    /// assert!(grown.sentences_added > 0);
    /// // The new corpus holds only what was generated.
    /// workspace.run(&iikae::BuildLm::new("trigram", ["set-a", "grown"]))?;
    /// # Ok(())
    /// # }
    /// ```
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
        let source = job.input_source(&self.from)?;
        let model = job.input(Kind::Plsa, &self.plsa)?;
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let method = if self.measure == Measure::Random { "random" } else { "replace" };
        let plan = Plan {
            tools: [&model].into_iter().chain(&vocab).collect(),
            settings: job.verb_settings(&source)?,
            content: Content::Variants,
            denominator: PSEUDO_COUNT_DENOMINATOR,
            ..Plan::sentences(&self.name, &source, method)
        };
        let corpus = job.define_generated(self, &plan)?;
        let due = Due::of(job, &corpus, &source)?;
        let plsa = job.db.plsa(model.id, if due.new.is_empty() { &[] } else { &Case::ALL })?;
        let replacing =
            Replacing { request: self, replacer: Replacer::new(&plsa, vocabulary.as_ref(), job.verb_tag_sets()) };
        let changed = due.edit(job, &corpus, &replacing)?;
        if changed.corpus.sentences == 0 && source.sentences > 0 {
            job.warn(format!("nothing was generated: {model} offers no word for any case pair of {}", source.object));
        }
        Ok(changed)
    }
}

struct Replacing<'a> {
    request: &'a GenerateReplace,
    replacer: Replacer<'a>,
}

impl Editing for Replacing<'_> {
    type Edits = Vec<Variant>;

    fn make(&self, source: &SourceSentence<'_>) -> Vec<Variant> {
        let GenerateReplace { measure, seed, target, top, .. } = *self.request;
        let random = (measure == Measure::Random).then(|| Random::new(seed.into(), source.stored.digest));
        self.replacer.variants(&source.morphemes, &source.stored.case_pairs(), target, top, random)
    }

    fn store(&self, source: &SourceSentence<'_>, variants: Vec<Variant>, writer: &mut EditWriter<'_>) -> Result<()> {
        let edits = edits_of(&variants, |word| writer.word(word))?;
        let mut digest = source.stored.digest;
        for (variant, edit) in variants.iter().zip(&edits) {
            digest = variant.rewrite.words.iter().fold(digest, Digest::with_bytes);
            digest = digest.with(edit.span.start as u64).with(edit.weight.to_bits());
        }
        let origin = Origin { source: source.stored.id, digest, words: source.words.clone(), edits };
        writer.add_origin(&origin, &source.spelled.text)?;
        let shown = |variant| NewVariant { variant, characters: source.spelled.characters(&variant.rewrite.span) };
        writer.job.db.insert_variants(writer.corpus.id, &origin, &variants.iter().map(shown).collect::<Vec<_>>())
    }
}

/// One sentence's variants as edits weighted by their pseudo-counts.
pub(crate) fn edits_of(variants: &[Variant], mut word_id: impl FnMut(&str) -> Result<WordId>) -> Result<Vec<Edit>> {
    let edit = |(variant, count): (&Variant, u64)| {
        let words = variant.rewrite.words.iter().map(|word| word_id(word)).collect::<Result<_>>()?;
        Ok(Edit { span: variant.rewrite.span.clone(), words, weight: count as f64 / PSEUDO_COUNT_DENOMINATOR as f64 })
    };
    variants.iter().zip(pseudo_counts(variants)).map(edit).collect()
}
