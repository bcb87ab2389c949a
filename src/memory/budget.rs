//! How much memory a command may use, and how that is shared out.

use std::sync::LazyLock;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::error::{Error, ErrorKind, Result};

const MEBIBYTE: u64 = 1 << 20;

/// Small enough for tests to make a few sentences spill.
const SMALLEST: u64 = 64 << 10;

/// The program, its dictionary and the words of a database.
const OVERHEAD: u64 = 100 * MEBIBYTE;

/// More makes SQLite no faster.
const LARGEST_PAGE_CACHE: u64 = 128 * MEBIBYTE;

/// For a system that does not tell its memory.
const ASSUMED_MEMORY: u64 = 4096 * MEBIBYTE;

/// A number of bytes that a command stays within.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(u64);

impl Budget {
    pub fn new(bytes: u64) -> Budget {
        Budget(bytes.max(SMALLEST))
    }

    /// Nine tenths of the machine's memory, or of what this process is allowed if that is less.
    pub fn of_machine() -> Budget {
        static LIMIT: LazyLock<u64> = LazyLock::new(|| memory_limit().unwrap_or(ASSUMED_MEMORY));
        Budget::new(*LIMIT / 10 * 9)
    }

    /// What the sorters that are at work together may hold. A list that grows needs half as much again.
    pub fn for_sorting(self) -> usize {
        self.share(3)
    }

    /// What one table of things that were met before may hold.
    pub fn for_remembering(self) -> usize {
        self.share(8)
    }

    pub fn for_page_cache(self) -> usize {
        self.share(8).min(LARGEST_PAGE_CACHE as usize)
    }

    /// A part of what the program itself leaves.
    fn share(self, parts: u64) -> usize {
        usize::try_from((self.0 - OVERHEAD.min(self.0 / 2)) / parts).unwrap_or(usize::MAX)
    }

    /// What is left for a step that works in memory alone.
    pub fn available(self) -> u64 {
        self.0 - OVERHEAD.min(self.0 / 4)
    }

    pub fn holds(self, bytes: u64) -> bool {
        bytes <= self.available()
    }

    /// Stops a step that cannot work on disk, if its estimated need is too large.
    pub fn require(self, step: impl std::fmt::Display, bytes: u64) -> Result<()> {
        self.require_or(step, bytes, "use less text")
    }

    /// As [`Budget::require`], with what else than a larger budget would help.
    pub fn require_or(self, step: impl std::fmt::Display, bytes: u64, remedy: &str) -> Result<()> {
        if self.holds(bytes) {
            return Ok(());
        }
        let message = format!(
            "{step} needs about {} of memory, and the budget is {}; raise --memory, or {remedy}",
            in_units(bytes.saturating_add(OVERHEAD)),
            in_units(self.0)
        );
        Err(Error::new(ErrorKind::Memory, message))
    }
}

/// As `--memory` takes it, rounded up.
fn in_units(bytes: u64) -> String {
    match bytes {
        0..MEBIBYTE => format!("{}K", bytes.div_ceil(1 << 10)),
        _ if bytes < 10 << 30 => format!("{}M", bytes.div_ceil(MEBIBYTE)),
        _ => format!("{}G", bytes.div_ceil(1 << 30)),
    }
}

fn memory_limit() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let physical = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    [Some(physical), control_group_limit(&mut system), address_space_limit()].into_iter().flatten().min()
}

/// Half of `ulimit -v`, since the allocator, the threads' stacks and the dictionary take addresses that hold nothing.
#[cfg(unix)]
fn address_space_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current.map(|bytes| bytes / 2)
}

#[cfg(not(unix))]
fn address_space_limit() -> Option<u64> {
    None
}

fn control_group_limit(system: &mut System) -> Option<u64> {
    let pid = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, ProcessRefreshKind::nothing());
    // Within a container, the process's own path may not exist, and the root is its group.
    let limits = system.process(pid).and_then(|process| process.cgroup_limits()).or_else(|| system.cgroup_limits())?;
    Some(limits.total_memory).filter(|&bytes| bytes > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_names_a_budget_that_would_do() {
        let budget = Budget::new(400 * MEBIBYTE);
        assert!(budget.require("mixing", 300 * MEBIBYTE).is_ok());
        let refusal = budget.require("mixing", 301 * MEBIBYTE).unwrap_err().to_string();
        assert!(refusal.starts_with("mixing needs about 401M of memory, and the budget is 400M"), "{refusal}");
        assert!(Budget::new(401 * MEBIBYTE).holds(301 * MEBIBYTE));
    }
}
