//! Cuts a corpus into the tokens of a CTC or transducer recogniser.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use super::{Plan, token_edits};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::tokenizer::{ByteLevelBpe, SentencePiece, Tokenizer, TokenizerSource, read_token_list};
use crate::formats::{Analysis, Input, marker};
use crate::japanese::{FILLER_SUFFIX, Fields, Mark, Morpheme, join_words};
use crate::store::{Corpus, Kind, Object};
use crate::workspace::corpus::{CorpusChanged, Derivation, Original, derive};
use crate::workspace::train::vocab::word_counts;
use crate::workspace::{Job, Operation, require};

const METHOD: &str = "tokens";

/// A larger share of tokens that the recogniser lacks suggests the wrong file.
const TOLERATED_UNKNOWN: f64 = 0.01;

const MOST_TOKENIZER_BYTES: u64 = 100 << 20;

/// Copy a corpus, cut into characters or into a recogniser's own tokens.
///
/// Tokens are spelled as the recogniser spells them, with nothing folded. A generated corpus keeps
/// its pseudo-counts. The recogniser's file is kept in the database.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct GenerateTokens {
    /// The new corpus
    #[arg(value_name = "NEW")]
    pub name: String,
    /// The source corpus
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// Cut by this SentencePiece model, which may be icefall's byte-level BPE [default: into characters]
    #[arg(long, value_name = "MODEL")]
    pub sentencepiece: Option<PathBuf>,
    /// The recogniser's list of characters, such as tokens.txt or vocab.json, whose widths the text takes
    #[arg(long, value_name = "FILE", conflicts_with = "sentencepiece")]
    pub token_list: Option<PathBuf>,
    /// Cut by the byte-level BPE in this tokenizer.json, such as Whisper's
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sentencepiece", "token_list"])]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tokenizer: Option<PathBuf>,
    /// Cut as this corpus of tokens was cut, without naming its file again
    #[arg(long, value_name = "CORPUS", conflicts_with_all = ["sentencepiece", "token_list", "tokenizer"])]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub like: Option<String>,
    /// Runs that were logged before byte-level BPE was known gave its model the text as it is, and still replay so.
    #[arg(skip = true)]
    #[serde(default)]
    pub(crate) detects_bytes: bool,
}

impl GenerateTokens {
    /// Cuts into characters.
    pub fn new(name: impl Into<String>, from: impl Into<String>) -> Self {
        GenerateTokens {
            name: name.into(),
            from: from.into(),
            sentencepiece: None,
            token_list: None,
            tokenizer: None,
            like: None,
            detects_bytes: true,
        }
    }

    /// The recogniser's file as it is kept: a list's tokens, a model's bytes in Base64, or JSON.
    fn read(&self, input: &Input) -> Result<Vec<String>> {
        if self.token_list.is_some() {
            return read_token_list(input);
        }
        if self.tokenizer.is_some() {
            return Ok(vec![read_tokenizer_json(input)?.0]);
        }
        let bytes = read_whole(input)?;
        SentencePiece::parse(&bytes).map_err(|cause| Error::input(format!("{}: {cause}", input.name)))?;
        Ok(vec![BASE64_STANDARD.encode(bytes)])
    }

    fn file(&self) -> Option<&Path> {
        self.sentencepiece.as_deref().or(self.token_list.as_deref()).or(self.tokenizer.as_deref())
    }

    fn source(&self, kept: Vec<String>) -> TokenizerSource {
        if self.token_list.is_some() {
            TokenizerSource::TokenList(kept)
        } else if self.tokenizer.is_some() {
            TokenizerSource::TokenizerJson(kept.concat())
        } else if self.sentencepiece.is_some() {
            TokenizerSource::SentencePiece { model: kept.concat(), detects_bytes: self.detects_bytes }
        } else {
            TokenizerSource::Characters
        }
    }
}

fn load(source: &TokenizerSource) -> Result<Tokenizer> {
    source.load().map_err(|cause| {
        Error::database(format!(
            "a recogniser's tokenizer is damaged in the database ({cause}); generate the tokens again"
        ))
    })
}

fn read_whole(input: &Input) -> Result<Vec<u8>> {
    let failed = |error| Error::file(&input.path, error);
    if input.path.metadata().map_err(failed)?.len() > MOST_TOKENIZER_BYTES {
        return Err(Error::input(format!(
            "{}: no tokenizer is over {} MB; give the recogniser's tokenizer, and not its weights",
            input.name,
            MOST_TOKENIZER_BYTES >> 20
        )));
    }
    std::fs::read(&input.path).map_err(failed)
}

/// The text of a `tokenizer.json`, and its tokenizer.
pub(crate) fn read_tokenizer_json(input: &Input) -> Result<(String, ByteLevelBpe)> {
    let json = String::from_utf8_lossy(&read_whole(input)?).into_owned();
    let tokenizer = ByteLevelBpe::parse(&json).map_err(|cause| Error::input(format!("{}: {cause}", input.name)))?;
    Ok((json, tokenizer))
}

pub fn is_tokens(corpus: &Corpus) -> bool {
    corpus.object.recipe.command == GenerateTokens::COMMAND
}

/// The request that named the recogniser's file for a corpus of tokens, and what was kept of that file.
fn kept_tokenizer(job: &Job<'_>, corpus: &Object) -> Result<(GenerateTokens, Vec<String>)> {
    if corpus.recipe.command != GenerateTokens::COMMAND {
        return Err(Error::input(format!("{corpus} was not made by `generate tokens`; name one that was")));
    }
    let request = GenerateTokens::deserialize(&corpus.recipe.arguments)?;
    match &request.like {
        Some(other) => kept_tokenizer(job, &job.peek(Kind::Corpus, other)?),
        None => Ok((request, job.db.word_list(corpus.id)?.unwrap_or_default())),
    }
}

impl Job<'_> {
    /// What cut a corpus, or one that it was made from, for a recogniser.
    pub(crate) fn tokenizer_behind(&self, corpus: &Corpus) -> Result<Option<Tokenizer>> {
        self.tokenizer_of(std::slice::from_ref(corpus))
    }

    /// That of the first of some corpora that has one.
    pub(crate) fn tokenizer_of(&self, corpora: &[Corpus]) -> Result<Option<Tokenizer>> {
        self.tokenizer_source_of(corpora)?.as_ref().map(load).transpose()
    }

    pub(crate) fn tokenizer_source_of(&self, corpora: &[Corpus]) -> Result<Option<TokenizerSource>> {
        for corpus in corpora {
            if let Some(cut) = self.lineage(corpus)?.into_iter().find(is_tokens) {
                let (request, kept) = kept_tokenizer(self, &cut.object)?;
                return Ok(Some(request.source(kept)));
            }
        }
        Ok(None)
    }
}

struct Cutting<'a> {
    tokenizer: &'a Tokenizer,
    /// Differs between recognisers, so that models which mix their tokens are warned of.
    label: String,
}

impl Derivation for Cutting<'_> {
    fn analyzer(&self) -> Option<String> {
        Some(self.label.clone())
    }

    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        let text = as_recognised(&original.sentence.text, original.words);
        let token =
            |token: &String| Cow::Owned(Morpheme::new(Fields { surface: token, ..Fields::default() }, Mark::None));
        let tokens: Vec<_> = self.tokenizer.cut(&text).iter().map(token).collect();
        let analysis = Analysis {
            text: text.into_owned(),
            tokens,
            bunsetsu: Vec::new(),
            has_given_bunsetsu: false,
            pairs: Vec::new(),
            given: None,
        };
        (!analysis.tokens.is_empty()).then_some(analysis)
    }
}

/// Text that came as tokens has spaces and marks, which no recogniser writes.
fn as_recognised<'a>(text: &'a str, words: &[&Morpheme]) -> Cow<'a, str> {
    let pieces: Vec<&str> = text.split_whitespace().filter(|piece| marker(piece).is_none()).collect();
    let has_marks = text.contains(FILLER_SUFFIX) || pieces.len() < text.split_whitespace().count();
    if has_marks || (pieces.len() > 2 && pieces.len() == words.len()) {
        return join_words(pieces.iter().map(|piece| piece.trim_end_matches(FILLER_SUFFIX))).into();
    }
    text.into()
}

impl Operation for GenerateTokens {
    type Output = CorpusChanged;
    const COMMAND: &'static str = "generate tokens";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusChanged> {
        let ways =
            [self.sentencepiece.is_some(), self.token_list.is_some(), self.tokenizer.is_some(), self.like.is_some()];
        require(
            ways.into_iter().filter(|&given| given).count() <= 1,
            "give one of --sentencepiece, --token-list, --tokenizer and --like",
        )?;
        let from = job.input_corpus(&self.from)?;
        if job.tokenizer_behind(&from)?.is_some() {
            return Err(Error::input(format!("{} is already cut into tokens; name the corpus of words", from.object)));
        }
        let source = match job.source_of(&from)? {
            Some(source) if from.has_edits() => job.input_source(&source.object.name)?,
            _ => job.input_source(&self.from)?,
        };
        let like = self.like.as_ref().map(|name| job.input(Kind::Corpus, name)).transpose()?;
        let (request, kept) = match &like {
            Some(corpus) => kept_tokenizer(job, corpus)?,
            None => (self.clone(), job.kept_list(Kind::Corpus, &self.name, self.file(), |input| self.read(input))?),
        };
        let tokenizer = load(&request.source(kept.clone()))?;
        let mut file = kept.iter().fold(Digest::EMPTY, Digest::with_bytes);
        if matches!(tokenizer, Tokenizer::IcefallBytes(_)) {
            file = file.with_bytes("bytes");
        }
        let plan = Plan {
            settings: Some(file),
            follows: from.has_edits().then_some(&from.object).into_iter().chain(&like).collect(),
            content: from.shape.content,
            denominator: from.shape.denominator,
            ..Plan::sentences(&self.name, &source, METHOD)
        };
        let corpus = job.define_generated(self, &plan)?;
        job.db.save_word_list(corpus.id, if like.is_some() { &[] } else { &kept })?;

        if from.has_edits() {
            return token_edits::follow(job, &from, &corpus, &tokenizer);
        }
        let label =
            if request.file().is_some() { format!("a recogniser's tokens {file}") } else { "characters".to_owned() };
        let changed = derive(job, &source, &corpus, &Cutting { tokenizer: &tokenizer, label })?;
        warn_of_unknown(job, corpus, &tokenizer)?;
        Ok(changed)
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.sentencepiece.iter_mut().chain(&mut self.token_list).chain(&mut self.tokenizer).collect()
    }
}

fn warn_of_unknown(job: &Job<'_>, corpus: Object, tokenizer: &Tokenizer) -> Result<()> {
    let Some(inventory) = tokenizer.inventory() else { return Ok(()) };
    let known: std::collections::HashSet<&str> = inventory.collect();
    let words = job.db.words()?;
    let mut counts = word_counts(job, &words, [&job.db.corpus(corpus)?])?;
    let total: f64 = counts.iter().map(|(_, count)| count).sum();
    counts.retain(|(word, _)| !known.contains(word));
    let unknown: f64 = counts.iter().map(|(_, count)| count).sum();
    if unknown > TOLERATED_UNKNOWN * total {
        counts.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        let commonest: Vec<&str> = counts.iter().take(10).map(|(word, _)| *word).collect();
        job.warn(format!(
            "the recogniser has no token for {:.1}% of the text, such as {}, which models see as <unk>; \
             `generate spoken` takes out symbols and respells numbers",
            100.0 * unknown / total,
            commonest.join(" ")
        ));
    }
    Ok(())
}
