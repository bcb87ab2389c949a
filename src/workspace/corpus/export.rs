//! Writes a corpus out.

use std::io::Write;

use serde_json::json;

use crate::error::{Error, Result};
use crate::formats::write::{ExportAs, Exported, Notes};
use crate::japanese::{Bunsetsu, Morpheme, join_words, parse};
use crate::ngram::{Edit, WordId};
use crate::store::{Content, Corpus, CorpusKind, Kind, Lexemes, SentenceId, Slots};
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Workspace, require};

/// Write a corpus out, one sentence after another.
///
/// The analysed forms carry each document's metadata and each generated sentence's pseudo-count.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportCorpus {
    /// The corpus; NAME@RUN is the corpus as it was after that run
    pub name: String,
    /// The form to write
    #[arg(long = "as", value_enum, default_value_t)]
    pub form: ExportAs,
    /// Begin each line of tokens or text with its pseudo-count and a tab, as SRILM's
    /// -text-has-weights expects
    #[arg(long)]
    pub pseudo_counts: bool,
}

impl ExportCorpus {
    /// Exports a corpus in the given form.
    pub fn new(name: impl Into<String>, form: ExportAs) -> Self {
        ExportCorpus { name: name.into(), form, pseudo_counts: false }
    }

    fn is_plain(&self) -> bool {
        matches!(self.form, ExportAs::Tokens | ExportAs::Text)
    }
}

impl Workspace {
    /// Writes a corpus out, and returns the number of sentences.
    pub fn export_corpus(&self, request: &ExportCorpus, out: &mut dyn Write) -> Result<u64> {
        require(
            request.is_plain() || !request.pseudo_counts,
            "--pseudo-counts is for tokens and text; the other forms always have them",
        )?;
        let mut writer = Writer { request, out, previous_notes: Notes::new(), written: 0 };
        Job::read(self)?.with_dated([(Kind::Corpus, &request.name)], |[Dated { job, object, .. }]| {
            let corpus = job.db.corpus(object.clone())?;
            match corpus.shape.content {
                Content::Sentences => writer.stored_sentences(job, &corpus),
                Content::Variants | Content::Slots => writer.edited_sentences(job, &corpus),
                Content::Counts => Err(Error::input(format!("{object} holds only counts; use `iikae counts export`"))),
            }
        })?;
        Ok(writer.written)
    }
}

struct Writer<'a> {
    request: &'a ExportCorpus,
    out: &'a mut dyn Write,
    previous_notes: Notes,
    written: u64,
}

impl Writer<'_> {
    fn stored_sentences(&mut self, job: &Job<'_>, corpus: &Corpus) -> Result<()> {
        let progress = job.progress("Exporting", corpus.sentences as usize);
        let mut lexemes = Lexemes::default();
        let mut documents = 0;
        let weight = (corpus.shape.kind == CorpusKind::Generated).then(|| 1.0 / corpus.shape.denominator as f64);
        for file in job.db.files(corpus.id())? {
            let stored = job.db.documents(file.id)?;
            for places in job.db.places(file.id)?.chunk_by(|a, b| a.document == b.document) {
                let document = &stored[&places[0].document];
                documents += 1;
                let mut notes = Notes::from_iter([("document".to_owned(), json!(documents))]);
                notes.extend(serde_json::from_str::<Notes>(document.metadata.as_deref().unwrap_or("{}"))?);
                notes.extend(weight.map(|weight| ("pseudo_count".to_owned(), json!(weight))));
                for places in places.chunks(super::SENTENCES_PER_BATCH) {
                    for sentence in
                        job.db.sentences(&places.iter().map(|place| place.id).collect::<Vec<_>>(), &mut lexemes)?
                    {
                        self.sentence(
                            &sentence.text,
                            &lexemes.morphemes(&sentence),
                            sentence.chunks.as_deref(),
                            &notes,
                        )?;
                    }
                    progress.advance(places.len());
                }
            }
        }
        Ok(())
    }

    /// Only the words of an edited sentence are stored, so it is tagged and parsed here.
    fn edited_sentences(&mut self, job: &Job<'_>, corpus: &Corpus) -> Result<()> {
        let words = job.db.words()?;
        let mut worker = job.analyzer().worker();
        let mut slots = Slots::default();
        let progress = job.progress("Exporting", corpus.sentences as usize);
        for (index, source) in in_source_order(job, corpus)?.into_iter().enumerate() {
            let (original, edits): (Vec<WordId>, Vec<Edit>) = if corpus.shape.content == Content::Slots {
                let sentence = job.db.slotted(corpus.id(), source, &mut slots)?;
                let mut edits = Vec::new();
                slots.for_each_edit(&sentence, |edit| edits.push(edit.clone()));
                (sentence.words, edits)
            } else {
                job.db.origin(corpus.id(), source).map(|origin| (origin.words, origin.edits))?
            };
            let texts = if self.request.form == ExportAs::Tokens {
                Vec::new()
            } else {
                job.db.generated_texts(&corpus.object.name, source)?
            };
            for (rank, edit) in edits.iter().enumerate() {
                let edited = original[..edit.span.start].iter().chain(&edit.words).chain(&original[edit.span.end..]);
                let edited: Vec<&str> = edited.map(|&word| words.text(word)).collect();
                let text = texts.get(rank).cloned().unwrap_or_else(|| join_words(edited.iter().copied()));
                let notes = Notes::from_iter([
                    ("document".to_owned(), json!(index + 1)),
                    ("pseudo_count".to_owned(), json!(edit.weight)),
                ]);
                if self.request.is_plain() {
                    self.line(&text, edited.iter(), &notes)?;
                } else {
                    self.sentence(
                        &text,
                        &worker.tag(&edited).iter().map(|token| &**token).collect::<Vec<_>>(),
                        None,
                        &notes,
                    )?;
                }
            }
            progress.advance(edits.len());
        }
        Ok(())
    }

    fn sentence(&mut self, text: &str, words: &[&Morpheme], given: Option<&[Bunsetsu]>, notes: &Notes) -> Result<()> {
        if self.request.is_plain() {
            return self.line(text, words.iter().map(|word| word.word()), notes);
        }
        self.written += 1;
        let chunks = given.map_or_else(|| parse(words), <[_]>::to_vec);
        let notes_are_new = *notes != self.previous_notes;
        let mut record = String::new();
        Exported {
            text: &text.replace(['\n', '\r'], " "),
            words,
            chunks: &chunks,
            notes,
            notes_are_new,
            number: self.written,
        }
        .write(self.request.form, &mut record);
        self.previous_notes.clone_from(notes);
        Ok(self.out.write_all(record.as_bytes())?)
    }

    fn line(&mut self, text: &str, words: impl Iterator<Item = impl AsRef<str>>, notes: &Notes) -> Result<()> {
        self.written += 1;
        if self.request.pseudo_counts {
            write!(self.out, "{}\t", notes.get("pseudo_count").and_then(|weight| weight.as_f64()).unwrap_or(1.0))?;
        }
        if self.request.form == ExportAs::Text {
            return Ok(writeln!(self.out, "{}", text.replace(['\n', '\r'], " "))?);
        }
        let mut line = words.fold(String::new(), |line, word| line + word.as_ref() + " ");
        line.pop();
        Ok(writeln!(self.out, "{line}")?)
    }
}

/// The sentences that a corpus of edits has seen, in its source's order; those since removed last.
fn in_source_order(job: &Job<'_>, corpus: &Corpus) -> Result<Vec<SentenceId>> {
    let present = corpus.shape.source.map_or(Ok(Vec::new()), |source| job.db.sentence_ids(source))?;
    let ranks: std::collections::HashMap<SentenceId, usize> = present.into_iter().zip(0..).collect();
    let mut ids = job.db.origin_ids(corpus.id())?;
    ids.sort_by_key(|id| ranks.get(id).copied().unwrap_or(usize::MAX));
    Ok(ids)
}
