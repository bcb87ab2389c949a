//! Finds the transcripts in a file, a folder or an archive, and cuts them into words.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::utterances::{Transcript, recording_name};
use crate::formats::{Bystander, Edition};
use crate::memory::Budget;
use crate::workspace::Source;

/// Whisper can write each recording in all of these. The earliest here is the one that is read.
const PREFERRED: [&str; 5] = ["txt", "srt", "vtt", "json", "tsv"];

/// An utterance, or several that were joined.
#[derive(Clone, Debug, Default)]
pub struct CutUtterance {
    pub line: u64,
    /// Empty if its file has none.
    pub id: String,
    pub speaker: Option<String>,
    pub text: String,
    pub words: Vec<String>,
}

impl CutUtterance {
    pub fn joined(id: &str, parts: Vec<CutUtterance>) -> CutUtterance {
        let mut whole = CutUtterance { line: 1, id: id.to_owned(), ..CutUtterance::default() };
        if parts.iter().all(|part| part.speaker == parts[0].speaker) {
            whole.speaker = parts.first().and_then(|first| first.speaker.clone());
        }
        whole.words.reserve_exact(parts.iter().map(|part| part.words.len()).sum());
        for part in parts.into_iter().filter(|part| !part.text.is_empty()) {
            if !whole.text.is_empty() {
                whole.text.push('\n');
            }
            whole.text += &part.text;
            whole.words.extend(part.words);
        }
        whole
    }
}

/// The utterances of one file.
#[derive(Debug, Default)]
pub struct Recording {
    /// What messages call the file.
    pub file: String,
    /// Its path within its folder, without endings.
    pub name: String,
    pub has_ids: bool,
    pub utterances: Vec<CutUtterance>,
}

impl Recording {
    pub fn new(name: &str, transcript: Transcript, words: Vec<Vec<String>>) -> Recording {
        let mut utterances = Vec::new();
        for (utterance, words) in transcript.utterances.into_iter().zip(words) {
            let (line, id, speaker, text) = (utterance.line, utterance.id, utterance.speaker, utterance.text);
            utterances.push(CutUtterance { line, id, speaker, text, words });
        }
        let name = transcript.member.as_deref().map_or(name, recording_name).to_owned();
        Recording { file: transcript.name, name, has_ids: transcript.has_ids, utterances }
    }
}

/// All that one of the paths on the command line holds.
pub struct Recordings {
    pub path: String,
    /// Whether it is a folder or an archive.
    pub is_folder: bool,
    pub recordings: Vec<Recording>,
}

impl Recordings {
    /// Keeps one file of each recording in an archive, as [`open`] does in a folder.
    pub fn drop_twins(&mut self, warnings: &mut Vec<String>) {
        let mut by_name: BTreeMap<String, Vec<Recording>> = BTreeMap::new();
        for recording in std::mem::take(&mut self.recordings) {
            by_name.entry(recording.name.clone()).or_default().push(recording);
        }
        let mut has_warned = false;
        for mut files in by_name.into_values() {
            files.sort_by_key(|file| rank(file.file.rsplit('.').next().unwrap_or_default()));
            if files.len() > 1 && !std::mem::replace(&mut has_warned, true) {
                warnings.push(twins_warning(&files[0].file, &files[1].file));
            }
            self.recordings.push(files.swap_remove(0));
        }
    }

    /// As one file, in which a file without ids is one utterance with the file's name for its id.
    pub fn into_one(mut self) -> Recording {
        if !self.is_folder {
            return self.recordings.pop().unwrap_or_default();
        }
        self.recordings.sort_by_cached_key(|recording| in_natural_order(&recording.name));
        // Files that each number their own segments have no ids that another file could know.
        let mut ids = HashSet::new();
        let with_ids = self.recordings.iter().filter(|recording| recording.has_ids);
        let are_distinct = with_ids.flat_map(|recording| &recording.utterances).all(|line| ids.insert(&line.id));
        let mut utterances = Vec::new();
        for recording in self.recordings {
            if recording.has_ids && are_distinct {
                utterances.extend(recording.utterances);
            } else {
                utterances.push(CutUtterance::joined(&recording.name, recording.utterances));
            }
        }
        Recording { file: self.path, name: String::new(), has_ids: true, utterances }
    }
}

/// A key by which `part2` comes before `part10`.
fn in_natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

fn rank(ending: &str) -> usize {
    PREFERRED.iter().position(|preferred| *preferred == ending).unwrap_or(PREFERRED.len())
}

fn twins_warning(first: &str, second: &str) -> String {
    format!("{first} and {second} are of one recording, so only the first is read, and likewise for any others")
}

/// The file at a path, or one file for each recording in a folder, each with the recording's name.
pub fn open(path: &Path, budget: Budget, warnings: &mut Vec<String>) -> Result<Vec<(String, Source)>> {
    if !path.is_dir() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        return Ok(vec![(recording_name(&name).to_owned(), Source::open(path, budget)?)]);
    }
    let mut by_name: BTreeMap<String, Vec<Source>> = BTreeMap::new();
    for source in files_in(path, budget, warnings)? {
        let inner = source.input.path.strip_prefix(path).unwrap_or(&source.input.path);
        let name = recording_name(&inner.to_string_lossy().replace('\\', "/")).to_owned();
        by_name.entry(name).or_default().push(source);
    }
    let mut chosen = Vec::new();
    let mut has_warned = false;
    for (name, mut sources) in by_name {
        sources.sort_by_key(|source| rank(&source.input.extension()));
        if sources.len() > 1 && !std::mem::replace(&mut has_warned, true) {
            warnings.push(twins_warning(&sources[0].input.name, &sources[1].input.name));
        }
        chosen.push((name, sources.swap_remove(0)));
    }
    Ok(chosen)
}

/// The files in a folder that may be transcripts.
pub fn files_in(folder: &Path, budget: Budget, warnings: &mut Vec<String>) -> Result<Vec<Source>> {
    let is_unwanted = |path: &Path| {
        let bystander = Bystander::named(&path.file_name().unwrap_or_default().to_string_lossy(), Edition::CURRENT);
        let bystander = bystander.filter(|_| path.is_file());
        if bystander.is_some_and(Bystander::may_hold_text) {
            warnings.push(format!("{} is left out, since it cannot be read; save it as text", path.display()));
        }
        bystander.is_some()
    };
    let sources = Source::open_all(&[folder.to_owned()], budget, is_unwanted)?;
    if sources.is_empty() {
        return Err(Error::input(format!("{}: the folder has no transcripts; check the path", folder.display())));
    }
    Ok(sources)
}
