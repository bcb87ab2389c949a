//! Stores a list of the user's own words.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::digest::Digest;
use crate::error::Result;
use crate::formats::terms;
use crate::japanese::pronunciation::{Evidence, pronounce};
use crate::japanese::{Term, merge_terms, to_katakana};
use crate::store::Kind;
use crate::workspace::files::paths::unspelled;
use crate::workspace::job::terms::{search_new_sentences, term_cutter};
use crate::workspace::job::word_list::list_fingerprint;
use crate::workspace::{Job, Operation, Source, recipe, require, require_valid_name};

const GUESSES_NAMED: usize = 10;

/// Store names and other words of your own, with their readings, for `--terms` on `lm auto` and `lm build`.
///
/// A file has a word and its reading on each row, as CSV, tab-separated text or an Excel workbook. Optional columns are
/// `kind` (surname, given name, person, place, organisation or noun), `like` (a word that it is used like) and `weight`.
/// Adding a file again replaces its terms, and keeps those of the list's other files.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct AddTerms {
    /// The list
    pub name: String,
    /// The files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Drop the terms of the files that were added before
    #[arg(long)]
    pub replace: bool,
}

impl AddTerms {
    /// Adds the terms of some files to a list, which need not exist.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # workspace.run(&iikae::AddCorpus::new("talks", ["fixtures/demo/set-a.txt"]))?;
    /// # let file = folder.path().join("names.csv");
    /// std::fs::write(&file, "霧ヶ谷町,きりがやちょう,place\n")?;
    /// assert_eq!(workspace.run(&iikae::AddTerms::new("names", [&file]))?.output.terms, 1);
    /// let mut model = iikae::BuildLm::new("trigram", ["talks"]);
    /// model.terms = Some("names".to_owned());
    /// workspace.run(&model)?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn new(name: impl Into<String>, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        AddTerms { name: name.into(), files: files.into_iter().map(Into::into).collect(), replace: false }
    }
}

/// What [`AddTerms`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TermsAdded {
    /// The list.
    pub name: String,
    /// How many words it has now.
    pub terms: usize,
    /// How many of them are new.
    pub added: usize,
    /// How many words it has lost.
    pub removed: usize,
    /// How many of its words the corpora have.
    pub in_text: usize,
    /// How many have a guessed reading.
    pub guessed_readings: usize,
    /// How many have no reading at all.
    pub without_reading: usize,
}

/// What is stored of a list beside its terms.
#[derive(Serialize, Deserialize)]
pub struct TermsDetails {
    pub terms: usize,
    pub files: BTreeSet<String>,
}

/// A term as its file gave it.
#[derive(Serialize, Deserialize)]
struct ListedTerm {
    file: String,
    #[serde(flatten)]
    term: Term,
}

pub fn terms_digest(terms: &[Term]) -> Digest {
    terms.iter().map(|term| Digest::of_json(&serde_json::json!(term))).sum()
}

impl Operation for AddTerms {
    type Output = TermsAdded;
    const COMMAND: &'static str = "terms add";

    fn perform(&self, job: &Job<'_>) -> Result<TermsAdded> {
        require_valid_name(&self.name)?;
        require(!self.files.is_empty(), "name at least one file of terms")?;
        let mut earlier = Vec::new();
        if let Some(list) = job.db.find_object(Kind::Terms, &self.name)? {
            earlier = parse(job.db.word_list(list.id)?.unwrap_or_default())?;
        }
        let earlier_words: BTreeSet<String> = earlier.iter().map(|listed| listed.term.word.clone()).collect();
        let rows = match job.stored_list(Kind::Terms, &self.name)? {
            Some(lines) => parse(lines)?,
            None => self.read(job, earlier)?,
        };
        let terms = merge_terms(rows.iter().map(|listed| listed.term.clone()));

        // Unlike other objects, a list is not replaced by another request, but added to.
        let list = job.db.object(job.db.save_recipe(Kind::Terms, &self.name, &recipe(self)?, job.run)?)?;
        job.db.clear_object(list.id)?;
        let lines = rows.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
        job.db.save_word_list(list.id, &lines)?;
        // The result depends on the list's other files too, so a replay needs the list as it is now.
        job.record_input(list_fingerprint(&list, &lines));
        let mut worker = term_cutter(&terms)?.worker();
        let mut guess = |term: &Term| {
            let unread = Some(term).filter(|term| term.readings.is_empty())?;
            pronounce(&unread.word, &Evidence::default(), &mut worker).into_iter().find_map(|found| found.kana)
        };
        let guessed: Vec<(&Term, Option<String>)> = terms.iter().map(|term| (term, guess(term))).collect();
        job.db.save_terms(list.id, &guessed)?;
        let files = rows.iter().map(|listed| listed.file.clone()).collect();
        job.db.save_details(list.id, &TermsDetails { terms: terms.len(), files })?;
        job.finish(&list, terms_digest(&terms))?;
        search_new_sentences(job)?;

        let added = terms.iter().filter(|term| !earlier_words.contains(&term.word)).count();
        let (guessed_readings, without_reading) = warn_of_missing_readings(job, &guessed);
        Ok(TermsAdded {
            name: self.name.clone(),
            terms: terms.len(),
            added,
            removed: earlier_words.len() + added - terms.len(),
            in_text: job.db.terms_in_text(list.id)?,
            guessed_readings,
            without_reading,
        })
    }

    fn can_start_database(&self) -> bool {
        true
    }

    fn paths(&mut self) -> Vec<&mut PathBuf> {
        self.files.iter_mut().collect()
    }
}

impl AddTerms {
    /// The rows of the list's other files and then of these.
    fn read(&self, job: &Job<'_>, mut rows: Vec<ListedTerm>) -> Result<Vec<ListedTerm>> {
        let sources = self.files.iter().map(|path| job.open(path)).collect::<Result<Vec<_>>>()?;
        let files: BTreeSet<String> = rows.iter().map(|listed| listed.file.clone()).collect();
        for file in files {
            let path = unspelled(Path::new(&file));
            // A file that is gone, and had the name of a new one, has moved with its project.
            let has_moved_to = |source: &Source| path.file_name() == source.input.path.file_name() && !path.exists();
            if self.replace || sources.iter().any(|source| source.identity == file || has_moved_to(source)) {
                rows.retain(|listed| listed.file != file);
            } else if path.is_absolute() && !path.exists() {
                job.warn(format!("the list keeps the terms of {file}, which is no longer there; --replace drops them"));
            }
        }
        for source in &sources {
            job.record_file(source)?;
            let list = terms::read(&source.input)?;
            job.warn_all(list.warnings);
            rows.extend(list.rows.into_iter().map(|term| ListedTerm { file: source.identity.clone(), term }));
        }
        Ok(rows)
    }
}

fn parse(lines: Vec<String>) -> Result<Vec<ListedTerm>> {
    lines.iter().map(|line| Ok(serde_json::from_str(line)?)).collect()
}

/// Returns how many readings are guessed, and how many terms have none.
fn warn_of_missing_readings(job: &Job<'_>, terms: &[(&Term, Option<String>)]) -> (usize, usize) {
    let mut guesses = Vec::new();
    let mut silent = Vec::new();
    // A word in kana is its own reading.
    for (term, guess) in terms.iter().filter(|(term, _)| term.readings.is_empty()) {
        match guess {
            Some(_) if to_katakana(&term.word).is_some() => {}
            Some(reading) => guesses.push(format!("{} as {reading}", term.word)),
            None => silent.push(&*term.word),
        }
    }
    if !guesses.is_empty() {
        job.warn(format!(
            "{} term(s) have no reading, so one is guessed, such as {}; the view `terms` has them all, and a \
             second column in the file corrects them",
            guesses.len(),
            guesses[..guesses.len().min(GUESSES_NAMED)].join(", ")
        ));
    }
    if !silent.is_empty() {
        job.warn(format!(
            "no reading can be guessed for {} term(s), so they cannot be recognised or corrected until the file gives \
             one: {}",
            silent.len(),
            silent.join(" ")
        ));
    }
    (guesses.len(), silent.len())
}
