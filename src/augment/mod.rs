//! The methods that grow a corpus. They take morphemes and counts, and never see the database.

pub mod fillers;
mod lanes;
pub mod neighbours;
mod offers;
mod parameters;
pub mod plsa;
pub mod replace;
pub mod topic;
pub mod units;

pub use parameters::Parameter;
