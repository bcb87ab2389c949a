//! Tests of the command and the library as users meet them. One binary, since each would embed
//! the dictionary.

mod browser;
mod docs;
mod encodings;
mod formats;
mod fuzz;
mod incremental;
mod main_job;
mod other_methods;
mod refusals;
mod replay;
mod report;
mod safety;
mod service;
mod support;
mod toolkit;
