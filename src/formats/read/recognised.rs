//! The files in which recognisers and scoring tools keep utterances: Julius's log, sclite's trn and
//! ctm, Kaldi's text, JSON Lines, and plain lines, in which an empty one is an utterance too.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::formats::decode::{Input, Lines};
use crate::formats::nbest::id_of;
use crate::japanese::{FILLER_SUFFIX, fold_text};

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

static JULIUS_FILE: LazyLock<Regex> = LazyLock::new(|| pattern(r"input (?:speechfile|MFCC file): *(.+)$"));
static TRN: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(.*)\(([!-'*-~]+)(?: -?[0-9]+)?\)$"));
static CTM: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(\S+) +(\S+) +([0-9]+\.[0-9]+) +[0-9]*\.[0-9]+ +(\S+)(?: +[-0-9.eNA]+)?$"));
static STM: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[!-~]+ +[!-~]+ +\S+ +[0-9]+\.[0-9]+ +[0-9]+\.[0-9]+( |$)"));

/// An utterance that is not yet cut into words.
pub struct Line {
    pub number: u64,
    /// Empty if its file has none.
    pub id: String,
    /// Folded.
    pub text: String,
}

pub struct Recognised {
    /// What messages call the file.
    pub name: String,
    pub lines: Vec<Line>,
    pub has_ids: bool,
    /// Whether its format always has spaces between words.
    pub is_cut: bool,
    /// Whether a line may begin with an id that has not been taken from it.
    is_plain: bool,
}

impl Recognised {
    pub fn read(input: &Input) -> Result<Recognised> {
        let mut file = Lines::open(input)?;
        let mut lines = Vec::new();
        while let Some((number, line)) = file.next()? {
            lines.push(Line { number, id: String::new(), text: fold_text(line).trim().to_owned() });
        }
        let fault = |(number, cause): (u64, &str)| Error::at_line(&input.name, number, cause);
        let content = || lines.iter().filter(|line| !line.text.is_empty() && !line.text.starts_with(";;"));
        let all = |test: &dyn Fn(&str) -> bool| content().next().is_some() && content().all(|line| test(&line.text));
        let is_julius = content().any(|line| is_julius_result(&line.text) || line.text.starts_with("STAT: "));
        let (found, is_cut) = if is_julius {
            (julius(&lines).map_err(fault)?, true)
        } else if all(&|text| text.starts_with("{\"") || text.starts_with("{ \"")) {
            (content().map(json).collect::<Result<_, _>>().map_err(fault)?, false)
        } else if all(&|text| CTM.is_match(text)) {
            (ctm(content()), true)
        } else if all(&|text| STM.is_match(text)) {
            return Err(fault((1, "this is an stm file, which is scored by time; give it as trn or as Kaldi's text")));
        } else if all(&|text| TRN.is_match(text)) {
            (content().map(trn).collect::<Result<_, _>>().map_err(fault)?, false)
        } else {
            return Ok(Recognised { name: input.name.clone(), lines, has_ids: false, is_cut: false, is_plain: true });
        };
        let has_ids = found.iter().all(|line| !line.id.is_empty());
        Ok(Recognised { name: input.name.clone(), lines: found, has_ids, is_cut, is_plain: false })
    }

    /// How many lines begin with an id such as `utt_01`, if all do and no two with the same.
    pub fn apparent_ids(&self) -> usize {
        let firsts: Vec<&str> = self.lines.iter().filter_map(|line| line.text.split_whitespace().next()).collect();
        let is_id = |first: &&str| {
            let is_number = first.bytes().all(|byte| byte.is_ascii_digit()) && !first.starts_with('0');
            first.is_ascii() && first.contains(|c: char| c.is_ascii_digit() || c == '_') && !is_number
        };
        let distinct: BTreeSet<&str> = firsts.iter().copied().filter(is_id).collect();
        if self.is_plain && distinct.len() == firsts.len() { distinct.len() } else { 0 }
    }

    /// Takes the first word of each plain line for its id.
    pub fn take_ids(&mut self) {
        if !std::mem::take(&mut self.is_plain) {
            return;
        }
        self.lines.retain(|line| !line.text.is_empty());
        for line in &mut self.lines {
            let (id, text) = line.text.split_once(' ').unwrap_or((&line.text, ""));
            line.id = id.to_owned();
            line.text = text.to_owned();
        }
        self.has_ids = true;
    }
}

/// A line's number, and what is wrong with it.
type Fault = (u64, &'static str);

fn is_julius_result(text: &str) -> bool {
    ["sentence1:", "<search failed>", "<input rejected"].iter().any(|start| text.starts_with(start))
}

/// An utterance for each sound file, under its name without folder and extension; or for each
/// result, if the log names no files.
fn julius(log: &[Line]) -> Result<Vec<Line>, Fault> {
    let mut utterances: Vec<Line> = Vec::new();
    for (at, line) in log.iter().enumerate() {
        if let Some(file) = JULIUS_FILE.captures(&line.text) {
            let name = file[1].rsplit(['/', '\\']).next().unwrap_or_default();
            let id = name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned();
            utterances.push(Line { number: line.number, id, text: String::new() });
        } else if is_julius_result(&line.text) {
            let names = log.get(at + 1).and_then(|next| next.text.strip_prefix("wseq1:"));
            let text = with_marked_fillers(line.text.strip_prefix("sentence1:").unwrap_or_default(), names);
            match utterances.last_mut() {
                Some(last) if !last.id.is_empty() => last.text = format!("{} {text}", last.text),
                _ => utterances.push(Line { number: line.number, id: String::new(), text }),
            }
        }
    }
    if utterances.is_empty() {
        return Err((1, "this log of Julius has no result; see whether it stopped with an error"));
    }
    Ok(utterances)
}

/// The words' names in the model show which of them are fillers.
fn with_marked_fillers(sentence: &str, names: Option<&str>) -> String {
    let names: Vec<&str> = names.unwrap_or_default().split_whitespace().filter(|name| !name.starts_with('<')).collect();
    let mut words: Vec<String> = sentence.split_whitespace().map(String::from).collect();
    if names.len() == words.len() {
        for (word, _) in words.iter_mut().zip(names).filter(|(_, name)| name.ends_with(FILLER_SUFFIX)) {
            *word += FILLER_SUFFIX;
        }
    }
    words.join(" ")
}

fn json(line: &Line) -> Result<Line, Fault> {
    let fault = (line.number, "this is not an object with a \"text\"; write one such a line");
    let record: Value = serde_json::from_str(&line.text).map_err(|_| fault)?;
    let text = fold_text(record["text"].as_str().ok_or(fault)?).into_owned();
    Ok(Line { number: line.number, id: id_of(&record).unwrap_or_default(), text })
}

fn trn(line: &Line) -> Result<Line, Fault> {
    let parts = TRN.captures(&line.text).ok_or((line.number, "the line has no id"))?;
    if parts[1].contains("{ ") && parts[1].contains(" / ") {
        return Err((line.number, "alternatives such as { a / b } are not scored; keep one of them"));
    }
    Ok(Line { number: line.number, id: parts[2].to_owned(), text: parts[1].trim().to_owned() })
}

/// A word a line, which are put in order of time within each recording.
fn ctm<'a>(lines: impl Iterator<Item = &'a Line>) -> Vec<Line> {
    let mut words: Vec<_> = lines.filter_map(|line| Some((line.number, CTM.captures(&line.text)?))).collect();
    let start = |fields: &regex::Captures<'_>| fields[3].parse::<f64>().unwrap_or_default();
    words.sort_by(|(_, a), (_, b)| a[1].cmp(&b[1]).then(start(a).total_cmp(&start(b))));
    let recordings = words.chunk_by(|(_, a), (_, b)| a[1] == b[1]);
    let utterance = |words: &[(u64, regex::Captures<'_>)]| {
        let text = words.iter().map(|(_, fields)| &fields[4]).collect::<Vec<_>>().join(" ");
        Line { number: words[0].0, id: words[0].1[1].to_owned(), text }
    };
    recordings.map(utterance).collect()
}
