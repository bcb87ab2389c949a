//! The one list of operations. The command line, `update`, `replay` and the library's exports are all made from it.
//!
//! An operation's `COMMAND` says where it stands on the command line, and its fields are its flags.

/// Calls a macro with the list. `--help` shows a group's commands in this order.
macro_rules! with_operations {
    ($callback:ident) => {
        $callback! {
            // The command line parses these from their fields, performs them, and prints their output.
            commands: [
                workspace::corpus::SplitCorpus,
                workspace::corpus::IndexCorpus,
                workspace::terms::AddTerms,
                workspace::train::vocab::BuildVocab,
                workspace::train::plsa::TrainPlsa,
                workspace::train::neighbours::TrainNeighbours,
                workspace::train::fillers::TrainFillers,
                workspace::train::units::TrainUnits,
                workspace::train::spellings::TrainSpellings,
                workspace::counts::ImportCounts,
                workspace::counts::AddCounts,
                workspace::counts::SubtractCounts,
                workspace::generate::replace::GenerateReplace,
                workspace::generate::neighbours::GenerateNeighbours,
                workspace::generate::fillers::StripFillers,
                workspace::generate::fillers::GenerateFillers,
                workspace::generate::units::GenerateUnits,
                workspace::generate::topic::GenerateTopic,
                workspace::generate::terms::GenerateTerms,
                workspace::generate::cut_terms::CutTerms,
                workspace::generate::spoken::GenerateSpoken,
                workspace::generate::tokens::GenerateTokens,
                workspace::generate::closest::GenerateClosest,
                workspace::lm::TrainNetwork,
                workspace::lm::BuildLm,
                workspace::lm::MixLm,
                workspace::lm::ConvertLm,
                workspace::lm::AutoLm,
                workspace::lm::EvalLm,
                experiment::CompareLm,
                workspace::lm::ImportLm,
                workspace::lm::StoreLm,
                workspace::lm::BundleLm,
                workspace::lm::StoreScores,
                workspace::corrector::TrainCorrector,
                experiment::ReplacementExperiment,
                experiment::VocabularyExperiment,
                experiment::AdaptationExperiment,
                experiment::FillersExperiment,
                experiment::UnitsExperiment,
                experiment::TopicExperiment,
            ],
            // The command line does more for these, in `cli/dispatch.rs`.
            dispatched_by_hand: [
                workspace::corpus::AddCorpus,
                workspace::score::Score,
                workspace::corrector::Correct,
            ],
            // These cannot be performed again from what the log keeps of them.
            unrepeatable: [
                workspace::corpus::AddText,
                workspace::corpus::RemoveDocuments,
                workspace::remove::Remove,
                workspace::tag::TagRun,
            ],
        }
    };
}

pub(crate) use with_operations;
