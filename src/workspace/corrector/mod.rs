//! Trains correctors, and corrects transcripts with them.

mod compiled;
mod correct;
mod language;
mod loaded;
mod outputs;
mod train;

pub(crate) use compiled::add_corrector;
pub use correct::{Correct, CorrectedFile, FilesCorrected};
pub use loaded::{Corrected, Correction, Corrector};
pub use train::{CorrectorTrained, TrainCorrector};
