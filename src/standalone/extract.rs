//! Counts text without a database, which is each executor's part of a Spark job.

use std::io::Write;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::analyze::for_each_analysis;
use crate::error::{Error, Result};
use crate::formats::count_files;
use crate::formats::{Analysis, ReadOptions, user_dictionary};
use crate::memory::Budget;
use crate::ngram::{Gram, MARKERS, WordId};
use crate::store::CountTable;
use crate::workspace::Source;
use crate::workspace::corpus::{CountDelta, analyzer};
use crate::workspace::counts::write_count;

/// Print the counts of n-grams and case frames that `corpus add` would store, for `counts import`. Needs no
/// database.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct ExtractCounts {
    /// The file [default: standard input]
    pub file: Option<PathBuf>,
    /// How to read it.
    #[command(flatten)]
    pub read: ReadOptions,
    /// Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary
    #[arg(long, alias = "user-dictionary", value_name = "FILE")]
    pub user_dict: Option<PathBuf>,
}

/// Numbers words in the order in which they come.
struct Numbering {
    ids: FxHashMap<Box<str>, WordId>,
    words: Vec<Box<str>>,
}

impl Numbering {
    fn new() -> Numbering {
        let words: Vec<Box<str>> = MARKERS.map(Box::from).into();
        Numbering { ids: words.iter().cloned().zip((0..).map(WordId)).collect(), words }
    }

    fn id(&mut self, word: &str) -> Result<WordId> {
        if let Some(&id) = self.ids.get(word) {
            return Ok(id);
        }
        let id = WordId(self.words.len() as u32);
        if id.0 == WordId::LIMIT {
            return Err(Error::input("the text has over 33 million distinct words; count it in smaller parts"));
        }
        self.ids.insert(word.into(), id);
        self.words.push(word.into());
        Ok(id)
    }

    fn spelled(&self, id: WordId) -> &str {
        count_files::spelled(&self.words[id.index()])
    }
}

impl ExtractCounts {
    /// Writes the counts once all is read, and returns any warnings about the file.
    pub fn write(&self, out: &mut dyn Write) -> Result<Vec<String>> {
        self.write_within(Budget::of_machine(), out)
    }

    pub(crate) fn write_within(&self, budget: Budget, out: &mut dyn Write) -> Result<Vec<String>> {
        let read_entries =
            |path: &PathBuf| user_dictionary::read(&Source::open(path, budget)?.input, self.read.edition);
        let entries = self.user_dict.as_ref().map(read_entries).transpose()?;
        let source = Source::open(self.file.as_deref().unwrap_or("-".as_ref()), budget)?;
        let analyzer = analyzer(entries.as_deref(), source.bytes())?;

        let mut numbering = Numbering::new();
        let mut counts = CountDelta::new(budget);
        let count = |analysis: Analysis| {
            let morphemes = analysis.words();
            let words = morphemes.iter().map(|word| numbering.id(&word.word())).collect::<Result<Vec<_>>>()?;
            for pair in &analysis.pairs {
                let verb = numbering.id(&pair.verb_lemma(&morphemes))?;
                counts.add(CountTable::Frames, Gram::of(&[WordId(pair.case as u32), words[pair.noun], verb]), 1);
            }
            counts.add_sentence(words, 1);
            Ok(())
        };
        let warnings = for_each_analysis(&source.input, &self.read, &analyzer, |analysis| analysis, count)?;

        let mut written = Ok(());
        counts.drain(|table, key, count| {
            if written.is_ok() {
                written = write_count(out, table, key, count as f64, |word| numbering.spelled(word));
            }
        })?;
        written.map(|()| warnings)
    }
}
