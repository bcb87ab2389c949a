//! What users can say about how their files are to be read.

use serde::{Deserialize, Serialize};

/// The layout of a corpus file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Running text, split at line ends and at 。！？ outside quotes
    Text,
    /// One sentence a line, never split further
    Lines,
    /// One sentence a line, words already cut by spaces
    Tokens,
    /// A transcript with CSJ tags, as plain lines or a .trn file
    Csj,
    /// MeCab's output
    Mecab,
    /// ChaSen's output
    Chasen,
    /// CaboCha's lattice output
    Cabocha,
    /// KNP's or JUMAN's output
    Knp,
    /// CoNLL-U
    Conllu,
    /// One JSON object a line
    Jsonl,
    /// A table with commas or semicolons
    Csv,
    /// A table with tabs
    Tsv,
    /// SubRip subtitles
    Srt,
    /// WebVTT subtitles
    Vtt,
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

/// What counts as one document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Documents {
    /// A whole file
    #[default]
    File,
    /// The text between blank lines
    Paragraph,
}

/// How to read corpus files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The files' format [default: detected]
    #[arg(long, value_enum, value_name = "F")]
    pub format: Option<Format>,
    /// The files' encoding, such as shift_jis [default: detected]
    #[arg(long, value_name = "E")]
    pub encoding: Option<String>,
    /// What counts as one document in text, lines, tokens and csj
    #[arg(long, value_enum, default_value_t)]
    pub documents: Documents,
    /// The JSON field or the column that holds the text; a column may be given by number
    /// [default: found when unambiguous]
    #[arg(long, alias = "column", value_name = "NAME")]
    pub field: Option<String>,
    /// Cut the raw text with the built-in analyser, whatever words the files give
    #[arg(long)]
    pub reanalyze: bool,
    /// Count and pass over lines that cannot be read, instead of stopping
    #[arg(long)]
    pub skip_bad_lines: bool,
}

impl ReadOptions {
    /// Those that are not the default, as the command line has them.
    pub(crate) fn flags(&self) -> String {
        let flags = [
            self.format.map(|format| format!("--format {format}")),
            self.encoding.as_ref().map(|encoding| format!("--encoding {encoding}")),
            (self.documents == Documents::Paragraph).then(|| "--documents paragraph".to_owned()),
            self.field.as_ref().map(|field| format!("--field {field}")),
            self.reanalyze.then(|| "--reanalyze".to_owned()),
            self.skip_bad_lines.then(|| "--skip-bad-lines".to_owned()),
        ];
        flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
