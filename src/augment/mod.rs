//! The methods that grow a corpus. They take morphemes and counts, and never see the database.

mod lanes;
pub mod neighbours;
mod offers;
pub mod plsa;
pub mod replace;
