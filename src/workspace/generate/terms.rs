//! Generates the sentences in which the user's terms take the places of words like them.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::cut_terms::require_words;
use super::edits::{Due, EditWriter};
use crate::augment::spelled_text::SpelledText;
use crate::augment::terms::{Placed, Placer};
use crate::digest::Digest;
use crate::error::Result;
use crate::japanese::Term;
use crate::store::{
    Content, Corpus, Kind, Lexemes, SLOT_DENOMINATOR, SentenceId, SlottedSentence, StoredChoice, StoredSentence,
};
use crate::workspace::corpus::CorpusChanged;
use crate::workspace::{Job, Operation};

const METHOD: &str = "terms";

/// A larger corpus is sampled down to about this many words, which show the contexts of any kind.
const MOST_WORDS: u64 = 1_000_000;

/// The sentences that are taken for each example, beyond the sample.
const SENTENCES_PER_EXAMPLE: usize = 100;

/// What the view `substitutions` shows as the similarity of a term to its example, in thousandths.
const SIMILARITY_TO_EXAMPLE: u16 = 1000;

/// Put each term of a list in the places of its example, or of the words of its kind, with pseudo-counts.
///
/// The new corpus holds only the substitutions; train on it together with its source. `--terms` on `lm auto` and
/// `lm build` does this by itself.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateTerms {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// The list from `terms add`
    #[arg(long, value_name = "NAME")]
    pub terms: String,
}

impl GenerateTerms {
    /// Places a list of terms in a corpus.
    pub fn new(name: impl Into<String>, from: impl Into<String>, terms: impl Into<String>) -> Self {
        GenerateTerms { name: name.into(), from: from.into(), terms: terms.into() }
    }
}

/// The terms that go into one sentence, in the order of their places.
struct Insertions {
    digest: Digest,
    placed: Vec<Placed>,
}

impl Operation for GenerateTerms {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate terms";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let source = job.input_source(&self.from)?;
        require_words(job, &source)?;
        let list = job.input(Kind::Terms, &self.terms)?;
        let plan = Plan {
            follows: vec![&list],
            content: Content::Slots,
            denominator: SLOT_DENOMINATOR,
            ..Plan::sentences(&self.name, &source, METHOD)
        };
        let corpus = job.define_generated(self, &plan)?;
        let terms = job.db.term_list(list.id)?;
        let wanted = insertions(job, &source, &terms)?;

        let stored: BTreeMap<SentenceId, Digest> = job.db.origin_digests(corpus.id)?.into_iter().collect();
        let differs = |id: &SentenceId| stored.get(id) != wanted.get(id).map(|insertions| &insertions.digest);
        let due = Due {
            gone: stored.keys().copied().filter(differs).collect(),
            new: wanted.keys().copied().filter(differs).collect(),
        };
        let mut lexemes = Lexemes::default();
        due.follow(job, &corpus, |ids, writer| {
            for sentence in job.db.sentences(ids, &mut lexemes)? {
                store(&sentence, &lexemes, &wanted[&sentence.id], &terms, writer)?;
            }
            Ok(())
        })
    }
}

fn insertions(job: &Job<'_>, source: &Corpus, terms: &[Term]) -> Result<BTreeMap<SentenceId, Insertions>> {
    let mut placer = Placer::new(terms);
    let (ids, text_words) = sample(job, source, terms, &placer)?;
    let mut digests = Vec::new();
    job.for_each_batch("Finding places for the terms", &ids, |sentences, lexemes| {
        for sentence in sentences {
            placer.add_sentence(&lexemes.morphemes(sentence), sentence.digest);
            digests.push(sentence.digest);
        }
        Ok(())
    })?;
    let mut insertions = BTreeMap::new();
    for (number, mut placed) in placer.place(text_words) {
        placed.sort_by_key(|placed| (placed.words.start, placed.words.end, placed.term));
        let digest = placed
            .iter()
            .fold(digests[number], |digest, placed| with_choice(digest.with(placed.words.start as u64), placed, terms));
        insertions.insert(ids[number], Insertions { digest, placed });
    }
    Ok(insertions)
}

/// The sentences to place terms in, and how many words they stand for. They are chosen by their content, so the
/// order of the files does not matter.
fn sample(job: &Job<'_>, source: &Corpus, terms: &[Term], placer: &Placer<'_>) -> Result<(Vec<SentenceId>, f64)> {
    let ids = job.db.sentence_ids(source.id())?;
    // Several draws of one sentence are that sentence once.
    let text_words = (source.words as f64 / source.shape.denominator as f64).min(MOST_WORDS as f64);
    if source.words <= MOST_WORDS {
        return Ok((ids, text_words));
    }
    let mut by_content: Vec<(Digest, SentenceId)> =
        job.db.sentence_digests(source.id())?.into_iter().zip(ids).collect();
    by_content.sort_unstable();
    let sampled = (source.sentences * MOST_WORDS).div_ceil(source.words) as usize;
    let mut chosen: BTreeSet<SentenceId> = by_content.iter().take(sampled).map(|(_, id)| *id).collect();
    if terms.iter().any(|term| term.like.is_some()) {
        let mut with_example: FxHashMap<&str, Vec<(Digest, SentenceId)>> = FxHashMap::default();
        job.for_each_batch("Finding the examples", &job.db.sentence_ids(source.id())?, |sentences, lexemes| {
            let examples = |sentence| (sentence, placer.examples_in(&lexemes.morphemes(sentence)));
            for (sentence, found) in sentences.par_iter().map(examples).collect::<Vec<_>>() {
                for (example, _) in found {
                    with_example.entry(example).or_default().push((sentence.digest, sentence.id));
                }
            }
            Ok(())
        })?;
        for mut sentences in with_example.into_values() {
            sentences.sort_unstable();
            chosen.extend(sentences.into_iter().take(SENTENCES_PER_EXAMPLE).map(|(_, id)| id));
        }
    }
    Ok((chosen.into_iter().collect(), text_words))
}

fn fixed_point(placed: &Placed) -> u32 {
    ((placed.pseudo_count * SLOT_DENOMINATOR as f64).round() as u32).max(1)
}

fn with_choice(digest: Digest, placed: &Placed, terms: &[Term]) -> Digest {
    let digest = digest.with_bytes(&terms[placed.term].word).with(fixed_point(placed).into());
    digest.with(placed.words.len() as u64).with(placed.is_at_example.into())
}

fn store(
    sentence: &StoredSentence,
    lexemes: &Lexemes,
    insertions: &Insertions,
    terms: &[Term],
    writer: &mut EditWriter<'_>,
) -> Result<()> {
    let morphemes = lexemes.morphemes(sentence);
    let spelled = SpelledText::new(&sentence.text, &morphemes);
    let mut places = Vec::new();
    for at_one_place in insertions.placed.chunk_by(|a, b| a.words == b.words) {
        let span = &at_one_place[0].words;
        let characters = spelled.characters(span);
        let original: String = morphemes[span.clone()].iter().map(|word| word.surface()).collect();
        let start = Digest::of(&original).with(characters.len() as u64);
        let digest = at_one_place.iter().fold(start, |digest, placed| with_choice(digest, placed, terms));
        let slot = writer.slot(digest, &original, None, |writer| {
            let mut choices = Vec::new();
            for placed in at_one_place {
                let word = writer.word(&terms[placed.term].word)?.0;
                let similarity = if placed.is_at_example { SIMILARITY_TO_EXAMPLE } else { 0 };
                choices.push(StoredChoice(
                    fixed_point(placed),
                    similarity,
                    word,
                    vec![word],
                    span.len(),
                    characters.len(),
                ));
            }
            Ok(choices)
        })?;
        places.push((span.start, characters.start, slot));
    }
    let slotted =
        SlottedSentence { source: sentence.id, digest: insertions.digest, words: lexemes.words(sentence), places };
    writer.add_slotted(&slotted, &spelled.text)
}
