//! Tests of the command and the library as users meet them. One binary, since each would embed
//! the dictionary.

mod auto;
mod bounds;
mod browser;
mod budget;
mod bundles;
mod cancelling;
mod comparing;
mod compiled;
mod containers;
mod conventions;
mod correction;
mod correction_forms;
mod counts;
mod docs;
mod encodings;
mod every_command;
#[cfg(unix)]
mod examples;
mod folders;
mod forgetting;
mod formats;
#[cfg(target_os = "linux")]
mod full_disk;
mod fusion;
mod fuzz;
mod history;
mod incremental;
#[cfg(unix)]
mod kills;
mod life;
mod look_ups;
mod main_job;
mod meetings;
mod moving;
mod networks;
mod no_loss;
mod odd_files;
mod office;
mod other_analysers;
mod other_methods;
mod pages;
mod past;
mod peers;
mod project;
mod queries;
#[cfg(unix)]
mod read_only;
mod recognisers;
mod recognition;
mod refusals;
mod releases;
mod remedies;
mod replay;
mod report;
mod research;
mod safety;
mod scoring;
mod scoring_files;
mod service;
mod small_tables;
mod spoken;
mod support;
mod terms;
mod terms_files;
mod tokens;
mod toolkit;
