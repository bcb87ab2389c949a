//! The parts that `--terms` adds to a model, whether `lm build` or `lm auto` makes it.

use super::dictionary::named;
use crate::error::{Error, Result};
use crate::ngram::VocabularyLimit;
use crate::store::{Corpus, Kind, Object};
use crate::workspace::generate::{CutTerms, GenerateTerms, GenerateTokens, is_tokens};
use crate::workspace::train::vocab::{BuildVocab, VocabSource};
use crate::workspace::{Job, Operation};

/// Makes each part once: asking again finds the one that was made.
#[derive(Clone, Copy)]
pub struct TermParts<'a> {
    pub job: &'a Job<'a>,
    /// The model.
    pub owner: &'a Object,
    pub list: &'a Object,
}

impl TermParts<'_> {
    fn name(&self, part: &str) -> String {
        format!("{}.{part}", self.owner.name)
    }

    /// Terms need sentences to take places in.
    pub fn require_text(&self, corpora: &[Corpus]) -> Result<()> {
        if corpora.iter().any(Corpus::has_text) {
            return Ok(());
        }
        Err(Error::input(format!("there are no sentences to put {} in; add a corpus of text to --from", self.list)))
    }

    /// A copy with each term as one word, whose name ends in `label`. Counts, replacements and tokens stay as they are.
    pub fn cut(&self, corpus: &Corpus, label: &str) -> Result<Corpus> {
        if !corpus.has_text() || self.job.tokenizer_behind(corpus)?.is_some() {
            return Ok(corpus.clone());
        }
        let cut = CutTerms::new(self.name(&format!("cut.{label}")), &corpus.object.name, &self.list.name);
        self.job.db.corpus(self.job.part(self.owner, &cut, Kind::Corpus, &cut.name)?)
    }

    /// The terms in the contexts of a corpus, in its own units, if it has sentences.
    pub fn placed(&self, corpus: &Corpus, label: &str) -> Result<Option<Corpus>> {
        let TermParts { job, owner, list } = *self;
        if !corpus.has_text() {
            return Ok(None);
        }
        let name = self.name(&format!("terms.{label}"));
        let lineage = job.lineage(corpus)?;
        let Some([tokens, words]) = lineage.array_windows().find(|[tokens, _]| is_tokens(tokens)) else {
            let place = GenerateTerms::new(&name, &corpus.object.name, &list.name);
            return job.db.corpus(job.part(owner, &place, Kind::Corpus, &name)?).map(Some);
        };
        let place = GenerateTerms::new(format!("{name}.words"), &words.object.name, &list.name);
        job.part(owner, &place, Kind::Corpus, &place.name)?;
        let cut = GenerateTokens { like: Some(tokens.object.name.clone()), ..GenerateTokens::new(&name, &place.name) };
        job.db.corpus(job.part(owner, &cut, Kind::Corpus, &name)?).map(Some)
    }

    /// A vocabulary with the words that the placed terms bring.
    pub fn vocab(&self, base: &Object, placed: &[Corpus]) -> Result<Object> {
        let build = BuildVocab {
            name: self.name("terms"),
            base: Some(base.name.clone()),
            from: placed.iter().map(|corpus| VocabSource::limited(&corpus.object.name, VocabularyLimit::All)).collect(),
            ..BuildVocab::default()
        };
        self.job.part(self.owner, &build, Kind::Vocab, &build.name)
    }

    /// Warns of the examples that none of the placed corpora found.
    pub fn warn_of_unused_examples(&self, placed: &[Corpus]) -> Result<()> {
        let mut examples: Vec<String> =
            self.job.db.term_list(self.list.id)?.into_iter().filter_map(|term| term.like).collect();
        examples.sort();
        examples.dedup();
        for corpus in placed {
            let replaced = self.job.db.replaced_words(corpus.id())?;
            examples.retain(|example| !replaced.contains(example));
        }
        if !examples.is_empty() {
            self.job.warn(format!(
                "the text lacks {} word(s) that the list {} gives as `like`, such as {}, so their terms take the places \
                 of their kind instead",
                examples.len(),
                self.list.name,
                named(&examples)
            ));
        }
        Ok(())
    }
}

/// For a model that `lm build` has just defined. What `lm auto` once made under the same name stays, as it always has.
pub fn remove_unused_parts(job: &Job<'_>, model: &Object) -> Result<()> {
    let is_terms_part = |part: &Object| part.owner == Some(model.id) && part.recipe.command == GenerateTerms::COMMAND;
    if job.db.objects()?.iter().any(is_terms_part) { job.remove_unused_parts(model) } else { Ok(()) }
}
