//! Reads references and hypotheses into a test set.

use std::collections::HashMap;
use std::path::Path;

use super::pairing::TestSet;
use super::recordings::{self, Recording, Recordings};
use crate::error::Result;
use crate::formats::TranscriptOptions;
use crate::formats::utterances::{Side, WordCutting, cut_utterances, read_transcripts, short_name};
use crate::japanese::Analyzer;
use crate::memory::Budget;
use crate::workspace::{Job, Source};

/// Where a test set is, and how it is to be read.
pub struct TestFiles<'a> {
    pub reference: &'a Path,
    pub hypotheses: Vec<&'a Path>,
    pub options: &'a TranscriptOptions,
    pub has_ids: bool,
    pub join: bool,
    pub cutting: WordCutting,
    pub budget: Budget,
}

impl TestFiles<'_> {
    /// Calls `record` with each file.
    pub fn read(&self, analyzer: &Analyzer, record: impl Fn(&Source) -> Result<()>) -> Result<TestSet> {
        let paths: Vec<&Path> = std::iter::once(self.reference).chain(self.hypotheses.iter().copied()).collect();
        let mut warnings = Vec::new();
        let mut opened = Vec::new();
        for path in &paths {
            opened.push(recordings::open(path, self.budget, &mut warnings)?);
        }
        let mut inputs = Vec::new();
        for (index, sources) in opened.iter().enumerate() {
            for (_, source) in sources {
                record(source)?;
                inputs.push((&source.input, if index == 0 { Side::Reference } else { Side::Hypothesis }));
            }
        }
        let mut files = read_transcripts(&inputs, self.options, self.has_ids, analyzer)?.into_iter();

        let mut sides = Vec::new();
        let mut first_texts = Vec::new();
        for (path, sources) in paths.iter().zip(&opened) {
            let mut side =
                Recordings { path: path.display().to_string(), is_folder: path.is_dir(), recordings: vec![] };
            for ((name, source), transcripts) in sources.iter().zip(&mut files) {
                if side.recordings.is_empty() {
                    first_texts.push((&source.identity, transcripts[0].field.clone()));
                }
                for mut transcript in transcripts {
                    side.is_folder |= transcript.member.is_some();
                    warnings.append(&mut transcript.warnings);
                    if transcript.rolls {
                        warnings.push(format!(
                            "{}: repeated lines are taken for rolling captions and left out; if they are the \
                             recogniser's own loops, add --conventions no-rolling",
                            transcript.name
                        ));
                    }
                    let words = cut_utterances(&transcript, self.cutting, analyzer)?;
                    side.recordings.push(Recording::new(name, transcript, words));
                }
            }
            side.drop_twins(&mut warnings);
            sides.push(side);
        }
        // Where no side has several files, an archive only wraps its one file.
        if sides.iter().all(|side| side.recordings.len() == 1) {
            for (side, path) in sides.iter_mut().zip(&paths) {
                side.is_folder = path.is_dir();
            }
        }
        if first_texts[1..].contains(&first_texts[0]) {
            warnings.push(format!(
                "{} is compared with itself; if it holds both sides, name them with --reference-field and --field",
                self.reference.display()
            ));
        }
        let mut test_set = TestSet::pair(sides, self.join)?;
        test_set.knows_filler_spellings = !self.cutting.is_first_edition;
        test_set.warnings.splice(0..0, warnings);
        Ok(test_set)
    }
}

/// The text of each reference, by its id, by the short form of that, or else by its number.
pub fn references_by_id(path: &Path, job: &Job<'_>) -> Result<HashMap<String, String>> {
    let mut warnings = Vec::new();
    let mut side = Recordings { path: path.display().to_string(), is_folder: path.is_dir(), recordings: Vec::new() };
    for (name, source) in recordings::open(path, job.db.budget, &mut warnings)? {
        let inputs = [(&source.input, Side::Reference)];
        let read = |has_ids| read_transcripts(&inputs, &TranscriptOptions::default(), has_ids, &job.analyzer());
        let mut files = read(false)?;
        // The lists have ids, so a single file's lines must begin with theirs. In a folder, the files' names may serve.
        if !path.is_dir() && files.iter().flatten().all(|transcript| transcript.member.is_none()) {
            files = read(true)?;
        }
        for mut transcript in files.into_iter().flatten() {
            side.is_folder |= transcript.member.is_some();
            warnings.append(&mut transcript.warnings);
            let no_words = vec![Vec::new(); transcript.utterances.len()];
            side.recordings.push(Recording::new(&name, transcript, no_words));
        }
    }
    side.drop_twins(&mut warnings);
    job.warn_all(warnings);
    let mut references = HashMap::new();
    for (number, utterance) in (1..).zip(side.into_one().utterances) {
        let id = if utterance.id.is_empty() { format!("{number}") } else { utterance.id };
        references.entry(short_name(&id).to_owned()).or_insert_with(|| utterance.text.clone());
        references.insert(id, utterance.text);
    }
    Ok(references)
}
