//! The methods that grow a corpus, and those that judge a model or a recogniser. They never see the database.

pub mod closest;
pub mod contrast;
pub mod fillers;
mod lanes;
pub mod neighbours;
pub mod network;
mod offers;
mod parameters;
pub mod plsa;
pub mod replace;
pub mod spelled_text;
pub mod spoken;
pub mod terms;
pub mod topic;
pub mod units;

pub use parameters::Parameter;
