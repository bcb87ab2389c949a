//! Reads the parts of a Hugging Face `tokenizer.json` that decide how a byte-level BPE cuts text.

use regex::Regex;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

/// GPT-2's, which `ByteLevel` applies unless it is told not to.
const USUAL_PATTERN: &str = r"'s|'t|'re|'ve|'m|'ll|'d| ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+|\s+(?!\S)|\s+";

/// Such patterns end so. `regex` cannot look ahead, so this becomes a group, and the caller gives the last space back.
const SPACES_ENDING: &str = r"\s+(?!\S)|\s+";
pub const SPACES_GROUP: &str = "spaces";

#[derive(Clone, Copy)]
pub enum Normalization {
    Nfc,
    Nfkc,
}

pub struct TokenizerJson {
    pub vocabulary: FxHashMap<String, u32>,
    /// The earliest first.
    pub merges: Vec<(String, String)>,
    pub added: FxHashMap<String, u32>,
    pub normalization: Option<Normalization>,
    pub splitter: Option<Regex>,
    pub adds_space: bool,
    pub prefers_whole_words: bool,
}

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    added_tokens: Vec<AddedToken>,
    normalizer: Option<Step>,
    pre_tokenizer: Option<Step>,
    model: Value,
}

#[derive(Deserialize)]
struct AddedToken {
    id: u32,
    content: String,
}

/// A normaliser or a pre-tokeniser.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Step {
    #[serde(rename = "type")]
    kind: String,
    #[serde(alias = "normalizers")]
    pretokenizers: Vec<Step>,
    add_prefix_space: bool,
    use_regex: Option<bool>,
    pattern: Option<Pattern>,
    behavior: String,
    invert: bool,
}

#[derive(Deserialize)]
struct Pattern {
    #[serde(rename = "Regex")]
    regex: Option<String>,
}

#[derive(Deserialize)]
struct Bpe {
    vocab: FxHashMap<String, u32>,
    merges: Vec<WrittenMerge>,
    continuing_subword_prefix: Option<String>,
    end_of_word_suffix: Option<String>,
    #[serde(default)]
    ignore_merges: bool,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum WrittenMerge {
    Spaced(String),
    Pair(String, String),
}

fn unsupported(part: &str) -> String {
    format!(
        "only a byte-level BPE such as Whisper's is read from a tokenizer.json, and this one has {part}; if the \
         recogniser has a SentencePiece model, give that with --sentencepiece"
    )
}

/// The steps of a `Sequence`, or the one step.
fn steps(step: Option<Step>) -> Vec<Step> {
    match step {
        Some(step) if step.kind == "Sequence" => step.pretokenizers,
        step => step.into_iter().collect(),
    }
}

impl TokenizerJson {
    pub fn parse(json: &str) -> Result<TokenizerJson, String> {
        let file: File = serde_json::from_str(json.trim_start_matches('\u{FEFF}')).map_err(|error| {
            format!("this is not a tokenizer.json ({error}); give the recogniser's file of that name")
        })?;
        let model = Bpe::deserialize(&file.model).map_err(|_| unsupported("a model that is no BPE"))?;
        if [&model.continuing_subword_prefix, &model.end_of_word_suffix]
            .into_iter()
            .flatten()
            .any(|mark| !mark.is_empty())
        {
            return Err(unsupported("marks on the parts of words"));
        }
        let (pattern, adds_space) = match &steps(file.pre_tokenizer)[..] {
            [bytes] if bytes.kind == "ByteLevel" => {
                (bytes.use_regex.unwrap_or(true).then(|| USUAL_PATTERN.to_owned()), bytes.add_prefix_space)
            }
            [split, bytes] if is_plain_split(split) && only_spells_bytes(bytes) => {
                (split.pattern.as_ref().and_then(|pattern| pattern.regex.clone()), false)
            }
            _ => return Err(unsupported("another pre-tokenizer")),
        };
        let normalization = match &steps(file.normalizer)[..] {
            [] => None,
            [only] if only.kind == "NFC" => Some(Normalization::Nfc),
            [only] if only.kind == "NFKC" => Some(Normalization::Nfkc),
            _ => return Err(unsupported("another normalizer than NFC or NFKC")),
        };
        let added = file.added_tokens.into_iter().filter(|token| !token.content.is_empty());
        Ok(TokenizerJson {
            merges: model.merges.into_iter().map(WrittenMerge::into_pair).collect(),
            vocabulary: model.vocab,
            added: added.map(|token| (token.content, token.id)).collect(),
            normalization,
            splitter: pattern.as_deref().map(splitter).transpose()?,
            adds_space,
            prefers_whole_words: model.ignore_merges,
        })
    }
}

fn is_plain_split(step: &Step) -> bool {
    let has_regex = step.pattern.as_ref().is_some_and(|pattern| pattern.regex.is_some());
    step.kind == "Split" && step.behavior == "Isolated" && !step.invert && has_regex
}

fn only_spells_bytes(step: &Step) -> bool {
    step.kind == "ByteLevel" && step.use_regex == Some(false) && !step.add_prefix_space
}

fn splitter(pattern: &str) -> Result<Regex, String> {
    let pattern = pattern.replace(SPACES_ENDING, &format!(r"(?<{SPACES_GROUP}>\s+)"));
    Regex::new(&pattern).map_err(|_| unsupported("a pattern that looks around"))
}

impl WrittenMerge {
    fn into_pair(self) -> (String, String) {
        match self {
            WrittenMerge::Pair(left, right) => (left, right),
            WrittenMerge::Spaced(both) => {
                let (left, right) = both.split_once(' ').unwrap_or((&both, ""));
                (left.to_owned(), right.to_owned())
            }
        }
    }
}
