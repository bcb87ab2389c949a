//! Copies a corpus in the form in which it would be said.

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::augment::spoken::{NumberSpelling, SpokenForm};
use crate::digest::Digest;
use crate::error::Result;
use crate::formats::Analysis;
use crate::japanese::{Analyzer, SpeechRules};
use crate::store::{Kind, Object};
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive, with_user_entries};
use crate::workspace::train::spellings::TrainSpellings;
use crate::workspace::train::units::is_built_in;
use crate::workspace::{Job, Operation};

const RESPELLINGS_NAMED: usize = 3;

/// Copy a corpus without the symbols that nobody says, and with its numbers as they are said.
///
/// Pauses become 、 and 。, and sentences of nothing but symbols are left out.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateSpoken {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// How to write numbers
    #[arg(long, value_enum, default_value_t, value_name = "SPELLING")]
    pub numbers: NumberSpelling,
    /// Spell words as these corpora do; `spellings show NEW.spellings` lists what is changed
    #[arg(long, num_args = 1.., value_name = "CORPUS")]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub spell_like: Vec<String>,
    #[arg(skip)]
    #[serde(default = "SpeechRules::first", skip_serializing_if = "SpeechRules::is_first")]
    pub(crate) rules: SpeechRules,
}

impl GenerateSpoken {
    /// Writes numbers in kanji, and leaves other words as they are spelled.
    pub fn new(name: impl Into<String>, from: impl Into<String>) -> Self {
        GenerateSpoken {
            name: name.into(),
            from: from.into(),
            numbers: NumberSpelling::default(),
            spell_like: Vec::new(),
            rules: SpeechRules::default(),
        }
    }

    fn training(&self) -> Option<TrainSpellings> {
        let name = format!("{}.spellings", self.name);
        (!self.spell_like.is_empty()).then(|| TrainSpellings::new(name, &self.from, &self.spell_like))
    }

    /// The table that the corpus was respelled by, if it was.
    pub(crate) fn table(&self, job: &Job<'_>) -> Result<Option<Object>> {
        self.training().map(|training| job.peek(Kind::Spellings, &training.name)).transpose()
    }

    fn form(&self, job: &Job<'_>) -> Result<SpokenForm> {
        let respeller = job.respeller(self.table(job)?.as_ref())?;
        Ok(SpokenForm { numbers: self.numbers, rules: self.rules, respeller })
    }

    /// Says how many words are respelled, with a few examples. `None` if there is none.
    pub(crate) fn respelled(&self, job: &Job<'_>) -> Result<Option<String>> {
        let Some(table) = self.table(job)? else { return Ok(None) };
        let respellings = job.spellings(&table)?.respellings;
        let first = respellings.iter().take(RESPELLINGS_NAMED);
        let examples: Vec<String> =
            first.map(|word| format!("{} as {}", word.from.replace(' ', ""), word.to.replace(' ', ""))).collect();
        Ok((!examples.is_empty()).then(|| {
            format!(
                "{} word(s) of corpus {} are respelled, such as {}; `iikae spellings show {}` lists them",
                respellings.len(),
                self.from,
                examples.join(", "),
                table.name
            )
        }))
    }
}

struct Rewriting {
    form: SpokenForm,
    analyzer: Analyzer,
}

impl Derivation for Rewriting {
    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        let Original { sentence, words, analyzer, .. } = *original;
        let mut worker = self.analyzer.worker();
        let mut rewritten = self.form.rewrite(&sentence.text, words, &mut worker);
        if !is_built_in(analyzer) && !self.form.rules.is_first() {
            rewritten.cut_numbers_alike();
        }
        if rewritten.pieces.is_empty() {
            return None;
        }
        if rewritten.is_unchanged() {
            return Some(original.copy());
        }
        let tokens = rewritten.morphemes(is_built_in(analyzer), &mut worker);
        Some(Analysis::new(rewritten.text(&sentence.text), tokens, None))
    }
}

impl Operation for GenerateSpoken {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate spoken";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        let user_entries = job.user_entries_of(std::slice::from_ref(&source))?;
        let owner = job.db.find_object(Kind::Corpus, &self.name)?.map(|corpus| corpus.id);
        let learn = |training: TrainSpellings| job.ensure(owner, &training, Kind::Spellings, &training.name);
        let table = self.training().map(learn).transpose()?;
        let plan = Plan {
            tools: table.iter().map(|(table, _)| table).collect(),
            settings: user_entries.as_ref().map(Digest::of),
            ..Plan::sentences(&self.name, &source, "spoken")
        };
        let corpus = job.define_generated(self, &plan)?;
        match &table {
            Some((table, true)) => job.db.save_owner(table.id, corpus.id)?,
            // An earlier recipe of this name may have had a table.
            _ => job.remove_unused_parts(&corpus)?,
        }
        let analyzer = with_user_entries(job.analyzer(), user_entries.as_deref())?;
        derive(job, &source, &corpus, &Rewriting { form: self.form(job)?, analyzer })
    }
}
