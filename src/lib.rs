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
// Only the command and the service call some of the crate.
#![cfg_attr(not(feature = "service"), allow(dead_code, unused_imports))]

mod augment;
mod cancellation;
#[cfg(feature = "cli")]
mod cli;
mod decoding;
mod digest;
mod error;
mod evaluation;
mod experiment;
mod formats;
mod japanese;
mod memory;
mod minimize;
mod ngram;
mod operations;
mod report;
#[cfg(feature = "service")]
mod serve;
mod sorting;
mod standalone;
mod store;
mod upkeep;
mod workspace;

macro_rules! export {
    ($($group:ident: [$($($request:ident)::+),* $(,)?],)*) => {
        $($(pub use crate::$($request)::+;)*)*
    };
}

operations::with_operations!(export);

pub use augment::contrast::PerplexityChange;
pub use augment::fillers::{FillerOptions, Insertion, OmitText, Selection};
pub use augment::replace::Target;
pub use augment::spoken::{NumberSpelling, Respelling};
pub use cancellation::Cancellation;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main as command_line_main, run as run_command_line, run_captured as run_command_line_captured};
pub use decoding::correction::CrossValidation;
pub use decoding::fusion::{Beam, FusionWeights, WhisperFusion};
pub use decoding::model::{Model, Ngram, State, Transition, WordId};
pub use decoding::scoring::{SentenceScore, WordScore};
pub use error::{Error, ErrorKind, Result};
pub use evaluation::{AlignedSpan, Confusion, Counting, ErrorUnit, TermScore, TermScores, WordErrors};
pub use experiment::{Findings, Gain, LmCompared};
pub use formats::health::{Health, WordCount};
pub use formats::write::ExportAs;
pub use formats::{Conventions, Documents, Format, ReadOptions, Removal, TranscriptOptions};
pub use japanese::{Case, TermKind};
pub use ngram::{Evaluation, GeneratedCounting, Smoothing};
pub use report::{Report, ReportWritten, TableFormat};
pub use standalone::{Analyze, Analyzer, Bunsetsu, CasePair, ExtractCounts, Morpheme, Sentence};
pub use store::{CorpusKind, CorpusSummary, Fingerprint, Kind, QueryLimits, QueryResult, Run, RunId, RunStatus};
pub use upkeep::{
    BuildProject, BuiltStep, CheckReport, Compact, Compacted, Difference, ExportProject, NotUpdated, ProjectBuilt,
    ProjectExported, Replay, RunDiff, StaleObject, Status, Update, Updated, Verdict,
};
pub use workspace::corpus::{
    CorpusChanged, CorpusIndexed, CorpusSplit, DealBy, ExportCorpus, FileOutcome, FileStatus, Preview,
    PreviewedSentence,
};
pub use workspace::corrector::{Corrected, CorrectedFile, Correction, Corrector, CorrectorTrained, FilesCorrected};
pub use workspace::counts::{CountsChanged, CountsExported, CountsImported, ExportCounts};
pub use workspace::generate::{Measure, TopicCounts, TopicGenerated};
pub use workspace::lm::{
    CompileLm, Decoder, ExportLm, Fitted, LmBuilt, LmBundled, LmCompiled, LmConverted, LmEvaluated, LmExported,
    LmFound, LmMixed, LmRescored, LmStored, NetworkTrained, RescoreLm, RescoringErrors, Scorer, ScoresStored, Trial,
    WeightedCorpus,
};
pub use workspace::score::{AlignedUtterance, Comparison, ScoreLine, Scored, error_rate};
pub use workspace::tag::RunTagged;
pub use workspace::terms::{SuggestTerms, SuggestedTerm, TermsAdded, TermsSuggested};
pub use workspace::train::fillers::FillersTrained;
pub use workspace::train::neighbours::NeighboursTrained;
pub use workspace::train::plsa::{CaseTrained, PlsaTrained};
pub use workspace::train::similar::{Similar, SimilarWord};
pub use workspace::train::spellings::SpellingsTrained;
pub use workspace::train::units::UnitsTrained;
pub use workspace::train::vocab::{VocabBuilt, VocabSource};
pub use workspace::{InputSummary, Logged, ObjectSummary, Observer, Operation, Removed, Workspace};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryExample;
