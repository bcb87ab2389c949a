//! Grows a small corpus of spoken Japanese and builds n-gram language models from it, with every
//! intermediate result in one SQLite file.
//!
//! ```
//! use iikae::{AddCorpus, BuildLm, EvalLm, Workspace};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = tempfile::tempdir()?;
//! let (train, test) = (folder.path().join("train.txt"), folder.path().join("test.txt"));
//! std::fs::write(&train, "本を読みました。新聞を買いました。")?;
//! std::fs::write(&test, "新聞を読みました。")?;
//!
//! let workspace = Workspace::open(folder.path().join("iikae.db"))?;
//! workspace.run(&AddCorpus::new("train", [train]))?;
//! workspace.run(&AddCorpus::new("test", [test]))?;
//! workspace.run(&BuildLm::new("trigram", ["train"]))?;
//! let result = workspace.run(&EvalLm::new("trigram", "test"))?;
//! assert_eq!(result.output.evaluation.tokens, 7);
//!
//! let frames = workspace.sql("SELECT noun, verb FROM case_frames WHERE corpus = 'test'")?;
//! assert_eq!(frames.rows, [["新聞", "読む"]]);
//! # Ok(())
//! # }
//! ```
//!
//! Each command that writes is an [`Operation`] with the same options, performed by
//! [`Workspace::run`]. Those that only read are methods of [`Workspace`].

#![deny(missing_docs)]

mod augment;
mod cli;
mod digest;
mod error;
mod experiment;
mod formats;
mod japanese;
mod memory;
mod minimize;
mod ngram;
mod report;
mod serve;
mod sorting;
mod store;
mod upkeep;
mod workspace;

pub use augment::contrast::PerplexityChange;
pub use augment::fillers::{FillerOptions, Insertion, OmitText, Selection};
pub use augment::recognition::{Counting, ErrorUnit, WordErrors};
pub use augment::replace::Target;
pub use augment::spoken::NumberSpelling;
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, ErrorKind, Result};
pub use experiment::{
    AdaptationExperiment, CompareLm, FillersExperiment, Findings, Gain, LmCompared, ReplacementExperiment,
    TopicExperiment, UnitsExperiment, VocabularyExperiment,
};
pub use formats::health::{Health, WordCount};
pub use formats::write::ExportAs;
pub use formats::{Conventions, Documents, Format, ReadOptions, Removal};
pub use japanese::Case;
pub use ngram::{Evaluation, GeneratedCounting, Smoothing};
pub use report::{Report, ReportWritten, TableFormat};
pub use store::{CorpusKind, CorpusSummary, Fingerprint, Kind, QueryLimits, QueryResult, Run, RunId, RunStatus};
pub use upkeep::{
    CheckReport, Compact, Compacted, Difference, NotUpdated, Replay, RunDiff, StaleObject, Status, Update, Updated,
    Verdict,
};
pub use workspace::analyze::Analyze;
pub use workspace::corpus::{
    AddCorpus, AddText, CorpusChanged, CorpusIndexed, CorpusSplit, DealBy, ExportCorpus, FileOutcome, FileStatus,
    IndexCorpus, Preview, PreviewedSentence, RemoveDocuments, SplitCorpus,
};
pub use workspace::counts::{
    AddCounts, CountsChanged, CountsExported, CountsImported, ExportCounts, ExtractCounts, ImportCounts, SubtractCounts,
};
pub use workspace::fillers::{FillersTrained, TrainFillers};
pub use workspace::generate::{
    GenerateClosest, GenerateFillers, GenerateNeighbours, GenerateReplace, GenerateSpoken, GenerateTokens,
    GenerateTopic, GenerateUnits, Measure, StripFillers, TopicCounts, TopicGenerated,
};
pub use workspace::lm::{
    AutoLm, BuildLm, BundleLm, ConvertLm, Decoder, EvalLm, ExportLm, Fitted, ImportLm, LmBuilt, LmBundled, LmConverted,
    LmEvaluated, LmExported, LmFound, LmMixed, LmRescored, LmStored, MixLm, NetworkTrained, RescoreLm, RescoringErrors,
    Scorer, SentenceScore, StoreLm, TrainNetwork, Trial, WeightedCorpus, WordScore,
};
pub use workspace::neighbours::{NeighboursTrained, TrainNeighbours};
pub use workspace::plsa::{CaseTrained, PlsaTrained, TrainPlsa};
pub use workspace::score::{Comparison, Score, ScoreLine, Scored};
pub use workspace::similar::{Similar, SimilarWord};
pub use workspace::units::{TrainUnits, UnitsTrained};
pub use workspace::vocab::{BuildVocab, VocabBuilt, VocabSource};
pub use workspace::{InputSummary, Logged, ObjectSummary, Observer, Operation, Remove, Removed, Workspace};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryExample;
