//! Keeps what a model gives each sentence of a corpus, generated ones included.

use serde::{Deserialize, Serialize};

use super::test_text::{is_cut_anew, text_for_model};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::ngram::{Edit, Sentences, TokenScore, WordId, WordModel, perplexity};
use crate::store::{Content, Corpus, Kind, Link, Object, ScoredEdit, SentenceId, SentenceScoreRow, Slots};
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Operation};

/// Enough to keep every core busy.
const TOKENS_PER_BATCH: usize = 1 << 18;

/// Score each sentence of a corpus with a model, for the view `sentence_scores`.
///
/// Any corpus will do, generated sentences too. A replaced sentence also gets its gain over its source, so the lowest
/// gains are the sentences that the model takes for nonsense.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct StoreScores {
    /// The name to keep them under
    pub name: String,
    /// The model
    #[arg(long, value_name = "NAME")]
    pub lm: String,
    /// The corpus
    #[arg(long, value_name = "CORPUS")]
    pub on: String,
}

impl StoreScores {
    /// Scores every sentence.
    pub fn new(name: impl Into<String>, lm: impl Into<String>, on: impl Into<String>) -> Self {
        StoreScores { name: name.into(), lm: lm.into(), on: on.into() }
    }
}

/// What [`StoreScores`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScoresStored {
    /// Their name.
    pub name: String,
    /// The model.
    pub model: String,
    /// The corpus.
    pub corpus: String,
    /// How many sentences were scored.
    pub sentences: u64,
}

impl Operation for StoreScores {
    type Output = ScoresStored;
    const COMMAND: &'static str = "scores store";

    fn perform(&self, job: &Job<'_>) -> Result<ScoresStored> {
        let model = job.input(Kind::Lm, &self.lm)?;
        let corpus = job.input_corpus(&self.on)?;
        if corpus.shape.content == Content::Counts {
            return Err(Error::input(format!("{} holds only counts; name a corpus of sentences", corpus.object)));
        }
        // Scores are kept under the ids of sentences, which for edits are those of their sources.
        let owner_of_ids = job.source_of(&corpus)?.filter(|_| corpus.has_edits()).unwrap_or_else(|| corpus.clone());
        let inputs = [&model, &corpus.object, &owner_of_ids.object].map(|input| (input, Link::Read));
        let object = job.define_empty(self, Kind::Scores, &self.name, &inputs)?;
        job.db.follow_arrangement(object.id, owner_of_ids.id())?;

        let fingerprint = match corpus.has_edits() {
            true => score_edits(job, &object, &model, &corpus)?,
            false => score_sentences(job, &object, &model, &corpus)?,
        };
        let stored = ScoresStored {
            name: self.name.clone(),
            model: self.lm.clone(),
            corpus: self.on.clone(),
            sentences: corpus.sentences,
        };
        job.db.save_details(object.id, &stored)?;
        job.finish(&object, fingerprint)?;
        Ok(stored)
    }
}

fn score_sentences(job: &Job<'_>, object: &Object, model: &Object, corpus: &Corpus) -> Result<Digest> {
    let text = text_for_model(job, corpus, model)?;
    let mut batch = Batch::new(job, object, model, Some(&text))?;
    let progress = job.progress("Scoring", corpus.sentences as usize);
    for (id, words) in job.db.sentence_ids(corpus.id())?.into_iter().zip(text.iter()) {
        batch.add(Subject::Sentence(id), words.iter().copied());
        batch.save_if_full()?;
        progress.advance(1);
    }
    batch.finish()
}

fn score_edits(job: &Job<'_>, object: &Object, model: &Object, corpus: &Corpus) -> Result<Digest> {
    if is_cut_anew(job, Dated::present(job, &corpus.object), Dated::present(job, model))? {
        job.warn(format!(
            "the text of {model} was rewritten or cut anew, and {} is scored as it is stored, so some of its words \
             will be unknown; use a model of plain text",
            corpus.object
        ));
    }
    let mut batch = Batch::new(job, object, model, None)?;
    let mut slots = Slots::default();
    let sources = job.db.origin_ids(corpus.id())?;
    let progress = job.progress("Scoring", sources.len());
    for source in sources {
        if corpus.shape.content == Content::Variants {
            let origin = job.db.origin(corpus.id(), source)?;
            batch.add(Subject::Source, origin.words.iter().copied());
            for (rank, edit) in (1..).zip(&origin.edits) {
                let subject = Subject::Edit { source, word: edit.span.start, rank, origin: origin.digest };
                batch.add(subject, edited(&origin.words, edit, 0));
            }
        } else {
            slots.keep_within(job.db.budget.for_remembering());
            let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
            batch.add(Subject::Source, sentence.words.iter().copied());
            for &(word, _, slot) in &sentence.places {
                for (rank, edit) in (1..).zip(slots.edits(slot)) {
                    let subject = Subject::Edit { source, word, rank, origin: sentence.digest };
                    batch.add(subject, edited(&sentence.words, edit, word));
                    batch.save_if_full()?;
                }
            }
        }
        batch.save_if_full()?;
        progress.advance(1);
    }
    batch.finish()
}

/// The words of a sentence after an edit whose span counts from `offset`.
fn edited<'a>(words: &'a [WordId], edit: &'a Edit, offset: usize) -> impl Iterator<Item = WordId> + 'a {
    words[..offset + edit.span.start].iter().chain(&edit.words).chain(&words[offset + edit.span.end..]).copied()
}

/// What a list of words is scored for.
enum Subject {
    Sentence(SentenceId),
    /// Only to compare with the edits that follow it.
    Source,
    Edit {
        source: SentenceId,
        word: usize,
        rank: usize,
        origin: Digest,
    },
}

/// Gathers sentences, and scores and saves many at a time.
struct Batch<'a> {
    job: &'a Job<'a>,
    object: &'a Object,
    model: Box<dyn WordModel>,
    ids_in_model: Vec<WordId>,
    subjects: Vec<Subject>,
    sentences: Sentences,
    source_log10_probability: f64,
    fingerprint: Digest,
}

impl<'a> Batch<'a> {
    fn new(job: &'a Job<'a>, object: &'a Object, model: &Object, text: Option<&Sentences>) -> Result<Self> {
        let words = job.db.words()?;
        let model = job.load_word_model(model, &words, text)?;
        Ok(Batch {
            job,
            object,
            ids_in_model: words.ids_in(model.vocabulary()),
            model,
            subjects: Vec::new(),
            sentences: Sentences::default(),
            source_log10_probability: 0.0,
            fingerprint: Digest::EMPTY,
        })
    }

    fn add(&mut self, subject: Subject, words: impl Iterator<Item = WordId>) {
        self.subjects.push(subject);
        self.sentences.push(words);
    }

    fn save_if_full(&mut self) -> Result<()> {
        if self.sentences.token_count() < TOKENS_PER_BATCH { Ok(()) } else { self.save() }
    }

    fn save(&mut self) -> Result<()> {
        let scored = self.model.score_all(&std::mem::take(&mut self.sentences), &self.ids_in_model);
        for (subject, tokens) in std::mem::take(&mut self.subjects).into_iter().zip(scored) {
            let source_log10_probability = self.source_log10_probability;
            match subject {
                Subject::Source => self.source_log10_probability = log10_probability(&tokens),
                Subject::Sentence(id) => self.save_row(id, None, &tokens)?,
                Subject::Edit { source, word, rank, origin } => {
                    self.save_row(source, Some(ScoredEdit { word, rank, origin, source_log10_probability }), &tokens)?
                }
            }
        }
        Ok(())
    }

    fn save_row(&mut self, sentence: SentenceId, edit: Option<ScoredEdit>, tokens: &[TokenScore]) -> Result<()> {
        let row = SentenceScoreRow {
            sentence,
            edit,
            // The last token is the end of the sentence.
            words: tokens.len() - 1,
            unknown_words: tokens.iter().filter(|token| token.unknown).count(),
            log10_probability: log10_probability(tokens),
            perplexity: perplexity(tokens.iter()).unwrap_or(1.0),
        };
        self.fingerprint += Digest::of(row.log10_probability.to_le_bytes());
        self.job.db.save_sentence_score(self.object.id, &row)
    }

    fn finish(mut self) -> Result<Digest> {
        self.save()?;
        Ok(self.fingerprint)
    }
}

fn log10_probability(tokens: &[TokenScore]) -> f64 {
    tokens.iter().map(|token| token.log10_probability).sum()
}
