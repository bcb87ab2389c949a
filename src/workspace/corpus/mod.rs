//! Corpora: adding, removing and exporting text.

mod add;
mod add_text;
mod adding;
mod changes;
mod count_delta;
mod deal;
mod derive;
mod export;
mod health;
mod import;
mod index;
mod ledger;
mod outcome;
mod packing;
mod pending;
mod plan;
mod preview;
mod read_ahead;
mod reading;
mod reanalyse;
mod recognise;
mod recount;
mod remarks;
mod remove_documents;
mod split;
mod text;
mod twins;
mod user_dictionary;
mod writer;

pub use add::AddCorpus;
pub use add_text::AddText;
pub(crate) use count_delta::{CountDelta, NetChanges};
pub use deal::DealBy;
pub(crate) use deal::{DOCUMENTS, documents_fingerprint};
pub(crate) use derive::{Derivation, Original, derive};
pub use export::ExportCorpus;
pub(crate) use import::{analyzer, with_user_entries};
pub(crate) use index::reindex;
pub use index::{CorpusIndexed, IndexCorpus};
pub(crate) use ledger::Ledger;
pub use outcome::{CorpusChanged, FileOutcome, FileStatus};
pub(crate) use packing::repack;
pub use preview::{Preview, PreviewedSentence};
pub(crate) use reanalyse::reanalyse;
pub(crate) use recount::{WrongCount, for_each_wrong_count, recount, unigram_counts};
pub use remove_documents::RemoveDocuments;
pub use split::{CorpusSplit, SplitCorpus};
pub(crate) use text::TextDetails;
pub(crate) use user_dictionary::{dictionary_path, edited_dictionary, files_cut_otherwise};

use super::Job;
use crate::error::Result;
use crate::store::{Lexemes, SentenceId, StoredSentence};

/// Enough to keep every core busy, and little enough to stay in the cache.
const SENTENCES_PER_BATCH: usize = 2048;

impl Job<'_> {
    /// Streams stored sentences, a batch at a time.
    pub(crate) fn for_each_batch(
        &self,
        label: &str,
        ids: &[SentenceId],
        mut visit: impl FnMut(&[StoredSentence], &Lexemes) -> Result<()>,
    ) -> Result<()> {
        let progress = self.progress(label, ids.len());
        let mut lexemes = Lexemes::default();
        for ids in ids.chunks(SENTENCES_PER_BATCH) {
            let sentences = self.db.sentences(ids, &mut lexemes)?;
            visit(&sentences, &lexemes)?;
            progress.advance(ids.len());
        }
        Ok(())
    }
}
