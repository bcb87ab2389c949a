//! The commands and their flags. An operation's own flags are the fields of its request.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::experiment::*;
use crate::report::Report;
use crate::serve::Serve;
use crate::upkeep::{Compact, Update};
use crate::workspace::analyze::Analyze;
use crate::workspace::corpus::{AddCorpus, ExportCorpus, IndexCorpus, SplitCorpus};
use crate::workspace::counts::{AddCounts, ExportCounts, ExtractCounts, ImportCounts, SubtractCounts};
use crate::workspace::fillers::TrainFillers;
use crate::workspace::generate::*;
use crate::workspace::lm::{
    AutoLm, BuildLm, BundleLm, ConvertLm, EvalLm, ExportLm, ImportLm, MixLm, RescoreLm, StoreLm, TrainNetwork,
};
use crate::workspace::neighbours::TrainNeighbours;
use crate::workspace::plsa::TrainPlsa;
use crate::workspace::score::Score;
use crate::workspace::similar::Similar;
use crate::workspace::units::TrainUnits;
use crate::workspace::vocab::BuildVocab;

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
    /// Choose the words of models
    #[command(subcommand)]
    Vocab(VocabCommand),
    /// Topic models of case frames
    #[command(subcommand)]
    Plsa(PlsaCommand),
    Similar(Similar),
    /// Models of which words are used alike
    #[command(subcommand)]
    Neighbours(NeighboursCommand),
    /// Neural language models, which teach n-grams
    #[command(subcommand)]
    Network(NetworkCommand),
    /// Models of where fillers occur, and which
    #[command(subcommand)]
    Fillers(FillersCommand),
    /// Models of where people cut text into words
    #[command(subcommand)]
    Units(UnitsCommand),
    /// Import and export tables of n-gram counts
    #[command(subcommand)]
    Counts(CountsCommand),
    /// Make a new corpus from another
    #[command(subcommand)]
    Generate(GenerateCommand),
    /// Build, evaluate and export language models
    #[command(subcommand)]
    Lm(LmCommand),
    /// Reproduce a paper's comparison on your data
    #[command(subcommand)]
    Experiment(ExperimentCommand),
    Score(Score),
    /// Show what is stale, and why
    Status,
    Update(Update),
    /// Verify the file, and recompute every derived count; exit 1 on any difference
    Check,
    /// Show the run log
    Log {
        /// Show only the latest N runs
        #[arg(long, short = 'n', value_name = "N")]
        limit: Option<u32>,
    },
    /// Compute a logged run again and compare; exit 1 if an input or a result differs
    Replay {
        /// The run's number in the log
        run: i64,
        /// Use the inputs as they were then, from the database's history; no file is needed
        #[arg(long)]
        original_inputs: bool,
    },
    /// Show what differs between two logged runs in arguments, inputs and figures
    Diff {
        /// One run's number in the log
        first: i64,
        /// The other's
        second: i64,
    },
    /// Write the database as it stood after a run, as a new file
    Restore {
        /// The run's number in the log
        run: i64,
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
    Serve(Serve),
    /// Print a script that completes iikae's commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the command reference as Markdown
    #[command(hide = true)]
    Reference,
    /// Print the licences of iikae and of the dictionary within it
    Licenses,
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

/// Adds files to a corpus, creating it if need be.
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
    Add(AddArgs),
    Split(SplitCorpus),
    Index(IndexCorpus),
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
pub enum VocabCommand {
    Build(BuildVocab),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum PlsaCommand {
    Train(TrainPlsa),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum GenerateCommand {
    Replace(GenerateReplace),
    Neighbours(GenerateNeighbours),
    StripFillers(StripFillers),
    Fillers(GenerateFillers),
    Units(GenerateUnits),
    Topic(GenerateTopic),
    Spoken(GenerateSpoken),
    Tokens(GenerateTokens),
    Closest(GenerateClosest),
}

#[derive(Subcommand)]
pub enum FillersCommand {
    Train(TrainFillers),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum UnitsCommand {
    Train(TrainUnits),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum CountsCommand {
    Import(ImportCounts),
    Add(AddCounts),
    Subtract(SubtractCounts),
    Export(ExportCounts),
    Extract(ExtractCounts),
    /// Print the job that counts text on Spark, for `spark-submit`
    SparkJob,
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum NeighboursCommand {
    Train(TrainNeighbours),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum NetworkCommand {
    Train(TrainNetwork),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum LmCommand {
    Build(BuildLm),
    Mix(MixLm),
    Convert(ConvertLm),
    Auto(AutoLm),
    Eval(EvalLm),
    Compare(CompareLm),
    Import(ImportLm),
    Export(ExportLm),
    Store(StoreLm),
    Bundle(BundleLm),
    Rescore(RescoreLm),
    #[command(flatten)]
    Manage(Manage),
}

#[derive(Subcommand)]
pub enum ExperimentCommand {
    Replacement(ReplacementExperiment),
    Vocabulary(VocabularyExperiment),
    Adaptation(AdaptationExperiment),
    Fillers(FillersExperiment),
    Units(UnitsExperiment),
    Topic(TopicExperiment),
    #[command(flatten)]
    Manage(Manage),
}
