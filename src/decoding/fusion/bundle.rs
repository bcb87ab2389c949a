//! The files of a bundle for Whisper.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::text_model::TextModel;
use crate::decoding::model::read_model;
use crate::error::{Error, Result};
use crate::formats::compiled_file::CompiledFile;
use crate::formats::tokenizer::ByteLevelBpe;
use crate::ngram::{CompiledModel, PrefixModel};

/// A compiled model with more sections.
pub const MODEL_FILE: &str = "model.iikae";

/// Weights that take the place of the model file's. Tuning writes it.
pub const WEIGHTS_FILE: &str = "weights.json";

const TOKENS: &str = "whisper-tokens";
const SETTINGS: &str = "fusion";
const SUMS: &str = "prefix-sums";
const BACKGROUND: &str = "background";
const BACKGROUND_SUMS: &str = "background-sums";

/// Whisper has one for every 20 ms from 0 to 30 seconds, after all its other tokens.
const TIME_STAMPS: usize = 1501;

const ENGLISH_ONLY_TEXT_TOKENS: usize = 50_256;

/// A weight beyond this would drown what Whisper hears.
const LARGEST_WEIGHT: f64 = 10.0;

/// What fusion adds to the score of a token: `lm_weight` times its log probability under the model, less
/// `background_weight` times that under a bigram of general text, plus `token_bonus`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FusionWeights {
    /// How much the model counts.
    pub lm_weight: f64,
    /// How much of Whisper's own liking for common text is taken out.
    pub background_weight: f64,
    /// Keeps the model from preferring short texts.
    pub token_bonus: f64,
}

impl FusionWeights {
    /// With these, Whisper is left alone.
    pub(super) const NONE: FusionWeights = FusionWeights { lm_weight: 0.0, background_weight: 0.0, token_bonus: 0.0 };

    pub(super) fn checked(self) -> Result<FusionWeights, String> {
        let is_weight = |weight: f64| (0.0..=LARGEST_WEIGHT).contains(&weight);
        if is_weight(self.lm_weight) && is_weight(self.background_weight) && is_weight(self.token_bonus.abs()) {
            return Ok(self);
        }
        Err(format!("a weight of fusion is from 0 to {LARGEST_WEIGHT}, and only token_bonus may be negative"))
    }
}

/// What general text a bundle has, which decides how far its model is trusted.
#[derive(Clone, Copy)]
pub enum GeneralText<'a> {
    /// A bigram of text that the model has learned too.
    InModel(&'a PrefixModel),
    BesideModel(&'a PrefixModel),
    None,
}

/// The defaults of a bundle, which were chosen on real speech of a narrow field and of everyday talk.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Settings {
    pub weights: FusionWeights,
    /// The share of general text in the probability of each token. It bounds what an ordinary word can lose by being
    /// absent from the field's text.
    pub general_share: f64,
    /// The probability that a word is one that the models lack.
    unknown_word: f64,
}

impl Settings {
    fn with(general: GeneralText<'_>) -> Settings {
        let weights =
            |lm_weight, background_weight, token_bonus| FusionWeights { lm_weight, background_weight, token_bonus };
        match general {
            GeneralText::InModel(_) => {
                Settings { weights: weights(0.6, 0.4, 0.6), general_share: 0.1, unknown_word: 0.01 }
            }
            GeneralText::BesideModel(_) => {
                Settings { weights: weights(0.6, 0.45, 0.45), general_share: 0.3, unknown_word: 0.01 }
            }
            GeneralText::None => Settings { weights: weights(0.4, 0.145, 0.0), general_share: 0.3, unknown_word: 0.1 },
        }
    }
}

/// What fusion needs to know of Whisper's tokens.
#[derive(Serialize, Deserialize)]
pub struct WhisperTokens {
    /// The bytes of each token that stands for text. Those have the lowest ids.
    texts: Vec<Vec<u8>>,
    pub end: u32,
    pub start: u32,
    pub japanese: u32,
    pub translate: u32,
    pub first_time_stamp: u32,
}

impl WhisperTokens {
    pub fn of(tokenizer: &ByteLevelBpe) -> Result<WhisperTokens, String> {
        let id = |token: &str| {
            let lack = || format!("it has no token {token}; give the tokenizer.json of a multilingual Whisper");
            tokenizer.id_of_added(token).ok_or_else(lack)
        };
        let end = id("<|endoftext|>")?;
        let mut texts = tokenizer.bytes_of_tokens();
        texts.truncate(end as usize);
        // The models for English alone list the languages too, but have one token fewer before them.
        if texts.len() == ENGLISH_ONLY_TEXT_TOKENS {
            return Err("it is that of a Whisper for English alone; give that of a multilingual one".to_owned());
        }
        Ok(WhisperTokens {
            texts,
            end,
            start: id("<|startoftranscript|>")?,
            japanese: id("<|ja|>")?,
            translate: id("<|translate|>")?,
            first_time_stamp: id("<|notimestamps|>")? + 1,
        })
    }

    pub fn count(&self) -> usize {
        self.first_time_stamp as usize + TIME_STAMPS
    }

    /// Any token that is no text has none.
    pub fn bytes(&self, token: u32) -> &[u8] {
        self.texts.get(token as usize).map_or(&[], Vec::as_slice)
    }
}

/// Adds what fusion needs to a file that has the n-grams of `model`.
pub fn add_fusion(
    file: &mut CompiledFile,
    model: &PrefixModel,
    general: GeneralText<'_>,
    tokens: &WhisperTokens,
) -> Result<()> {
    file.add(SUMS, model.parts());
    if let GeneralText::InModel(background) | GeneralText::BesideModel(background) = general {
        file.add(BACKGROUND, background.ngrams.parts());
        file.add(BACKGROUND_SUMS, background.parts());
    }
    file.add_json(SETTINGS, &Settings::with(general))?;
    file.add_json(TOKENS, tokens)
}

pub(super) struct Bundle {
    pub model: TextModel,
    pub background: Option<TextModel>,
    pub tokens: WhisperTokens,
    pub settings: Settings,
}

impl Bundle {
    pub fn open(folder: &Path) -> Result<Bundle> {
        const REMEDY: &str = "`iikae lm bundle NAME --for whisper` writes one";
        folder.metadata().map_err(|error| Error::file(folder, error))?;
        if !folder.join(MODEL_FILE).is_file() {
            return Err(Error::input(format!(
                "{} is not the folder of a bundle for Whisper; {REMEDY}",
                folder.display()
            )));
        }
        let file = CompiledFile::open(&folder.join(MODEL_FILE))?;
        let (Some(tokens), Some(settings)) = (file.json(TOKENS)?, file.json::<Settings>(SETTINGS)?) else {
            return Err(file.fault(&format!("this is a model and no bundle for Whisper; {REMEDY}")));
        };
        let text_model = |ngrams: Option<CompiledModel>, sums: &str| {
            let model = ngrams.and_then(|ngrams| PrefixModel::from_parts(ngrams, &file.parts(sums)));
            let model = model.ok_or_else(|| file.damage("its tables do not fit together"))?;
            Ok::<_, Error>(TextModel::new(model, settings.unknown_word))
        };
        let background = match &file.parts(BACKGROUND)[..] {
            [] => None,
            parts => Some(text_model(CompiledModel::from_parts(parts), BACKGROUND_SUMS)?),
        };
        Ok(Bundle { model: text_model(Some(read_model(&file)?.1), SUMS)?, background, tokens, settings })
    }
}

/// Returns `None` if a bundle has not been tuned.
pub(super) fn tuned_weights(folder: &Path) -> Result<Option<FusionWeights>> {
    let path = folder.join(WEIGHTS_FILE);
    if !path.exists() {
        return Ok(None);
    }
    let json = std::fs::read_to_string(&path).map_err(|error| Error::file(&path, error))?;
    let weights = serde_json::from_str(json.trim_start_matches('\u{FEFF}')).map_err(|error| error.to_string());
    let fault =
        |cause| Error::input(format!("{}: {cause}; mend it, or remove it for the usual weights", path.display()));
    weights.and_then(FusionWeights::checked).map(Some).map_err(fault)
}
