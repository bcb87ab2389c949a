//! The ARPA format for back-off models.

mod read;
mod write;

pub use read::read;
pub use write::{write, write_taught};
