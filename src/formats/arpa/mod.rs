//! The ARPA format for back-off models.

mod read;
mod write;

pub use read::{begins_as_one, read};
pub use write::{write, write_taught};
