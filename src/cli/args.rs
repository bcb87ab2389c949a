//! The groups of commands, and the commands that `operations.rs` does not list. A command's own flags are the
//! fields of its request.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::report::Report;
#[cfg(feature = "service")]
use crate::serve::Serve;
use crate::standalone::{Analyze, ExtractCounts};
use crate::upkeep::{BuildProject, Compact, ExportProject, Update};
use crate::workspace::corpus::{AddCorpus, ExportCorpus};
use crate::workspace::corrector::Correct;
use crate::workspace::counts::ExportCounts;
use crate::workspace::lm::{CompileLm, ExportLm, RescoreLm, ScoreLines};
use crate::workspace::score::Score;
use crate::workspace::tag::TagRun;
use crate::workspace::terms::SuggestTerms;
use crate::workspace::train::similar::Similar;

const EXAMPLES: &str = "\
Start with `iikae demo`. Then, with your own files:
  iikae corpus add written newspaper.txt
  iikae corpus add talks transcripts/
  iikae corpus add test held-out.txt
  iikae experiment replacement main --frames written --sets talks --test test
  iikae lm export main.talks.both --output talks.arpa";

/// Grow a small corpus of spoken Japanese and build n-gram language models from it, all in one
/// SQLite file
#[derive(Parser)]
#[command(name = "iikae", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(flatten)]
    pub global: Global,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct Global {
    /// The database [default: iikae.db]
    #[arg(long, global = true, env = "IIKAE_DB", hide_env_values = true, value_name = "FILE")]
    pub db: Option<PathBuf>,
    /// Print exactly one JSON value
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no progress and no notices; warnings remain
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Worker threads; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stay within this much memory, such as 400M or 8G, by sorting on disk; results do not depend on it
    /// [default: 90% of the machine's, or of its control group's]
    #[arg(long, global = true, env = "IIKAE_MEMORY", hide_env_values = true, value_name = "SIZE", value_parser = memory_size)]
    pub memory: Option<u64>,
    /// The folder for temporary files [default: TMPDIR, or else /var/tmp]
    #[arg(long, global = true, value_name = "DIR")]
    pub temp_dir: Option<PathBuf>,
    /// A note to keep with this run in the log
    #[arg(long, global = true, value_name = "TEXT")]
    pub note: Option<String>,
}

/// A bare number is refused, since other tools read it as bytes, kilobytes or megabytes.
fn memory_size(text: &str) -> Result<u64, String> {
    let has_unit = text.ends_with(|c: char| c.is_ascii_alphabetic());
    let size = parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&bytes| bytes > 0 && has_unit);
    size.ok_or_else(|| "give a number and a unit, such as 400M or 1.5G".to_owned())
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the whole job on small built-in data, in iikae-demo.db unless --db is given
    Demo,
    Analyze(Analyze),
    /// Add, inspect, export and remove text
    #[command(subcommand)]
    Corpus(CorpusCommand),
    /// Teach models your own names and words
    #[command(subcommand)]
    Terms(TermsCommand),
    /// Choose the words of models
    #[command(subcommand)]
    Vocab(Manage),
    /// Learn topic models of case frames
    #[command(subcommand)]
    Plsa(Manage),
    Similar(Similar),
    /// Learn which words are used alike
    #[command(subcommand)]
    Neighbours(Manage),
    /// Train neural language models, which teach n-grams
    #[command(subcommand)]
    Network(Manage),
    /// Learn where fillers occur, and which
    #[command(subcommand)]
    Fillers(Manage),
    /// Learn where people cut text into words
    #[command(subcommand)]
    Units(Manage),
    /// Learn how a task spells the words of other text
    #[command(subcommand)]
    Spellings(Manage),
    /// Make, import and export tables of counts
    #[command(subcommand)]
    Counts(CountsCommand),
    /// Make a new corpus from another
    #[command(subcommand_required = true, arg_required_else_help = true)]
    Generate,
    /// Build, evaluate and export language models
    #[command(subcommand)]
    Lm(LmCommand),
    /// Keep a model's score for each sentence of a corpus
    #[command(subcommand)]
    Scores(Manage),
    /// Reproduce a published comparison on your data
    #[command(subcommand)]
    Experiment(Manage),
    /// Learn to correct a recogniser's transcripts
    #[command(subcommand)]
    Corrector(Manage),
    Correct(Correct),
    /// List, show and remove what `correct --keep` has logged
    #[command(subcommand)]
    Corrections(Manage),
    Score(Score),
    /// List, show and remove what `score --keep` has kept
    #[command(subcommand)]
    Alignment(Manage),
    /// Write the recipes as a file, or build a database from one
    #[command(subcommand)]
    Project(ProjectCommand),
    /// Show what is stale, and why
    Status,
    Update(Update),
    /// Verify the file, and recompute every derived count; exit 1 on any difference
    Check,
    /// Show each run with its command line and its main result
    Log {
        /// Show only the latest N runs
        #[arg(long, short = 'n', value_name = "N")]
        limit: Option<u32>,
    },
    Tag(TagRun),
    /// Compute a logged run again and compare; exit 1 if an input or a result differs
    Replay {
        /// The run's number in the log, or its tag
        run: RunName,
        /// Use the inputs as they were then, from the database's history; no file is needed
        #[arg(long)]
        original_inputs: bool,
    },
    /// Show what differs between two logged runs in arguments, inputs and figures
    Diff {
        /// One run's number in the log, or its tag
        first: RunName,
        /// The other's
        second: RunName,
    },
    /// Write the database as it stood after a run, as a new file
    Restore {
        /// The run's number in the log, or its tag
        run: RunName,
        /// The new file
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
    },
    Compact(Compact),
    /// Write a consistent copy of the database, even while it is in use
    Backup {
        /// The new file
        file: PathBuf,
    },
    /// Answer a read-only SQL query
    Sql {
        /// One SELECT statement over the views; `ln`, `log10`, `exp`, `pow` and `REGEXP` are available
        #[arg(allow_hyphen_values = true)]
        query: String,
        /// Print CSV
        #[arg(long)]
        csv: bool,
    },
    Report(Report),
    #[cfg(feature = "service")]
    Serve(Serve),
    /// Print a script that completes iikae's commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write a manual page for each command
    Man {
        /// The folder, such as ~/.local/share/man/man1
        #[arg(long, short, value_name = "DIR")]
        output: PathBuf,
    },
    /// Print the command reference as Markdown
    #[command(hide = true)]
    Reference {
        /// Print the methods of the Python package instead
        #[arg(long)]
        python: bool,
    },
    /// Print the licences of iikae and of the dictionary within it
    Licenses,
}

/// A run's number or its tag.
#[derive(Clone)]
pub struct RunName(pub String);

impl From<String> for RunName {
    fn from(name: String) -> Self {
        RunName(name)
    }
}

#[derive(Subcommand)]
pub enum ProjectCommand {
    Export(ExportProject),
    Build(BuildProject),
}

/// What every kind of named object offers.
#[derive(Subcommand)]
pub enum Manage {
    #[command(flatten)]
    Inspect(Inspect),
    /// Remove one
    Remove(RemoveArgs),
}

#[derive(Subcommand)]
pub enum Inspect {
    /// List them all
    List,
    /// Show one, with its recipe and inputs
    Show {
        /// Its name
        name: String,
    },
}

#[derive(Args)]
pub struct RemoveArgs {
    /// Its name
    pub name: String,
    /// Also remove everything that was made from it
    #[arg(long)]
    pub cascade: bool,
}

/// Add files to a corpus, creating it if need be.
///
/// A file is known again after it is renamed or the project is moved, and is read as it was before.
/// Adding it again changes only the sentences that differ.
#[derive(Args)]
pub struct AddArgs {
    #[command(flatten)]
    pub request: AddCorpus,
    /// Store nothing; show the first sentences as they would be stored, and the commonest words
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Subcommand)]
pub enum CorpusCommand {
    Add(Box<AddArgs>),
    /// Write a corpus out, one sentence after another
    Export {
        #[command(flatten)]
        request: ExportCorpus,
        /// The file to write, compressed if it ends in .gz [default: standard output]
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    #[command(flatten)]
    Inspect(Inspect),
    /// Remove a corpus, or some of its documents
    Remove {
        #[command(flatten)]
        corpus: RemoveArgs,
        /// Remove only these files, folders, or documents such as talk.txt#3
        #[arg(long, num_args = 1.., value_name = "PATH")]
        document: Vec<PathBuf>,
    },
}

#[derive(Subcommand)]
pub enum CountsCommand {
    Export(ExportCounts),
    Extract(ExtractCounts),
    /// Print the job that counts text on Spark, for `spark-submit`
    SparkJob,
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum TermsCommand {
    Suggest(SuggestTerms),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum LmCommand {
    Export(ExportLm),
    Compile(CompileLm),
    Score(ScoreLines),
    Rescore(RescoreLm),
    #[command(flatten)]
    Manage(Manage),
}
