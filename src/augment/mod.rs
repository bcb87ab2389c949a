//! The methods that grow a corpus. They take morphemes and counts, and never see the database.

pub mod plsa;
pub mod replace;
