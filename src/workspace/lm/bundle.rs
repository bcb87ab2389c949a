//! Writes all that a decoder needs of a model into one folder.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::bundle_folder::Folder;
use super::dictionary::{Dictionary, Fitted, Phonetics, named};
use super::export::sizes_without_empty_orders;
use super::{LmBuilt, training_corpora, whisper};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::{is_blank, julius, kaldi};
use crate::japanese::SpeechRules;
use crate::ngram::{Direction, MARKERS, Model};
use crate::store::{Fingerprint, Kind, Object};
use crate::workspace::{Job, Operation, needs, require};

const MISSING: &str = "missing.txt";
const FITTED: &str = "fitted.tsv";

/// A speech recogniser that takes a model of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decoder {
    /// Both directions, a dictionary and julius.jconf
    Julius,
    /// The dictionary folder and an ARPA file
    Kaldi,
    /// What `iikae.WhisperFusion` needs in Python
    Whisper,
}

/// Write a folder with all that a decoder needs besides its acoustic model.
///
/// For Julius and Kaldi, the view `pronunciations` then shows the dictionary, with the source of each line.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct BundleLm {
    /// The model
    pub name: String,
    /// The decoder
    #[arg(long = "for", value_enum, value_name = "DECODER")]
    pub decoder: Decoder,
    /// The folder to write
    #[arg(long, short, value_name = "DIR")]
    pub output: PathBuf,
    /// Your own pronunciations, which replace a word's others: a word and its kana or phones on each line
    #[arg(long, value_name = "FILE")]
    pub pronunciations: Option<PathBuf>,
    /// Fit pronunciations to an acoustic model's list of phones or triphones [default: to the usual
    /// Japanese models]
    #[arg(long, value_name = "LIST")]
    pub phones: Option<PathBuf>,
    /// Allow more than 65,535 words, for a Julius that was built with --enable-words-int
    #[arg(long)]
    pub large_vocabulary: bool,
    /// For Whisper, its tokenizer.json
    #[arg(long, value_name = "FILE", required_if_eq("decoder", "whisper"))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tokenizer: Option<PathBuf>,
    /// For Whisper, large corpora of general text, whose likelihood is subtracted [default: the model's background]
    #[arg(long, num_args = 1.., value_name = "CORPUS")]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub background: Vec<String>,
    #[arg(skip)]
    #[serde(default = "SpeechRules::first", skip_serializing_if = "SpeechRules::is_first")]
    pub(crate) rules: SpeechRules,
}

impl BundleLm {
    /// Fits pronunciations to the usual Japanese acoustic models.
    pub fn new(name: impl Into<String>, decoder: Decoder, output: impl Into<PathBuf>) -> Self {
        BundleLm {
            name: name.into(),
            decoder,
            output: output.into(),
            pronunciations: None,
            phones: None,
            large_vocabulary: false,
            tokenizer: None,
            background: Vec::new(),
            rules: SpeechRules::default(),
        }
    }
}

/// What [`BundleLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmBundled {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The folder.
    pub output: String,
    /// What was written within it.
    pub files: Vec<String>,
    /// The words that can be recognised.
    pub words: usize,
    /// Their pronunciations.
    pub pronunciations: usize,
    /// The words that cannot, likeliest first.
    pub words_without_pronunciation: Vec<String>,
    /// The pronunciations that were changed to suit the acoustic model.
    pub fitted: Vec<Fitted>,
}

impl Operation for BundleLm {
    type Output = LmBundled;
    const COMMAND: &'static str = "lm bundle";

    fn perform(&self, job: &Job<'_>) -> Result<LmBundled> {
        self.require_fitting_options()?;
        let object = job.input(Kind::Lm, &self.name)?;
        if job.tokenizer_of(&training_corpora(job, &object)?)?.is_some() {
            return Err(Error::input(format!(
                "{object} is a model of a recogniser's tokens, and a bundle needs one of words; use `iikae lm export`"
            )));
        }
        let mut folder = Folder::new(job, &self.output)?;
        if let Some(tokenizer) = &self.tokenizer {
            let model = whisper::bundle(job, &object, tokenizer, &self.background, &mut folder)?;
            return Ok(LmBundled {
                words: model.ngrams[0] - MARKERS.len(),
                model,
                output: self.output.display().to_string(),
                files: folder.commit()?,
                pronunciations: 0,
                words_without_pronunciation: Vec::new(),
                fitted: Vec::new(),
            });
        }
        let phonetics =
            Phonetics::new(job, &object, self.pronunciations.as_deref(), self.phones.as_deref(), self.rules)?;
        let (model, dictionary) = match self.decoder {
            Decoder::Julius => self.for_julius(job, &object, &phonetics, &mut folder)?,
            _ => for_kaldi(job, &object, &phonetics, &mut folder)?,
        };
        write_reports(job, &dictionary, &mut folder)?;
        job.db.save_dictionary(&object, &dictionary.words)?;
        let lines = dictionary.words.iter().flat_map(|word| {
            word.pronunciations.iter().map(|pronunciation| Digest::of(&word.word).with_bytes(&pronunciation.phones))
        });
        job.record_output(Fingerprint::new("dictionary of", &object, lines.sum()));
        Ok(LmBundled {
            model: LmBuilt::new(&self.name, &model),
            output: self.output.display().to_string(),
            files: folder.commit()?,
            words: dictionary.words.len(),
            pronunciations: dictionary.lines(),
            words_without_pronunciation: dictionary.missing,
            fitted: dictionary.fitted,
        })
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        let inputs = self.pronunciations.iter_mut().chain(&mut self.phones).chain(&mut self.tokenizer);
        [&mut self.output].into_iter().chain(inputs).collect()
    }

    /// The log outlives the text, so it keeps no words.
    fn logged(output: &LmBundled) -> serde_json::Result<serde_json::Value> {
        let mut logged = serde_json::to_value(output)?;
        logged["words_without_pronunciation"] = output.words_without_pronunciation.len().into();
        logged["fitted"] = output.fitted.len().into();
        Ok(logged)
    }
}

impl BundleLm {
    fn require_fitting_options(&self) -> Result<()> {
        if self.decoder != Decoder::Whisper {
            let has_none = self.tokenizer.is_none() && self.background.is_empty();
            return require(has_none, "--tokenizer and --background are only for Whisper");
        }
        require(self.tokenizer.is_some(), "give Whisper's tokenizer.json with --tokenizer")?;
        let has_none = self.pronunciations.is_none() && self.phones.is_none() && !self.large_vocabulary;
        require(has_none, "Whisper has no dictionary; leave out --pronunciations, --phones and --large-vocabulary")
    }

    fn for_julius(
        &self,
        job: &Job<'_>,
        object: &Object,
        phonetics: &Phonetics,
        folder: &mut Folder,
    ) -> Result<(Model, Dictionary)> {
        let silences = phonetics.julius_silences()?;
        let load = |direction| load_readable(job, object, direction, "Julius", julius::can_read);
        let model = load(Direction::Backward)?;
        if model.order() == 1 {
            return Err(Error::input(format!(
                "{object} has only 1-grams, which Julius refuses; raise --order, or prune and cut off less"
            )));
        }
        let words = model.vocabulary().len();
        if words > julius::MOST_WORDS && !self.large_vocabulary {
            return Err(Error::input(format!(
                "{object} has {words} words, and a default Julius build holds 65,535; use `vocab build --speakable \
                 --at-most 60000` or `lm auto --spoken`, or add --large-vocabulary for a Julius with more"
            )));
        }
        let mut dictionary = require_words(object, phonetics.dictionary(job, &model, |_| true))?;
        if !self.large_vocabulary {
            dictionary.limit_for_julius(job, &model);
        }

        // It is written last, so that a bundle that was cut short does not start.
        folder.remove(julius::CONFIGURATION);
        folder.write_model(job, julius::BACKWARD, &model)?;
        // The first pass reads nothing longer than bigrams.
        folder.write_model(job, julius::FORWARD, &load(Direction::Forward)?.up_to(2))?;
        folder.write(julius::DICTIONARY, |out| julius::write_dictionary(&dictionary.words, silences, true, out))?;
        folder.write(julius::CONFIGURATION, julius::write_configuration)?;
        Ok((model, dictionary))
    }
}

fn for_kaldi(
    job: &Job<'_>,
    object: &Object,
    phonetics: &Phonetics,
    folder: &mut Folder,
) -> Result<(Model, Dictionary)> {
    if let Some(list) = &phonetics.phone_list {
        if list.silences.is_empty() && job.replayed.is_none() {
            return Err(Error::input(
                "the list of --phones has no silence such as sp or SIL, which Kaldi needs; give the model's phones.txt",
            ));
        }
        if list.is_symbol_table {
            let positions = if list.has_positions { "" } else { " and --position-dependent-phones false" };
            job.notice(&format!(
                "to keep the phones' numbers, give prepare_lang.sh the same list as --phone-symbol-table{positions}"
            ));
        }
    }
    let model = load_readable(job, object, Direction::Forward, "Kaldi", |word, _| !kaldi::RESERVED.contains(&word))?;
    let dictionary = require_words(object, phonetics.dictionary(job, &model, |_| true))?;
    folder.write_model(job, kaldi::MODEL, &model)?;
    for (name, text) in kaldi::dictionary_files(&dictionary.words, phonetics.phone_list.as_ref()) {
        folder.write(&format!("{}/{name}", kaldi::DICTIONARY_FOLDER), |out| Ok(out.write_all(text.as_bytes())?))?;
    }
    Ok((model, dictionary))
}

/// The model without the words that a decoder would stop at. The test also takes the model's order.
fn load_readable(
    job: &Job<'_>,
    object: &Object,
    direction: Direction,
    decoder: &str,
    can_read: fn(&str, usize) -> bool,
) -> Result<Model> {
    let model = job.load_model(object, &job.db.words()?, direction)?;
    let order = model.order();
    let is_readable = |word: &str| can_read(word, order) && !is_blank(word) && !word.contains(char::is_whitespace);
    let unreadable: Vec<&str> = model.vocabulary().words().filter(|word| !is_readable(word)).collect();
    if !unreadable.is_empty() {
        job.warn(format!(
            "{decoder} cannot read {} word(s), which are left out: {}",
            unreadable.len(),
            named(&unreadable)
        ));
    }
    job.db.budget.require(format!("bundling {object}"), needs::reshaping(model.sizes().iter().sum()))?;
    let model = model.keeping_words(is_readable);
    let order = sizes_without_empty_orders(job, &model).len();
    Ok(model.up_to(order))
}

fn require_words(object: &Object, dictionary: Dictionary) -> Result<Dictionary> {
    if dictionary.words.is_empty() {
        return Err(Error::input(format!("no word of {object} can be pronounced; list them with --pronunciations")));
    }
    Ok(dictionary)
}

fn write_reports(job: &Job<'_>, dictionary: &Dictionary, folder: &mut Folder) -> Result<()> {
    let Dictionary { missing, fitted, .. } = dictionary;
    folder.write(MISSING, |out| Ok(missing.iter().try_for_each(|word| writeln!(out, "{word}"))?))?;
    folder.write(FITTED, |out| {
        writeln!(out, "word\tfrom\tto")?;
        for Fitted { word, from, to } in fitted {
            writeln!(out, "{word}\t{from}\t{}", to.as_deref().unwrap_or_default())?;
        }
        Ok(())
    })?;
    if !missing.is_empty() {
        job.warn(format!(
            "{} word(s) have no known pronunciation and cannot be recognised, such as {}; {MISSING} lists them, \
             and --pronunciations gives them one",
            missing.len(),
            named(missing)
        ));
    }
    Ok(())
}
