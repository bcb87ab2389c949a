//! Presents results as tables.

mod replacement;
mod table;

pub use replacement::by_set;
pub use table::{Table, readable};
