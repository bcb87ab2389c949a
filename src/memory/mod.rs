//! The memory budget, and the temporary files that keep work within it.

mod budget;
mod packing;
mod reader;
mod sorter;
mod spool;
mod temporary;

pub use budget::Budget;
pub use packing::Packed;
pub use reader::Reader;
pub use sorter::{Sorted, Sorter};
pub use spool::Spool;
pub use temporary::{TempFolder, sweep_temp_folders, temp_fault, temp_file, temp_root, use_temp_root};
