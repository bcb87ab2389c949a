//! The files that users name: reading them, spelling their paths, and writing results.

mod output_file;
pub mod output_folder;
pub mod paths;
pub mod source;

pub use output_file::write_file;
