//! A user's own markup. What a named group matches becomes metadata under that name.

use std::cell::RefCell;
use std::collections::HashMap;

use regex::Regex;

use super::{Passage, Rule};
use crate::error::{Error, Result};

thread_local! {
    /// A folder may have thousands of files, and compiling costs more than reading a small one.
    static COMPILED: RefCell<HashMap<String, Regex>> = RefCell::default();
}

const MOST_KEPT: usize = 32;

fn compiled(pattern: &str) -> Result<Regex> {
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Regex::new(pattern).map_err(|error| {
            Error::usage(format!("--strip {pattern} is no regular expression; put \\ before a literal symbol\n{error}"))
        })?;
        if compiled.len() < MOST_KEPT {
            compiled.insert(pattern.to_owned(), regex.clone());
        }
        Ok(regex)
    })
}

pub fn rule(pattern: &str) -> Result<Rule> {
    let regex = compiled(pattern)?;
    Ok(Box::new(move |passage: &mut Passage| {
        let mut spans = Vec::new();
        for found in regex.captures_iter(&passage.text) {
            spans.push(found.get_match().range());
            for name in regex.capture_names().flatten() {
                if let Some(group) = found.name(name) {
                    passage.notes.insert(name.to_owned(), group.as_str().trim().into());
                }
            }
        }
        passage.remove_each(spans);
    }))
}
