//! Writes a corpus out.

use std::io::Write;

use crate::error::{Error, Result};
use crate::store::Content;
use crate::workspace::{Job, Workspace};

/// The form of an exported corpus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ExportAs {
    /// The words exactly as language models see them, cut by spaces
    #[default]
    Tokens,
    /// The original sentences, one a line
    Text,
}

/// Writes a corpus out, one sentence after another.
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ExportCorpus {
    /// The corpus
    pub name: String,
    /// The form to write
    #[arg(long = "as", value_enum, default_value_t)]
    pub form: ExportAs,
}

impl ExportCorpus {
    /// Exports a corpus in the given form.
    pub fn new(name: impl Into<String>, form: ExportAs) -> Self {
        ExportCorpus { name: name.into(), form }
    }
}

impl Workspace {
    /// Writes a corpus out, and returns the number of sentences.
    pub fn export_corpus(&self, request: &ExportCorpus, out: &mut dyn Write) -> Result<u64> {
        let job = Job::read(self)?;
        let corpus = job.corpus(&request.name)?;
        let separator = if request.form == ExportAs::Tokens { " " } else { "" };
        match corpus.shape.content {
            Content::Sentences => {
                job.for_each_batch("Exporting", &job.db.sentence_ids(corpus.id())?, |sentences, lexemes| {
                    sentences.iter().try_for_each(|sentence| match request.form {
                        ExportAs::Tokens => writeln!(
                            out,
                            "{}",
                            lexemes.morphemes(sentence).iter().map(|word| word.word()).collect::<Vec<_>>().join(" ")
                        ),
                        ExportAs::Text => writeln!(out, "{}", sentence.text),
                    })?;
                    Ok(())
                })?
            }
            Content::Variants => {
                let words = job.db.words()?;
                for source in job.db.origin_ids(corpus.id())? {
                    let origin = job.db.origin(corpus.id(), source)?;
                    for edit in &origin.edits {
                        let edited =
                            [&origin.words[..edit.span.start], &edit.words, &origin.words[edit.span.end..]].concat();
                        writeln!(
                            out,
                            "{}",
                            edited.iter().map(|&word| words.text(word)).collect::<Vec<_>>().join(separator)
                        )?;
                    }
                }
            }
            Content::Slots | Content::Counts => {
                return Err(Error::input(format!(
                    "corpus {} holds only counts; use `iikae counts export`",
                    request.name
                )));
            }
        }
        Ok(corpus.sentences)
    }
}
