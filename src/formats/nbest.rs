//! N-best lists as JSON Lines: a line for each utterance, or one for each hypothesis.

use std::collections::HashMap;

use serde_json::Value;

use super::decode::{Footprint, Holding, Input, Lines};
use super::words::is_blank;
use crate::error::{Error, Result};

const IDS: [&str; 7] = ["id", "utt_id", "utterance", "utt", "key", "audio_filepath", "audio"];
const LISTS: [&str; 5] = ["hypotheses", "nbest", "n_best", "hyps", "alternatives"];
const TEXTS: [&str; 4] = ["text", "transcript", "hypothesis", "hyp"];
const SCORES: [&str; 6] = ["score", "am_score", "acoustic_score", "logprob", "log_prob", "avg_logprob"];
const REFERENCES: [&str; 2] = ["reference", "ref"];

const SHAPE: &str = r#"write {"id": "u1", "hypotheses": [{"text": "…", "score": -1.5}, …]} on each line"#;

pub struct Hypothesis {
    pub text: String,
    /// Higher is better.
    pub score: Option<f64>,
}

pub struct NbestList {
    pub line: u64,
    /// The line's number, if the file gives none.
    pub id: String,
    pub reference: Option<String>,
    pub hypotheses: Vec<Hypothesis>,
}

fn field<'a>(record: &'a Value, names: &[&str]) -> Option<&'a Value> {
    names.iter().find_map(|name| record.get(name).filter(|value| !value.is_null()))
}

pub(super) fn id_of(record: &Value) -> Option<String> {
    field(record, &IDS).map(|id| id.as_str().map_or_else(|| id.to_string(), String::from))
}

pub fn read(input: &Input) -> Result<Vec<NbestList>> {
    let mut lines = Lines::open(input)?;
    let mut lists: Vec<NbestList> = Vec::new();
    let mut places: HashMap<String, usize> = HashMap::new();
    let mut held = Holding::new(input, Footprint::TRANSCRIPT);
    while let Some((number, line)) = lines.next()? {
        held.add(number, line.len())?;
        if is_blank(line) {
            continue;
        }
        let fault = |cause: &str| Error::at_line(&input.name, number, format!("{cause}; {SHAPE}"));
        let record: Value = serde_json::from_str(line).map_err(|_| fault("this is not JSON"))?;
        let listed = field(&record, &LISTS).and_then(Value::as_array);
        let id = match (id_of(&record), listed) {
            (Some(id), Some(_)) if places.contains_key(&id) => return Err(fault(&format!("the id {id} is repeated"))),
            (Some(id), _) => id,
            (None, Some(_)) => number.to_string(),
            (None, None) => return Err(fault("there is no list of hypotheses")),
        };
        let place = *places.entry(id.clone()).or_insert(lists.len());
        if place == lists.len() {
            lists.push(NbestList { line: number, id, reference: None, hypotheses: Vec::new() });
        }
        let list = &mut lists[place];
        if let Some(reference) = field(&record, &REFERENCES) {
            list.reference = Some(reference.as_str().ok_or_else(|| fault("the reference is not text"))?.to_owned());
        }
        for item in listed.map_or(std::slice::from_ref(&record), Vec::as_slice) {
            let new = hypothesis(item).map_err(fault)?;
            if list.hypotheses.first().is_some_and(|first| first.score.is_some() != new.score.is_some()) {
                return Err(fault("only some hypotheses have a score"));
            }
            list.hypotheses.push(new);
        }
    }
    // A recogniser that heard nothing has that as its one hypothesis.
    for list in lists.iter_mut().filter(|list| list.hypotheses.is_empty()) {
        list.hypotheses.push(Hypothesis { text: String::new(), score: Some(0.0) });
    }
    if lists.is_empty() {
        return Err(Error::input(format!("{}: there are no lists; {SHAPE}", input.name)));
    }
    Ok(lists)
}

/// An object, a text alone, or a pair of a text and a score.
fn hypothesis(item: &Value) -> Result<Hypothesis, &'static str> {
    let (text, score) = match item {
        Value::Object(_) => (field(item, &TEXTS), field(item, &SCORES)),
        Value::Array(pair) => (pair.first(), pair.get(1)),
        text => (Some(text), None),
    };
    let text = text.and_then(Value::as_str).ok_or("a hypothesis has no text")?;
    let score = score.map(|score| score.as_f64().ok_or("a score is not a number")).transpose()?;
    Ok(Hypothesis { text: text.to_owned(), score })
}
