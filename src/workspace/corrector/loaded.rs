//! A corrector in memory, and what it does to one transcript.

use serde::Serialize;

use super::language;
use crate::decoding::correction::{Habits, Respelling, Speller};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::rewrite::{TextEdit, require_rewritable, rewrite};
use crate::formats::utterances::{Side, Transcript, read_transcripts};
use crate::formats::{Input, TranscriptOptions};
use crate::japanese::{FILLER_SUFFIX, is_filler_spelling};
use crate::memory::Budget;
use crate::store::{Kind, Object};
use crate::workspace::{Job, Source, Workspace, require};

/// One change to a transcript.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correction {
    /// The id of its utterance. Without ids, that is the number of its line, cue, row or segment, from 1.
    pub utterance: String,
    /// The number of its first character within the utterance's text, from 1.
    pub position: usize,
    /// What the recogniser wrote.
    pub heard: String,
    /// What is written instead.
    pub written: String,
    /// How that is said, in katakana.
    pub reading: String,
    /// The estimated chance that it lowers the errors, from 0 to 1.
    pub confidence: f64,
    /// Why it is made, in a few sentences.
    pub reason: String,
    /// A sentence of the task's text that has the new words, if there is one.
    pub example: Option<String>,
    /// The index of its utterance.
    #[serde(skip)]
    pub(crate) index: usize,
}

/// What [`Corrector::correct`] returns.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Corrected {
    /// The transcript in the form that it came in.
    pub text: String,
    /// The changes, in order.
    pub edits: Vec<Correction>,
    /// What the user should know of the transcript.
    pub warnings: Vec<String>,
    /// The text of each utterance as it was heard.
    #[serde(skip)]
    pub(crate) utterances: Vec<String>,
}

/// A corrector with its model, as they were when it was loaded. Threads may share it.
pub struct Corrector {
    pub(super) speller: Speller,
    /// Its own and its model's.
    pub(super) fingerprints: [Digest; 2],
    pub(super) warnings: Vec<String>,
}

/// How one file is to be corrected.
pub(super) struct Settings<'a> {
    pub reading: &'a TranscriptOptions,
    pub has_ids: bool,
    pub min_confidence: Option<f64>,
    /// Whether the corrected file is wanted, or only the edits.
    pub rewrites: bool,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// Empty unless the file was to be rewritten.
    pub bytes: Vec<u8>,
    pub edits: Vec<Correction>,
    pub utterances: Vec<String>,
    pub warnings: Vec<String>,
}

impl Corrector {
    pub(super) fn load(job: &Job<'_>, name: &str) -> Result<Corrector> {
        let object = job.input(Kind::Corrector, name)?;
        let model = job.input(Kind::Lm, &model_of(job, &object)?.name)?;
        let habits = Habits::from_parameters(job.db.parameters(object.id)?);
        let speller = Speller::new(language::load(job, &model)?, habits);
        Ok(Corrector {
            speller,
            fingerprints: [object.fingerprint, model.fingerprint],
            warnings: job.warnings_so_far(),
        })
    }

    /// What the user should know before trusting it, such as that its model is stale.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Tells this corrector with this model from others.
    pub fn fingerprint(&self) -> String {
        self.fingerprints[0].with(self.fingerprints[1].0).to_string()
    }

    /// Corrects a transcript: plain lines, or the content of any file that the command `correct` takes.
    pub fn correct(&self, transcript: &str) -> Result<Corrected> {
        self.correct_with_confidence(transcript, self.min_confidence())
    }

    /// Corrects a transcript with only the edits that have at least this confidence, from 0 to 1.
    pub fn correct_with_confidence(&self, transcript: &str, min_confidence: f64) -> Result<Corrected> {
        let source = Source::spool("the transcript", &mut transcript.as_bytes(), Budget::of_machine())?;
        let mut reading = TranscriptOptions::default();
        reading.encoding = Some("utf-8".to_owned());
        let settings =
            Settings { reading: &reading, has_ids: false, min_confidence: Some(min_confidence), rewrites: true };
        let Outcome { bytes, edits, utterances, warnings } = self.correct_file(&source.input, &settings)?;
        Ok(Corrected { text: String::from_utf8_lossy(&bytes).into_owned(), edits, warnings, utterances })
    }

    /// The least confidence of the edits that [`Corrector::correct`] makes.
    pub fn min_confidence(&self) -> f64 {
        self.speller.min_confidence()
    }

    pub(super) fn correct_file(&self, input: &Input, settings: &Settings<'_>) -> Result<Outcome> {
        let min_confidence = settings.min_confidence.unwrap_or(self.min_confidence());
        require((0.0..=1.0).contains(&min_confidence), "the least confidence is a number from 0 to 1")?;
        let mut outcome = Outcome::default();
        for mut transcript in self.read(input, settings)? {
            outcome.warnings.append(&mut transcript.warnings);
            if settings.rewrites {
                require_rewritable(&transcript)?;
            }
            let texts: Vec<&str> = transcript.utterances.iter().map(|utterance| &*utterance.text).collect();
            // Utterances with ids are often clips in no order, while cues and lines are one speech.
            let mut edits = self.speller.respell(&texts, !transcript.has_ids, min_confidence);
            edits.retain(|edit| !is_annotation(texts[edit.utterance], edit));
            if settings.rewrites {
                outcome.bytes = write_back(input, &transcript, settings, &mut edits, &mut outcome.warnings)?;
            }
            outcome.edits.extend(corrections(&transcript, edits));
            outcome.utterances.extend(transcript.utterances.into_iter().map(|utterance| utterance.text));
        }
        Ok(outcome)
    }

    fn read(&self, input: &Input, settings: &Settings<'_>) -> Result<Vec<Transcript>> {
        let analyzer = self.speller.language().analyzer();
        let files = read_transcripts(&[(input, Side::Hypothesis)], settings.reading, settings.has_ids, analyzer)?;
        Ok(files.into_iter().flatten().collect())
    }
}

/// Returns the new file, and drops the edits that could not be made in it.
fn write_back(
    input: &Input,
    transcript: &Transcript,
    settings: &Settings<'_>,
    edits: &mut Vec<Respelling>,
    warnings: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let mut text_edits = Vec::new();
    for edit in edits.iter() {
        text_edits.push(TextEdit { utterance: edit.utterance, bytes: edit.bytes.clone(), written: &edit.written });
    }
    let rewritten = rewrite(input, transcript, settings.reading, &text_edits)?;
    let left_out = rewritten.are_made.iter().filter(|is_made| !**is_made).count();
    if let Some(first) = rewritten.are_made.iter().position(|is_made| !is_made) {
        warnings.push(format!(
            "{}:{}: {left_out} edit(s) such as {} are left out, since the file's encoding or layout cannot take \
                 them; save it as plain text in UTF-8",
            input.name, transcript.utterances[edits[first].utterance].line, edits[first].written
        ));
    }
    let mut are_made = rewritten.are_made.into_iter();
    edits.retain(|_| are_made.next() == Some(true));
    Ok(rewritten.bytes)
}

pub(super) fn model_of(job: &Job<'_>, corrector: &Object) -> Result<Object> {
    let model = job.db.inputs(corrector.id)?.into_iter().find(|input| input.object.kind == Kind::Lm);
    model
        .map(|input| input.object)
        .ok_or_else(|| Error::database(format!("{corrector} has lost its model; train it again")))
}

/// Whether an edit is to a filler or to its mark, which are the transcriber's and no spelling.
fn is_annotation(text: &str, edit: &Respelling) -> bool {
    let before = &text[..edit.bytes.start];
    let after = &text[edit.bytes.end..];
    let is_marked = ["(F ", "(D ", "+"].iter().any(|mark| before.ends_with(mark)) || after.starts_with(FILLER_SUFFIX);
    is_marked || is_filler_spelling(&text[edit.bytes.clone()])
}

fn corrections(transcript: &Transcript, edits: Vec<Respelling>) -> Vec<Correction> {
    let mut corrections: Vec<Correction> = Vec::new();
    let mut counted_bytes = 0;
    for edit in edits {
        let utterance = &transcript.utterances[edit.utterance];
        // Counting on from the last edit keeps the time linear in a very long utterance.
        let (start, first) = match corrections.last() {
            Some(last) if last.index == edit.utterance => (counted_bytes, last.position),
            _ => (0, 1),
        };
        counted_bytes = edit.bytes.start;
        corrections.push(Correction {
            utterance: if transcript.has_ids { utterance.id.clone() } else { (edit.utterance + 1).to_string() },
            position: first + utterance.text[start..edit.bytes.start].chars().count(),
            heard: utterance.text[edit.bytes].to_owned(),
            written: edit.written,
            reading: edit.reading,
            confidence: edit.confidence,
            reason: edit.reason,
            example: edit.example,
            index: edit.utterance,
        });
    }
    corrections
}

impl Workspace {
    /// Loads a corrector and its model once, to correct many transcripts with it.
    pub fn corrector(&self, name: &str) -> Result<Corrector> {
        Corrector::load(&Job::read(self)?, name)
    }

    /// Whether a corrector is what the named one now gives.
    pub(crate) fn is_current_corrector(&self, corrector: &Corrector, name: &str) -> Result<bool> {
        let job = Job::read(self)?;
        let object = job.peek(Kind::Corrector, name)?;
        Ok([object.fingerprint, model_of(&job, &object)?.fingerprint] == corrector.fingerprints)
    }
}
