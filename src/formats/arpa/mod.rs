//! The ARPA format for back-off models.

mod write;

pub use write::write;
