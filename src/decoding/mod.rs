//! Puts a language model to work on new text: scoring it, and improving a recogniser's output.

pub mod correction;
pub mod fusion;
pub mod model;
pub mod rescoring;
pub mod scoring;
pub mod segmenter;
