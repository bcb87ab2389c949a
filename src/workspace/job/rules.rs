//! Checks of a request that need no data.

use crate::error::{Error, Result};

const MAX_NAME_BYTES: usize = 200;

pub(crate) fn require_valid_name(name: &str) -> Result<()> {
    let plain = name.trim() == name && !name.contains(|c: char| c.is_control() || c == ':');
    if name.is_empty() || name.len() > MAX_NAME_BYTES || !plain {
        let rule = format!("1 to {MAX_NAME_BYTES} bytes, with no colon, control character or space at either end");
        return Err(Error::usage(format!("{name:?} cannot be a name; use {rule}")));
    }
    Ok(())
}

/// Requires at least one name, and none twice.
pub(crate) fn require_distinct(names: &[impl AsRef<str>]) -> Result<()> {
    for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
        if names[..index].iter().any(|earlier| earlier.as_ref() == name) {
            return Err(Error::usage(format!("{name} is named twice; name it once")));
        }
    }
    require(!names.is_empty(), "name at least one input")
}

/// Checks a request that may have come from a program rather than through the command line.
pub(crate) fn require(condition: bool, rule: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::usage(rule)) }
}
