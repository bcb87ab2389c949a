//! Writes a model as an ARPA file.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::dictionary::{Phonetics, named};
use super::loaded::Loaded;
use super::{LmBuilt, training_corpora};
use crate::error::{Error, Result};
use crate::formats::tokenizer::Tokenizer;
use crate::formats::{arpa, is_blank, julius, kaldi};
use crate::japanese::SpeechRules;
use crate::ngram::{Direction, Listing, Model, Vocabulary};
use crate::store::{Kind, Object};
use crate::workspace::job::past::Dated;
use crate::workspace::{Job, Workspace, needs};

/// NeMo writes a piece as the character whose number is the piece's id plus this.
const NEMO_OFFSET: u32 = 100;

/// Write a model as an ARPA file, and warn of what Julius, Kaldi or KenLM would refuse.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportLm {
    /// The model; NAME@RUN is the model as it was after that run
    pub name: String,
    /// The file to write, compressed if it ends in .gz; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Write the backward model, for Julius's second pass
    #[arg(long)]
    pub reverse: bool,
    /// Also write Julius's pronunciation dictionary. Words with no known pronunciation are listed
    /// in FILE.missing
    #[arg(long, value_name = "FILE")]
    pub dictionary: Option<PathBuf>,
    /// Your own pronunciations for the dictionary: a word and its kana or phones on each line
    #[arg(long, value_name = "FILE", requires = "dictionary")]
    pub pronunciations: Option<PathBuf>,
    /// Fit the dictionary to an acoustic model's list of phones or triphones
    #[arg(long, value_name = "LIST", requires = "dictionary")]
    pub phones: Option<PathBuf>,
    /// Write the pieces of a SentencePiece model as NeMo does: each as the character of its id plus 100
    #[arg(long, conflicts_with = "dictionary")]
    pub nemo: bool,
    /// Also list the n-grams that a network supplied, each with its log probability after a tab
    #[arg(long, value_name = "FILE", conflicts_with_all = ["reverse", "nemo"])]
    pub taught: Option<PathBuf>,
}

impl ExportLm {
    /// Exports the forward model.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # for name in ["set-a"] {
    /// #     workspace.run(&iikae::AddCorpus::new(name, [format!("fixtures/demo/{name}.txt")]))?;
    /// # }
    /// workspace.run(&iikae::BuildLm::new("trigram", ["set-a"]))?;
    /// let path = folder.path().join("trigram.arpa");
    /// workspace.with_memory(400 << 20).export_lm(&iikae::ExportLm::new("trigram", &path))?;
    /// assert!(std::fs::read_to_string(path)?.starts_with("\\data\\"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn new(name: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        ExportLm {
            name: name.into(),
            output: output.into(),
            reverse: false,
            dictionary: None,
            pronunciations: None,
            phones: None,
            nemo: false,
            taught: None,
        }
    }
}

/// What [`ExportLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmExported {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The file.
    pub output: String,
    /// The words that the dictionary lacks, if one was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words_without_pronunciation: Option<Vec<String>>,
    /// What the user should know before using it.
    pub warnings: Vec<String>,
}

impl Workspace {
    /// Estimates a model and writes it.
    pub fn export_lm(&self, request: &ExportLm) -> Result<LmExported> {
        Job::read(self)?.with_dated([(Kind::Lm, &request.name)], |[model]| self.export_model(request, model))
    }

    fn export_model(&self, request: &ExportLm, Dated { job, object, .. }: Dated<'_>) -> Result<LmExported> {
        let direction = if request.reverse { Direction::Backward } else { Direction::Forward };
        let phonetics = match &request.dictionary {
            Some(path) => Some((
                path,
                Phonetics::new(
                    job,
                    object,
                    request.pronunciations.as_deref(),
                    request.phones.as_deref(),
                    SpeechRules::default(),
                )?,
            )),
            None => None,
        };
        let (loaded, sizes) = self.write_file(&request.output, |out| {
            let mut loaded = job.load_anywhere(object, &job.db.words()?, direction)?;
            let mut sizes = sizes_without_empty_orders(job, loaded.listing());
            if request.nemo {
                job.db.budget.require(format!("respelling {object}"), needs::reshaping(sizes.iter().sum()))?;
                let model = in_nemo_encoding(job, object, loaded.in_memory(job, object)?.up_to(sizes.len()))?;
                sizes = sizes_without_empty_orders(job, &model);
                loaded = Loaded::InMemory(model);
            }
            job.stage("Writing ARPA");
            let longest_line = arpa::write(loaded.listing(), out)?;
            job.warn_all(refusals(loaded.listing().vocabulary(), sizes.len(), longest_line, request.nemo));
            Ok((loaded, sizes))
        })?;
        // A model that a network taught is never on disk, and a dictionary needs only the unigrams.
        if let Some(path) = &request.taught
            && self.write_file(path, |out| arpa::write_taught(&*loaded.unigrams()?, out))? == 0
        {
            job.warn(format!(
                "no n-gram of {object} is marked as taught; `lm convert` and `lm auto --network` mark them"
            ));
        }
        let mut missing = None;
        if let Some((path, phonetics)) = phonetics {
            missing = Some(self.write_dictionary(job, &phonetics, &*loaded.unigrams()?, path)?);
        }
        Ok(LmExported {
            model: LmBuilt { name: request.name.clone(), order: sizes.len(), ngrams: sizes },
            output: request.output.display().to_string(),
            words_without_pronunciation: missing,
            warnings: job.take_warnings(),
        })
    }

    fn write_dictionary(
        &self,
        job: &Job<'_>,
        phonetics: &Phonetics,
        model: &Model,
        path: &Path,
    ) -> Result<Vec<String>> {
        let silences = phonetics.julius_silences()?;
        let mut dictionary = phonetics.dictionary(job, model, |word| julius::can_read(word, 1));
        dictionary.limit_for_julius(job, model);
        self.write_file(path, |out| julius::write_dictionary(&dictionary.words, silences, false, out))?;
        if let Some(first) = dictionary.fitted.first() {
            job.notice(&format!(
                "{} pronunciation(s) were fitted to the acoustic model, such as that of {}; `lm bundle` lists them",
                dictionary.fitted.len(),
                first.word
            ));
        }
        let list = path.with_added_extension("missing");
        let mut missing = dictionary.missing;
        let mut message = format!("{} words have no known pronunciation, such as {}", missing.len(), named(&missing));
        missing.sort();
        if path.is_file() && (list.exists() || !missing.is_empty()) {
            self.write_file(&list, |out| Ok(missing.iter().try_for_each(|word| writeln!(out, "{word}"))?))?;
            message += &format!("; {} lists them", list.display());
        }
        if !missing.is_empty() {
            job.warn(message);
        }
        Ok(missing)
    }
}

/// Julius refuses an empty highest order, and leaving it out changes no probability.
pub(super) fn sizes_without_empty_orders(job: &Job<'_>, model: &dyn Listing) -> Vec<usize> {
    let mut sizes = model.sizes();
    let order = sizes.len();
    sizes.retain(|&size| size > 0);
    if sizes.len() < order {
        job.warn(format!(
            "no {order}-gram is left, and Julius refuses an empty highest order, so the model is written with order {}",
            sizes.len()
        ));
    }
    sizes
}

/// What known decoders cannot take.
fn refusals(vocabulary: &Vocabulary, order: usize, longest_line: usize, is_for_nemo: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    if order == 1 {
        warnings
            .push("KenLM and Julius refuse a model of order 1; raise --order, or prune and cut off less".to_owned());
    }
    if order > 6 {
        warnings.push(format!("a default KenLM build refuses an order above 6; build it with KENLM_MAX_ORDER={order}"));
    }
    if is_for_nemo {
        return warnings;
    }
    for word in kaldi::RESERVED.into_iter().filter(|word| vocabulary.contains(word)) {
        warnings
            .push(format!("Kaldi refuses the word {word}, which it reserves; `lm bundle --for kaldi` leaves it out"));
    }
    if vocabulary.words().any(is_blank) {
        warnings.push("Kaldi refuses the model's blank words; `lm bundle --for kaldi` leaves them out".to_owned());
    }
    if vocabulary.len() > julius::MOST_WORDS {
        let words = vocabulary.len();
        warnings
            .push(format!("{words} words are more than the 65,535 of a default Julius build; limit them with --vocab"));
    }
    if longest_line > julius::MOST_LINE_BYTES {
        warnings.push(format!(
            "a line of {longest_line} bytes is too long for Julius; `lm bundle --for julius` leaves very long words out"
        ));
    }
    warnings
}

fn in_nemo_encoding(job: &Job<'_>, object: &Object, model: Model) -> Result<Model> {
    let Some(Tokenizer::SentencePiece(pieces)) = job.tokenizer_of(&training_corpora(job, object)?)? else {
        return Err(Error::input(format!(
            "--nemo needs a model of SentencePiece pieces, and {object} is none; see `iikae generate tokens --help`"
        )));
    };
    let others: Vec<&str> = model.vocabulary().words().filter(|word| pieces.id(word).is_none()).collect();
    if !others.is_empty() {
        job.warn(format!(
            "{} word(s) are no pieces of the recogniser, and are left out: {}",
            others.len(),
            named(&others)
        ));
    }
    let model = model.keeping_words(|word| pieces.id(word).is_some());
    let ids = [pieces.unknown_id()].into_iter().chain(model.vocabulary().words().filter_map(|word| pieces.id(word)));
    let spellings: Option<Vec<String>> = ids.map(|id| char::from_u32(id + NEMO_OFFSET).map(String::from)).collect();
    let too_many =
        || Error::input("NeMo's encoding has no character for piece 55,196 and those after it; export without --nemo");
    Ok(model.respelled(&spellings.ok_or_else(too_many)?))
}
